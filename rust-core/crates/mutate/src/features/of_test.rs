//! The features that a test method has whatever the mutant, read from the test sources.

use super::Origin::{Extra, Paper};
use super::{Column, Value, category, metrics, number};
use crate::syntax::{CALLED, Span, Syntax, parts};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tree_sitter::Node;

pub const OF_TEST: [Column; 5] = [
    number("AssertionNumber", Paper),
    category("HasThrow", Paper),
    number("LinesInTestCase", Paper),
    number("TestComplexity", Paper),
    number("ExpectsException", Extra),
];

/// The features of each method in the test sources, keyed by `binary.Name#method`.
#[derive(Serialize, Deserialize, Default)]
pub struct TestSources(BTreeMap<String, [f32; OF_TEST.len()]>);

impl TestSources {
    pub fn read(sources: &[&str]) -> Self {
        let methods = sources
            .par_iter()
            .flat_map_iter(|source| methods_of(source));
        Self(methods.collect::<Vec<_>>().into_iter().collect())
    }

    /// A test without Java source, such as one inherited from a jar, counts as an empty method.
    pub fn features(&self, class: &str, method: &str) -> [f32; OF_TEST.len()] {
        let empty = || {
            [
                0usize.into(),
                Value::from(""),
                0usize.into(),
                1usize.into(),
                false.into(),
            ]
            .map(|value| value.cell())
        };
        self.0
            .get(&format!("{class}#{method}"))
            .copied()
            .unwrap_or_else(empty)
    }
}

fn methods_of(text: &str) -> Vec<(String, [f32; OF_TEST.len()])> {
    let syntax = Syntax::parse(text);
    let mut methods = syntax.member_methods();
    // The last of several overloads is kept, so the annotated test must come after its helpers.
    methods.sort_by_key(|(_, method)| {
        syntax
            .modifiers(*method)
            .any(|word| word.kind().ends_with("annotation"))
    });
    let entry = |(class, method)| {
        (
            format!("{class}#{}", syntax.word(method, "name")),
            values(&syntax, method).map(|value| value.cell()),
        )
    };
    methods.into_iter().map(entry).collect()
}

fn values(syntax: &Syntax, method: Node) -> [Value; OF_TEST.len()] {
    let asserts = |span: &&Span| match span.kind {
        "assert_statement" => true,
        CALLED => {
            let name = syntax.decoded(span.range());
            name.starts_with("assert") || name == "fail"
        }
        _ => false,
    };
    let expects = |span: &Span| match span.kind {
        "catch_clause" => true,
        "element_value_pair" => syntax.decoded(span.range()).starts_with("expected"),
        CALLED => {
            let name = syntax.decoded(span.range());
            name != "assertDoesNotThrow"
                && (name.contains("Throw")
                    || name.starts_with("assert") && name.contains("Exception"))
        }
        _ => false,
    };
    let spans = syntax.spans(method.byte_range());
    [
        spans.iter().filter(asserts).count().into(),
        if parts(method).any(|part| part.kind() == "throws") {
            "throws"
        } else {
            ""
        }
        .into(),
        metrics::lines(syntax, method).into(),
        metrics::complexity(syntax, method).into(),
        spans.iter().any(expects).into(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::category_cell;

    const SOURCE: &str = r#"package a.b;
        class StackTest {
            @Test
            void drains() throws Exception {
                // A comment and a blank line are no code.

                for (int i = 0; i < 3; i++) {
                    if (stack.isEmpty()) fail("early");
                    assertEquals(i, stack.pop());
                }
                assert stack.isEmpty();
            }
            void drains(int helper) {}
            @Nested class WhenEmpty {
                @Test void refuses() { assertThrows(IllegalStateException.class, stack::pop); }
                @Test(expected = Error.class) void old() { stack.pop(); }
            }
        }"#;

    fn features(class: &str, method: &str) -> [f32; 5] {
        TestSources(methods_of(SOURCE).into_iter().collect()).features(class, method)
    }

    #[test]
    fn assertions_throws_lines_and_complexity_are_counted() {
        assert_eq!(
            features("a.b.StackTest", "drains"),
            [3.0, category_cell("throws"), 7.0, 3.0, 0.0]
        );
    }

    #[test]
    fn a_nested_test_may_expect_an_exception_in_either_style() {
        assert_eq!(
            features("a.b.StackTest$WhenEmpty", "refuses"),
            [1.0, category_cell(""), 1.0, 1.0, 1.0]
        );
        assert_eq!(
            features("a.b.StackTest$WhenEmpty", "old"),
            [0.0, category_cell(""), 1.0, 1.0, 1.0]
        );
    }
}
