//! Measures how long each stage of a run took, and how much memory the process had needed by its
//! end.

use crate::memory;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

/// If this environment variable names a file, each stage adds a line to it as it ends: its name,
/// its seconds, and the process's peak resident megabytes so far, or 0 where they are not known.
pub const STEPS_FILE: &str = "WITNESS_STEPS_FILE";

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

    /// Records the time since the last stage ended under the name `stage`, and gives the memory
    /// that this stage freed back to the system.
    pub fn finish(&mut self, stage: &'static str) {
        memory::release_freed();
        let seconds = std::mem::replace(&mut self.last, Instant::now())
            .elapsed()
            .as_millis() as f64
            / 1000.0;
        let peak = peak_megabytes(std::process::id());
        let memory = peak.map_or(String::new(), |peak| {
            format!(", with a peak of {peak} MB so far")
        });
        log::debug!("Step {stage} took {seconds} s{memory}");
        if let Some(path) = std::env::var_os(STEPS_FILE) {
            let line = format!("{stage} {seconds} {}\n", peak.unwrap_or(0));
            if let Err(cause) = append(path.as_ref(), &line) {
                log::warn!(
                    "Cannot write {}: {cause}. Correct or unset {STEPS_FILE}.",
                    path.display()
                );
            }
        }
        self.seconds.insert(stage.to_owned(), seconds);
    }
}

fn append(path: &Path, line: &str) -> std::io::Result<()> {
    let mut options = std::fs::File::options();
    options
        .create(true)
        .append(true)
        .open(path)?
        .write_all(line.as_bytes())
}

/// The most memory that a process has had resident. It is known only on Linux.
pub fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kilobytes: u64 = peak.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn the_peak_outlasts_the_memory_that_made_it() {
        drop(std::hint::black_box(vec![1u8; 64 << 20]));
        assert!(peak_megabytes(std::process::id()).is_some_and(|peak| peak >= 64));
        assert_eq!(peak_megabytes(0), None);
    }
}
