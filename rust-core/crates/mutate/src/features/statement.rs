//! Names for a mutant's statement and its surroundings, after the paper's appendix.

use crate::context::NodeContext;
use crate::syntax::{Syntax, children, is_class_body, is_conditional, operator, parts};
use tree_sitter::Node;

/// The categories of a declared variable's type, by their codes in Java's `TypeCodes`.
const CATEGORIES: [&str; ARRAY] = [
    "",
    "NUMERIC",
    "CHAR",
    "BOOLEAN",
    "STRING",
    "COLLECTION",
    "MAP",
    "OBJECT",
];
/// An array has the code of its elements, plus this.
const ARRAY: usize = 8;

pub(super) fn statement_type(syntax: &Syntax, statement: Node) -> &'static str {
    match statement.kind() {
        "field_declaration" | "constant_declaration" => "MemberDeclaration",
        "local_variable_declaration" => "LocalVariableDeclaration",
        "enum_constant" => "EnumConstant",
        "assert_statement" => "ASSERT",
        "if_statement" => "IF",
        "for_statement" | "enhanced_for_statement" => "FOR",
        "while_statement" | "do_statement" => "WHILE",
        "try_statement" | "try_with_resources_statement" => "TRY",
        "switch_expression" => "SWITCH",
        "yield_statement" => "YIELD",
        "return_statement" => "RETURN",
        "throw_statement" => "THROW",
        "break_statement" => "BREAK",
        "continue_statement" => "CONTINUE",
        "synchronized_statement" => "SYNCHRONIZED",
        "explicit_constructor_invocation" if syntax.word(statement, "constructor") == "this" => {
            "methodCall-this"
        }
        "explicit_constructor_invocation" => "methodCall-super",
        _ => parts(statement).next().map_or("expression", |expression| {
            expression_type(syntax, expression)
        }),
    }
}

fn expression_type(syntax: &Syntax, expression: Node) -> &'static str {
    match (expression.kind(), operator(expression)) {
        ("method_invocation", _) if syntax.word(expression, "object") == "super" => {
            "methodCall-super"
        }
        ("method_invocation", _) if syntax.word(expression, "name").starts_with("set") => {
            "methodCall-set"
        }
        ("method_invocation", _) if syntax.word(expression, "name").starts_with("get") => {
            "methodCall-get"
        }
        ("method_invocation", _) => "methodCall",
        ("update_expression", _) if children(expression).any(|token| token.kind() == "++") => "INC",
        ("update_expression", _) => "DEC",
        (_, "=") => "ASSIGN",
        (_, "&=") => "AND_ASSIGN",
        (_, "|=") => "OR_ASSIGN",
        (_, "^=") => "XOR_ASSIGN",
        (_, "+=") => "ADD_ASSIGN",
        (_, "-=") => "SUB_ASSIGN",
        (_, "*=") => "MUL_ASSIGN",
        (_, "/=") => "DIV_ASSIGN",
        (_, "%=") => "MOD_ASSIGN",
        (_, "<<=") => "LSHIFT_ASSIGN",
        (_, ">>=") => "RSHIFT_ASSIGN",
        (_, ">>>=") => "URSHIFT_ASSIGN",
        _ => "expression",
    }
}

/// The paper's `ParentContextType` of a statement, whose ancestors are in `above`.
pub(super) fn parent_context_type(syntax: &Syntax, above: &[Node]) -> &'static str {
    let mut inner_is_block = false;
    for node in above.iter().rev() {
        let holds_anonymous_block = node.kind().ends_with("block")
            || node.kind().ends_with("_body")
            || node.kind().ends_with("_declarations");
        match node.kind() {
            _ if inner_is_block && holds_anonymous_block => return "Block",
            "static_initializer" => return "Block",
            "method_declaration" => return "MethodDeclaration",
            "constructor_declaration" | "compact_constructor_declaration" => {
                return "ConstructorDeclaration";
            }
            "lambda_expression" => return "Lambda",
            "enum_body" => return "EnumDeclaration",
            _ if is_class_body(*node) => return "ClassDeclaration",
            kind if is_conditional(kind)
                || kind.starts_with("try_")
                || kind == "synchronized_statement" =>
            {
                return statement_type(syntax, *node);
            }
            kind => inner_is_block = kind == "block",
        }
    }
    "ClassDeclaration"
}

/// The paper's `DeclaredVariableType` and `VariableIsFinalNew`. Both are empty outside the
/// initialiser of a variable.
pub(super) fn declaration(context: &NodeContext) -> (String, &'static str) {
    let depth = context.above().declarator;
    let declarator = (depth > context.innermost().statement).then(|| context.at(depth));
    let Some(value) = declarator.and_then(|node| node.child_by_field_name("value")) else {
        return (String::new(), "");
    };
    let code = usize::from(context.facts.of(value).declared);
    let name = CATEGORIES[code % ARRAY];
    let holder = context.at(depth - 1);
    let is_final =
        holder.kind() == "constant_declaration" || context.syntax.has_modifier(holder, "final");
    let final_new = match (is_final, value.kind().ends_with("_creation_expression")) {
        (true, true) => "final new",
        (true, false) => "final",
        (false, true) => "new",
        (false, false) => "",
    };
    (
        format!("{name}{}", if code < ARRAY { "" } else { "_ARRAY" }),
        final_new,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn categories_have_the_codes_that_java_writes() {
        let java = java_source::JavaSource::of("TypeCodes");
        for (code, name) in (0..).zip(CATEGORIES).skip(1) {
            assert_eq!(java.int(&format!("CATEGORY_{name}")), code);
        }
        assert_eq!(java.int("ARRAY"), ARRAY as i64);
    }
}
