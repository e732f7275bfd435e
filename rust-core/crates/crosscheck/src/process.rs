//! Ends a build with all that it started. On Unix, shells that watch their standard input also
//! clean up if this process is killed, as Maven's is by Ctrl-C.

use std::io::Result;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// A running build. Dropping it kills its processes.
pub(crate) struct ProcessTree {
    pub child: Child,
    /// This shell leads the build's process group.
    #[cfg(unix)]
    leader: Watcher,
}

#[cfg(unix)]
impl ProcessTree {
    pub(crate) fn start(mut command: Command) -> Result<Self> {
        use std::os::unix::process::CommandExt;
        let leader = Watcher::start("read -r line; kill -s KILL 0", "sh".as_ref())?;
        let child = command.process_group(leader.0.id() as i32).spawn()?;
        Ok(Self { child, leader })
    }

    fn kill(&mut self) {
        // SAFETY: the call takes no pointer, and the group is the one made for this build.
        unsafe { libc::killpg(self.leader.0.id() as libc::pid_t, libc::SIGKILL) };
    }
}

#[cfg(not(unix))]
impl ProcessTree {
    pub(crate) fn start(mut command: Command) -> Result<Self> {
        command.spawn().map(|child| Self { child })
    }

    fn kill(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let id = self.child.id().to_string();
            let _ = (Command::new("taskkill").args(["/T", "/F", "/PID", &id])).output();
        }
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.kill();
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Deletes a folder if this process dies before the sweeper is dropped.
pub(crate) struct Sweeper(#[expect(dead_code)] Option<Watcher>);

impl Sweeper {
    pub(crate) fn of(folder: &Path) -> Self {
        // The pause lets the build die first.
        let script = r#"read -r line; sleep 1; rm -rf -- "$0""#;
        Self((cfg!(unix).then(|| Watcher::start(script, folder).ok())).flatten())
    }
}

/// A shell in a process group of its own, whose standard input closes when this process dies.
struct Watcher(Child);

impl Watcher {
    fn start(script: &str, argument: &Path) -> Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", script]).arg(argument);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        shell.stdin(Stdio::piped());
        shell.stdout(Stdio::null()).stderr(Stdio::null());
        shell.spawn().map(Self)
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
