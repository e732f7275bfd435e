//! The words that a reason uses for each group of related features.

/// Gives the cell of a row's feature, by name.
type Cells<'a> = &'a dyn Fn(&str) -> f32;

/// Features whose contributions are added up and reported as one reason.
pub(super) struct FeatureGroup {
    pub features: &'static [&'static str],
    pub describe: fn(Cells) -> String,
}

const fn group(features: &'static [&'static str], describe: fn(Cells) -> String) -> FeatureGroup {
    FeatureGroup { features, describe }
}

/// From this strength of propagation, a reason says "reaches" rather than "may reach".
const STRONG: f32 = 180.0;

/// Says how surely the change reaches a place, by the strongest of some features of propagation.
fn propagation(cells: Cells, features: &[&str], place: &str) -> String {
    match features
        .iter()
        .map(|feature| cells(feature))
        .fold(-1.0, f32::max)
    {
        ..0.0 => "the test is too long for the change to be followed".to_owned(),
        ..1.0 => format!("the change does not reach {place}"),
        ..STRONG => format!("the change may reach {place}"),
        _ => format!("the change reaches {place}"),
    }
}

fn either(yes: bool, [if_so, if_not]: [&str; 2]) -> String {
    if yes { if_so } else { if_not }.to_owned()
}

const ASSERTED: &[&str] = &[
    "ToAssertion",
    "ToAssertionByControl",
    "ToAssertionByOmission",
];
const THROWN: &[&str] = &[
    "ToThrow",
    "ToPossibleThrow",
    "ToThrowInSetUp",
    "ToExpectedException",
];
const NULLED: &[&str] = &["ToNullDereference", "ToNullArgument"];
const FAILED: &[&str] = &["ToFailure", "ToFailureByOnePath", "ToFailureInSetUp"];
const DECIDED: &[&str] = &["ToBranch", "ToUnknownCode", "ToLoop", "ToExit"];
const PASSED_ON: &[&str] = &["ToIndex", "ToArgument", "ToNegativeArgument"];
const KEPT: &[&str] = &["ToStore", "ToReadBack", "ToTestCode"];

