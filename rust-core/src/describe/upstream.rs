//! The modules of the build whose code this module's tests can reach. Each leaves a description in
//! its work directory, from which the others mutate it as it would itself.

use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::support::error::{FileContext, Result};
use crate::support::files;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

/// Java's `Witness` knows this name too.
const DESCRIPTION: &str = "module.json";

#[derive(Serialize, Deserialize)]
struct Description {
    project: Project,
    options: BTreeMap<String, String>,
}

pub struct Upstream {
    pub project: Project,
    pub options: Options,
}

/// What the tests are given stays out, since it may be secret.
pub fn describe(project: &Project, options: &BTreeMap<String, String>) -> Result<()> {
    let description = Description {
        project: Project {
            environment: BTreeMap::new(),
            system_properties: BTreeMap::new(),
            jvm_arguments: Vec::new(),
            ..project.clone()
        },
        options: options.clone(),
    };
    files::write_with(&project.work_directory.join(DESCRIPTION), |out| {
        Ok(serde_json::to_writer_pretty(out, &description)?)
    })
}

impl Upstream {
    /// A module without a description takes no part.
    pub fn of(project: &Project) -> Vec<Self> {
        let folders = project.upstream_modules.iter();
        folders
            .filter(|folder| **folder != project.work_directory)
            .map(|folder| folder.join(DESCRIPTION))
            .filter(|path| path.exists())
            .filter_map(|path| {
                Self::read(&path)
                    .inspect_err(|error| {
                        log::warn!(
                            "{error} That module is left out until WITNESS has run on it again."
                        );
                    })
                    .ok()
            })
            .collect()
    }

    fn read(path: &Path) -> Result<Self> {
        let Description { project, options } =
            serde_json::from_slice(&std::fs::read(path).reading(path)?).reading(path)?;
        Ok(Self {
            project,
            options: Options::parse(&options).reading(path)?,
        })
    }
}
