//! The goals, as the plugins and the Java API ask for them.

use crate::analysis::{Analysis, Empty};
use crate::error::{Error, Result};
use crate::features::OF_MUTANT;
use crate::host::Host;
use crate::mutate::{self, Sources};
use crate::options::Options;
use crate::project::Project;
use crate::timing::Timings;
use crate::{files, logging, predict, report};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Syntax trees are walked by recursion, and a chain of operators is as deep as it is long.
const STACK_BYTES: usize = 256 << 20;

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub goal: String,
    pub project: Project,
    pub options: BTreeMap<String, String>,
}

/// Takes a [`Request`] and gives the goal's reply, both as JSON.
pub fn run(json: &str, host: &dyn Host) -> Result<String> {
    let request: Request = serde_json::from_str(json).expect("the bindings send a well-formed request");
    let (project, options) = (&request.project, Options::parse(&request.options)?);
    let _lock = files::lock(&project.work_directory)?;
    // Kept for bug reports, and for the tools that train and evaluate the model.
    let shown = Request { project: Project { environment: BTreeMap::new(), ..project.clone() }, goal: request.goal.clone(), options: request.options.clone() };
    files::write_with(&project.work_directory.join("request.json"), |out| Ok(serde_json::to_writer_pretty(out, &shown)?))?;
    let reply = on_threads(options.threads, || match request.goal.as_str() {
        "predict" if options.dry_run => dry_run(project, &options, host),
        "predict" => predict(project, &options, host),
        "mutants" => mutants(project, &options, host),
        goal => panic!("there is no goal '{goal}'"),
    })?;
    Ok(reply.to_string())
}

/// Runs `work` on a pool of its own, whose threads log to this thread's build.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let sink = logging::current();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).start_handler(move |_| logging::route(sink.clone()));
    pool.build().map_err(|cause| Error(format!("Cannot start {threads} threads: {cause}. Lower the threads option.")))?.install(work)
}

fn predict(project: &Project, options: &Options, host: &dyn Host) -> Result<Value> {
    let mut timings = Timings::start();
    let model = predict::load_model(&options.model, project, host)?;
    let analysis = match Analysis::run(project, options, host, &mut timings)? {
        Ok(analysis) => analysis,
        Err(empty) => return Ok(skipped(project, &empty)),
    };
    let matrix = predict::matrix(&analysis, &model, options.threshold, host)?;
    timings.finish("predict");
    Ok(json!(report::publish(&analysis, &matrix, project, &mut timings)?))
}

fn skipped(project: &Project, Empty(reason): &Empty) -> Value {
    log::info!("Skipping {}: {}.", project.name(), reason.split(". ").next().unwrap_or(reason));
    json!({ "nothingToAnalyse": reason })
}

fn dry_run(project: &Project, options: &Options, host: &dyn Host) -> Result<Value> {
    let mutants = mutants(project, options, host)?.as_array().map_or(0, Vec::len);
    log::info!("Dry run: made and compiled {}, and ran no test.", logging::count(mutants, "mutant"));
    Ok(json!({ "mutants": mutants }))
}

fn mutants(project: &Project, options: &Options, host: &dyn Host) -> Result<Value> {
    let sources = Sources::find(project)?;
    if sources.main.is_empty() {
        return Ok(json!([]));
    }
    let mutation = mutate::run(&sources, project, options, true, host, &mut Timings::start())?;
    let described = mutation.mutants.iter().map(|mutant| {
        json!({
            "id": mutant.id,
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
