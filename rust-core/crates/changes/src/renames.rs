//! Finds the file that a new one was renamed from. A moved source root renames thousands at once,
//! so the old ones are indexed by their lines.

use rustc_hash::{FxHashMap, FxHashSet};
use witness_base::source::SourceFile;

/// The old files that have no new file at their path.
pub(crate) struct RemovedFiles<'a> {
    /// Each file's index among the old sources and its number of distinctive lines, or `None` once
    /// a new file has been matched with it.
    files: Vec<Option<(usize, usize)>>,
    /// For each distinctive line, the positions in `files` of the files that hold it.
    holders: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> RemovedFiles<'a> {
    pub(crate) fn new(indices: impl Iterator<Item = usize>, old: &'a [SourceFile]) -> Self {
        let (mut files, mut holders) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for index in indices {
            let lines = distinctive_lines(&old[index].text);
            for line in &lines {
                holders.entry(*line).or_default().push(files.len());
            }
            files.push(Some((index, lines.len())));
        }
        Self { files, holders }
    }

    /// Removes the file that is most like `text` and returns its index, if half their lines agree.
    pub(crate) fn take_most_similar(&mut self, text: &str) -> Option<usize> {
        let (lines, mut shared) = (distinctive_lines(text), vec![0; self.files.len()]);
        let holders = lines.iter().filter_map(|line| self.holders.get(line));
        holders.flatten().for_each(|at| shared[*at] += 1);
        let similarity = |at: usize| {
            let (_, own) = self.files[at]?;
            Some((shared[at] as f32 / own.max(lines.len()).max(1) as f32, at))
        };
        let (_, at) = (0..self.files.len())
            .filter_map(similarity)
            .filter(|(similarity, _)| *similarity >= 0.5)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.files[at].take().map(|(index, _)| index)
    }

    /// The indices of the files that no new file was matched with.
    pub(crate) fn rest(self) -> impl Iterator<Item = usize> {
        self.files.into_iter().flatten().map(|(index, _)| index)
    }
}

/// The lines that tell a file from others. Licence headers, imports and braces are left out,
/// because they are alike in all files.
fn distinctive_lines(text: &str) -> FxHashSet<&str> {
    let lines = super::lines(text).into_iter().map(str::trim);
    lines
        .filter(|line| {
            line.len() > 2 && !line.starts_with(['*', '/']) && !line.starts_with("import ")
        })
        .collect()
}
