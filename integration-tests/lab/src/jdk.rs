//! Stands in for the JVM that normally hosts the core, by running the built bindings.

use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::cancel::Cancel;
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::files;
use witness_jvm::host::{Host, Job, Problem, Reply};

pub(crate) const BINDINGS: &str = "java-bindings/api/target/witness-bindings.jar";
const BUNDLED: &str = "java-bindings/api/target/classes/dev/witness/bundled";

pub(crate) struct Jdk {
    pub scratch: PathBuf,
}

impl Host for Jdk {
    fn javac(&self, job: &Job) -> Result<Vec<Problem>> {
        let (request, reply) = (
            self.scratch.join("javac-job.json"),
            self.scratch.join("javac-reply.json"),
        );
        files::write_with(&request, |out| Ok(serde_json::to_writer(out, job)?))?;
        // The compiler halts when its standard input closes.
        let (input, _held_open) = std::io::pipe().writing(&request)?;
        run(Command::new("java")
            .args([
                "-XX:TieredStopAtLevel=1",
                "-cp",
                BINDINGS,
                "dev.witness.javac.Jdk",
            ])
            .args([&request, &reply])
            .stdin(input))?;
        Ok(
            serde_json::from_slice::<Reply>(&std::fs::read(&reply).reading(&reply)?)
                .reading(&reply)?
                .errors,
        )
    }

    fn resource(&self, name: &str) -> Result<Vec<u8>> {
        let path = Path::new(BUNDLED).join(name);
        std::fs::read(&path).reading(&path)
    }
}

impl Cancel for Jdk {
    fn cancelled(&self) -> bool {
        false
    }
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        failure => Err(Error::new(
            ErrorKind::Setup,
            format!("{command:?} failed: {failure:?}"),
        )),
    }
}
