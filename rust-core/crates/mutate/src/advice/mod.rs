//! What the source says about a surviving mutant: which input tells it from the original, and what
//! a test must look at. Each operator's definition supplies the part that depends on the operator.

mod condition;
mod context;
mod input;

use crate::Mutant;
pub(crate) use condition::{ANY, Condition, EQUAL, GREATER, LESS, Term, outcomes};
pub use context::MutantContext;
pub use input::Input;
use witness_base::text::Prose;

/// Says which test is missing for a mutant that no test infects, where no [`Input`] was found.
pub fn missing_test(mutant: &Mutant, context: Option<&MutantContext>) -> Prose {
    (mutant.operator.0.advice)(mutant, context)
}

/// The advice of an operator that has none of its own.
pub(crate) fn ask_for_other_values(mutant: &Mutant, _: Option<&MutantContext>) -> Prose {
    let words = "No test tells {} from {}. Add one with values for which they differ";
    Prose::new(words, &[&mutant.before, &mutant.after])
}
