//! Reads changed lines as Java: which of them are code, and in which methods they lie.

use super::{FileChange, Hunk, text_of};
use std::ops::{Range, RangeInclusive};
use witness_base::source::SourceFile;
use witness_mutate::syntax::{Syntax, descendants, is_method};

/// The methods of one source text, each with its name and its lines.
pub struct Outline<'a> {
    syntax: Syntax<'a>,
    methods: Vec<(&'a str, RangeInclusive<u32>)>,
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str) -> Self {
        let syntax = Syntax::parse(text);
        let line = |byte| syntax.line(byte) as u32;
        let methods = descendants(syntax.root())
            .filter(|node| is_method(*node))
            .map(|node| {
                (
                    syntax.field(node, "name"),
                    line(node.start_byte())..=line(node.end_byte()),
                )
            })
            .collect();
        Self { syntax, methods }
    }

    /// The outermost method that holds the line.
    pub fn method_at(&self, line: u32) -> Option<&(&'a str, RangeInclusive<u32>)> {
        self.methods.iter().find(|(_, lines)| lines.contains(&line))
    }

    /// Filters `lines` down to those that hold more than white space, comments and imports.
    pub fn code_in(&self, lines: Range<u32>) -> impl Iterator<Item = u32> {
        lines.filter(|line| {
            self.syntax
                .code_on(*line as usize)
                .is_some_and(|code| !code.starts_with("import "))
        })
    }
}

/// The hunks that touch more than comments, blank lines and imports.
pub fn changes_to_code(change: &FileChange, old: &[SourceFile], new: &[SourceFile]) -> Vec<Hunk> {
    let [before, after] = outlines(change, old, new);
    let has_code = |hunk: &&Hunk| {
        before
            .code_in(hunk.old.clone())
            .chain(after.code_in(hunk.new.clone()))
            .next()
            .is_some()
    };
    change.hunks.iter().filter(has_code).cloned().collect()
}

/// The line ranges of a test file's changed methods, in its new text. A method that only lost lines
/// counts too. A change outside methods gives a range that starts at 0 and holds every line.
pub fn changed_test_code(
    change: &FileChange,
    old: &[SourceFile],
    new: &[SourceFile],
) -> Vec<RangeInclusive<u32>> {
    let [before, after] = outlines(change, old, new);
    let mut ranges = Vec::new();
    for hunk in &change.hunks {
        let whole_file = 0..=u32::MAX;
        ranges.extend(after.code_in(hunk.new.clone()).map(|line| {
            after
                .method_at(line)
                .map_or(whole_file.clone(), |(_, lines)| lines.clone())
        }));
        for line in before.code_in(hunk.old.clone()) {
            match before.method_at(line) {
                Some((name, _)) => ranges.extend(
                    after
                        .methods
                        .iter()
                        .filter(|(own, _)| own == name)
                        .map(|(_, lines)| lines.clone()),
                ),
                None => ranges.push(whole_file.clone()),
            }
        }
    }
    ranges.dedup();
    ranges
}

fn outlines<'a>(
    change: &FileChange,
    old: &'a [SourceFile],
    new: &'a [SourceFile],
) -> [Outline<'a>; 2] {
    [text_of(old, change.old), text_of(new, change.new)].map(Outline::new)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed(old: &str, new: &str) -> Vec<RangeInclusive<u32>> {
        let [old, new] = [old, new].map(|text| {
            [SourceFile {
                path: "T.java".into(),
                text: text.into(),
                is_test: true,
            }]
        });
        changed_test_code(&crate::between(&old, &new)[0], &old, &new)
    }

    #[test]
    fn a_change_in_a_test_file_takes_its_method_or_else_the_file() {
        let old = "class T {\n int field;\n void a() {\n  one();\n  two();\n }\n void b() {}\n}";
        assert_eq!(changed(old, &old.replace("  two();\n", "")), [3..=5]);
        assert_eq!(changed(old, &old.replace("field", "other")), [0..=u32::MAX]);
        assert_eq!(
            changed(old, &old.replace(" void b() {}\n", " // gone\n")),
            []
        );
        assert_eq!(changed(old, &format!("import a.B;\n{old}")), []);
    }
}
