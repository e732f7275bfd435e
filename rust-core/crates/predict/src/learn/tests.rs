//! Learning and measuring, on a made-up project in which only a test's name tells what it kills.

use super::*;
use crate::features;
use crate::predictor::{PairKeys, Predictor};
use witness_model::{Table, TrainingSet};
use witness_mutate::Mutant;
use witness_probe::Infection;
use witness_results::matrix::{Outcome, Pair};

/// Every mutant meets every test, and every feature is 0.
fn examples(mutants: usize, tests: u32, kills: impl Fn(usize, u32) -> bool) -> Examples {
    let mut examples = Examples::empty();
    for number in 0..mutants {
        let mutant_keys = PairKeys::of(&Mutant {
            id: format!("m{number}"),
            ..Mutant::example()
        });
        let example = Example {
            number,
            key: mutant_keys.mutant,
            features: vec![0.0; features::OF_MUTANT.len()],
            reaching_tests: tests as usize,
            rows: 0..0,
        };
        let pair = |test| LabelledPair {
            test,
            infection: Infection::Yes,
            outcome: if kills(number, test) {
                Outcome::Fail
            } else {
                Outcome::Pass
            },
            sampling_weight: 1.0,
        };
        let keys = Vec::from_iter((0..tests).map(|test| mutant_keys.with(u64::from(test) + 1)));
        let cells = vec![0.0; keys.len() * examples.table.features.len()];
        examples.push(
            example,
            &cells,
            &keys,
            &Vec::from_iter((0..tests).map(pair)),
        );
    }
    examples
}

#[test]
fn a_pair_counts_for_all_that_it_stands_for() {
    let mut examples = examples(2, 2, |mutant, test| (mutant, test) == (0, 0));
    examples.pairs[0].sampling_weight = 5.0;
    let predictions = Predictions::by_threshold(&examples, vec![0.75, 0.25, 0.5, 0.0], 0.5);
    let accuracy: Accuracy = predictions.accuracy_by_mutant(&examples).into_iter().sum();
    assert_eq!(
        [accuracy.pairs.precision(), accuracy.pairs.recall()],
        [5.0 / 6.0, 1.0]
    );
    assert_eq!(accuracy.brier(), (5.0 * 0.0625 + 0.0625 + 0.25) / 8.0);
    // Both mutants are predicted to be killed, and one is.
    assert_eq!(
        (
            accuracy.survivors.true_negatives,
            accuracy.survivors.false_negatives
        ),
        (1.0, 1.0)
    );
}

#[test]
fn a_pair_that_is_never_infected_has_no_kill_probability() {
    let mut examples = examples(2, 1, |_, _| false);
    examples.pairs[0].infection = Infection::No;
    let predictions = Predictions::of(&Predictor::shipped(), &examples).unwrap();
    for numbers in [predictions.probabilities, predictions.mutant_probabilities] {
        assert!(numbers[0] == 0.0 && numbers[1] > 0.0, "{numbers:?}");
    }
    assert_eq!(examples.rows_that_may_kill(), [1]);
}

#[test]
fn a_mutant_weighs_the_root_of_its_pairs_and_a_project_1() {
    let mut examples = examples(2, 1, |_, _| false);
    (
        examples.mutants[1].reaching_tests,
        examples.pairs[1].sampling_weight,
    ) = (9, 9.0);
    let mut set = TrainingSet::new(Table::new(features::all()));
    examples.add_to(&mut set, |_| true);
    examples.add_to(&mut set, |row| row == 0);
    assert_eq!(
        (set.weights, set.groups),
        (vec![0.25, 0.75, 1.0], vec![0, 1, 2])
    );
}

#[test]
fn a_project_model_learns_which_tests_kill_and_recalls_its_labels() {
    // One pair differs from the other pairs of its test.
    let examples = examples(80, 6, |mutant, test| test < 3 && (mutant, test) != (0, 0));
    let mut predictor = Predictor::shipped();
    let comparison = HoldoutComparison::run(&mut predictor, &examples).unwrap();
    assert!(
        (8..=24).contains(&comparison.mutants),
        "{}",
        comparison.mutants
    );
    assert!(comparison.is_better() && comparison.trained.pairs.f1() > 0.95);

    predictor.project = Some(fit_project_model(&predictor, &examples).unwrap());
    let predictor = Predictor::from_bytes(&predictor.to_bytes()).unwrap();
    let first = examples.select(|example| example.number == 0);
    let probabilities = predictor.predict(&first.table, &first.keys).unwrap();
    assert!(
        probabilities[0] <= 0.05 && probabilities[1] >= 0.95,
        "{probabilities:?}"
    );
    let reasons = predictor.reasons(&first.table).unwrap();
    let sentences = reasons.of(&first.table, &first.keys).unwrap();
    assert_eq!(
        sentences[1][0],
        "For a kill: the test killed it when the model was trained"
    );
}

#[test]
fn training_needs_200_pairs_of_40_mutants_with_20_of_each_outcome() {
    let is_enough = |mutants, tests, kills| {
        let examples = examples(mutants, tests, |mutant, test| {
            mutant * tests as usize + (test as usize) < kills
        });
        check_enough(&examples).is_ok()
    };
    assert_eq!(
        [19, 20, 180, 181].map(|kills| is_enough(40, 5, kills)),
        [false, true, true, false]
    );
    assert!(!is_enough(39, 6, 100) && !is_enough(199, 1, 100));
}

#[test]
fn an_outcome_is_sampled_until_the_sample_has_a_gap() {
    let pair = |(test, outcome)| Pair {
        test,
        hits: 1,
        infection: Infection::Yes,
        probability: 0.5,
        outcome,
    };
    let pass = Some(Outcome::Pass);
    let row = [(4, pass), (5, None), (6, pass), (7, pass)].map(pair);
    let labels = Label::of_row(&row, &[2, 1, 0]).into_iter();
    let sampled = labels.map(|(test, label)| (test, label.is_sampled));
    assert_eq!(Vec::from_iter(sampled), [(4, false), (6, true), (7, false)]);
}
