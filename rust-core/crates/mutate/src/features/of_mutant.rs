//! The features that a mutant has whatever the test.

use super::Origin::{Extra, Paper};
use super::metrics::{self, Block, Names};
use super::{Column, Value, category, context, number, skeleton};
use crate::Operator;
use crate::facts::{CallGraph, Kind};
use crate::place::Place;
use crate::site::{Shape, Skips, Variant};
use crate::syntax::{is_method, operator, parts};
use rustc_hash::FxHashMap;
use tree_sitter::Node;

pub const OF_MUTANT: [Column; 25] = [
    category("StatementType", Paper),
    category("ParentContextType", Paper),
    number("LinesInMethod", Paper),
    number("SourceComplexity", Paper),
    number("Call", Paper),
    number("Callby", Paper),
    number("ConditionalBlockLOC", Paper),
    number("ConditionalBlockCount", Paper),
    number("NestingLevel", Paper),
    number("OccurringCount", Paper),
    number("HasReturnOrThrow", Paper),
    category("DeclaredVariableType", Paper),
    category("VariableIsFinalNew", Paper),
    category("MutationOperator", Paper),
    category("StatementDiff", Paper),
    category("SkeletonModification", Paper),
    category("Change", Extra),
    category("ParentExpression", Extra),
    category("ReturnType", Extra),
    category("Visibility", Extra),
    category("MethodRole", Extra),
    category("LibraryCall", Extra),
    category("BlockStart", Extra),
    number("SkipsEffects", Extra),
    category("Push", Extra),
];

/// Works out the features of one file's mutants, and those of each method and block only once.
pub(crate) struct MutantFeatures<'a, 't> {
    calls: &'a CallGraph<'a>,
    methods: FxHashMap<usize, Method>,
    blocks: FxHashMap<usize, Block>,
    returned: FxHashMap<usize, Names<'t>>,
}

/// All zero and empty outside methods.
#[derive(Clone, Copy, Default)]
struct Method {
    lines: usize,
    complexity: usize,
    callees: usize,
    callers: usize,
    return_type: &'static str,
    visibility: &'static str,
    role: &'static str,
}

/// What the variants of one site share.
pub(crate) struct SiteFeatures<'t> {
    statement: Node<'t>,
    statement_type: &'static str,
    parent_context_type: &'static str,
    method: Method,
    block: Block,
    nesting: usize,
    declaration: (String, &'static str),
    library_call: String,
    block_start: String,
}

impl<'a, 't> MutantFeatures<'a, 't> {
    pub(crate) fn new(calls: &'a CallGraph<'a>) -> Self {
        Self {
            calls,
            methods: FxHashMap::default(),
            blocks: FxHashMap::default(),
            returned: FxHashMap::default(),
        }
    }

    pub(crate) fn of_site(&mut self, place: &Place<'_, 't>) -> SiteFeatures<'t> {
        let (syntax, around) = (place.syntax, place.around());
        let (statement, above) = (
            place.at(around.statement),
            &place.ancestors()[..around.statement],
        );
        let method = Some(place.at(around.member)).filter(|member| is_method(*member));
        SiteFeatures {
            statement,
            statement_type: context::statement_type(syntax, statement),
            parent_context_type: context::parent_context_type(syntax, above),
            method: method.map_or_else(Method::default, |method| self.method(place, method)),
            block: self.block(place, statement),
            nesting: if statement == place.node {
                around.nesting
            } else {
                place.trail.around(around.statement).nesting
            },
            declaration: context::declaration(place),
            library_call: library_call(place, around.statement),
            block_start: block_start(place, statement),
        }
    }

    fn method(&mut self, place: &Place, method: Node) -> Method {
        *self.methods.entry(method.id()).or_insert_with(|| {
            let known = place.facts.method(method);
            Method {
                lines: metrics::lines(place.syntax, method),
                complexity: metrics::complexity(place.syntax, method),
                callees: known.map_or(0, |method| self.calls.callees(method)),
                callers: known.map_or(0, |method| self.calls.callers(method)),
                return_type: return_type(place, method),
                visibility: visibility(place, method),
                role: role(&place.syntax.word(method, "name")),
            }
        })
    }

    fn block(&mut self, place: &Place<'_, 't>, statement: Node) -> Block {
        let class = place.at(place.above().class);
        let returned = self
            .returned
            .entry(class.id())
            .or_insert_with(|| metrics::returned_variables(place.syntax, class));
        *self
            .blocks
            .entry(statement.id())
            .or_insert_with(|| Block::of(place.syntax, statement, returned))
    }
}

