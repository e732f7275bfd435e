//! Walks one file, asks the operators for sites, and keeps to the scope that the user chose.

mod limits;

use super::effects::Effects;
use super::identity::Identities;
use super::place::{Place, Trail};
use super::silence::Silence;
use super::site::{Schema, Site, Variant};
use super::{Mutant, operators};
use crate::Operator;
use crate::Settings;
use crate::facts::{CallGraph, FileFacts, Flag};
use crate::features::MutantFeatures;
use crate::features::push::{self, Enclosing};
use crate::syntax::{Syntax, is_class_body, is_method, operator, parts};
use limits::Limits;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::ops::Range;
use tree_sitter::Node;

const EXCLUDING_ANNOTATIONS: [&str; 3] = ["Generated", "DoNotMutate", "CoverageIgnore"];

/// The mutants of one file. Their site numbers count from 0 within it.
#[derive(Default)]
pub(crate) struct Found {
    pub mutants: Vec<Mutant>,
    pub sites: Vec<FoundSite>,
    pub silenced: usize,
    /// A reason, with its line, for each expression or table that is too large to mutate.
    pub left_out: Vec<String>,
}

impl Found {
    fn total(&self) -> usize {
        self.mutants.len() + self.silenced + self.left_out.len()
    }
}

pub(crate) struct FoundSite {
    pub schema: Schema,
    /// The method, field or initialiser around it.
    pub member: Range<usize>,
    pub in_method: bool,
    pub in_array_initialiser: bool,
}

/// The class and member that the walk is in.
#[derive(Clone, Default)]
pub(crate) struct Owner<'t> {
    pub class: String,
    pub method: Cow<'t, str>,
    /// Names every enclosing class and member, without the numbers of anonymous classes.
    pub path: String,
    pub member: Range<usize>,
    in_scope: bool,
}

pub(crate) fn find(
    syntax: &Syntax,
    facts: &FileFacts,
    calls: &CallGraph,
    settings: &Settings,
    describe: bool,
) -> Found {
    let effects = Effects::default();
    let silence = Silence::find(syntax);
    for line in &silence.without_reason {
        log::warn!(
            "{}:{line}: witness:ignore gives no reason, so it silences nothing. Write the reason after it.",
            facts.path.display()
        );
    }
    let mut finder = Finder {
        silence,
        syntax,
        facts,
        settings,
        describe,
        effects: &effects,
        trail: Trail::new(syntax.root()),
        limits: Limits::default(),
        features: MutantFeatures::new(calls),
        identities: Identities::default(),
        operands: FxHashMap::default(),
        found: Found::default(),
    };
    // The members of a compact source file belong to a class named after it.
    let class = facts
        .path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let owner = Owner {
        in_scope: settings.classes.admits(&class),
        path: syntax.package(),
        class,
        ..Owner::default()
    };
    parts(syntax.root()).for_each(|part| finder.visit(part, &owner));
    finder
        .found
        .mutants
        .sort_by_key(|mutant| (mutant.line, mutant.column, mutant.site, mutant.variant));
    finder.found
}

struct Finder<'a, 't> {
    syntax: &'a Syntax<'t>,
    facts: &'a FileFacts<'t>,
    settings: &'a Settings,
    describe: bool,
    silence: Silence,
    effects: &'a Effects,
    trail: Trail<'t>,
    limits: Limits,
    features: MutantFeatures<'a, 't>,
    identities: Identities,
    /// For each `&&` or `||` whose site is still to come, the mutants inside it and their direction.
    operands: FxHashMap<usize, Vec<(usize, Option<bool>)>>,
    found: Found,
}

