//! The words in which a reason tells of a row's features.

/// Gives the cell of a row's feature, by name.
pub(super) type Cells<'a> = &'a dyn Fn(&str) -> f32;

/// Features that are told as one, and what they say of a row.
pub(super) struct Topic(pub &'static [&'static str], pub fn(Cells) -> String);

/// Words for a strength from [`witness_probe::flow`].
fn gets_to(cells: Cells, features: &[&str], place: &str) -> String {
    match features
        .iter()
        .map(|feature| cells(feature))
        .fold(-1.0, f32::max)
    {
        ..0.0 => "the test is too long for the change to be followed".to_owned(),
        ..1.0 => format!("the change does not reach {place}"),
        ..180.0 => format!("the change may reach {place}"),
        _ => format!("the change reaches {place}"),
    }
}

pub(super) fn either(yes: bool, [if_so, if_not]: [&str; 2]) -> String {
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

pub(super) const TOPICS: [Topic; 21] = [
    Topic(ASSERTED, |cells| gets_to(cells, ASSERTED, "an assertion")),
    Topic(THROWN, |cells| gets_to(cells, THROWN, "code that throws")),
    Topic(NULLED, |cells| {
        gets_to(cells, NULLED, "a place where null would fail")
    }),
    Topic(FAILED, |cells| {
        gets_to(cells, FAILED, "something that can fail the test")
    }),
    Topic(DECIDED, |cells| {
        gets_to(cells, DECIDED, "a branch that does something")
    }),
    Topic(PASSED_ON, |cells| {
        gets_to(cells, PASSED_ON, "an index or a library's argument")
    }),
    Topic(KEPT, |cells| {
        gets_to(cells, KEPT, "a field, or the test's own code")
    }),
    Topic(
        &["MeanToFailure", "MaxToFailure", "MaxToAssertion"],
        |cells| {
            either(
                cells("MeanToFailure") >= 180.0,
                [
                    "in most tests, the change reaches something that can fail",
                    "in many tests, the change reaches little that can fail",
                ],
            )
        },
    ),
    Topic(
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
    Topic(&["HitsNumber", "AbruptHits"], |cells| {
        match cells("HitsNumber") {
            ..2.0 => "the test runs it once".to_owned(),
            hits => format!("the test runs it {hits} times"),
        }
    }),
    Topic(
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
    Topic(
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
    Topic(&["NameOverlap", "ClassNameOverlap"], |cells| {
        either(
            cells("NameOverlap") >= 0.5,
            [
                "the test is named after its method",
                "the test is not named after its method",
            ],
        )
    }),
    Topic(&["CalledByTest", "StackDepth"], |cells| {
        either(
            cells("CalledByTest") > 0.0,
            [
                "the test calls its method directly",
                "the test reaches it only through other code",
            ],
        )
    }),
    Topic(
        &["FirstReached", "LastReached", "StepsAfter", "ReachedIn"],
        |cells| match cells("ReachedIn") {
            ..1.0 => format!(
                "it last runs {:.0}% of the way through the test",
                100.0 * cells("LastReached")
            ),
            _ => "it runs only in set-up or a class initialiser".to_owned(),
        },
    ),
    Topic(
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
    Topic(&["ExpectsException", "HasThrow"], |cells| {
        either(
            cells("ExpectsException") > 0.0,
            [
                "the test expects an exception",
                "the test expects no exception",
            ],
        )
    }),
    Topic(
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
    Topic(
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
    Topic(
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
    Topic(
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
    fn every_feature_is_in_one_topic() {
        let mut told: Vec<&str> = TOPICS.iter().flat_map(|topic| topic.0).copied().collect();
        let mut all: Vec<String> = features::all()
            .into_iter()
            .map(|feature| feature.name)
            .collect();
        told.sort_unstable();
        all.sort_unstable();
        assert_eq!(told, all);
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
            gets_to(&cells, NULLED, "it")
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
