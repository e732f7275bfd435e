//! Writes the instrumented copy of a file. It only inserts text and replaces operators, so every
//! line keeps its number.

use super::site::Schema;
use crate::facts::{Kind, Type};
use crate::syntax::{Syntax, parts};
use std::ops::Range;

/// The classes that schemata may call, without the prefix `Witness`.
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

/// The text that a file needs whatever its sites are, each piece with its offset: imports, and
/// default values for the locals whose first assignment a mutant may skip.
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
    edits: Vec<Edit>,
}

/// A piece of text that was inserted into the copy.
struct Edit {
    /// The offset in the copy at which the text ends.
    end: usize,
    /// The offset in the original from which the copy goes on.
    resumes: usize,
    site: Option<u32>,
}

impl Rewritten {
    /// `sites` gives each schema with its number. Of two sites on one node, the one with the lower
    /// number is the inner one.
    pub(crate) fn new<'a>(
        source: &str,
        preamble: &[(usize, String)],
        sites: impl Iterator<Item = (u32, &'a Schema)>,
    ) -> Self {
        // At one offset, sites close from the inside out, then open from the outside in.
        let plain =
            |(at, text): &(usize, String)| ((*at, 0, usize::MAX, 0), *at..*at, text.clone(), None);
        let mut edits = Vec::from_iter(preamble.iter().map(plain));
        for (site, schema) in sites {
            let Range { start, end } = schema.range;
            let mut add = |rank, range, text: &str| {
                edits.push((
                    rank,
                    range,
                    text.replace('#', &site.to_string()),
                    Some(site),
                ))
            };
            add((end, 0, end - start, site), end..end, &schema.close);
            add(
                (start, 1, usize::MAX - end, u32::MAX - site),
                start..start,
                &schema.open,
            );
            if let Some((range, text)) = &schema.middle {
                add((range.start, 2, 0, 0), range.clone(), text);
            }
        }
        edits.sort_by_key(|edit| edit.0);

        let start = Edit {
            end: 0,
            resumes: 0,
            site: None,
        };
        let (mut text, mut done, mut made) = (String::new(), 0, vec![start]);
        for (_, range, inserted, site) in edits {
            text += &source[done..range.start];
            text += &inserted;
            done = range.end;
            made.push(Edit {
                end: text.len(),
                resumes: done,
                site,
            });
        }
        text += &source[done..];
        Self { text, edits: made }
    }

    /// The offset in the original that an offset in the copy stands for, and the site whose text is
    /// at that offset or is the next to follow it.
    pub(crate) fn original(&self, offset: usize) -> (usize, Option<u32>) {
        let count = self.edits.partition_point(|edit| edit.end <= offset);
        let (last, next) = (&self.edits[count - 1], self.edits.get(count));
        let at = last.resumes + offset - last.end;
        next.map_or((at, None), |next| (at.min(next.resumes), next.site))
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
            check: None,
        };
        let (inner, outer, right) = (schema(0..3, 1), schema(0..7, 3), schema(4..7, 5));
        let copy = Rewritten::new(
            "a*b+c*d;",
            &[],
            [(0, &inner), (1, &right), (2, &outer)].into_iter(),
        );
        assert_eq!(copy.text, "f2(f0(a,b)0,f1(c,d)1)2;");
        assert_eq!(copy.original(copy.text.find('c').unwrap()).0, 4);
        assert_eq!(copy.original(copy.text.find("f1").unwrap()), (4, Some(1)));
    }
}