pub(super) const FEATURE_GROUPS: [FeatureGroup; 21] = [
    group(ASSERTED, |cells| {
        propagation(cells, ASSERTED, "an assertion")
    }),
    group(THROWN, |cells| {
        propagation(cells, THROWN, "code that throws")
    }),
    group(NULLED, |cells| {
        propagation(cells, NULLED, "a place where null would fail")
    }),
    group(FAILED, |cells| {
        propagation(cells, FAILED, "something that can fail the test")
    }),
    group(DECIDED, |cells| {
        propagation(cells, DECIDED, "a branch that does something")
    }),
    group(PASSED_ON, |cells| {
        propagation(cells, PASSED_ON, "an index or a library's argument")
    }),
    group(KEPT, |cells| {
        propagation(cells, KEPT, "a field, or the test's own code")
    }),
    group(
        &["MeanToFailure", "MaxToFailure", "MaxToAssertion"],
        |cells| {
            either(
                cells("MeanToFailure") >= STRONG,
                [
                    "in most tests, the change reaches something that can fail",
                    "in many tests, the change reaches little that can fail",
                ],
            )
        },
    ),
    group(
        &[
            "Infected",
            "InfectedHits",
            "UnknownHits",
            "InfectedShare",
            "ConditionRoom",
        ],
        |cells| {
            if cells("InfectedHits") > 0.0 {
                format!(
                    "it gives another value in {:.0}% of its first runs",
                    100.0 * cells("InfectedShare")
                )
            } else {
                "it was not seen to give another value at first, but may skip or add work"
                    .to_owned()
            }
        },
    ),
    group(&["HitsNumber", "AbruptHits"], |cells| {
        match cells("HitsNumber") {
            ..2.0 => "the test runs it once".to_owned(),
            hits => format!("the test runs it {hits} times"),
        }
    }),
    group(
        &[
            "AssertionsRun",
            "AssertionsAfter",
            "AssertionNumber",
            "Watchfulness",
        ],
        |cells| match cells("AssertionsAfter") {
            ..1.0 => "the test makes no assertion after it".to_owned(),
            ..2.0 => "the test makes one assertion after it".to_owned(),
            count => format!("the test makes {count} assertions after it"),
        },
    ),
    group(
        &[
            "ReachingTests",
            "InfectingTests",
            "InfectingShare",
            "ReachingShare",
            "Rarity",
        ],
        |cells| {
            format!(
                "it gives another value in {} of the {} tests that run it",
                cells("InfectingTests"),
                cells("ReachingTests")
            )
        },
    ),
    group(&["NameOverlap", "ClassNameOverlap"], |cells| {
        either(
            cells("NameOverlap") >= 0.5,
            [
                "the test is named after its method",
                "the test is not named after its method",
            ],
        )
    }),
    group(&["CalledByTest", "StackDepth"], |cells| {
        either(
            cells("CalledByTest") > 0.0,
            [
                "the test calls its method directly",
                "the test reaches it only through other code",
            ],
        )
    }),
    group(
        &["FirstReached", "LastReached", "StepsAfter", "ReachedIn"],
        |cells| match cells("ReachedIn") {
            ..1.0 => format!(
                "it last runs {:.0}% of the way through the test",
                100.0 * cells("LastReached")
            ),
            _ => "it runs only in set-up or a class initialiser".to_owned(),
        },
    ),
    group(
        &[
            "StoredFields",
            "ReadersEntered",
            "ReadersShare",
            "ReadersCalledByTest",
            "WritersEntered",
            "ConstantReaders",
        ],
        |cells| {
            either(
                cells("ReadersEntered") > 0.0,
                [
                    "the test runs code that reads a field that it writes",
                    "it writes no field that the test goes on to read",
                ],
            )
        },
    ),
    group(&["ExpectsException", "HasThrow"], |cells| {
        either(
            cells("ExpectsException") > 0.0,
            [
                "the test expects an exception",
                "the test expects no exception",
            ],
        )
    }),
    group(
        &[
            "LinesInTestCase",
            "TestComplexity",
            "TestSteps",
            "TestSites",
            "Followed",
        ],
        |cells| {
            format!(
                "the test has {} lines and takes {} steps",
                cells("LinesInTestCase"),
                cells("TestSteps")
            )
        },
    ),
    group(
        &[
            "MutationOperator",
            "StatementDiff",
            "SkeletonModification",
            "Change",
            "SkipsEffects",
            "Push",
            "LowersValue",
            "LibraryCall",
        ],
        |_| "how often this kind of change is caught".to_owned(),
    ),
    group(
        &[
            "StatementType",
            "ParentContextType",
            "ParentExpression",
            "NestingLevel",
            "DeclaredVariableType",
            "VariableIsFinalNew",
            "BlockStart",
            "ConditionalBlockLOC",
            "ConditionalBlockCount",
            "OccurringCount",
            "HasReturnOrThrow",
        ],
        |_| "the kind of statement that it is in".to_owned(),
    ),
    group(
        &[
            "LinesInMethod",
            "SourceComplexity",
            "Call",
            "Callby",
            "ReturnType",
            "Visibility",
            "MethodRole",
        ],
        |_| "the kind and size of its method".to_owned(),
    ),
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features;

    #[test]
    fn every_feature_is_in_one_group() {
        let mut grouped: Vec<&str> = FEATURE_GROUPS
            .iter()
            .flat_map(|group| group.features)
            .copied()
            .collect();
        let mut all: Vec<String> = features::all()
            .into_iter()
            .map(|feature| feature.name)
            .collect();
        grouped.sort_unstable();
        all.sort_unstable();
        assert_eq!(grouped, all);
    }

    #[test]
    fn the_strongest_way_to_a_place_chooses_the_words() {
        let words = |strength| {
            let cells = |name: &str| {
                if name == "ToNullArgument" {
                    strength
                } else {
                    -1.0
                }
            };
            propagation(&cells, NULLED, "it")
        };
        assert_eq!(
            [-1.0, 0.0, 179.0, 180.0].map(words),
            [
                "the test is too long for the change to be followed",
                "the change does not reach it",
                "the change may reach it",
                "the change reaches it"
            ]
        );
    }
}
