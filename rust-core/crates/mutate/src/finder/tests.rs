//! How the sites of several operators combine, shown with operators that need no facts from javac.

use super::*;
use crate::operator::{Definition, Mutators};
use crate::rewrite::Rewritten;
use crate::site::Site;

/// A site that wraps the node in a call of `hook`, with one variant.
fn wrap<'t>(
    context: &NodeContext<'_, 't>,
    node: Node<'t>,
    hook: &str,
    number: u8,
) -> Option<Site<'t>> {
    let variant = context.variant(node, number, hook.into(), "change".into());
    Some(Site::around(node, format!("{hook}#("), ")").with([variant]))
}

const ON_BINARY: Definition = Definition {
    nodes: &["binary_expression"],
    ..Definition::USUAL
};
static WRAPS: Definition = Definition {
    name: "WRAPS",
    site: |context| wrap(context, context.node, "f", 0),
    ..ON_BINARY
};
static WRAPS_ALIKE: Definition = Definition {
    name: "WRAPS_ALIKE",
    site: WRAPS.site,
    ..ON_BINARY
};
static SHARES: Definition = Definition {
    name: "SHARES",
    site: |context| wrap(context, context.node, "f", 1),
    ..ON_BINARY
};
static SPLITS: Definition = Definition {
    name: "SPLITS",
    site: |context| {
        let variant = context.with_operator(0, "-");
        Some(Site::split(context.node, "split#(", ",", ")").with(variant))
    },
    ..ON_BINARY
};
static FALLS_BACK: Definition = Definition {
    name: "FALLS_BACK",
    nodes: &["return_statement"],
    is_fallback: true,
    site: |context| wrap(context, parts(context.node).next()?, "last", 0),
    ..Definition::USUAL
};

/// The instrumented form of a method's body, and each mutant's operator, site and variant.
fn mutate(body: &str, operators: &[&'static Definition]) -> (String, Vec<String>) {
    let (start, end) = ("class A { int f() { ", "\n} }");
    let text = format!("{start}{body}{end}");
    let settings = Settings {
        mutators: Mutators(operators.iter().copied().map(Operator).collect()),
        ..Settings::default()
    };
    let (facts, calls) = (FileFacts::default(), CallGraph::new(&[]));
    let found = find(&Syntax::parse(&text), &facts, &calls, &settings, false);
    let ids: std::collections::BTreeSet<_> = found.mutants.iter().map(|it| &it.id).collect();
    assert_eq!(ids.len(), found.mutants.len());
    let schemata = (0..).zip(found.sites.iter().map(|site| &site.schema));
    let copy = Rewritten::new(&text, &[], schemata).text;
    let describe = |it: &Mutant| format!("{:?} {}.{}", it.operator, it.site, it.variant);
    let mutants = found.mutants.iter().map(describe).collect();
    (copy[start.len()..copy.len() - end.len()].into(), mutants)
}

#[test]
fn sites_on_one_node_nest_and_the_one_that_splits_it_is_innermost() {
    let (copy, mutants) = mutate("return a+b;", &[&WRAPS, &SPLITS, &WRAPS_ALIKE]);
    assert_eq!(copy, "return f2(f1(split0(a,b)));");
    assert_eq!(mutants, ["SPLITS 0.0", "WRAPS 1.0", "WRAPS_ALIKE 2.0"]);
}

#[test]
fn operators_with_one_schema_and_different_variants_share_a_site() {
    let (copy, mutants) = mutate("return a+b;", &[&WRAPS, &SHARES]);
    assert_eq!(copy, "return f0(a+b);");
    assert_eq!(mutants, ["WRAPS 0.0", "SHARES 0.1"]);
}

#[test]
#[should_panic(expected = "two operators split the expression at line 1")]
fn only_one_site_can_split_a_node() {
    mutate("return a+b;", &[&SPLITS, &SPLITS]);
}

#[test]
fn a_fallback_mutates_only_what_has_no_other_mutant() {
    let (copy, _) = mutate("if (c) return a+b; return c;", &[&WRAPS, &FALLS_BACK]);
    assert_eq!(copy, "if (c) return f0(a+b); return last1(c);");
}

#[test]
fn a_silenced_line_gets_no_site() {
    let body = "return a+b; // witness:ignore only tunes speed";
    assert_eq!(
        mutate(body, &[&WRAPS, &FALLS_BACK]),
        (body.into(), Vec::new())
    );
}
