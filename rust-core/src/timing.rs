//! How long each step of a run took.

use std::collections::BTreeMap;
use std::time::Instant;

pub struct Timings {
    pub started: Instant,
    last: Instant,
    pub seconds: BTreeMap<String, f64>,
}

impl Timings {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            last: Instant::now(),
            seconds: BTreeMap::new(),
        }
    }

    /// Gives the time since the last step ended to `step`.
    pub fn finish(&mut self, step: &'static str) {
        let seconds = std::mem::replace(&mut self.last, Instant::now())
            .elapsed()
            .as_millis() as f64
            / 1000.0;
        log::debug!("Step {step} took {seconds} s");
        self.seconds.insert(step.to_owned(), seconds);
    }
}
