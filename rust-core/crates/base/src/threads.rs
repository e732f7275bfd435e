//! The thread pool on which one goal runs.

use crate::error::{Error, ErrorKind, Result};
use crate::logging;

/// Syntax trees are walked by recursion, and a chain of operators is as deep as it is long.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a new pool, whose threads log to the same build as the calling thread.
pub fn run_on<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let sink = logging::current();
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .start_handler(move |_| logging::route(sink.clone()));
    let pool = builder.build().map_err(|cause| {
        let message = format!("Cannot start {threads} threads: {cause}. Lower the threads option.");
        Error::new(ErrorKind::Setup, message)
    })?;
    pool.install(work)
}
