//! Runs the programs that the lab depends on.

use std::path::Path;
use std::process::Command;
use witness_base::error::{Result, bail};

/// Runs a command with the lab's own output streams, and fails unless it succeeds.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        failure => bail!(Setup, "{command:?} failed: {failure:?}"),
    }
}

/// Maven in batch mode on the project in `folder`. A project may bring a Maven of its own. A goal
/// that this command runs describes its modules for [`crate::modules`].
pub(crate) fn maven(folder: &Path) -> Command {
    let own = Some(folder.join(".mvn/maven/bin/mvn")).filter(|maven| maven.exists());
    let mut command = Command::new(own.unwrap_or("mvn".into()));
    command.arg("-B").current_dir(folder);
    command.env(
        witness_core::PROJECTS_DIRECTORY,
        crate::modules::descriptions(),
    );
    command
}

/// The full name of a goal of the installed Maven plugin.
pub(crate) fn goal(name: &str) -> String {
    format!(
        "dev.witness:witness-maven-plugin:{}:{name}",
        env!("CARGO_PKG_VERSION")
    )
}
