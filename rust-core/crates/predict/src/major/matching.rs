//! Finds our mutant for each of Major's, and our test for each of its tests.

use super::code;
use super::records::Record;
use std::collections::BTreeMap;
use witness_base::names;
use witness_mutate::Mutant;
use witness_probe::Test;

/// What a mutant of Major's and one of ours must share, apart from the line, to match.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key<'a> {
    /// The top-level class. Nested classes are ignored, as their numbers depend on the compiler.
    class: &'a str,
    operator: &'a str,
    before: String,
    after: String,
}

impl<'a> Key<'a> {
    fn new(class: &'a str, operator: &'a str, before: &str, after: &str) -> Self {
        Self {
            class: names::outermost(class),
            operator,
            before: code::head(before),
            after: match operator {
                // These operators have one replacement, which each tool spells in its own way.
                "STD" | "EVR" => String::new(),
                _ => code::outline(after),
            },
        }
    }
}

/// Maps Major's ids to indices of `ours`. Where a line has the same change more than once, the mutants
/// pair off from left to right, and not at all if the two tools disagree on how many there are.
pub(super) fn mutants(records: &[Record], ours: &[Mutant]) -> BTreeMap<u32, usize> {
    let mut alike: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
    for (index, mutant) in ours.iter().enumerate() {
        let operator = mutant.operator.name();
        let key = Key::new(&mutant.class, operator, &mutant.before, &mutant.after);
        alike.entry(key).or_default().push(index);
    }
    let mut groups: BTreeMap<Vec<usize>, Vec<u32>> = BTreeMap::new();
    for record in records {
        let key = Key::new(
            &record.class,
            &record.operator,
            &record.before,
            &record.after,
        );
        let candidates = alike.get(&key).map_or(&[][..], Vec::as_slice);
        let indices = on_line(record.line, candidates, ours);
        groups.entry(indices).or_default().push(record.id);
    }
    groups
        .into_iter()
        .filter(|(indices, ids)| ids.len() == indices.len())
        .flat_map(|(mut indices, mut ids)| {
            ids.sort_unstable();
            indices.sort_by_key(|index| (ours[*index].end_line, ours[*index].end_column));
            ids.into_iter().zip(indices)
        })
        .filter(|(_, index)| !ours[*index].withdrawn)
        .collect()
}

/// Keeps the candidates that start on the line, or else those that span it: Major logs some changes
/// of a long condition at a later line.
fn on_line(line: u32, candidates: &[usize], ours: &[Mutant]) -> Vec<usize> {
    let (starting, spanning): (Vec<usize>, Vec<usize>) = candidates
        .iter()
        .filter(|index| (ours[**index].line..=ours[**index].end_line).contains(&line))
        .partition(|index| ours[**index].line == line);
    if starting.is_empty() {
        spanning
    } else {
        starting
    }
}

/// Maps Major's test numbers to indices of `ours`. Major names a test `Class[method]`, or
/// `Class[method[parameters]]`.
pub(super) fn tests(names: &BTreeMap<u32, String>, ours: &[Test]) -> BTreeMap<u32, u32> {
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
