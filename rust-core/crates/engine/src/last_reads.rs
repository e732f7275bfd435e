//! Leaves the names of what the tests read in the work directory, where Java's `LastReads` tells a
//! build tool from them whether `verify` is up to date.

use crate::noted::Noted;
use serde::Serialize;
use std::collections::BTreeSet;
use witness_base::error::Result;
use witness_base::files;
use witness_jvm::project::Project;
use witness_probe::reads::Use;

const FILE: &str = "reads.json";

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
struct Listed {
    is_complete: bool,
    lists_variables: bool,
    reads_all_variables: bool,
    variables: BTreeSet<String>,
    contents: Vec<String>,
    presences: Vec<String>,
    listings: Vec<String>,
}

/// Without `noted`, the history could not be kept or no mutant ran, and the reads count as unknown.
pub(crate) fn write(noted: Option<Noted>, project: &Project) -> Result<()> {
    let noted = noted.unwrap_or_default();
    let paths = |wanted| {
        let files = noted.files(project).filter(|(_, how)| *how == wanted);
        Vec::from_iter(files.map(|(path, _)| path.to_string_lossy().into_owned()))
    };
    let listed = Listed {
        is_complete: noted.is_complete,
        lists_variables: noted.variables.lists_names,
        reads_all_variables: noted.variables.reads_all,
        variables: noted.variables.names.clone(),
        contents: paths(Use::Content),
        presences: paths(Use::Presence),
        listings: paths(Use::Listing),
    };
    let path = project.work_directory.join(FILE);
    files::write_with(&path, |out| Ok(serde_json::to_writer(out, &listed)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    #[test]
    fn java_reads_this_file_and_has_its_fields() {
        let java = JavaSource::of("witness.LastReads");
        assert!(java.text.contains(FILE));
        let fields = java.captures(r"(?m)^    (?:boolean|List<String>) (\w+);");
        let own = serde_json::json!(Listed::default());
        let own = BTreeSet::from_iter(own.as_object().unwrap().keys());
        assert_eq!(own, BTreeSet::from_iter(&fields));
    }
}
