//! Finds what differs between two states of the sources, for the `since` option and for ordering
//! tests.
//!
//! [`between`] compares two lists of files line by line, and follows renames. [`git`] supplies the
//! older list. [`Outline`] and its functions tell which changed lines are code, and in which
//! methods they lie. [`Since`] narrows a run to the mutants that a change can affect, for which it
//! reads the sources as `members`.

mod digests;
pub mod git;
mod members;
mod outline;
mod renames;
mod since;

pub use digests::method_digests;
pub use outline::{Outline, changed_test_code, changes_to_code};
use renames::RemovedFiles;
use similar::{Algorithm, DiffTag};
pub use since::Since;
use std::collections::BTreeMap;
use std::ops::Range;
use witness_base::source::SourceFile;
use witness_base::text;
use witness_mutate::Mutant;

/// A range of old lines, and the range of new lines that replaced it. Lines count from 1. An empty
/// range marks the place where the other side's lines were inserted or deleted.
#[derive(Clone, PartialEq, Debug)]
pub struct Hunk {
    pub old: Range<u32>,
    pub new: Range<u32>,
}

pub struct FileChange {
    /// The file's index among the old sources, or `None` if it is new.
    pub old: Option<usize>,
    /// The file's index among the new sources, or `None` if it was deleted.
    pub new: Option<usize>,
    pub hunks: Vec<Hunk>,
}

/// Lists the files that differ. A removed file and an added one count as a rename if half their
/// lines agree.
pub fn between(old: &[SourceFile], new: &[SourceFile]) -> Vec<FileChange> {
    let mut unmatched: BTreeMap<&str, usize> =
        old.iter().map(|file| file.path.as_str()).zip(0..).collect();
    let mut pairs: Vec<(Option<usize>, Option<usize>)> = new
        .iter()
        .enumerate()
        .map(|(index, file)| (unmatched.remove(file.path.as_str()), Some(index)))
        .collect();
    let mut removed = RemovedFiles::new(unmatched.into_values(), old);
    for (pair, file) in pairs.iter_mut().zip(new) {
        pair.0 = pair.0.or_else(|| removed.take_most_similar(&file.text));
    }
    pairs.extend(removed.rest().map(|index| (Some(index), None)));

    let change = |(from, to)| FileChange {
        old: from,
        new: to,
        hunks: hunks(text_of(old, from), text_of(new, to)),
    };
    let renamed = |change: &FileChange| {
        change
            .old
            .zip(change.new)
            .is_some_and(|(from, to)| old[from].path != new[to].path)
    };
    pairs
        .into_iter()
        .map(change)
        .filter(|change| !change.hunks.is_empty() || renamed(change))
        .collect()
}

/// The text of one side of a change. It is empty on the side that a new or a deleted file lacks.
fn text_of(files: &[SourceFile], index: Option<usize>) -> &str {
    index.map_or("", |index| &files[index].text)
}

pub fn hunks(old: &str, new: &str) -> Vec<Hunk> {
    if old == new {
        return Vec::new();
    }
    let from_one = |range: Range<usize>| range.start as u32 + 1..range.end as u32 + 1;
    let operations = similar::capture_diff_slices(Algorithm::Myers, &lines(old), &lines(new));
    let changed = operations
        .iter()
        .map(similar::DiffOp::as_tag_tuple)
        .filter(|(tag, ..)| *tag != DiffTag::Equal);
    changed
        .map(|(_, old, new)| Hunk {
            old: from_one(old),
            new: from_one(new),
        })
        .collect()
}

/// Maps a range of new lines to the old lines that stood in their place.
pub fn to_old(hunks: &[Hunk], lines: &Range<u32>) -> Range<u32> {
    let shifted = |line: u32, is_end: bool| {
        let inside = |hunk: &Hunk| {
            if is_end {
                line <= hunk.new.end
            } else {
                line < hunk.new.end
            }
        };
        match hunks
            .iter()
            .rfind(|hunk| hunk.new.start + u32::from(is_end) <= line)
        {
            Some(hunk) if inside(hunk) => {
                if is_end {
                    hunk.old.end
                } else {
                    hunk.old.start
                }
            }
            Some(hunk) => hunk.old.end + line - hunk.new.end,
            None => line,
        }
    };
    let start = shifted(lines.start, false);
    start..shifted(lines.end, true).max(start)
}

/// Whether some of the mutant's code is on these lines.
pub fn is_on(mutant: &Mutant, lines: &Range<u32>) -> bool {
    !lines.is_empty() && lines.start <= mutant.end_line && mutant.line < lines.end
}

/// Splits a text into lines so that the kind of line ending makes no difference: a final carriage
/// return ends the last line just as a final line feed does.
fn lines(source: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text::lines(source).collect();
    lines.truncate(lines.len() - usize::from(source.ends_with('\r')));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(path: &str, text: &str) -> SourceFile {
        SourceFile {
            path: path.into(),
            text: text.into(),
            is_test: false,
        }
    }

    #[test]
    fn line_endings_are_no_change() {
        assert_eq!(hunks("a\n\nb\n", "a\r\rb\r"), []);
        assert_eq!(
            hunks("a\nb\nc\n", "a\r\nB\r\nc\r\n"),
            [Hunk {
                old: 2..3,
                new: 2..3
            }]
        );
    }

    #[test]
    fn a_renamed_file_has_only_its_edited_lines_changed() {
        let old = [
            file("Old.java", "class Old {\nint one;\nint two;\nint three;\n}"),
            file("Gone.java", "class Gone {}"),
        ];
        let new = [
            file("Other.java", "class Other {}"),
            file("New.java", "class New {\nint one;\nint two;\nint three;\n}"),
        ];
        let found: Vec<_> = between(&old, &new)
            .into_iter()
            .map(|change| (change.old, change.new, change.hunks[0].new.clone()))
            .collect();
        assert_eq!(
            found,
            [
                (None, Some(0), 1..2),
                (Some(0), Some(1), 1..2),
                (Some(1), None, 1..1)
            ]
        );
    }

    #[test]
    fn new_lines_map_to_the_old_ones_in_their_place() {
        let found = hunks("a\nb\nc\nd\n", "x\ny\na\nb\nC\nd\n");
        assert_eq!(to_old(&found, &(4..5)), 2..3);
        assert_eq!(to_old(&found, &(5..6)), 3..4);
        assert_eq!(to_old(&found, &(1..3)), 1..1);
        assert_eq!(to_old(&found, &(6..7)), 4..5);
    }

    #[test]
    fn a_file_that_only_moved_is_a_change_and_one_that_stayed_is_none() {
        let old = [
            file("Kept.java", "class Kept {}"),
            file("a/M.java", "class M {}"),
        ];
        let new = [
            file("Kept.java", "class Kept {}"),
            file("b/M.java", "class M {}"),
        ];
        let found = between(&old, &new).into_iter();
        let found = found.map(|change| (change.old, change.new, change.hunks));
        assert_eq!(Vec::from_iter(found), [(Some(1), Some(1), Vec::new())]);
    }
}
