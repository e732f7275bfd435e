//! A forked JVM that runs tests. It takes commands on its standard input and replies on its standard
//! output, each as a line of fields between tabs. Its main class, Java's `Worker`, lists the commands.

mod argument_file;
pub(crate) mod given;
mod launch;
mod tuning;

use crate::output::LineReader;
use crate::project::Project;
use crate::secrets::Secrets;
pub use launch::{Allowances, Launch, out_of_line, prepare, without_jacoco};
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use witness_base::cancel::Cancel;
use witness_base::error::{Error, ErrorKind, FileContext, Result};

const MAX_STRAY_BYTES: usize = 1 << 20;
const POLL: Duration = Duration::from_millis(200);
/// The characters that a command's field cannot hold. Java undoes them in the opposite order.
const ESCAPES: [(char, &str); 4] = [('%', "%25"), ('\r', "%0D"), ('\n', "%0A"), ('\t', "%09")];

/// What waiting for a test JVM gave.
pub enum Reply {
    Fields(Vec<String>),
    Exited(ExitStatus),
    /// Nothing came in the time allowed.
    Silent,
}

/// A running test JVM. Dropping it kills the process. If this process dies instead, the JVM halts when its input closes.
pub struct TestJvm {
    child: Child,
    replies: Receiver<Vec<String>>,
    readers: Vec<LineReader>,
    log: PathBuf,
    killed: bool,
}

impl TestJvm {
    /// Starts the JVM and sends it the build's settings for tests.
    pub fn start(launch: &Launch) -> Result<Self> {
        let (project, log) = (launch.project, launch.log());
        std::fs::create_dir_all(&project.working_directory).writing(&project.working_directory)?;
        let sink = Arc::new(Log {
            file: File::create(&log).writing(&log)?,
            secrets: Secrets::of(project),
        });
        let marker = format!("{:x}", RandomState::new().hash_one(0));
        let mut command = launch.command(&marker)?;
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let words = std::iter::once(command.get_program()).chain(command.get_args());
        let words = Vec::from_iter(words.map(|word| word.to_string_lossy()));
        log::debug!("Starting {}", sink.secrets.mask_whole(&words.join(" ")));
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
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
        let mut readers = Vec::new();
        if let Some((output, errors)) = child.stdout.take().zip(child.stderr.take()) {
            let (log, mut stray) = (Arc::clone(&sink), 0);
            let forward = move |line: &str| match reply(line, &marker) {
                Some(fields) => _ = sender.send(fields),
                None if line.len() > 1 && stray < MAX_STRAY_BYTES => {
                    stray += line.len();
                    log.write(line);
                }
                None => {}
            };
            readers.push(LineReader::start(output, forward));
            readers.push(LineReader::start(errors, move |line| sink.write(line)));
        }

        let mut jvm = Self {
            child,
            replies,
            readers,
            log,
            killed: false,
        };
        let classpath = launch.own_classpath()?;
        for command in settings(project, &classpath.to_string_lossy()) {
            jvm.send(command);
        }
        Ok(jvm)
    }

    /// Sends one command. If the JVM has died, the next [`Self::receive`] reports that.
    pub fn send<'a>(&mut self, fields: impl IntoIterator<Item = &'a str>) {
        if let Some(input) = &mut self.child.stdin {
            let _ = input.write_all(line(fields).as_bytes());
        }
    }

    /// Waits for the next reply, for at most `patience` if that is given.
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

    /// The last informative line of the JVM's log, as a suffix for its exit status in a message.
    pub fn last_words(&self) -> String {
        self.readers.iter().for_each(LineReader::drain);
        let log = std::fs::read(&self.log).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let is_informative = |line: &&str| {
            !line.trim().is_empty()
                && !line.starts_with('\t')
                && !line.contains("Picked up ")
                && !line.contains("Program will exit")
                && !line.contains("Could not create the Java")
        };
        log.lines()
            .rfind(is_informative)
            .map_or(String::new(), |line| {
                format!(": {}", line.chars().take(200).collect::<String>())
            })
    }

    /// Waits a moment for the JVM to exit by itself, so that the tests' shutdown hooks can clean up.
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

/// The commands that give a new JVM the build's system properties and its choice of tests.
fn settings<'a>(project: &'a Project, classpath: &'a str) -> Vec<Vec<&'a str>> {
    let mut commands = vec![vec!["property", "java.class.path", classpath]];
    for (command, pairs) in [
        ("property", &project.system_properties),
        ("parameter", &project.platform_parameters),
    ] {
        commands.extend(pairs.iter().map(|(name, value)| vec![command, name, value]));
    }
    for (command, values) in [
        ("includeTag", &project.included_tags),
        ("excludeTag", &project.excluded_tags),
        ("includeName", &project.included_test_names),
        ("excludeName", &project.excluded_test_names),
        ("includeEngine", &project.included_engines),
        ("excludeEngine", &project.excluded_engines),
    ] {
        commands.extend(values.iter().map(|value| vec![command, value]));
    }
    commands
}

