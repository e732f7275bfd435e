//! Walks one file, asks the operators for the sites of each node, and turns their variants into
//! mutants. Sites are numbered from the inside out.

mod limits;
mod scope;
#[cfg(test)]
mod tests;

use crate::context::{Ancestors, NodeContext};
use crate::effects::Effects;
use crate::facts::{CallGraph, FileFacts, Flag};
use crate::features::MutantFeatures;
use crate::features::push::{self, EnclosingCondition};
use crate::identity::Identities;
use crate::silence::Silence;
use crate::site::{Schema, Variant};
use crate::syntax::{Syntax, operator, parts};
use crate::{Mutant, Operator, Settings};
use limits::Limits;
use rustc_hash::FxHashMap;
use scope::{Owner, is_left_alone};
use std::ops::Range;
use tree_sitter::Node;

/// The mutants of one file. Their site numbers count from 0 within the file.
#[derive(Default)]
pub(crate) struct Found {
    pub mutants: Vec<Mutant>,
    pub sites: Vec<FoundSite>,
    pub silenced: usize,
    /// Each expression or table that is too large to mutate has a reason here, with its line.
    pub left_out: Vec<String>,
}

impl Found {
    /// Counts the mutants, with those that were silenced or left out.
    fn total(&self) -> usize {
        self.mutants.len() + self.silenced + self.left_out.len()
    }
}

pub(crate) struct FoundSite {
    pub schema: Schema,
    /// The bytes of the method, field or initialiser that holds the site.
    pub member: Range<usize>,
    pub in_method: bool,
    pub in_array_initialiser: bool,
}

/// A site with the variants of all the operators that asked for its schema.
struct SharedSite<'t> {
    node: Node<'t>,
    schema: Schema,
    variants: Vec<(Operator, Variant<'t>)>,
}

/// With `feature_texts`, each mutant also gets its features as text.
pub(crate) fn find(
    syntax: &Syntax,
    facts: &FileFacts,
    calls: &CallGraph,
    settings: &Settings,
    feature_texts: bool,
) -> Found {
    let silence = Silence::find(syntax);
    for line in &silence.without_reason {
        log::warn!(
            "{}:{line}: witness:ignore gives no reason, so it silences nothing. Write the reason after it.",
            facts.path.display()
        );
    }
    let mut operators: FxHashMap<&str, Vec<Operator>> = FxHashMap::default();
    for &operator in &settings.mutators.0 {
        for kind in operator.0.nodes {
            operators.entry(kind).or_default().push(operator);
        }
    }
    let mut finder = Finder {
        silence,
        syntax,
        facts,
        settings,
        operators: &operators,
        feature_texts,
        effects: &Effects::default(),
        ancestors: Ancestors::new(syntax.root()),
        limits: Limits::default(),
        features: MutantFeatures::new(calls),
        identities: Identities::default(),
        operands: FxHashMap::default(),
        found: Found::default(),
    };
    let owner = Owner::of_file(syntax, facts, settings);
    parts(syntax.root()).for_each(|part| finder.visit(part, &owner));
    let mut found = finder.found;
    found
        .mutants
        .sort_by_key(|it| (it.line, it.column, it.site, it.variant));
    found
}

struct Finder<'a, 't> {
    syntax: &'a Syntax<'t>,
    facts: &'a FileFacts<'t>,
    settings: &'a Settings,
    /// The chosen operators, by the kinds of node that they mutate.
    operators: &'a FxHashMap<&'a str, Vec<Operator>>,
    feature_texts: bool,
    silence: Silence,
    effects: &'a Effects,
    ancestors: Ancestors<'t>,
    limits: Limits,
    features: MutantFeatures<'a, 't>,
    identities: Identities,
    /// For each `&&` or `||` whose site is still to come, this holds the mutants inside it and the
    /// value towards which each pushes it.
    operands: FxHashMap<usize, Vec<(usize, Option<bool>)>>,
    found: Found,
}

