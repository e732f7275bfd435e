//! Marks in the source that silence a line or a method: the comment `witness:ignore REASON`, or
//! `@SuppressWarnings("witness:ignore REASON")`.

use crate::syntax::{Syntax, descendants, is_method};
use std::ops::RangeInclusive;
use tree_sitter::Node;

const MARK: &str = "witness:ignore";

#[derive(Default)]
pub(crate) struct Silence {
    lines: Vec<RangeInclusive<usize>>,
    /// The lines of marks that give no reason, and so silence nothing.
    pub without_reason: Vec<usize>,
}

impl Silence {
    pub(crate) fn find(syntax: &Syntax) -> Self {
        let mut silence = Self::default();
        if !syntax.text.contains(MARK) {
            return silence;
        }
        for node in descendants(syntax.root()) {
            let suppresses = node.kind() == "annotation"
                && syntax.word(node, "name").ends_with("SuppressWarnings");
            let marked = Some(node).filter(|node| suppresses || node.kind().ends_with("comment"));
            let Some((_, reason)) = marked.and_then(|node| syntax.text_of(node).split_once(MARK))
            else {
                continue;
            };
            if reason
                .split(['"', '\n', '\r'])
                .next()
                .is_some_and(|reason| reason.chars().any(char::is_alphanumeric))
            {
                silence.lines.extend(target(syntax, node, suppresses));
            } else {
                silence.without_reason.push(syntax.line(node.start_byte()));
            }
        }
        silence
    }

    pub(crate) fn covers(&self, line: u32) -> bool {
        self.lines
            .iter()
            .any(|lines| lines.contains(&(line as usize)))
    }
}

/// The lines that a mark silences. An annotation takes its declaration. A comment takes the line
/// that it ends, or else what follows it: a whole method, or one line.
fn target(syntax: &Syntax, mark: Node, is_annotation: bool) -> Option<RangeInclusive<usize>> {
    let lines = |node: Node| syntax.line(node.start_byte())..=syntax.line(node.end_byte());
    let line = *lines(mark).start();
    let holder = mark.parent().and_then(|parent| {
        if parent.kind() == "modifiers" {
            parent.parent()
        } else {
            Some(parent)
        }
    })?;
    if is_annotation || is_method(holder) {
        return Some(lines(holder));
    }
    if syntax.code_on(line).is_some() {
        return Some(line..=line);
    }
    let next = std::iter::successors(mark.next_sibling(), Node::next_sibling)
        .find(|node| !node.is_extra())?;
    let line =
        (line..).find(|line| *line >= *lines(next).start() || syntax.code_on(*line).is_some())?;
    Some(if is_method(next) {
        lines(next)
    } else {
        line..=line
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_with_a_reason_silences_its_line_or_method() {
        let source = r#"class A {
            void a() {
                one(); // witness:ignore only tunes speed
                two();
                // witness:ignore only tunes speed
                three();
                four("witness:ignore in a string"); // witness:ignore
            }
            /** witness:ignore debugging aid */
            void b() {
                five();
            }
            @SuppressWarnings({"unchecked", "witness:ignore debugging aid"})
            void c() { six(); }
            void d() { seven(); }
        }"#;
        let silence = Silence::find(&Syntax::parse(source));
        let silenced: Vec<u32> = (1..=16).filter(|line| silence.covers(*line)).collect();
        assert_eq!(silenced, [3, 6, 10, 11, 12, 13, 14]);
        assert_eq!(silence.without_reason, [7]);
    }
}
