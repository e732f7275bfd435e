//! Reads Major's `mutants.log`. A record is `id:OP:from:to:where:line:before |==> after`, with nothing
//! escaped. Major 3 adds an offset after the line.

use super::code::{self, ARROW};
use super::text::{self, Text};
use once_cell::sync::Lazy;
use regex::Regex;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;
use witness_base::error::{Result, bail};

static START: Lazy<Regex> =
    Lazy::new(|| Regex::new(r"^([0-9]+):([A-Z]{3}):").expect("the pattern is valid"));
/// Matches `:to:where:line:` and any offset. The offset cannot be mistaken for code, since no Java
/// expression starts with digits and a colon.
static ANCHOR: Lazy<Regex> = Lazy::new(|| {
    Regex::new(r"^:[^:]+:([^:@\s]+)(?:@[^:]*)?:([0-9]+):(?:[0-9]+:)?")
        .expect("the pattern is valid")
});

/// The search for the end of the `from` field gives up after this many colons.
const MAX_COLONS: usize = 256;

#[derive(Debug)]
pub(super) struct Record {
    pub id: u32,
    pub operator: String,
    pub deletes_jump: bool,
    pub class: String,
    pub line: u32,
    pub before: String,
    pub after: String,
    /// The record's first line in the log.
    pub heading: String,
}

pub(super) fn read(folder: &Path) -> Result<Vec<Record>> {
    let remedy = "Major's compiler writes it into the folder where it runs: copy it from there";
    parse(&Text::read(folder, "mutants.log", remedy)?)
}

pub(super) fn parse(text: &Text) -> Result<Vec<Record>> {
    let mut records: Vec<Record> = Vec::new();
    let mut ids = BTreeSet::new();
    for (line, number) in lines(text).zip(1..) {
        let line = line.as_ref();
        match records.last_mut() {
            _ if line.is_empty() => {}
            // The body of an anonymous class or a lambda goes on for more lines.
            Some(last) if last.heading.ends_with('{') && !START.is_match(line) => {
                last.after.extend(["\n", line]);
            }
            _ => {
                let record = Record::parse(line).ok_or_else(|| {
                    text.malformed(
                        number,
                        "it is not id:operator:from:to:where:line:before |==> after",
                    )
                })?;
                if !ids.insert(record.id) {
                    let cause = format!("mutant {} is there twice", record.id);
                    return Err(text.malformed(number, &cause));
                }
                text::check_name(&record.class).map_err(|cause| text.malformed(number, &cause))?;
                records.push(record);
                text.check_count(records.len(), "mutants")?;
            }
        }
    }
    if records.is_empty() {
        bail!(
            Setup,
            "{} has no mutants. Compile the project with Major again.",
            text.path.display()
        );
    }
    Ok(records)
}

/// Gives the lines as Major wrote them. A spreadsheet pads short lines with commas, or quotes those
/// that hold a comma or a quote.
fn lines(text: &Text) -> impl Iterator<Item = Cow<'_, str>> {
    let trimmed = text
        .content
        .lines()
        .map(|line| line.trim().trim_end_matches(','));
    let is_quoted = trimmed.clone().any(|line| {
        line.strip_prefix('"')
            .is_some_and(|rest| START.is_match(rest))
    });
    trimmed.map(move |line| {
        match line
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
        {
            Some(cell) if is_quoted => cell.trim().replace("\"\"", "\"").into(),
            _ => line.into(),
        }
    })
}

impl Record {
    fn parse(line: &str) -> Option<Self> {
        let start = START.captures(line)?;
        let fields = &line[start[0].len()..];
        let (from, anchor, change) =
            fields
                .match_indices(':')
                .take(MAX_COLONS)
                .find_map(|(at, _)| {
                    let (from, rest) = fields.split_at(at);
                    let anchor = ANCHOR.captures(rest)?;
                    let change = &rest[anchor[0].len()..];
                    // Only a condition's source text can hold a colon or a string, and `before` repeats it.
                    let is_repeated = || {
                        change
                            .strip_prefix(from)
                            .is_some_and(|rest| rest.starts_with(ARROW))
                    };
                    (!from.contains([':', '"']) || is_repeated()).then_some((from, anchor, change))
                })?;
        let (before, after) = code::split_at_arrow(change)?;
        // Early versions log a replaced return value as a deletion.
        let (operator, before, after) = match [before, after].map(|c| c.strip_prefix("return ")) {
            [Some(before), Some(after)] => ("EVR", before, after),
            _ => (&start[2], before, after),
        };
        Some(Self {
            id: start[1].parse().ok()?,
            operator: operator.to_owned(),
            deletes_jump: operator == "STD" && ["<RETURN>", "<BREAK>", "<CONT>"].contains(&from),
            class: anchor[1].to_owned(),
            line: anchor[2].parse().ok()?,
            before: before.to_owned(),
            after: after.to_owned(),
            heading: line.to_owned(),
        })
    }
}
