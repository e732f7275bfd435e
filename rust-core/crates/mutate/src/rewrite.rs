//! Writes the instrumented copy of a file. It only inserts text and replaces operators, so every
//! line keeps its number.

use super::site::Schema;
use crate::facts::{Kind, Type};
use crate::syntax::{Syntax, parts};
use std::ops::Range;

const RUNTIME_CLASSES: [&str; 9] = [
    "Switch",
    "Arithmetic",
    "Bits",
    "Shift",
    "Unary",
    "Comparison",
    "Logic",
    "Value",
    "Agreement",
];

/// Text that a file needs whatever its sites are, by offset: imports, and defaults for the blank
/// locals whose first assignment a mutant may skip.
pub(crate) fn preamble(syntax: &Syntax, defaults: &[(usize, Type)]) -> Vec<(usize, String)> {
    let package = parts(syntax.root()).find(|node| node.kind() == "package_declaration");
    let imports = RUNTIME_CLASSES
        .map(|class| format!("import dev.witness.runtime.Witness{class}; "))
        .concat();
    let default = |own: &Type| match own.kind {
        _ if !own.is_primitive() => " = null",
        Kind::Boolean => " = false",
        _ => " = 0",
    };
    let defaults = defaults
        .iter()
        .map(|(at, own)| (syntax.start_of_character(*at), default(own).to_owned()));
    defaults
        .chain([(package.map_or(0, |node| node.end_byte()), imports)])
        .collect()
}

pub(crate) struct Rewritten {
    pub text: String,
    /// Where each inserted text ends in the copy, and where the original resumes.
    resumptions: Vec<(usize, usize)>,
}

impl Rewritten {
    /// `sites` gives each schema with its number.
    pub(crate) fn new<'a>(
        source: &str,
        preamble: &[(usize, String)],
        sites: impl Iterator<Item = (u32, &'a Schema)>,
    ) -> Self {
        // At one offset, sites close from the inside out, then open from the outside in.
        let mut edits = Vec::new();
        edits.extend(
            preamble
                .iter()
                .map(|(at, text)| ((*at, 0, usize::MAX), *at..*at, text.clone())),
        );
        for (number, schema) in sites {
            let numbered = |text: &str| text.replace('#', &number.to_string());
            let Range { start, end } = schema.range;
            edits.push(((end, 0, end - start), end..end, numbered(&schema.close)));
            edits.push((
                (start, 1, usize::MAX - end),
                start..start,
                numbered(&schema.open),
            ));
            edits.extend(
                schema
                    .middle
                    .iter()
                    .map(|(range, text)| ((range.start, 2, 0), range.clone(), numbered(text))),
            );
        }
        edits.sort_by_key(|edit| edit.0);

        let mut copy = Self {
            text: String::new(),
            resumptions: vec![(0, 0)],
        };
        let mut done = 0;
        for (_, range, text) in edits {
            copy.text += &source[done..range.start];
            copy.text += &text;
            done = range.end;
            copy.resumptions.push((copy.text.len(), done));
        }
        copy.text += &source[done..];
        copy
    }

    /// The offset in the original that an offset in the copy stands for.
    pub(crate) fn original(&self, offset: usize) -> usize {
        let next = self
            .resumptions
            .partition_point(|(copy, _)| *copy <= offset);
        let (copy, original) = self.resumptions[next - 1];
        (original + offset - copy).min(
            self.resumptions
                .get(next)
                .map_or(usize::MAX, |resumption| resumption.1),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sites_that_share_an_edge_nest() {
        let schema = |range, operator: usize| Schema {
            range,
            open: "f#(".into(),
            middle: Some((operator..operator + 1, ",".into())),
            close: ")#".into(),
            checking: None,
        };
        let (inner, outer, right) = (schema(0..3, 1), schema(0..7, 3), schema(4..7, 5));
        let copy = Rewritten::new(
            "a*b+c*d;",
            &[],
            [(0, &inner), (1, &right), (2, &outer)].into_iter(),
        );
        assert_eq!(copy.text, "f2(f0(a,b)0,f1(c,d)1)2;");
        assert_eq!(copy.original(copy.text.find('c').unwrap()), 4);
        assert_eq!(copy.original(copy.text.find("f1").unwrap()), 4);
    }
}