impl<'t> Finder<'_, 't> {
    fn visit(&mut self, node: Node<'t>, outer: &Owner<'t>) {
        if is_left_alone(&self.context(node), self.settings) {
            return;
        }
        if let Some(reason) = self.limits.passed_by(node, self.syntax, self.facts) {
            self.found.left_out.extend(outer.in_scope.then_some(reason));
            return;
        }
        let entered = outer.enter(&self.context(node), self.settings);
        let owner = entered.as_ref().unwrap_or(outer);
        let (before, depth) = (self.found.total(), self.ancestors.nodes().len());
        if node.named_child_count() > 0 && !self.facts.of(node).is(Flag::Literal) {
            self.ancestors.push(node, self.facts);
            parts(node).for_each(|part| self.visit(part, owner));
            self.ancestors.truncate(depth);
        }
        let Some(operators) = self.operators.get(node.kind()).filter(|_| owner.in_scope) else {
            return;
        };
        for fallbacks in [false, true] {
            if fallbacks && self.found.total() > before {
                break;
            }
            let asked = operators.iter().filter(|it| it.0.is_fallback == fallbacks);
            for site in self.sites(node, asked) {
                self.descend(node, site.node);
                if site.node == node || !is_left_alone(&self.context(site.node), self.settings) {
                    self.keep(site, owner);
                }
                self.ancestors.truncate(depth);
            }
        }
    }

    /// The operators' sites for a node, from the inside out. Operators that ask for the same schema
    /// and for different variants of it share one site.
    fn sites<'o>(
        &self,
        node: Node<'t>,
        operators: impl Iterator<Item = &'o Operator>,
    ) -> Vec<SharedSite<'t>> {
        let mut sites: Vec<SharedSite> = Vec::new();
        for &operator in operators {
            let Some(site) = (operator.0.site)(&self.context(node)) else {
                continue;
            };
            let is_taken = |(_, old): &(Operator, Variant)| {
                site.variants.iter().any(|new| new.number == old.number)
            };
            let fits = |other: &SharedSite| {
                other.schema == site.schema && !other.variants.iter().any(is_taken)
            };
            let shared = sites.iter().position(fits);
            let variants = site.variants.into_iter().map(|variant| (operator, variant));
            match shared {
                Some(at) => sites[at].variants.extend(variants),
                None => sites.push(SharedSite {
                    node: site.node,
                    schema: site.schema,
                    variants: variants.collect(),
                }),
            }
        }
        // A schema that replaces the node's operator only works directly around the operands.
        sites.sort_by_key(|site| site.schema.middle.is_none());
        assert!(
            sites
                .get(1)
                .is_none_or(|second| second.schema.middle.is_none()),
            "two operators split the expression at line {}",
            self.syntax.line(node.start_byte())
        );
        sites
    }

    /// Extends the ancestors of `outer` to those of `inner`, which is that node or lies inside it.
    fn descend(&mut self, mut outer: Node<'t>, inner: Node<'t>) {
        while outer != inner {
            self.ancestors.push(outer, self.facts);
            outer = (outer.child_with_descendant(inner)).expect("a site lies inside its node");
        }
    }

    fn context(&self, node: Node<'t>) -> NodeContext<'_, 't> {
        NodeContext {
            node,
            ancestors: &self.ancestors,
            syntax: self.syntax,
            facts: self.facts,
            effects: self.effects,
        }
    }

    /// Numbers the site, and adds a mutant for each of its variants that is not silenced.
    fn keep(&mut self, site: SharedSite<'t>, owner: &Owner<'t>) {
        let SharedSite {
            node,
            schema,
            mut variants,
        } = site;
        let syntax = self.syntax;
        let line = |offset| syntax.line(offset) as u32;
        let all = variants.len();
        variants.retain(|(_, variant)| !self.silence.covers(line(variant.node.start_byte())));
        self.found.silenced += all - variants.len();
        if variants.is_empty() {
            return;
        }
        let context = NodeContext {
            node,
            ancestors: &self.ancestors,
            syntax,
            facts: self.facts,
            effects: self.effects,
        };
        let (site, mutants) = (self.found.sites.len() as u32, &mut self.found.mutants);
        let statement = context.at(context.innermost().statement);
        let shared = self.features.of_site(&context);
        for (operator, variant) in variants {
            let push = push::of(&context, &variant);
            let features = shared.with(&context, operator, &variant, push.description);
            if let Some((outer, towards)) = push.enclosing {
                let inside = self.operands.entry(outer.id()).or_default();
                inside.push((mutants.len(), towards));
            }
            let range = variant.node.byte_range();
            let texts = features.iter().filter(|_| self.feature_texts);
            mutants.push(Mutant {
                id: (self.identities).next(syntax, statement, operator, &variant, &owner.path),
                file: 0,
                site,
                variant: variant.number,
                operator,
                skips: variant.skips,
                line: line(range.start),
                column: syntax.column(range.start) as u32,
                end_line: line(range.end),
                end_column: syntax.column(range.end) as u32,
                statement_lines: (line(statement.start_byte()), line(statement.end_byte())),
                enclosing: None,
                class: owner.class.clone(),
                method: owner.method.to_string(),
                before: syntax.text[range].to_owned(),
                after: variant.after,
                withdrawn: false,
                features: features.iter().map(|value| value.cell()).collect(),
                feature_texts: texts.map(ToString::to_string).collect(),
            });
        }
        // Only the site that splits a `&&` or `||` measures its value for the mutants inside it.
        let inside = schema
            .middle
            .as_ref()
            .and_then(|_| self.operands.remove(&node.id()));
        for (mutant, towards) in inside.unwrap_or_default() {
            let is_and = operator(node) == "&&";
            mutants[mutant].enclosing = Some(EnclosingCondition {
                site,
                is_and,
                towards,
            });
        }
        self.found.sites.push(FoundSite {
            schema,
            member: owner.member.clone(),
            in_method: !owner.method.is_empty(),
            in_array_initialiser: context.above().array_initialiser > 0,
        });
    }
}
