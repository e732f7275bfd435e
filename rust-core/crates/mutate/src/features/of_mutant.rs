//! The features that a mutant has whatever the test.

use super::Origin::{Extra, Paper};
use super::metrics::{self, Block, Names};
use super::{Column, Value, category, number, skeleton, statement};
use crate::Operator;
use crate::context::NodeContext;
use crate::facts::{CallGraph, Kind};
use crate::site::{Replacement, Skips, Variant};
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

/// The features of a method. Outside methods they are all zero or empty.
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

/// The features that the variants of one site share.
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

    pub(crate) fn of_site(&mut self, context: &NodeContext<'_, 't>) -> SiteFeatures<'t> {
        let (syntax, around) = (context.syntax, context.innermost());
        let (statement, above) = (
            context.at(around.statement),
            &context.ancestors()[..around.statement],
        );
        let method = Some(context.at(around.member)).filter(|member| is_method(*member));
        SiteFeatures {
            statement,
            statement_type: statement::statement_type(syntax, statement),
            parent_context_type: statement::parent_context_type(syntax, above),
            method: method.map_or_else(Method::default, |method| self.method(context, method)),
            block: self.block(context, statement),
            nesting: if statement == context.node {
                around.nesting
            } else {
                context.ancestors.innermost_at(around.statement).nesting
            },
            declaration: statement::declaration(context),
            library_call: library_call(context, around.statement),
            block_start: block_start(context, statement),
        }
    }

    fn method(&mut self, context: &NodeContext, method: Node) -> Method {
        *self.methods.entry(method.id()).or_insert_with(|| {
            let known = context.facts.method(method);
            Method {
                lines: metrics::lines(context.syntax, method),
                complexity: metrics::complexity(context.syntax, method),
                callees: known.map_or(0, |method| self.calls.callees(method)),
                callers: known.map_or(0, |method| self.calls.callers(method)),
                return_type: return_type(context, method),
                visibility: visibility(context, method),
                role: role(&context.syntax.word(method, "name")),
            }
        })
    }

    fn block(&mut self, context: &NodeContext<'_, 't>, statement: Node) -> Block {
        let class = context.at(context.above().class);
        let returned = self
            .returned
            .entry(class.id())
            .or_insert_with(|| metrics::returned_variables(context.syntax, class));
        *self
            .blocks
            .entry(statement.id())
            .or_insert_with(|| Block::of(context.syntax, statement, returned))
    }
}

impl SiteFeatures<'_> {
    /// The values of [`OF_MUTANT`] for one variant. `push` is the description that
    /// [`super::push::of`] gives.
    pub(crate) fn with(
        &self,
        context: &NodeContext,
        operator: Operator,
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
            operator.name().into(),
            statement_diff(context, variant).into(),
            skeleton::modification(self.statement, variant).into(),
            format!("{} {}", operator.name(), variant.change).into(),
            parent_expression(context, variant).into(),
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

/// The paper's `StatementDiff`: the tokens that the mutant removes, and those that it adds.
fn statement_diff(context: &NodeContext, variant: &Variant) -> String {
    let (node, syntax) = (variant.node, context.syntax);
    let after = variant.after.trim_matches([' ', '(', ')']);
    let (gone, come) = match variant.replacement {
        Replacement::BinaryOperator(new) => (operator(node).to_owned(), new),
        Replacement::Operand(kept) if kept.start_byte() == node.start_byte() => {
            (syntax.tokens_in(kept.end_byte()..node.end_byte()), "")
        }
        Replacement::Operand(kept) => (syntax.tokens_in(node.start_byte()..kept.start_byte()), ""),
        Replacement::UnaryOperator => (operator(node).to_owned(), &after[..1]),
        Replacement::Literal => (syntax.decoded(node.byte_range()).into_owned(), after),
        Replacement::Nothing => (syntax.tokens(node), ""),
        Replacement::OtherExpression => (syntax.tokens(node), after),
    };
    format!("[{gone}, {come}]")
}

fn parent_expression(context: &NodeContext, variant: &Variant) -> String {
    let own = Some(&context.node).filter(|node| **node != variant.node);
    let parent = own
        .into_iter()
        .chain(context.ancestors().iter().rev())
        .find(|node| node.kind() != "parenthesized_expression");
    match parent {
        Some(node)
            if context.facts.of(*node).own.kind == Kind::String && operator(*node) == "+" =>
        {
            "concatenation".to_owned()
        }
        Some(node) => format!("{} {}", node.kind(), operator(*node))
            .trim_end()
            .to_owned(),
        None => String::new(),
    }
}

fn return_type(context: &NodeContext, method: Node) -> &'static str {
    match method.child_by_field_name("type") {
        None => "constructor",
        Some(node) => match node.kind() {
            "void_type" => "void",
            "boolean_type" => "boolean",
            "integral_type" | "floating_point_type" => "number",
            "array_type" => "array",
            _ if context.syntax.decoded(node.byte_range()) == "String" => "String",
            _ => "object",
        },
    }
}

fn visibility(context: &NodeContext, method: Node) -> &'static str {
    ["public", "protected", "private"]
        .into_iter()
        .find(|word| context.syntax.has_modifier(method, word))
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
fn library_call(context: &NodeContext, statement_depth: usize) -> String {
    let call = context.above().call;
    let inside = (call > statement_depth).then(|| context.at(call));
    let own = if statement_depth == context.ancestors().len() {
        parts(context.node).next()
    } else {
        Some(context.node)
    };
    let callee = own
        .into_iter()
        .chain(inside)
        .map(|node| context.facts.of(node).callee)
        .find(|callee| !callee.is_empty());
    match callee.and_then(|callee| callee.split('(').next()) {
        Some(name) if name.starts_with("java.") => name.to_owned(),
        Some(_) => "other".to_owned(),
        None => String::new(),
    }
}

/// The type of the first statement that an `if` controls, and whether it has an `else`.
fn block_start(context: &NodeContext, statement: Node) -> String {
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
        first.map_or("empty", |first| statement::statement_type(
            context.syntax,
            first
        )),
        if has_else { " else" } else { "" }
    )
}
