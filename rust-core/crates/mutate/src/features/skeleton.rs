//! The paper's `SkeletonModification`: a condition before and after mutation, with its
//! sub-conditions abstracted.

use crate::site::{Replacement, Variant};
use crate::syntax::{operator, parts, without_parentheses};
use tree_sitter::Node;

enum Piece<'t> {
    Text(&'t str),
    /// A sub-condition, and its relational operator if it has one.
    Condition(Option<&'t str>),
}

/// The feature's text. It is empty unless the mutant is in a statement's condition or in a returned
/// value.
pub(super) fn modification(statement: Node, variant: &Variant) -> String {
    let condition = match statement.kind() {
        "return_statement" => parts(statement).next(),
        _ => statement.child_by_field_name("condition"),
    };
    let range = variant.node.byte_range();
    let Some(condition) =
        condition.filter(|node| node.start_byte() <= range.start && range.end <= node.end_byte())
    else {
        return String::new();
    };
    let [before, after] = [None, Some(variant)].map(|change| {
        let mut pieces = Vec::new();
        flatten(without_parentheses(condition), change, &mut pieces);
        pieces
    });
    let detailed = conditions(&before) == conditions(&after);
    format!(
        "[{}, {}]",
        render(&before, detailed),
        render(&after, detailed)
    )
}

fn flatten<'t>(node: Node<'t>, change: Option<&Variant<'t>>, pieces: &mut Vec<Piece<'t>>) {
    let relation = |symbol: &'t str| {
        Some(symbol).filter(|symbol| ["==", "!=", "<", "<=", ">", ">="].contains(symbol))
    };
    match change
        .filter(|variant| variant.node == node)
        .map(|variant| variant.replacement)
    {
        Some(Replacement::Operand(kept)) => flatten(without_parentheses(kept), None, pieces),
        Some(Replacement::BinaryOperator(symbol)) => {
            pieces.push(Piece::Condition(relation(symbol)))
        }
        Some(_) => pieces.push(Piece::Condition(None)),
        None if matches!(operator(node), "&&" | "||") => {
            for (index, operand) in parts(node).enumerate() {
                pieces.extend((index > 0).then(|| {
                    Piece::Text(if operator(node) == "&&" {
                        " && "
                    } else {
                        " || "
                    })
                }));
                flatten(operand, change, pieces);
            }
        }
        None if node.kind() == "parenthesized_expression" || operator(node) == "!" => {
            let mut inner = Vec::new();
            parts(node).for_each(|part| flatten(part, change, &mut inner));
            let (open, close) = if operator(node) == "!" {
                ("!", "")
            } else {
                ("(", ")")
            };
            let is_group = conditions(&inner) > 1;
            pieces.extend(
                is_group
                    .then_some(Piece::Text(open))
                    .into_iter()
                    .chain(inner)
                    .chain(is_group.then_some(Piece::Text(close))),
            );
        }
        None => pieces.push(Piece::Condition(relation(operator(node)))),
    }
}

fn conditions(pieces: &[Piece]) -> usize {
    pieces
        .iter()
        .filter(|piece| matches!(piece, Piece::Condition(_)))
        .count()
}

fn render(pieces: &[Piece], detailed: bool) -> String {
    let mut numbers = 1..;
    let mut next = || numbers.next().unwrap_or_default();
    let alone = pieces.len() == 1;
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => (*text).to_owned(),
        Piece::Condition(Some(symbol)) if detailed && alone => {
            format!("expr{} {symbol} expr{}", next(), next())
        }
        Piece::Condition(Some(symbol)) if detailed => {
            format!("(expr{} {symbol} expr{})", next(), next())
        }
        Piece::Condition(_) if alone => "expr".to_owned(),
        Piece::Condition(_) => format!("expr{}", next()),
    };
    pieces.iter().map(text).collect()
}