impl SiteFeatures<'_> {
    /// `push` is the description that [`super::push::of`] gives.
    pub(crate) fn with(
        &self,
        place: &Place,
        variant: &Variant,
        push: String,
    ) -> [Value; OF_MUTANT.len()] {
        let (method, block) = (self.method, self.block);
        [
            self.statement_type.into(),
            self.parent_context_type.into(),
            method.lines.into(),
            method.complexity.into(),
            method.callees.into(),
            method.callers.into(),
            block.lines.into(),
            block.conditionals.into(),
            self.nesting.into(),
            block.occurrences.into(),
            block.returns_or_throws.into(),
            self.declaration.0.clone().into(),
            self.declaration.1.into(),
            variant.operator.name().into(),
            statement_diff(place, variant).into(),
            skeleton::modification(self.statement, variant).into(),
            format!("{} {}", variant.operator.name(), variant.change).into(),
            parent_expression(place, variant).into(),
            method.return_type.into(),
            method.visibility.into(),
            method.role.into(),
            self.library_call.clone().into(),
            self.block_start.clone().into(),
            matches!(variant.skips, Skips::Effects | Skips::RightEffects).into(),
            push.into(),
        ]
    }
}

/// The tokens that go, and those that come.
fn statement_diff(place: &Place, variant: &Variant) -> String {
    let (node, syntax) = (variant.node, place.syntax);
    let after = variant.after.trim_matches([' ', '(', ')']);
    let (gone, come) = match variant.shape {
        Shape::Operator(new) => (operator(node).to_owned(), new),
        Shape::Operand(kept) if kept.start_byte() == node.start_byte() => {
            (syntax.tokens_in(kept.end_byte()..node.end_byte()), "")
        }
        Shape::Operand(kept) => (syntax.tokens_in(node.start_byte()..kept.start_byte()), ""),
        Shape::Other => match variant.operator {
            Operator::Oru => (operator(node).to_owned(), &after[..1]),
            Operator::Lvr => (syntax.decoded(node.byte_range()).into_owned(), after),
            Operator::Std | Operator::Jumps => (syntax.tokens(node), ""),
            _ => (syntax.tokens(node), after),
        },
    };
    format!("[{gone}, {come}]")
}

fn parent_expression(place: &Place, variant: &Variant) -> String {
    let own = Some(&place.node).filter(|node| **node != variant.node);
    let parent = own
        .into_iter()
        .chain(place.ancestors().iter().rev())
        .find(|node| node.kind() != "parenthesized_expression");
    match parent {
        Some(node) if place.facts.of(*node).own.kind == Kind::String && operator(*node) == "+" => {
            "concatenation".to_owned()
        }
        Some(node) => format!("{} {}", node.kind(), operator(*node))
            .trim_end()
            .to_owned(),
        None => String::new(),
    }
}

fn return_type(place: &Place, method: Node) -> &'static str {
    match method.child_by_field_name("type") {
        None => "constructor",
        Some(node) => match node.kind() {
            "void_type" => "void",
            "boolean_type" => "boolean",
            "integral_type" | "floating_point_type" => "number",
            "array_type" => "array",
            _ if place.syntax.decoded(node.byte_range()) == "String" => "String",
            _ => "object",
        },
    }
}

fn visibility(place: &Place, method: Node) -> &'static str {
    ["public", "protected", "private"]
        .into_iter()
        .find(|word| place.syntax.has_modifier(method, word))
        .unwrap_or("package")
}

fn role(name: &str) -> &'static str {
    let roles = [
        "hashCode", "equals", "toString", "clone", "compare", "close", "get", "set", "is", "has",
        "check", "valid", "add", "append", "read", "write",
    ];
    roles
        .into_iter()
        .find(|role| name.starts_with(role))
        .unwrap_or("other")
}

/// The JDK method that the statement calls or the mutant is an argument of, or `other` for any other.
fn library_call(place: &Place, statement_depth: usize) -> String {
    let call = place.above().call;
    let inside = (call > statement_depth).then(|| place.at(call));
    let own = if statement_depth == place.ancestors().len() {
        parts(place.node).next()
    } else {
        Some(place.node)
    };
    let callee = own
        .into_iter()
        .chain(inside)
        .map(|node| place.facts.of(node).callee)
        .find(|callee| !callee.is_empty());
    match callee.and_then(|callee| callee.split('(').next()) {
        Some(name) if name.starts_with("java.") => name.to_owned(),
        Some(_) => "other".to_owned(),
        None => String::new(),
    }
}

/// The type of the first statement that an `if` controls, and whether it has an `else`.
fn block_start(place: &Place, statement: Node) -> String {
    let Some(body) = statement.child_by_field_name("consequence") else {
        return String::new();
    };
    let first = if body.kind() == "block" {
        parts(body).next()
    } else {
        Some(body)
    };
    let has_else = statement.child_by_field_name("alternative").is_some();
    format!(
        "{}{}",
        first.map_or("empty", |first| context::statement_type(
            place.syntax,
            first
        )),
        if has_else { " else" } else { "" }
    )
}
