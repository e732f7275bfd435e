//! Goals that make the mutants and run no test.

use super::reply::{Headline, ListedMutant, Reply};
use witness_base::error::Result;
use witness_base::logging;
use witness_engine::Session;
use witness_jvm::host::Host;
use witness_mutate::features::OF_MUTANT;

pub(super) fn dry_run(session: &mut Session, host: &dyn Host) -> Result<Reply> {
    let mutants = session.mutants(false, host)?.mutants.len();
    log::info!(
        "Dry run: made and compiled {}, and ran no test.",
        logging::count(mutants, "mutant")
    );
    Ok(Reply::from(Headline {
        mutants,
        ..Headline::default()
    }))
}

pub(super) fn mutants(session: &mut Session, host: &dyn Host) -> Result<Reply> {
    let mutation = session.mutants(true, host)?;
    let listed = mutation.mutants.into_iter().map(|mutant| ListedMutant {
        id: mutant.id,
        site: mutant.site,
        variant: mutant.variant,
        file: mutation.files[mutant.file as usize].clone(),
        line: mutant.line,
        column: mutant.column,
        end_line: mutant.end_line,
        end_column: mutant.end_column,
        class_name: mutant.class,
        method: mutant.method,
        operator: mutant.operator.name(),
        before: mutant.before,
        after: mutant.after,
        withdrawn: mutant.withdrawn,
        features: (OF_MUTANT.iter().map(|column| column.name))
            .zip(mutant.feature_texts)
            .collect(),
    });
    Ok(Reply {
        mutants: listed.collect(),
        ..Reply::default()
    })
}
