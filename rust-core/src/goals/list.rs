//! Goals that make the mutants and run no test.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use witness_base::error::Result;
use witness_base::logging;
use witness_engine::Session;
use witness_jvm::host::Host;
use witness_mutate::features::OF_MUTANT;

pub(super) fn dry_run(session: &mut Session, host: &dyn Host) -> Result<Value> {
    let mutants = session.mutants(false, host)?.mutants.len();
    log::info!(
        "Dry run: made and compiled {}, and ran no test.",
        logging::count(mutants, "mutant")
    );
    Ok(json!({ "mutants": mutants }))
}

pub(super) fn mutants(session: &mut Session, host: &dyn Host) -> Result<Value> {
    let mutation = session.mutants(true, host)?;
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