impl<'t> Finder<'_, 't> {
    fn visit(&mut self, node: Node<'t>, outer: &Owner<'t>) {
        if self.is_left_alone(node) {
            return;
        }
        if let Some(reason) = self.limits.passed_by(node, self.syntax, self.facts) {
            self.found.left_out.extend(outer.in_scope.then_some(reason));
            return;
        }
        let entered = self.enter(node, outer);
        let owner = entered.as_ref().unwrap_or(outer);
        let before = self.found.total();
        if node.named_child_count() > 0 && !operators::is_literal(self.facts.of(node)) {
            let carried = operators::carried_literal(&self.place(node));
            let depth = self.trail.nodes().len();
            self.trail.push(node, self.facts);
            for part in parts(node).filter(|part| Some(*part) != carried) {
                self.visit(part, owner);
            }
            self.trail.truncate(depth);
        }
        if !owner.in_scope {
            return;
        }
        if let Some(site) = operators::site(&self.place(node)) {
            self.keep(node, site, owner);
        }
        if self.found.total() == before && self.settings.mutators.has(Operator::Evr) {
            self.replace_value(node, owner);
        }
    }

    /// EVR, for a declarator or statement that has no other mutant.
    fn replace_value(&mut self, node: Node<'t>, owner: &Owner<'t>) {
        let is_assignment =
            |node: &Node| node.kind() == "assignment_expression" && operator(*node) == "=";
        let holder = match node.kind() {
            "variable_declarator" | "return_statement" => Some(node),
            "expression_statement" => parts(node).next().filter(is_assignment),
            _ => Some(node).filter(|node| {
                is_assignment(node) && self.place(*node).parent().kind() == "for_statement"
            }),
        };
        let Some((holder, value)) = holder.and_then(|holder| Some((holder, parts(holder).last()?)))
        else {
            return;
        };
        let depth = self.trail.nodes().len();
        self.trail.push(node, self.facts);
        if holder != node {
            self.trail.push(holder, self.facts);
        }
        if let Some(site) =
            operators::value_site(&self.place(value)).filter(|_| !self.is_left_alone(value))
        {
            self.keep(value, site, owner);
        }
        self.trail.truncate(depth);
    }

    fn is_left_alone(&self, node: Node) -> bool {
        let in_label = self.place(node).parent().kind() == "switch_label";
        let fact = self.facts.of(node);
        match node.kind() {
            "modifiers"
            | "annotation"
            | "annotation_type_element_declaration"
            | "import_declaration"
            | "package_declaration" => true,
            kind if in_label => kind != "guard",
            "expression_statement" => {
                parts(node).any(|call| self.is_avoided(self.facts.of(call).callee))
            }
            kind if kind.ends_with("_declaration") || kind == "enum_constant" => {
                self.syntax.modifiers(node).any(|modifier| {
                    let name = self.syntax.word(modifier, "name");
                    EXCLUDING_ANNOTATIONS.contains(&name.rsplit('.').next().unwrap_or(&name))
                })
            }
            _ => fact.is(Flag::Frozen) || self.is_avoided(fact.callee),
        }
    }

    fn is_avoided(&self, callee: &str) -> bool {
        let covers = |prefix: &String| {
            callee
                .strip_prefix(prefix.as_str())
                .is_some_and(|rest| rest.starts_with(['.', '$', '#']))
        };
        self.settings.avoid_calls_to.iter().any(covers)
    }

    /// The owner of what is inside `node`, if it is a class body or a member.
    fn enter(&self, node: Node<'t>, outer: &Owner<'t>) -> Option<Owner<'t>> {
        let parent = self.place(node).parent();
        if is_class_body(node) {
            let class = self.facts.class(node).unwrap_or(&outer.class).to_owned();
            let path = format!("{}${}", outer.path, self.syntax.word(parent, "name"));
            let in_scope =
                self.settings.classes.admits(&class) && (outer.in_scope || outer.method.is_empty());
            return Some(Owner {
                class,
                method: "".into(),
                path,
                member: node.byte_range(),
                in_scope,
            });
        }
        let is_member =
            is_class_body(parent) || matches!(parent.kind(), "enum_body_declarations" | "program");
        let (method, name) = match node.kind() {
            _ if is_method(node) => {
                let method = if node.kind() == "method_declaration" {
                    self.syntax.word(node, "name")
                } else {
                    "<init>".into()
                };
                let key = self
                    .facts
                    .method(node)
                    .and_then(|method| method.key.split_once('#'));
                (
                    method.clone(),
                    key.map_or(method, |(_, signature)| signature.into()),
                )
            }
            "field_declaration" | "constant_declaration" | "local_variable_declaration"
                if is_member =>
            {
                (
                    "".into(),
                    node.child_by_field_name("declarator")
                        .map_or("".into(), |first| self.syntax.word(first, "name")),
                )
            }
            "enum_constant" | "static_initializer" | "block" if is_member => {
                ("".into(), self.syntax.word(node, "name"))
            }
            _ => return None,
        };
        let in_scope = outer.in_scope
            && (method.is_empty() || !self.settings.excluded_methods.matches(&method));
        Some(Owner {
            class: outer.class.clone(),
            method,
            path: format!("{}#{name}", outer.path),
            member: node.byte_range(),
            in_scope,
        })
    }

    fn place(&self, node: Node<'t>) -> Place<'_, 't> {
        let (syntax, facts, effects) = (self.syntax, self.facts, self.effects);
        Place {
            node,
            trail: &self.trail,
            syntax,
            facts,
            effects,
            mutators: self.settings.mutators,
        }
    }

    fn keep(&mut self, node: Node<'t>, site: Site<'t>, owner: &Owner<'t>) {
        let syntax = self.syntax;
        let is_silenced = |variant: &Variant| {
            self.silence
                .covers(syntax.line(variant.node.start_byte()) as u32)
        };
        let (silenced, variants): (Vec<_>, Vec<_>) =
            site.variants.into_iter().partition(is_silenced);
        self.found.silenced += silenced.len();
        if variants.is_empty() {
            return;
        }
        let place = Place {
            node,
            trail: &self.trail,
            syntax,
            facts: self.facts,
            effects: self.effects,
            mutators: self.settings.mutators,
        };
        let statement = place.at(place.around().statement);
        let shared = self.features.of_site(&place);
        for variant in variants {
            let push = push::of(&place, &variant);
            let features = shared.with(&place, &variant, push.description);
            let range = variant.node.byte_range();
            if let Some((outer, towards)) = push.enclosing {
                self.operands
                    .entry(outer.id())
                    .or_default()
                    .push((self.found.mutants.len(), towards));
            }
            self.found.mutants.push(Mutant {
                id: self
                    .identities
                    .next(syntax, statement, &variant, &owner.path),
                file: 0,
                site: self.found.sites.len() as u32,
                variant: variant.number,
                operator: variant.operator,
                skips: variant.skips,
                line: syntax.line(range.start) as u32,
                column: syntax.column(range.start) as u32,
                end_line: syntax.line(range.end) as u32,
                end_column: syntax.column(range.end) as u32,
                statement_lines: (
                    syntax.line(statement.start_byte()) as u32,
                    syntax.line(statement.end_byte()) as u32,
                ),
                enclosing: None,
                class: owner.class.clone(),
                method: owner.method.to_string(),
                before: syntax.text[range].to_owned(),
                after: variant.after,
                withdrawn: false,
                features: features.iter().map(|value| value.cell()).collect(),
                feature_texts: features
                    .iter()
                    .filter(|_| self.describe)
                    .map(ToString::to_string)
                    .collect(),
            });
        }
        for (mutant, towards) in self.operands.remove(&node.id()).unwrap_or_default() {
            self.found.mutants[mutant].enclosing = Some(Enclosing {
                site: self.found.sites.len() as u32,
                is_and: operator(node) == "&&",
                towards,
            });
        }
        self.found.sites.push(FoundSite {
            schema: site.schema,
            member: owner.member.clone(),
            in_method: !owner.method.is_empty(),
            in_array_initialiser: place.above().array_initialiser > 0,
        });
    }
}
