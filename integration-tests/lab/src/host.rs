//! The core normally runs inside a JVM that compiles for it and holds its resources. The lab has no
//! JVM, so this host runs the built bindings as a program and reads their build folder.

use crate::process;
use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::cancel::Cancel;
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_jvm::host::{Host, Job, Problem, Reply};

pub(crate) const BINDINGS: &str = "java-bindings/api/target/witness-bindings.jar";
const COMPILER: &str = "dev.witness.javac.Jdk";
const BUNDLED: &str = "java-bindings/api/target/classes/dev/witness/bundled";

pub(crate) struct LabHost {
    pub scratch: PathBuf,
}

impl Host for LabHost {
    fn javac(&self, job: &Job) -> Result<Vec<Problem>> {
        let (request, reply) = (
            self.scratch.join("javac-job.json"),
            self.scratch.join("javac-reply.json"),
        );
        files::write_with(&request, |out| Ok(serde_json::to_writer(out, job)?))?;
        // The compiler halts when its standard input closes.
        let (input, _held_open) = std::io::pipe().writing(&request)?;
        process::run(
            Command::new("java")
                .args(["-XX:TieredStopAtLevel=1", "-cp", BINDINGS, COMPILER])
                .args([&request, &reply])
                .stdin(input),
        )?;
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

impl Cancel for LabHost {
    fn cancelled(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use java_source::JavaSource;

    #[test]
    fn the_compiler_is_a_main_class_of_the_bindings() {
        assert!(JavaSource::of(super::COMPILER).text.contains("void main("));
    }
}
