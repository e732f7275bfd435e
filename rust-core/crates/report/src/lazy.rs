//! A list in a report that is made while it is written, and so is never whole in memory.

use serde::{Serialize, Serializer};

/// Serializes as the sequence that its closure returns.
pub(crate) struct Lazy<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}
