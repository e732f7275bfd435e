//! Goals that make the mutants and run no test.

use crate::describe::host::Host;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::features::OF_MUTANT;
use crate::mutate::{self, Mutation, Sources, Wanted};
use crate::support::error::Result;
use crate::support::logging;
use crate::support::timing::Timings;
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub fn dry_run(project: &Project, options: &Options, host: &dyn Host) -> Result<Value> {
    let mutants = make(project, options, false, host)?.mutants.len();
    log::info!(
        "Dry run: made and compiled {}, and ran no test.",
        logging::count(mutants, "mutant")
    );
    Ok(json!({ "mutants": mutants }))
}

pub fn mutants(project: &Project, options: &Options, host: &dyn Host) -> Result<Value> {
    let mutation = make(project, options, true, host)?;
    let described = mutation.mutants.iter().map(|mutant| {
        json!({
            "id": mutant.id,
            "site": mutant.site,
            "variant": mutant.variant,
            "file": mutation.files[mutant.file as usize],
            "line": mutant.line,
            "column": mutant.column,
            "endLine": mutant.end_line,
            "endColumn": mutant.end_column,
            "className": mutant.class,
            "method": mutant.method,
            "operator": mutant.operator.name(),
            "before": mutant.before,
            "after": mutant.after,
            "withdrawn": mutant.withdrawn,
            "features": OF_MUTANT.iter().map(|column| column.name).zip(&mutant.feature_texts).collect::<BTreeMap<_, _>>(),
        })
    });
    Ok(described.collect())
}

fn make(
    project: &Project,
    options: &Options,
    feature_texts: bool,
    host: &dyn Host,
) -> Result<Mutation> {
    let sources = Sources::find(project)?;
    if sources.main.is_empty() {
        return Ok(Mutation::default());
    }
    let wanted = Wanted {
        feature_texts,
        ..Wanted::default()
    };
    mutate::run(
        &sources,
        project,
        options,
        wanted,
        host,
        &mut Timings::start(),
    )
}
