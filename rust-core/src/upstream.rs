//! The modules of the build whose code this module's tests can reach. Each leaves a description in
//! its work directory, from which the others mutate it as it would itself.

use crate::options::Options;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;

/// Java's `Witness` has this name too, because it deletes the file of a module that is skipped.
const DESCRIPTION: &str = "module.json";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    project: Project,
    options: BTreeMap<String, String>,
}

pub(crate) struct Upstream {
    pub project: Project,
    pub settings: witness_mutate::Settings,
}

/// Writes the module's description. It leaves out the test JVM's settings, which may be secret.
pub(crate) fn describe(project: &Project, options: &BTreeMap<String, String>) -> Result<()> {
    let secrets = Secrets::of(project);
    let mut compiler_arguments = project.compiler_arguments.clone();
    // A build may hand one of those settings on to an annotation processor.
    compiler_arguments.retain(|it| {
        let value = it.strip_prefix("-A").and_then(|it| it.split_once('='));
        value.is_none_or(|(_, value)| secrets.mask_whole(value) == value)
    });
    let description = Description {
        project: Project {
            compiler_arguments,
            environment: BTreeMap::new(),
            system_properties: BTreeMap::new(),
            jvm_arguments: Vec::new(),
            platform_parameters: BTreeMap::new(),
            more_suites: Vec::new(),
            build_command: Vec::new(),
            ..project.clone()
        },
        options: options.clone(),
    };
    files::write_with(&project.work_directory.join(DESCRIPTION), |out| {
        Ok(serde_json::to_writer_pretty(out, &description)?)
    })
}

impl Upstream {
    /// Reads the descriptions of the project's upstream modules. A module that has none is left out.
    /// So is one whose description cannot be read, which another release may have written.
    pub(crate) fn of(project: &Project) -> Vec<Self> {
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
            settings: Options::parse(&options).reading(path)?.session.mutate,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    #[test]
    fn java_knows_the_description_by_the_same_name() {
        assert_eq!(
            JavaSource::of("dev.witness.Witness").string("DESCRIPTION"),
            DESCRIPTION
        );
    }

    #[test]
    fn a_description_hands_on_the_options_and_nothing_that_the_tests_are_given() {
        let folder = tempfile::tempdir().unwrap();
        let [library, absent, app] =
            ["library", "absent", "app"].map(|name| Project::example(&folder.path().join(name)));
        let secret = || BTreeMap::from([("key".to_owned(), "hidden-value".to_owned())]);
        let library = Project {
            environment: secret(),
            system_properties: secret(),
            compiler_arguments: vec!["-Akey=hidden-value".into()],
            jvm_arguments: vec!["-Dkey=hidden-value".into()],
            ..library
        };
        describe(&library, &[("avoidCallsTo".into(), "a.Log".into())].into()).unwrap();
        describe(&app, &BTreeMap::new()).unwrap();
        let text = std::fs::read_to_string(library.work_directory.join(DESCRIPTION)).unwrap();
        assert!(!text.contains("hidden-value"), "{text}");

        let upstream_modules =
            [&library, &absent, &app].map(|module| module.work_directory.clone());
        let found = Upstream::of(&Project {
            upstream_modules: upstream_modules.into(),
            ..app
        });
        let found = found.iter().map(|it| {
            (
                &it.project.source_roots,
                it.settings.avoid_calls_to.concat(),
            )
        });
        assert_eq!(
            Vec::from_iter(found),
            [(&library.source_roots, "a.Log".to_owned())]
        );
    }
}
