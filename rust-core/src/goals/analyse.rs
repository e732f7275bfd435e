//! The goals `predict`, `verify`, `train` and `report`.

use super::{Headline, Reply};
use crate::options::Options;
use std::path::PathBuf;
use witness_base::error::{Result, bail};
use witness_base::memory;
use witness_base::timing::Timings;
use witness_engine::Session;
use witness_jvm::host::Host;
use witness_report::{Origin, Publication};
use witness_results::{Results, Summary, join};

/// Runs `verify` if `execute` is set, and `predict` otherwise.
pub(super) fn run(
    session: &mut Session,
    execute: bool,
    options: &Options,
    host: &dyn Host,
) -> Result<Reply> {
    let cross_check = options.cross_check.as_ref().filter(|_| execute);
    if cross_check.is_some() {
        witness_crosscheck::check_possible(session.project())?;
    }
    let results = if execute {
        session.verify(&options.scope, host)?
    } else {
        session.predict(&options.scope, host)?
    };
    let summary = publish(&results, Origin::Run, session, options, host)?;
    if let Some(settings) = cross_check {
        let history = session.history().folder();
        witness_crosscheck::run(&results, session.project(), history, settings, host)?;
    }
    if options.scope.shard.is_none() {
        options.gates.check(&summary)?;
    } else if options.gates.any() {
        log::info!("The thresholds are checked when the report goal joins the shards.");
    }
    Ok(summary.into())
}

pub(super) fn train(session: &mut Session, options: &Options, host: &dyn Host) -> Result<Reply> {
    if !options.scope.is_whole() {
        bail!(
            Setup,
            "train learns from the whole module. Leave out since and shard."
        );
    }
    Ok(Reply::from(Headline {
        model_written: session.train(host)?.model_written,
        ..Headline::default()
    }))
}

/// Joins the results in `folders`, unless the `inputs` option names others.
pub(super) fn report(
    session: &mut Session,
    folders: &[PathBuf],
    options: &Options,
    host: &dyn Host,
) -> Result<Reply> {
    let project = session.project();
    let resolve = |input| project.base_directory.join(input);
    let named: Vec<PathBuf> = options.inputs.iter().map(resolve).collect();
    if let Some(input) = named.iter().find(|input| !input.exists()) {
        bail!(
            Setup,
            "The inputs option names {}, which does not exist. Correct the path.",
            input.display()
        );
    }
    let usual = [folders, std::slice::from_ref(&project.reports_directory)].concat();
    let inputs = if named.is_empty() { &usual } else { &named };
    let results = join(inputs, folders, project, host)?;
    let summary = publish(&results, Origin::Join, session, options, host)?;
    options.gates.check(&summary)?;
    Ok(summary.into())
}

/// Makes the findings, writes the reports and shows the console's summary.
pub(super) fn publish(
    results: &Results,
    origin: Origin,
    session: &mut Session,
    options: &Options,
    host: &dyn Host,
) -> Result<Summary> {
    let timings = Timings::start();
    // The reports of a large module need the memory that its analysis holds.
    session.drop_analysis();
    memory::release_freed();
    let publication = Publication {
        results,
        findings: &witness_engine::advise(results),
        origin,
        timings,
    };
    let (project, history) = (session.project(), session.history());
    witness_report::publish(publication, project, history, &options.report, host)
}
