//! The schemata that operators share. A schema is the Java text around a site: it runs the original
//! code, or the active variant, and in the probed run it tells the probes which variants differ.
//! The classes that it calls are in `java-bindings/runtime`.
//!
//! Every schema holds each operand once, and passes it through a cast or a `&&`. That makes the
//! argument a standalone expression, which javac types once instead of once for each nesting level.
//! Expression schemata are parenthesised, so that a lambda's body never becomes a statement.

pub(crate) mod comparison;

use crate::context::NodeContext;
use crate::facts::Kind;
use crate::site::{Site, Skips};
use tree_sitter::Node;

/// A site whose one variant leaves out the statement. Its infection is always unknown.
pub(crate) fn deleted_statement<'t>(context: &NodeContext<'_, 't>, change: &str) -> Site<'t> {
    let site = Site::around(context.node, "{ if (WitnessSwitch.keeps(#)) ", " }");
    site.with([context.deletion(change, Skips::Effects)])
}

/// A site whose variant 0 evaluates `replacement` in place of the expression, and whose infection is
/// always unknown. The replacement must have the expression's type. There is no site if it takes
/// several lines, since every line of the copy must keep its number.
pub(crate) fn replaced_expression<'t>(expression: Node<'t>, replacement: &str) -> Option<Site<'t>> {
    // In a schema `#` stands for the site's number, so the code's own is written as an escape.
    let close = format!(") : {})", replacement.replace('#', "\\u0023"));
    (!replacement.contains(['\n', '\r']))
        .then(|| Site::around(expression, "(WitnessSwitch.keeps(#) ? (", close))
}

/// A site whose variants replace a boolean expression by each of `values`. A variant is infected
/// where the expression has the other value. `from` names the expression in the variant's change.
pub(crate) fn constant_condition<'t>(
    context: &NodeContext<'_, 't>,
    values: &[bool],
    from: &str,
) -> Option<Site<'t>> {
    let is_allowed = |value: &bool| context.fact().allows((*value).into());
    let allowed: Vec<bool> = values.iter().copied().filter(is_allowed).collect();
    let guard = guard((*allowed.first()?).into(), allowed[0]);
    let second = match allowed.len() {
        1 => "",
        _ => "!WitnessSwitch.runs(#, 1) || ",
    };
    let open = format!("({guard}({second}WitnessLogic.condition((boolean) (");
    let constant = |value: &bool| context.constant((*value).into(), *value, from);
    Some(Site::around(context.node, open, "), #)))").with(allowed.iter().map(constant)))
}

/// The text that goes before a boolean site, so that the variant which makes it the constant
/// `value` skips the operands.
pub(crate) fn guard(variant: u8, value: bool) -> String {
    if value {
        format!("!WitnessSwitch.enters(#, {variant}) || ")
    } else {
        format!("WitnessSwitch.enters(#, {variant}) && ")
    }
}

/// Java operators that stand in for each other. A runtime class computes all their results, and a
/// variant is infected where its result differs.
pub(crate) struct Family {
    /// The runtime class, without the prefix `Witness`.
    pub class: &'static str,
    /// Each operator and its runtime method, in the order of their variant numbers.
    pub members: &'static [(&'static str, &'static str)],
}

impl Family {
    /// The runtime method for an operator of the family, such as `WitnessBits.and`.
    pub(crate) fn method(&self, symbol: &str) -> Option<String> {
        let (_, method) = self.members.iter().find(|member| member.0 == symbol)?;
        Some(format!("Witness{}.{method}", self.class))
    }

    /// The other operators of the family, each with its variant number.
    pub(crate) fn others(&self, symbol: &str) -> impl Iterator<Item = (u8, &'static str)> {
        let symbols = self.members.iter().map(|member| member.0);
        (0..).zip(symbols).filter(move |other| other.1 != symbol)
    }

    /// The site of a binary expression of the family, whose operands the method takes in these types.
    pub(crate) fn binary_site<'t>(
        &self,
        context: &NodeContext<'_, 't>,
        left: Kind,
        right: Kind,
    ) -> Option<Site<'t>> {
        let (method, result) = (self.method(context.symbol())?, context.fact().own.kind);
        if !result.is_numeric() && result != Kind::Boolean {
            return None;
        }
        let [result, left, right] = [result, left, right].map(Kind::keyword);
        let open = format!("(({result}) {method}(({left}) (");
        let site = Site::split(context.node, open, format!("), ({right}) ("), "), #))");
        let others = self.others(context.symbol());
        Some(site.with(others.filter_map(|(number, new)| context.with_operator(number, new))))
    }
}
