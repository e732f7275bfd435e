//! A forked test JVM, and the line to it. Java's `Worker` lists the orders.

mod launch;

pub use launch::{Launch, out_of_line, prepare, without_jacoco};
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};
use witness_base::cancel::Cancel;
use witness_base::error::{Error, ErrorKind, FileContext, Result};

const MAX_LINE_BYTES: u64 = 1 << 22;
const MAX_STRAY_BYTES: usize = 1 << 20;
const POLL: Duration = Duration::from_millis(200);

pub enum Reply {
    Fields(Vec<String>),
    Exited(ExitStatus),
    /// Nothing came in the time allowed.
    Silent,
}

/// Dropping it kills the JVM. If this process dies instead, the JVM halts when its input closes.
pub struct TestJvm {
    child: Child,
    replies: Receiver<Vec<String>>,
    log: PathBuf,
    killed: bool,
}

impl TestJvm {
    pub fn start(launch: &Launch) -> Result<Self> {
        let (project, log) = (launch.project, launch.log());
        std::fs::create_dir_all(&project.working_directory).writing(&project.working_directory)?;
        let log_file = File::create(&log).writing(&log)?;
        let marker = format!("{:x}", RandomState::new().hash_one(0));
        let mut command = launch.command(&marker)?;
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        log::debug!("Starting {command:?}");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log_file.try_clone().writing(&log)?);
        let mut child = command.spawn().map_err(|cause| {
            Error::new(
                ErrorKind::Setup,
                format!(
                    "Cannot start {}: {cause}. Check the JDK that the build uses for tests.",
                    project.test_java.display()
                ),
            )
        })?;
        let (sender, replies) = channel();
        if let Some(output) = child.stdout.take() {
            std::thread::spawn(move || forward(BufReader::new(output), &marker, &sender, log_file));
        }

        let mut worker = Self {
            child,
            replies,
            log,
            killed: false,
        };
        let classpath = launch.own_classpath()?;
        worker.send(["property", "java.class.path", &classpath.to_string_lossy()]);
        for (order, pairs) in [
            ("property", &project.system_properties),
            ("parameter", &project.platform_parameters),
        ] {
            pairs
                .iter()
                .for_each(|(name, value)| worker.send([order, name, value]));
        }
        for (order, values) in [
            ("includeTag", &project.included_tags),
            ("excludeTag", &project.excluded_tags),
            ("includeName", &project.included_test_names),
            ("excludeName", &project.excluded_test_names),
        ] {
            values.iter().for_each(|value| worker.send([order, value]));
        }
        Ok(worker)
    }

    /// A JVM that has died shows in the next [`Self::receive`].
    pub fn send<'a>(&mut self, fields: impl IntoIterator<Item = &'a str>) {
        let escape = |field: &str| {
            field
                .replace('%', "%25")
                .replace('\t', "%09")
                .replace('\n', "%0A")
                .replace('\r', "%0D")
        };
        let line = fields
            .into_iter()
            .map(escape)
            .collect::<Vec<_>>()
            .join("\t")
            + "\n";
        if let Some(input) = &mut self.child.stdin {
            let _ = input.write_all(line.as_bytes());
        }
    }

    pub fn receive(&mut self, patience: Option<Duration>, cancel: &dyn Cancel) -> Result<Reply> {
        let started = Instant::now();
        let mut exited = None;
        loop {
            cancel.check_cancelled()?;
            match (self.replies.recv_timeout(POLL), exited) {
                (Ok(fields), _) => return Ok(Reply::Fields(fields)),
                // A process that a test started may keep the pipe open after the JVM has gone.
                (Err(_), Some(status)) => return Ok(Reply::Exited(status)),
                (Err(RecvTimeoutError::Disconnected), _) => {
                    return Ok(Reply::Exited(self.end(Duration::from_secs(2))?));
                }
                _ if patience.is_some_and(|patience| started.elapsed() > patience) => {
                    return Ok(Reply::Silent);
                }
                _ => exited = self.child.try_wait().reading(&self.log)?,
            }
        }
    }

    /// The last line of the JVM's log, to go after its exit status.
    pub fn last_words(&self) -> String {
        let log = std::fs::read(&self.log).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let telling = |line: &&str| {
            !line.trim().is_empty()
                && !line.starts_with('\t')
                && !line.contains("Program will exit")
                && !line.contains("Could not create the Java")
        };
        log.lines().rfind(telling).map_or(String::new(), |line| {
            format!(": {}", line.chars().take(200).collect::<String>())
        })
    }

    /// Gives the tests' shutdown hooks a moment to clean up.
    pub fn let_exit(mut self) {
        let _ = self.end(Duration::from_secs(5));
    }

    fn end(&mut self, grace: Duration) -> Result<ExitStatus> {
        let started = Instant::now();
        while started.elapsed() < grace && matches!(self.child.try_wait(), Ok(None)) {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.kill();
        self.child.wait().reading(&self.log)
    }

    /// Kills the JVM, and on Unix whatever its tests started.
    fn kill(&mut self) {
        #[cfg(unix)]
        if !std::mem::replace(&mut self.killed, true) {
            // SAFETY: the call takes no pointer, and the group is the one made for this child.
            unsafe { libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL) };
        }
        let _ = self.child.kill();
    }
}

impl Drop for TestJvm {
    fn drop(&mut self) {
        let _ = self.end(Duration::ZERO);
    }
}

/// Whether a signal ended the JVM. That may have come from anywhere, and says nothing of a test.
pub fn was_killed(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| [130, 143].contains(&code))
}

/// Passes on the replies, and logs the start of whatever else the JVM prints.
fn forward(mut output: impl BufRead, marker: &str, replies: &Sender<Vec<String>>, mut log: File) {
    let marker = format!("\x01{marker}\t");
    let (mut line, mut stray) = (Vec::new(), 0);
    while output
        .by_ref()
        .take(MAX_LINE_BYTES)
        .read_until(b'\n', &mut line)
        .is_ok_and(|length| length > 0)
    {
        if let Some(reply) = line.strip_prefix(marker.as_bytes()) {
            let _ = replies.send(
                String::from_utf8_lossy(reply)
                    .trim_end_matches('\n')
                    .split('\t')
                    .map(str::to_owned)
                    .collect(),
            );
        } else if line.len() > 1 && stray < MAX_STRAY_BYTES {
            stray += line.len();
            let _ = log.write_all(&line);
        }
        line.clear();
    }
}
