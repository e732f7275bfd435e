//! The limits on what a model file may hold. Items are counted while they are decoded, because they
//! take several times more room in memory than in the file.

use super::ModelError;
use super::tree::{Node, Tree};
use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

pub const MAX_MEGABYTES: u64 = 256;
const FEATURES: Limit = Limit(4096, "features");
const TREES: Limit = Limit(10_000, "trees in an ensemble");
const NODES: Limit = Limit(2_000_000, "nodes in an ensemble");
const BACKGROUND_ROWS: Limit = Limit(10_000, "typical rows");

const EXCEEDED: &str = "it holds more than the limit of";

/// The highest count allowed, and the words for what is counted.
#[derive(Clone, Copy)]
struct Limit(usize, &'static str);

impl Limit {
    fn check(self, count: usize) -> Result<(), String> {
        let Self(most, noun) = self;
        if count > most {
            return Err(format!("{EXCEEDED} {most} {noun}"));
        }
        Ok(())
    }
}

pub fn check_background_rows(rows: usize) -> Result<(), ModelError> {
    BACKGROUND_ROWS.check(rows).map_err(ModelError::TooLarge)
}

pub(super) fn check_size(file: &[u8]) -> Result<(), ModelError> {
    if file.len() as u64 > MAX_MEGABYTES << 20 {
        return Err(ModelError::TooLarge(format!(
            "{EXCEEDED} {MAX_MEGABYTES} MB"
        )));
    }
    Ok(())
}

/// Whether a decoder stopped at a limit. serde passes on only the text of a custom error.
pub(super) fn is_exceeded(message: &str) -> bool {
    message.starts_with(EXCEEDED)
}

/// Decodes a list with an item for each feature, through `#[serde(deserialize_with)]`.
pub fn features<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    input: D,
) -> Result<Vec<T>, D::Error> {
    input.deserialize_seq(Counted(FEATURES, |_| 0))
}

pub(super) fn trees<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Tree>, D::Error> {
    input.deserialize_seq(Counted(TREES, |tree: &Tree| tree.nodes.len()))
}

pub(super) fn nodes<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Node>, D::Error> {
    input.deserialize_seq(Counted(NODES, |_| 0))
}

/// Reads a list up to a limit. The function gives the number of nodes inside an item.
struct Counted<T>(Limit, fn(&T) -> usize);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Counted<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
        let (Self(limit, nodes_in), mut items, mut nodes) = (self, Vec::new(), 0);
        while let Some(item) = list.next_element()? {
            nodes += nodes_in(&item);
            items.push(item);
            let checked = limit.check(items.len()).and(NODES.check(nodes));
            checked.map_err(A::Error::custom)?;
        }
        Ok(items)
    }
}
