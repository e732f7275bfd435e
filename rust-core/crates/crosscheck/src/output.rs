//! Shows the cross-check's progress and disagreements, and writes its files.

use crate::build::Build;
use crate::judge::Ruling;
use std::path::PathBuf;
use std::time::Duration;
use witness_base::error::Result;
use witness_base::files;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;
use witness_report::{no_formula, table};
use witness_results::Results;
use witness_results::matrix::{Evidence, Status};

const TABLE: &str = "cross-check.csv";
const HEADER: &str =
    "id,file,line,column,operator,before,after,status,evidence,build,agrees,cause,seconds";
/// This folder of the work directory holds the output of the builds that are worth a look.
const LOGS: &str = "cross-check";

pub(crate) struct Checked {
    pub mutant: usize,
    pub ruling: Ruling,
    pub took: Duration,
    pub log: Option<PathBuf>,
}

impl Checked {
    /// There is no answer unless both WITNESS and the build have decided the mutant.
    pub(crate) fn agrees(&self, results: &Results) -> Option<bool> {
        let verdict = results.verdicts[self.mutant];
        verdict.evidence.filter(|it| *it != Evidence::Predicted)?;
        match self.ruling {
            Ruling::Killed(_) => Some(verdict.status == Status::Killed),
            Ruling::Survived => Some(verdict.status != Status::Killed),
            Ruling::NotJudged(_) => None,
        }
    }

    fn build_and_cause(&self) -> (&str, &str) {
        match &self.ruling {
            Ruling::Killed(how) => ("killed", how),
            Ruling::Survived => ("survived", ""),
            Ruling::NotJudged(why) => ("not-judged", why),
        }
    }

    pub(crate) fn show(
        &self,
        number: usize,
        total: usize,
        results: &Results,
        project: &Project,
        secrets: &Secrets,
    ) {
        let mutant = &results.mutants[self.mutant];
        let change = witness_report::change(mutant);
        let (id, file, line) = (&mutant.id, results.file_of(mutant), mutant.line);
        let title = format!("  {number} of {total}: {id} {file}:{line}  {change}");
        let ours = witness_report::verdict_words(&results.verdicts[self.mutant]);
        let theirs = match &self.ruling {
            Ruling::Killed(how) => format!("the build kills it, as {how}"),
            Ruling::Survived => "it survives the build".to_owned(),
            Ruling::NotJudged(why) => format!("not judged, as {why}"),
        };
        let log = (self.log.as_ref()).map_or(String::new(), |log| {
            format!("\n      The build's output is in {}", log.display())
        });
        match self.agrees(results) {
            Some(true) => log::info!("{title}  ({ours}): agrees"),
            None => log::info!("{title}  ({ours}): {theirs}{log}"),
            Some(false) => log::warn!(
                "{title}\n      Disagreement: our verdict is '{ours}', but {theirs}.\n      To reproduce it, verify with crossCheck={id}, or make that change at column {} and run in {}: {}{log}",
                mutant.column,
                project.root_directory.display(),
                secrets.mask_whole(&project.build_command.join(" "))
            ),
        }
    }
}

/// Deletes the files of the last cross-check, so that one which stops leaves none that look like its own.
pub(crate) fn clear(project: &Project) {
    let _ = std::fs::remove_file(project.reports_directory.join(TABLE));
    let _ = std::fs::remove_dir_all(project.work_directory.join(LOGS));
}

pub(crate) fn keep_log(name: &str, build: &Build, project: &Project) -> Result<PathBuf> {
    let path = (project.work_directory.join(LOGS)).join(format!("{name}.log"));
    files::write(&path, build.secrets.mask_whole(&build.output).as_bytes()).map(|()| path)
}

pub(crate) fn finish(checked: &[Checked], results: &Results, project: &Project) -> Result<()> {
    let rows = checked.iter().map(|one| {
        let (mutant, verdict) = (&results.mutants[one.mutant], results.verdicts[one.mutant]);
        let (build, cause) = one.build_and_cause();
        let file = no_formula(results.file_of(mutant));
        (
            (&mutant.id, file, mutant.line, mutant.column),
            mutant.operator.name(),
            (no_formula(&mutant.before), no_formula(&mutant.after)),
            (verdict.status, verdict.evidence),
            (build, one.agrees(results), no_formula(cause)),
            format!("{:.1}", one.took.as_secs_f64()),
        )
    });
    let path = project.reports_directory.join(TABLE);
    table(&path, HEADER, rows)?;
    let [agree, disagree, open] = [Some(true), Some(false), None]
        .map(|answer| (checked.iter().filter(|it| it.agrees(results) == answer)).count());
    let level = if disagree > 0 {
        log::Level::Warn
    } else {
        log::Level::Info
    };
    log::log!(
        level,
        "Cross-check: {agree} agree with the build, {disagree} disagree, {open} not judged. See {}",
        path.display()
    );
    Ok(())
}
