//! Checks that a project has enough labels, and that a model fitted to them beats the general one.

use super::accuracy::Accuracy;
use super::{Example, Examples, fit_project_model};
use crate::predictor::Predictor;
use witness_base::error::{Result, bail};
use witness_base::logging::count;

const MIN_PAIRS: usize = 200;
const MIN_MUTANTS: usize = 40;
/// The labels must hold this many kills, and as many passes.
const MIN_OF_EACH: usize = 20;
/// One mutant in this many is held out.
const HELD_OUT: u64 = 5;

/// The accuracy of both models on held-out mutants, which neither has learnt from.
pub struct HoldoutComparison {
    /// The number of mutants held out.
    pub mutants: usize,
    pub shipped: Accuracy,
    pub trained: Accuracy,
}

impl HoldoutComparison {
    /// Takes the shipped predictor, and leaves in it a project model that is fitted to the mutants
    /// that are not held out.
    pub fn run(predictor: &mut Predictor, examples: &Examples) -> Result<Self> {
        let is_held_out = |example: &Example| (example.key >> 8).is_multiple_of(HELD_OUT);
        let held_out = examples.select(is_held_out);
        let shipped = Accuracy::of(predictor, &held_out)?;
        let rest = examples.select(|example| !is_held_out(example));
        predictor.project = Some(fit_project_model(predictor, &rest)?);
        Ok(Self {
            mutants: held_out.mutants.len(),
            shipped,
            trained: Accuracy::of(predictor, &held_out)?,
        })
    }

    pub fn is_better(&self) -> bool {
        self.trained.brier() < self.shipped.brier()
            && self.trained.pairs.f1() >= self.shipped.pairs.f1()
    }
}

/// Gives the number of pairs that a model can learn from, or an error if they will not do.
pub fn check_enough(examples: &Examples) -> Result<usize> {
    let usable = || examples.pairs.iter().filter(|pair| pair.may_kill());
    let (pairs, kills) = (
        usable().count(),
        usable().filter(|pair| pair.outcome.kills()).count(),
    );
    let mutants = examples.mutants.len();
    if pairs < MIN_PAIRS || mutants < MIN_MUTANTS {
        bail!(
            Setup,
            "There are too few labels to train on: {} of {}, where {MIN_PAIRS} of {MIN_MUTANTS} are needed. Raise the budget, or widen targetClasses and targetTests. The model in use stays.",
            count(pairs, "executed pair"),
            count(mutants, "mutant")
        );
    }
    if kills.min(pairs - kills) < MIN_OF_EACH {
        bail!(
            Setup,
            "The labels are nearly all of one class: {kills} of {pairs} executed pairs are kills, and {MIN_OF_EACH} kills and {MIN_OF_EACH} passes are needed. Raise the budget, or widen targetClasses and targetTests. The model in use stays."
        );
    }
    Ok(pairs)
}
