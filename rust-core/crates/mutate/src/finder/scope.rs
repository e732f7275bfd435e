//! Which parts of a file are mutated, and the class and member that each part belongs to.

use crate::Settings;
use crate::context::NodeContext;
use crate::facts::{FileFacts, Flag};
use crate::syntax::{Syntax, is_class_body, is_method, parts};
use std::borrow::Cow;
use std::ops::Range;

const EXCLUDING_ANNOTATIONS: [&str; 3] = ["Generated", "DoNotMutate", "CoverageIgnore"];

/// The class and member that the walk is in.
#[derive(Clone, Default)]
pub(super) struct Owner<'t> {
    pub class: String,
    /// The method's name is empty outside methods, and `<init>` in a constructor.
    pub method: Cow<'t, str>,
    /// This names every enclosing class and member, without the numbers of anonymous classes.
    pub path: String,
    pub member: Range<usize>,
    /// Whether the user's settings have the member mutated.
    pub in_scope: bool,
}

impl<'t> Owner<'t> {
    /// The members of a compact source file belong to a class that is named after the file.
    pub(super) fn of_file(syntax: &Syntax, facts: &FileFacts, settings: &Settings) -> Self {
        let class = facts.path.file_stem().unwrap_or_default().to_string_lossy();
        Self {
            in_scope: settings.classes.admits(&class),
            path: syntax.package(),
            class: class.into_owned(),
            ..Self::default()
        }
    }

    /// The owner of what is inside the node, if that is a class body or a member.
    pub(super) fn enter(&self, context: &NodeContext<'_, 't>, settings: &Settings) -> Option<Self> {
        let NodeContext {
            node,
            syntax,
            facts,
            ..
        } = *context;
        let parent = context.parent();
        if is_class_body(node) {
            let class = facts.class(node).unwrap_or(&self.class).to_owned();
            let path = format!("{}${}", self.path, syntax.word(parent, "name"));
            let in_scope =
                settings.classes.admits(&class) && (self.in_scope || self.method.is_empty());
            return Some(Self {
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
                    syntax.word(node, "name")
                } else {
                    "<init>".into()
                };
                let key = facts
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
                        .map_or("".into(), |first| syntax.word(first, "name")),
                )
            }
            "enum_constant" | "static_initializer" | "block" if is_member => {
                ("".into(), syntax.word(node, "name"))
            }
            _ => return None,
        };
        let in_scope =
            self.in_scope && (method.is_empty() || !settings.excluded_methods.matches(&method));
        Some(Self {
            class: self.class.clone(),
            method,
            path: format!("{}#{name}", self.path),
            member: node.byte_range(),
            in_scope,
        })
    }
}

/// Whether the node and all inside it get no mutants: it must stay constant, is marked as
/// generated, or calls a logger.
pub(super) fn is_left_alone(context: &NodeContext, settings: &Settings) -> bool {
    let NodeContext {
        node,
        syntax,
        facts,
        ..
    } = *context;
    let is_avoided = |callee: &str| {
        let rests =
            (settings.avoid_calls_to.iter()).filter_map(|it| callee.strip_prefix(it.as_str()));
        rests
            .into_iter()
            .any(|rest| rest.starts_with(['.', '$', '#']))
    };
    match node.kind() {
        "modifiers"
        | "annotation"
        | "annotation_type_element_declaration"
        | "import_declaration"
        | "package_declaration" => true,
        kind if context.parent().kind() == "switch_label" => kind != "guard",
        "expression_statement" => parts(node).any(|call| is_avoided(facts.of(call).callee)),
        kind if kind.ends_with("_declaration") || kind == "enum_constant" => {
            syntax.modifiers(node).any(|modifier| {
                let name = syntax.word(modifier, "name");
                EXCLUDING_ANNOTATIONS.contains(&name.rsplit('.').next().unwrap_or(&name))
            })
        }
        _ => {
            let fact = context.fact();
            fact.is(Flag::Frozen) || is_avoided(fact.callee)
        }
    }
}
