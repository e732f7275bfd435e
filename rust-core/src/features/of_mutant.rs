//! The features that a mutant has whatever the test.

use super::Origin::{Extra, Paper};
use super::metrics::{self, Block};
use super::{Column, Value, category, context, number, skeleton};
use crate::facts::{CallGraph, Kind};
use crate::mutate::Operator;
use crate::mutate::place::Place;
use crate::mutate::site::{Shape, Skips, Variant};
use crate::syntax::{is_class_body, is_method, operator, parts};
use rustc_hash::{FxHashMap, FxHashSet};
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

/// Works out the features of one file's mutants, and each method's and block's counts only once.
pub struct MutantFeatures<'a> {
    calls: &'a CallGraph<'a>,
    methods: FxHashMap<usize, [usize; 4]>,
    blocks: FxHashMap<usize, Block>,
    returned: FxHashMap<usize, FxHashSet<String>>,
}

impl<'a> MutantFeatures<'a> {
    pub fn new(calls: &'a CallGraph<'a>) -> Self {
        Self {
            calls,
            methods: FxHashMap::default(),
            blocks: FxHashMap::default(),
            returned: FxHashMap::default(),
        }
    }

    pub fn of(&mut self, place: &Place, variant: &Variant) -> [Value; OF_MUTANT.len()] {
        let syntax = place.syntax;
        let (statement, above) = place.statement_and_above();
        let method = above
            .iter()
            .rev()
            .find(|node| is_method(**node) || is_class_body(**node))
            .copied()
            .filter(|node| is_method(*node));
        let [lines, complexity, callees, callers] =
            method.map_or([0; 4], |method| self.method_counts(place, method));
        let block = self.block(place, statement);
        let (declared, final_new) = context::declaration(place, statement);
        [
            context::statement_type(syntax, statement).into(),
            context::parent_context_type(syntax, above).into(),
            lines.into(),
            complexity.into(),
            callees.into(),
            callers.into(),
            block.lines.into(),
            block.conditionals.into(),
            context::nesting_level(statement, above).into(),
            block.occurrences.into(),
            block.returns_or_throws.into(),
            declared.into(),
            final_new.into(),
            variant.operator.name().into(),
            statement_diff(place, variant).into(),
            skeleton::modification(statement, variant).into(),
            format!("{} {}", variant.operator.name(), variant.change).into(),
            parent_expression(place, variant).into(),
            method
                .map_or("", |method| return_type(place, method))
                .into(),
            method.map_or("", |method| visibility(place, method)).into(),
            method
                .map_or("", |method| role(syntax.field(method, "name")))
                .into(),
            library_call(place, statement).into(),
            block_start(place, statement).into(),
            matches!(variant.skips, Skips::Effects | Skips::RightEffects).into(),
            super::push::of(place, variant).description.into(),
        ]
    }

    fn method_counts(&mut self, place: &Place, method: Node) -> [usize; 4] {
        *self.methods.entry(method.id()).or_insert_with(|| {
            let known = place.facts.method(method);
            [
                metrics::lines(place.syntax, method),
                metrics::complexity(place.syntax, method),
                known.map_or(0, |method| self.calls.callees(method)),
                known.map_or(0, |method| self.calls.callers(method)),
            ]
        })
    }

    fn block(&mut self, place: &Place, statement: Node) -> Block {
        let class = place
            .ancestors
            .iter()
            .rev()
            .find(|node| is_class_body(**node))
            .unwrap_or(&place.ancestors[0]);
        let returned = self
            .returned
            .entry(class.id())
            .or_insert_with(|| metrics::returned_variables(place.syntax, *class));
        *self
            .blocks
            .entry(statement.id())
            .or_insert_with(|| Block::of(place.syntax, statement, returned))
    }
}

/// The tokens that go, and those that come.
fn statement_diff(place: &Place, variant: &Variant) -> String {
    let (node, syntax) = (variant.node, place.syntax);
    let after = variant.after.trim_matches([' ', '(', ')']);
    let (gone, come) = match variant.shape {
        Shape::Operator(new) => (operator(node).to_owned(), new),
        Shape::Operand(kept) if kept.start_byte() == node.start_byte() => {
            (syntax.tokens_in(node, kept.end_byte()..node.end_byte()), "")
        }
        Shape::Operand(kept) => (
            syntax.tokens_in(node, node.start_byte()..kept.start_byte()),
            "",
        ),
        Shape::Other => match variant.operator {
            Operator::Oru => (operator(node).to_owned(), &after[..1]),
            Operator::Lvr => (syntax.text_of(node).to_owned(), after),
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
        .chain(place.ancestors.iter().rev())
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
            _ if place.syntax.text_of(node) == "String" => "String",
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
fn library_call(place: &Place, statement: Node) -> String {
    let inside = place
        .ancestors
        .iter()
        .rev()
        .take_while(|node| **node != statement && place.node != statement)
        .copied();
    let own = if place.node == statement {
        parts(statement).next()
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
