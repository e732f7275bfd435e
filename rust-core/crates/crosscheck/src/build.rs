//! One run of the user's build in the copy.

use crate::INSIDE;
use crate::copy::ProjectCopy;
use crate::process::ProcessTree;
use std::collections::{BTreeSet, VecDeque};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use witness_base::cancel::Cancel;
use witness_base::error::{FileContext, Result, bail};
use witness_base::files;
use witness_jvm::output::LineReader;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;
use witness_order::junit::{self, State};

/// A mutant can print without end, so only this much of the output's end is kept.
const MAX_OUTPUT_BYTES: usize = 1 << 20;
const POLL: Duration = Duration::from_millis(50);

/// The launchers of Maven set these for the build that is running, and some read them too.
const OUTER_BUILD: [&str; 2] = ["MAVEN_PROJECTBASEDIR", "MAVEN_CMD_LINE_ARGS"];

pub(crate) struct Build<'a> {
    /// There is no status if the build ran out of time.
    pub status: Option<ExitStatus>,
    pub took: Duration,
    /// The end of what the build printed. It may hold secrets.
    pub output: String,
    /// How many cases the reports show as run.
    pub ran: usize,
    pub failed: BTreeSet<String>,
    pub secrets: &'a Secrets,
}

impl<'a> Build<'a> {
    pub(crate) fn run(
        copy: &ProjectCopy,
        project: &Project,
        secrets: &'a Secrets,
        limit: Duration,
        cancel: &dyn Cancel,
    ) -> Result<Self> {
        copy.delete_outputs()?;
        let (stream, sink) = std::io::pipe().writing(&copy.root)?;
        let mut command = command(&project.build_command, &copy.root);
        command.stderr(sink.try_clone().writing(&copy.root)?);
        command.stdout(sink);
        let started = Instant::now();
        let mut process = match ProcessTree::start(command) {
            Ok(process) => process,
            Err(cause) => bail!(
                Setup,
                "crossCheck cannot start {}: {cause}. Check that it is installed and executable.",
                project.build_command[0]
            ),
        };
        let tail = Arc::new(Mutex::new(Tail::default()));
        let shared = Arc::clone(&tail);
        let reader = LineReader::start(stream, move |line| {
            shared.lock().expect("no holder panics").push(line);
        });
        let status = loop {
            cancel.check_cancelled()?;
            match process.child.try_wait().reading(&copy.root)? {
                None if started.elapsed() < limit => std::thread::sleep(POLL),
                status => break status,
            }
        };
        let took = started.elapsed();
        drop(process);
        reader.drain();
        let lines = std::mem::take(&mut *tail.lock().expect("no holder panics")).lines;
        let mut build = Self {
            status,
            took,
            output: lines.into_iter().collect(),
            ran: 0,
            failed: BTreeSet::new(),
            secrets,
        };
        let folders = project.suites().flat_map(|it| &it.test_report_directories);
        for folder in BTreeSet::from_iter(folders.filter_map(|it| copy.existing(it))) {
            build.read_reports(&folder)?;
        }
        Ok(build)
    }

    fn read_reports(&mut self, folder: &Path) -> Result<()> {
        let mut cases = Vec::new();
        for path in files::find(folder, "xml")? {
            let bytes = std::fs::read(&path).reading(&path)?;
            // A JVM that dies can leave half a report, whose cases still count.
            let _ = junit::read(&String::from_utf8_lossy(&bytes), &mut cases);
        }
        for case in cases {
            self.ran += usize::from(case.state != State::Skipped);
            if case.state == State::Failed {
                self.failed.insert(format!("{}#{}", case.class, case.name));
            }
        }
        Ok(())
    }
}

fn command(words: &[String], root: &Path) -> Command {
    // Systems differ in the folder from which they resolve a relative program such as `./mvnw`.
    let program = Path::new(&words[0]);
    let is_path = program.components().count() > 1;
    let mut command = Command::new(if is_path {
        root.join(program)
    } else {
        program.into()
    });
    command.args(&words[1..]).current_dir(root);
    command.env(INSIDE, "true").stdin(Stdio::null());
    for name in OUTER_BUILD {
        command.env_remove(name);
    }
    command
}

#[derive(Default)]
struct Tail {
    lines: VecDeque<String>,
    bytes: usize,
}

impl Tail {
    fn push(&mut self, line: &str) {
        self.lines.push_back(line.to_owned());
        self.bytes += line.len();
        while self.bytes > MAX_OUTPUT_BYTES {
            self.bytes -= self.lines.pop_front().map_or(0, |line| line.len());
        }
    }
}
