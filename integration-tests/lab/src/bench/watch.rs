//! Runs a command, and measures its processes and WITNESS's stages in it. Memory is measured only
//! on Linux, from `/proc`.

use std::collections::HashMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use witness_base::error::{FileContext, Result, bail};
use witness_base::timing::{self, STEPS_FILE};

const PAUSE: Duration = Duration::from_millis(50);
/// One of these words is on the command line of each test JVM: ours, Surefire's and PIT's.
const TEST_JVMS: [&str; 3] = ["dev.witness.worker.Worker", "surefirebooter", "Minion"];

#[derive(Default, Clone)]
pub(super) struct Stage {
    pub name: String,
    pub seconds: f64,
    /// The peak memory of the process that holds WITNESS, up to the end of the stage.
    pub megabytes: f64,
    /// For how long a test JVM was alive during the stage.
    pub test_jvm_seconds: f64,
}

#[derive(Default)]
pub(super) struct Measurement {
    pub seconds: f64,
    /// The greatest sum of the peaks of processes that were alive together, test JVMs left out.
    pub own_megabytes: f64,
    /// The peak of the largest test JVM.
    pub test_megabytes: f64,
    pub stages: Vec<Stage>,
    pub output: String,
}

impl Measurement {
    /// The stage of that name. If it did not run, all its figures are 0.
    pub(super) fn stage(&self, name: &str) -> Stage {
        let found = self.stages.iter().find(|stage| stage.name == name);
        found.cloned().unwrap_or_default()
    }

    pub(super) fn stage_seconds(&self) -> f64 {
        self.stages.iter().map(|stage| stage.seconds).sum()
    }
}

pub(super) fn watch(command: &mut Command, log: &Path) -> Result<Measurement> {
    let steps_file = log.with_extension("steps");
    witness_base::files::write(&steps_file, b"")?;
    let file = std::fs::File::create(log).writing(log)?;
    command
        .env(STEPS_FILE, &steps_file)
        .stdin(Stdio::null())
        .stderr(file.try_clone().writing(log)?)
        .stdout(file);
    let started = Instant::now();
    let mut child = command.spawn().reading(command.get_program().as_ref())?;
    let root = child.id();
    let waiter = std::thread::spawn(move || (child.wait(), started.elapsed()));
    let ended_stages = || std::fs::read_to_string(&steps_file).unwrap_or_default();

    let (mut measured, mut last) = (Measurement::default(), started);
    let mut test_jvm_seconds: HashMap<usize, f64> = HashMap::new();
    while !waiter.is_finished() {
        let (own, tests) = megabytes(root);
        let interval = std::mem::replace(&mut last, Instant::now()).elapsed();
        measured.own_megabytes = measured.own_megabytes.max(own);
        if let Some(tests) = tests {
            measured.test_megabytes = measured.test_megabytes.max(tests);
            *test_jvm_seconds
                .entry(ended_stages().lines().count())
                .or_default() += interval.as_secs_f64();
        }
        std::thread::sleep(PAUSE);
    }
    let (status, elapsed) = waiter.join().expect("waiting does not panic");
    if !status.reading(log)?.success() {
        bail!(Setup, "A measured command failed. See {}.", log.display());
    }
    for (number, line) in ended_stages().lines().enumerate() {
        let [name, seconds, megabytes] = Vec::from_iter(line.split(' '))[..] else {
            return Err("a line is not a stage").reading(&steps_file);
        };
        // Each module of a build has the same stages, so their times are added up.
        let mut stage = measured.stage(name);
        measured.stages.retain(|stage| stage.name != name);
        stage.name = name.to_owned();
        stage.seconds += seconds.parse::<f64>().reading(&steps_file)?;
        stage.megabytes = megabytes.parse::<f64>().reading(&steps_file)?;
        stage.test_jvm_seconds += test_jvm_seconds.get(&number).unwrap_or(&0.0);
        measured.own_megabytes = measured.own_megabytes.max(stage.megabytes);
        measured.stages.push(stage);
    }
    measured.seconds = elapsed.as_secs_f64();
    measured.output = String::from_utf8_lossy(&std::fs::read(log).reading(log)?).into_owned();
    Ok(measured)
}

/// Measures `root` and its descendants. Returns the sum of the peak megabytes of those that run no
/// tests, and the largest peak among the others.
fn megabytes(root: u32) -> (f64, Option<f64>) {
    let read = |process: u32, file: &str| {
        let bytes = std::fs::read(format!("/proc/{process}/{file}")).unwrap_or_default();
        String::from_utf8_lossy(&bytes).into_owned()
    };
    let mut children: HashMap<u32, Vec<u32>> = HashMap::new();
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    for process in entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()) {
        let stat = read(process, "stat");
        let parent =
            (stat.rsplit_once(") ")).and_then(|(_, rest)| rest.split(' ').nth(1)?.parse().ok());
        children
            .entry(parent.unwrap_or(0))
            .or_default()
            .push(process);
    }
    let (mut own, mut tests) = (0.0, None);
    let mut to_visit = vec![(root, String::new(), false)];
    while let Some((process, parents_line, below_test)) = to_visit.pop() {
        let line = read(process, "cmdline");
        let is_test = below_test || TEST_JVMS.iter().any(|name| line.contains(name));
        // Until it starts its own program, a child shows its parent's memory.
        let peak = timing::peak_megabytes(process).filter(|_| line != parents_line);
        match peak.map(|peak| peak as f64) {
            Some(peak) if is_test => tests = Some(peak.max(tests.unwrap_or(0.0))),
            peak => own += peak.unwrap_or(0.0),
        }
        let below = children.remove(&process).unwrap_or_default();
        to_visit.extend(
            below
                .into_iter()
                .map(|child| (child, line.clone(), is_test)),
        );
    }
    (own, tests)
}
