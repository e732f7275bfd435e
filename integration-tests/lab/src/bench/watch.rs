//! Runs a command, and watches its processes and our steps. Memory needs Linux's `/proc`.

use std::collections::HashMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::timing::{self, STEPS_FILE};

const PAUSE: Duration = Duration::from_millis(50);
/// On the command lines of our test JVMs, Surefire's and PIT's.
const TEST_JVMS: [&str; 3] = ["dev.witness.worker.Worker", "surefirebooter", "Minion"];

#[derive(Default, Clone)]
pub(super) struct Step {
    pub name: String,
    pub seconds: f64,
    /// The peak of the process that holds WITNESS, by the step's end.
    pub megabytes: f64,
    /// How much of the step a test JVM was alive for.
    pub test_jvm_seconds: f64,
}

#[derive(Default)]
pub(super) struct Watched {
    pub seconds: f64,
    /// The most that the peaks of the processes alive at one time add up to, without test JVMs.
    pub own_megabytes: f64,
    /// The peak of the largest test JVM.
    pub test_megabytes: f64,
    pub steps: Vec<Step>,
    pub output: String,
}

impl Watched {
    /// A step that did not run took nothing.
    pub(super) fn step(&self, name: &str) -> Step {
        let found = self.steps.iter().find(|step| step.name == name);
        found.cloned().unwrap_or_default()
    }

    pub(super) fn step_seconds(&self) -> f64 {
        self.steps.iter().map(|step| step.seconds).sum()
    }
}

pub(super) fn watch(command: &mut Command, log: &Path) -> Result<Watched> {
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
    let ended_steps = || std::fs::read_to_string(&steps_file).unwrap_or_default();

    let (mut watched, mut last) = (Watched::default(), started);
    let mut test_jvm_seconds: HashMap<usize, f64> = HashMap::new();
    while !waiter.is_finished() {
        let (own, tests) = megabytes(root);
        let interval = std::mem::replace(&mut last, Instant::now()).elapsed();
        watched.own_megabytes = watched.own_megabytes.max(own);
        if let Some(tests) = tests {
            watched.test_megabytes = watched.test_megabytes.max(tests);
            *test_jvm_seconds
                .entry(ended_steps().lines().count())
                .or_default() += interval.as_secs_f64();
        }
        std::thread::sleep(PAUSE);
    }
    let (status, elapsed) = waiter.join().expect("waiting does not panic");
    if !status.reading(log)?.success() {
        return Err(Error::new(
            ErrorKind::Setup,
            format!("A measured command failed. See {}.", log.display()),
        ));
    }
    for (number, line) in ended_steps().lines().enumerate() {
        let [name, seconds, megabytes] = Vec::from_iter(line.split(' '))[..] else {
            return Err("a line is not a step").reading(&steps_file);
        };
        // The modules of one build each have the same steps.
        let mut step = watched.step(name);
        watched.steps.retain(|step| step.name != name);
        step.name = name.to_owned();
        step.seconds += seconds.parse::<f64>().reading(&steps_file)?;
        step.megabytes = megabytes.parse::<f64>().reading(&steps_file)?;
        step.test_jvm_seconds += test_jvm_seconds.get(&number).unwrap_or(&0.0);
        watched.own_megabytes = watched.own_megabytes.max(step.megabytes);
        watched.steps.push(step);
    }
    watched.seconds = elapsed.as_secs_f64();
    watched.output = String::from_utf8_lossy(&std::fs::read(log).reading(log)?).into_owned();
    Ok(watched)
}

/// Of `root` and its descendants: the sum of the peaks of those that run no tests, and the largest
/// peak among the rest.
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
    let mut open = vec![(root, String::new(), false)];
    while let Some((process, parents_line, below_test)) = open.pop() {
        let line = read(process, "cmdline");
        let is_test = below_test || TEST_JVMS.iter().any(|name| line.contains(name));
        // Until it starts its own program, a child shows its parent's memory.
        let peak = timing::peak_megabytes(process).filter(|_| line != parents_line);
        match peak.map(|peak| peak as f64) {
            Some(peak) if is_test => tests = Some(peak.max(tests.unwrap_or(0.0))),
            peak => own += peak.unwrap_or(0.0),
        }
        let below = children.remove(&process).unwrap_or_default();
        open.extend(
            below
                .into_iter()
                .map(|child| (child, line.clone(), is_test)),
        );
    }
    (own, tests)
}
