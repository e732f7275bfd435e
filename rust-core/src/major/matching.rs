//! Finds our mutant for each of Major's, and our test for each of its tests.

use super::code;
use super::records::Record;
use crate::mutate::Mutant;
use crate::probe::Test;
use std::collections::BTreeMap;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key<'a> {
    /// Without nested classes, whose numbers depend on the compiler.
    class: &'a str,
    line: u32,
    operator: &'a str,
    before: String,
    after: String,
}

impl<'a> Key<'a> {
    fn new(class: &'a str, line: u32, operator: &'a str, before: &str, after: &str) -> Self {
        Self {
            class: class.split('$').next().unwrap_or(class),
            line,
            operator,
            before: code::head(before),
            after: match operator {
                // These have one replacement, which each tool spells in its own way.
                "STD" | "EVR" => String::new(),
                _ => code::outline(after),
            },
        }
    }
}

/// Indices into `ours`, by Major's id. Where a line has the same change more than once, they pair
/// off from left to right, and not at all if the two tools disagree on how many there are.
pub fn mutants(records: &[Record], ours: &[Mutant]) -> BTreeMap<u32, usize> {
    let mut groups: BTreeMap<Key, (Vec<u32>, Vec<usize>)> = BTreeMap::new();
    for record in records {
        let key = Key::new(
            &record.class,
            record.line,
            &record.operator,
            &record.before,
            &record.after,
        );
        groups.entry(key).or_default().0.push(record.id);
    }
    for (index, mutant) in ours.iter().enumerate() {
        let key = Key::new(
            &mutant.class,
            mutant.line,
            mutant.operator.name(),
            &mutant.before,
            &mutant.after,
        );
        groups.entry(key).or_default().1.push(index);
    }
    groups
        .into_values()
        .filter(|(ids, indices)| ids.len() == indices.len())
        .flat_map(|(mut ids, mut indices)| {
            ids.sort_unstable();
            indices.sort_by_key(|index| (ours[*index].end_line, ours[*index].end_column));
            ids.into_iter().zip(indices)
        })
        .filter(|(_, index)| !ours[*index].withdrawn)
        .collect()
}

/// Indices into `ours`, by Major's number. Its names are `Class[method]`, or
/// `Class[method[parameters]]`.
pub fn tests(names: &BTreeMap<u32, String>, ours: &[Test]) -> BTreeMap<u32, u32> {
    let indices: BTreeMap<(&str, &str), u32> = ours
        .iter()
        .map(|test| (test.class.as_str(), test.method.as_str()))
        .zip(0..)
        .collect();
    let find = |name: &str| {
        let (class, rest) = name.split_once('[')?;
        let method = rest.split(['[', ']', '(']).next()?;
        indices.get(&(class, method)).copied()
    };
    names
        .iter()
        .filter_map(|(number, name)| Some((*number, find(name)?)))
        .collect()
}
