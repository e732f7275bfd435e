//! Finds the mutants that the user names in an option.

use crate::{Mutant, Results};

impl Results {
    /// The indices of the mutants with that id or at that place. If there are none, it warns.
    pub fn named(&self, option: &str, name: &str, module: &str) -> Vec<usize> {
        let has_name = |at: &usize| {
            let mutant = &self.mutants[*at];
            is_named(mutant, self.file_of(mutant), name)
        };
        let named = Vec::from_iter((0..self.mutants.len()).filter(has_name));
        if named.is_empty() {
            log::warn!(
                "Option {option} has '{name}', which matches no mutant of {module}. Use an id from mutants.csv, or a file and a line that has a mutant, such as Parser.java:42."
            );
        }
        named
    }
}

/// Whether `name` is the mutant's id, or the end of its file's path with one of its lines.
fn is_named(mutant: &Mutant, path: &str, name: &str) -> bool {
    let is_at = |(file, line): (&str, &str)| {
        let folder = path.strip_suffix(&file.replace('\\', "/"));
        folder.is_some_and(|folder| folder.is_empty() || folder.ends_with('/'))
            && line
                .parse()
                .is_ok_and(|line| (mutant.line..=mutant.end_line).contains(&line))
    };
    mutant.id == name || name.rsplit_once(':').is_some_and(is_at)
}