fn line<'a>(fields: impl IntoIterator<Item = &'a str>) -> String {
    let escape = |text: String, (plain, escaped): &(char, &str)| text.replace(*plain, escaped);
    let escaped = |field: &str| ESCAPES.iter().fold(field.to_owned(), escape);
    Vec::from_iter(fields.into_iter().map(escaped)).join("\t") + "\n"
}

/// Whether a signal ended the JVM. A signal can come from anywhere, so it says nothing of a test.
pub fn was_killed(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| [130, 143].contains(&code))
}

/// The fields of a line of the JVM's standard output, if that line is a reply.
fn reply(line: &str, marker: &str) -> Option<Vec<String>> {
    let fields = line.strip_prefix('\x01')?.strip_prefix(marker)?;
    let fields = fields.strip_prefix('\t')?.trim_end_matches('\n');
    Some(fields.split('\t').map(str::to_owned).collect())
}

/// The file that takes all but the replies of what a JVM prints.
struct Log {
    file: File,
    secrets: Secrets,
}

impl Log {
    fn write(&self, line: &str) {
        let _ = (&self.file).write_all(self.secrets.mask_whole(line).as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    #[test]
    fn java_takes_exactly_the_settings_that_a_new_jvm_is_sent() {
        let one = || vec![String::new()];
        let project = Project {
            platform_parameters: [Default::default()].into(),
            included_tags: one(),
            excluded_tags: one(),
            included_test_names: one(),
            excluded_test_names: one(),
            included_engines: one(),
            excluded_engines: one(),
            ..Project::default()
        };
        let sent = Vec::from_iter(settings(&project, "").iter().map(|command| command[0]));
        let cases = |class| JavaSource::of(class).captures(r#"case "(\w+)":"#);
        assert!(cases("worker.Worker").contains(&sent[0].to_owned()));
        assert_eq!(sent[1..], cases("worker.Platform"));
    }

    #[test]
    fn java_undoes_the_escapes_of_a_command() {
        let fields = ["run", "a\tb\r\n", "100%09", ""];
        let pairs = JavaSource::of("worker.Channel").captures(r#"replace\(("%\w+", "[^"]+")\)"#);
        let undo = |text: String, pair: &String| {
            let [escaped, plain]: [String; 2] = serde_json::from_str(&format!("[{pair}]")).unwrap();
            text.replace(&escaped, &plain)
        };
        let line = line(fields);
        let received = line.strip_suffix('\n').unwrap().split(['\t', '\r', '\n']);
        let received = received.map(|field| pairs.iter().fold(field.to_owned(), undo));
        assert_eq!(Vec::from_iter(received), fields);
    }

    #[test]
    fn only_lines_with_javas_marker_are_replies() {
        let start = JavaSource::of("worker.Channel").captures(r#"marker = ("[^"]+")"#);
        let start: String = serde_json::from_str(&start[0]).unwrap();
        let fields = |marker| {
            let output = format!("printed{start}{marker}\tpassed\t1\n");
            output
                .split_inclusive('\n')
                .find_map(|line| reply(line, "own"))
        };
        assert_eq!(fields("own").unwrap(), ["passed", "1"]);
        assert_eq!([fields("other"), fields("owner")], [None, None]);
    }

    #[cfg(unix)]
    #[test]
    fn both_streams_are_masked_on_their_way_to_the_log() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let project = &Project {
            test_java: folder.path().join("java"),
            working_directory: folder.path().into(),
            work_directory: folder.path().into(),
            environment: [("DEPLOY".into(), "qqqq-1111".into())].into(),
            ..Project::default()
        };
        let script = "#!/bin/sh\necho out $DEPLOY\necho err $DEPLOY >&2\n";
        std::fs::write(&project.test_java, script).unwrap();
        std::fs::set_permissions(&project.test_java, PermissionsExt::from_mode(0o700)).unwrap();
        let launch = Launch {
            project,
            jar: "copy.jar".into(),
            name: "jvm".into(),
            arguments: Vec::new(),
            allowances: Allowances::default(),
        };
        let mut jvm = TestJvm::start(&launch).unwrap();
        assert!(matches!(jvm.receive(None, &|| false), Ok(Reply::Exited(_))));
        assert!(jvm.last_words().ends_with(" ${DEPLOY}"));
        let log = std::fs::read_to_string(launch.log()).unwrap();
        let lines = std::collections::BTreeSet::from_iter(log.lines());
        assert_eq!(lines, ["err ${DEPLOY}", "out ${DEPLOY}"].into());
    }
}
