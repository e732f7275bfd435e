//! The table of the reports that the `outputFormats` option chooses among.

use crate::{Report, markdown, page, pit, sarif, stryker, tables};
use witness_base::error::{Result, bail};

/// Java's `ResultFiles` names the files of each format, because Gradle must know them beforehand.
/// The test below fails when the two disagree.
const FORMATS: &[Format] = &[
    Format::new("CSV", tables::write),
    Format::new("HTML", page::write),
    Format::new("JSON", stryker::write),
    Format::new("XML", pit::write),
    Format::new("SARIF", sarif::write),
    Format::new("MARKDOWN", markdown::write),
];

/// One kind of report: its name in `outputFormats`, and the function that writes its files.
#[derive(Clone, Copy)]
pub struct Format {
    pub(crate) name: &'static str,
    pub(crate) write: fn(&Report) -> Result<()>,
}

impl Format {
    const fn new(name: &'static str, write: fn(&Report) -> Result<()>) -> Self {
        Self { name, write }
    }

    /// Returns the named formats, or all of them if there are no names. A repeated name counts
    /// once, since the formats are written in parallel.
    pub fn parse_all(names: &[String]) -> Result<Vec<Self>> {
        let known = Vec::from_iter(FORMATS.iter().map(|format| format.name));
        let is_unknown = |name: &&String| !known.iter().any(|it| it.eq_ignore_ascii_case(name));
        if let Some(name) = names.iter().find(is_unknown) {
            bail!(
                InvalidOption,
                "Option outputFormats has '{name}'. Use any of {}.",
                known.join(", ")
            );
        }
        let is_chosen = |format: &Self| {
            names.is_empty() || names.iter().any(|it| it.eq_ignore_ascii_case(format.name))
        };
        Ok(FORMATS.iter().copied().filter(is_chosen).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Origin, Publication, Settings, publish};
    use java_source::JavaSource;
    use std::collections::{BTreeMap, BTreeSet};
    use witness_base::files;
    use witness_base::timing::Timings;
    use witness_jvm::host::NoJava;
    use witness_jvm::project::Project;
    use witness_results::findings::Findings;
    use witness_results::history::History;
    use witness_results::{Results, Shard};

    /// The files that a run with these formats leaves in the reports folder.
    fn written(formats: &[Format], shard: Option<Shard>) -> BTreeSet<String> {
        let root = tempfile::tempdir().unwrap();
        let project = Project::example(root.path());
        let results = Results {
            shard,
            ..Results::default()
        };
        results.store(&project).unwrap();
        let publication = Publication {
            results: &results,
            findings: &Findings {
                ranked: Vec::new(),
                test_places: Vec::new(),
            },
            origin: Origin::Run,
            timings: Timings::start(),
        };
        let settings = Settings {
            formats: formats.to_vec(),
            explain: Vec::new(),
        };
        let history = History::of(&project, None);
        publish(publication, &project, &history, &settings, &NoJava).unwrap();
        let folder = &project.reports_directory;
        let paths = files::find(folder, "").unwrap();
        paths
            .iter()
            .map(|path| files::relative(path, folder))
            .collect()
    }

    #[test]
    fn java_names_the_files_that_each_format_writes() {
        let java = JavaSource::of("ResultFiles");
        let entries = java.captures(r#"("[A-Z_]+",\s*List\.of\([^)]*)"#);
        let in_java = BTreeMap::from_iter(entries.iter().map(|entry| {
            let mut literals = entry.split('"').skip(1).step_by(2);
            let format = literals.next().unwrap();
            (format, BTreeSet::from_iter(literals.map(str::to_owned)))
        }));
        let always = written(&[], None);
        let own = |format: &Format| (format.name, &written(&[*format], None) - &always);
        assert_eq!(
            BTreeMap::from_iter(FORMATS.iter().map(own)),
            in_java,
            "update ResultFiles.java"
        );
    }

    /// `ResultFilesTest` expects the same names of Java.
    #[test]
    fn every_run_leaves_its_summary_and_its_stored_results() {
        let names = |shard| Vec::from_iter(written(&[], shard));
        assert_eq!(names(None), ["all.witness-results", "summary.json"]);
        assert_eq!(
            names(Shard::parse("2/8")),
            ["shards/2-of-8.witness-results", "summary.json"]
        );
    }

    #[test]
    fn a_format_is_chosen_once_whatever_its_case() {
        let chosen = Format::parse_all(&["xml", "Csv", "XML"].map(String::from)).unwrap();
        assert_eq!(
            Vec::from_iter(chosen.iter().map(|format| format.name)),
            ["CSV", "XML"]
        );
    }
}
