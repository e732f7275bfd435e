//! Times `verify` with `since` after a one-line edit, against `mvn test` after the same edit.

use super::maven::Build;
use super::table::{self, Figure, Target};
use crate::process;
use std::process::Command;
use witness_base::error::{FileContext, Result, bail};
use witness_base::files;

/// For each subject, an edit that keeps its behaviour: the file, the old text and the new.
const EDITS: [(&str, &str, &str, &str); 2] = [
    (
        "commons-cli",
        "src/main/java/org/apache/commons/cli/Option.java",
        "return argCount > 0 || argCount == UNLIMITED_VALUES;",
        "return argCount >= 1 || argCount == UNLIMITED_VALUES;",
    ),
    (
        "commons-csv",
        "src/main/java/org/apache/commons/csv/CSVRecord.java",
        "return 0 <= index && index < values.length;",
        "return index >= 0 && index < values.length;",
    ),
];

pub(super) fn run(build: &Build) -> Result<()> {
    let edit = EDITS.iter().find(|edit| build.name().starts_with(edit.0));
    let Some((_, file, old, new)) = edit.filter(|_| build.subject.folder.is_none()) else {
        log::info!("  {}: there is no edit to measure since with", build.name());
        return Ok(());
    };
    let path = build.folder.join(file);
    let original = std::fs::read_to_string(&path).reading(&path)?;
    if !original.contains(old) {
        bail!(Setup, "{} has no line '{old}'.", path.display());
    }
    let commit =
        "-c user.name=bench -c user.email=bench@example.org commit -q --allow-empty -m Base";
    for arguments in ["init -q", "add src", commit] {
        process::run(
            Command::new("git")
                .args(arguments.split(' '))
                .current_dir(&build.folder),
        )?;
    }
    let compile = || build.maven("mvn test-compile", &["test-compile"]).map(drop);
    // Each command meets the edit afresh, so each compiles it.
    let edit = || files::write(&path, original.replace(old, new).as_bytes());
    let (mut tests, mut ours) = (Vec::new(), Vec::new());
    let outcome = compile().and_then(|()| {
        (0..build.settings.repeats).try_for_each(|_| {
            tests.push(edit().and_then(|()| build.tests())?);
            edit()?;
            ours.push(build.fresh("verify since an edit", "verify", &["-Dwitness.since=HEAD"])?);
            Ok(())
        })
    });
    files::write(&path, original.as_bytes())?;
    let _ = std::fs::remove_dir_all(build.folder.join(".git"));
    outcome?;
    let tests = Figure::seconds(&tests).called("`mvn test` after that edit");
    let what = "`verify` with `since`, after a one-line edit";
    table::compare(
        build.name(),
        what,
        &Figure::seconds(&ours),
        &tests,
        Target::None,
    );
    compile()
}
