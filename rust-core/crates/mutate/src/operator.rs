//! What an operator is made of, and the set of operators that the `mutators` option chooses.

use crate::Mutant;
use crate::advice::{self, Input, MutantContext};
use crate::context::NodeContext;
use crate::operators::REGISTRY;
use crate::site::Site;
use serde::{Deserialize, Serialize};
use witness_base::error::{Result, bail};
use witness_base::text::Prose;

/// All that WITNESS knows of one operator. Each file in `operators/` has one.
pub(crate) struct Definition {
    /// The name in the `mutators` option, in capitals.
    pub name: &'static str,
    /// The name in results and in mutant ids, if it is not [`Self::name`].
    pub reported_as: Option<&'static str>,
    /// Whether `DEFAULTS` includes the operator. The paper's evaluation fixes that set.
    pub is_default: bool,
    #[cfg_attr(
        not(test),
        expect(dead_code, reason = "a test writes it into the manual")
    )]
    pub manual: Manual,
    pub effect: Effect,
    /// The kinds of tree-sitter nodes for which [`Self::site`] is called.
    pub nodes: &'static [&'static str],
    /// Whether the operator is asked only about a node that has got no other mutant in or on it.
    pub is_fallback: bool,
    /// Makes the operator's site on the node or on a node inside it. The site's schema holds the
    /// infection rule: `schemata.rs` says what each schema measures.
    pub site: for<'t> fn(&NodeContext<'_, 't>) -> Option<Site<'t>>,
    /// Finds an input for which a surviving mutant and the original differ.
    pub input: for<'a> fn(&'a Mutant, &MutantContext<'a>) -> Option<Input>,
    /// Says which test is missing for a mutant that no test infects, where no input was found. The
    /// report goes on with ", and assert on ...".
    pub advice: fn(&Mutant, Option<&MutantContext>) -> Prose,
}

/// An operator's row in `docs/manual/operators.md`. The texts are Markdown.
#[cfg_attr(
    not(test),
    expect(dead_code, reason = "a test writes it into the manual")
)]
pub(crate) struct Manual {
    pub changes: &'static str,
    /// A Java statement that may use `int a, b`, `boolean p, q`, `String s` and `List<String> list`.
    pub example: &'static str,
    /// The `after` text of each of the example's mutants. `OperatorExamplesTest` checks them.
    pub mutants: &'static [&'static str],
    pub infected_when: &'static str,
}

/// What an operator's mutants do to the code of their site.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// They compute something else from the same operands, or leave an operand out.
    Alters,
    /// They put another expression in its place, and none of the original runs.
    Replaces,
    /// They leave the statement out.
    Deletes,
}

impl Definition {
    /// The fields that most operators leave as they are, for `..Definition::USUAL`.
    pub(crate) const USUAL: Self = Self {
        name: "",
        reported_as: None,
        is_default: false,
        manual: Manual {
            changes: "",
            example: "",
            mutants: &[],
            infected_when: "",
        },
        effect: Effect::Alters,
        nodes: &[],
        is_fallback: false,
        site: |_| None,
        input: |_, _| None,
        advice: advice::ask_for_other_values,
    };
}

/// A mutation operator. Stored results hold it as its position in the registry.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "u32", try_from = "u32")]
pub struct Operator(pub(crate) &'static Definition);

impl Operator {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        REGISTRY.iter().copied().map(Self)
    }

    /// The operator that the `mutators` option knows by this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|operator| operator.is(name))
    }

    /// Whether the `mutators` option knows the operator by this name.
    pub fn is(self, name: &str) -> bool {
        self.0.name == name
    }

    /// The name in results and in mutant ids.
    pub fn name(self) -> &'static str {
        self.0.reported_as.unwrap_or(self.0.name)
    }

    pub fn deletes(self) -> bool {
        self.0.effect == Effect::Deletes
    }

    /// Whether none of the site's original code runs under the operator's mutants.
    pub fn replaces_whole(self) -> bool {
        self.0.effect != Effect::Alters
    }
}

impl PartialEq for Operator {
    fn eq(&self, other: &Self) -> bool {
        self.is(other.0.name)
    }
}

impl std::fmt::Debug for Operator {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.0.name)
    }
}

impl From<Operator> for u32 {
    fn from(operator: Operator) -> Self {
        Operator::all()
            .take_while(|other| *other != operator)
            .count() as u32
    }
}

impl TryFrom<u32> for Operator {
    type Error = &'static str;

    fn try_from(position: u32) -> std::result::Result<Self, Self::Error> {
        Self::all().nth(position as usize).ok_or("unknown operator")
    }
}

/// The operators that a run uses, in the order of the registry.
#[derive(Clone, PartialEq, Debug)]
pub struct Mutators(pub(crate) Vec<Operator>);

impl Default for Mutators {
    fn default() -> Self {
        Self(Operator::all().filter(|it| it.0.is_default).collect())
    }
}

impl Mutators {
    /// Reads the `mutators` option. An empty list means `DEFAULTS`.
    pub fn parse(names: &[String]) -> Result<Self> {
        if names.is_empty() {
            return Ok(Self::default());
        }
        let chooses = |name: &str, operator: Operator| match name.to_uppercase().as_str() {
            "ALL" => true,
            "DEFAULTS" => operator.0.is_default,
            name => operator.is(name),
        };
        let is_unknown = |name: &&String| !Operator::all().any(|it| chooses(name, it));
        if let Some(name) = names.iter().find(is_unknown) {
            let known = Vec::from_iter(Operator::all().map(|it| it.0.name)).join(", ");
            bail!(
                InvalidOption,
                "Option mutators has '{name}', which is no operator. Use {known}, DEFAULTS or ALL."
            );
        }
        let is_chosen = |operator: &Operator| names.iter().any(|name| chooses(name, *operator));
        Ok(Self(Operator::all().filter(is_chosen).collect()))
    }

    /// Whether javac must work out which jumps a method is valid without, which takes time.
    pub(crate) fn delete_jumps(&self) -> bool {
        let is_jump = |kind: &&str| ["return_statement", "break_statement"].contains(kind);
        (self.0.iter()).any(|it| it.deletes() && it.0.nodes.iter().any(is_jump))
    }
}
