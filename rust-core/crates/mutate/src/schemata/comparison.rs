//! The schema of a numeric comparison, which Java's `WitnessComparison` runs. ROR and LVR both put
//! variants on it, and each variant is infected where the comparison's result differs.

use super::guard;
use crate::context::NodeContext;
use crate::facts::{FileFacts, Flag, Kind};
use crate::site::Site;
use crate::syntax::{operands, operator};
use tree_sitter::Node;

/// The variant that makes the comparison a constant.
pub(crate) const CONSTANT: u8 = 6;
/// The first of the two variants that change the literal on the right.
pub(crate) const FIRST_LITERAL: u8 = 7;

pub(crate) struct Comparison {
    /// The number of the variant that has this comparison in place of the original.
    pub variant: u8,
    pub method: &'static str,
    /// The two comparisons and the constant that each differ from this one in a single outcome.
    pub neighbours: [&'static str; 2],
    pub constant: bool,
}

impl Comparison {
    pub(crate) fn named(symbol: &str) -> Option<Self> {
        let (variant, method, neighbours, constant) = match symbol {
            "!=" => (0, "ne", ["<", ">"], true),
            "<" => (1, "lt", ["!=", "<="], false),
            "<=" => (2, "le", ["<", "=="], true),
            "==" => (3, "eq", ["<=", ">="], false),
            ">" => (4, "gt", ["!=", ">="], false),
            ">=" => (5, "ge", ["==", ">"], true),
            _ => return None,
        };
        Some(Self {
            variant,
            method,
            neighbours,
            constant,
        })
    }
}

/// The site of a numeric comparison, without variants.
pub(crate) fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let Comparison {
        method, constant, ..
    } = Comparison::named(context.symbol())?;
    let kind = compared_as(context.node, context.facts)?.keyword();
    // The constant variant need not skip an operand whose evaluation nothing can notice.
    let cannot_fail = |operand: Node| {
        let fact = context.facts.of(operand);
        fact.own.is_primitive() && (operand.kind() == "identifier" || fact.is(Flag::Literal))
    };
    let (left, right) = operands(context.node)?;
    let mut open = "(".to_owned();
    if context.fact().allows(constant.into()) && !(cannot_fail(left) && cannot_fail(right)) {
        open += &guard(CONSTANT, constant);
    }
    open += &format!("WitnessComparison.{method}(({kind}) (");
    Some(Site::split(
        context.node,
        open,
        format!("), ({kind}) ("),
        "), #))",
    ))
}

/// The type in which Java compares the operands, if the node is a comparison.
pub(crate) fn compared_as(node: Node, facts: &FileFacts) -> Option<Kind> {
    let symbol = operator(node);
    let (left, right) = Comparison::named(symbol).and_then(|_| operands(node))?;
    let (left, right) = (facts.of(left).own, facts.of(right).own);
    let by_value = left.is_primitive() || right.is_primitive() || !matches!(symbol, "==" | "!=");
    match (left.kind, right.kind) {
        (Kind::Void, _) | (_, Kind::Void) => None,
        (Kind::Boolean, Kind::Boolean) if by_value => Some(Kind::Boolean),
        (a, b) if by_value && a.is_numeric() && b.is_numeric() => Some(a.max(b).max(Kind::Int)),
        _ => Some(Kind::Reference),
    }
}

/// The literal on the right of a numeric comparison, unless it must stay constant.
pub(crate) fn compared_literal<'t>(node: Node<'t>, facts: &FileFacts) -> Option<Node<'t>> {
    compared_as(node, facts).filter(|kind| kind.is_numeric())?;
    let (_, right) = operands(node)?;
    let fact = facts.of(right);
    (fact.is(Flag::Literal) && !fact.is(Flag::Frozen)).then_some(right)
}
