//! Reads this repository's Java sources, for tests that fail when the Java and Rust sides of a
//! protocol drift apart. It is only for tests, so it panics on whatever it cannot read.

use regex::{Captures, Regex};
use std::path::Path;
use witness_base::files;

/// One Java file under `java-bindings/*/src/main/java`.
pub struct JavaSource {
    /// The source text without its comments.
    pub text: String,
}

impl JavaSource {
    /// Reads a top-level class, named by as much of the end of its qualified name as makes it
    /// unique: `"TypeCodes"`, or `"order.TestOrder"`.
    pub fn of(class: &str) -> Self {
        let modules = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../java-bindings");
        let file = class.replace('.', "/") + ".java";
        let found: Vec<_> = ["api", "cli", "compiler", "order-agent", "runtime"]
            .iter()
            .flat_map(|name| files::find(&modules.join(name).join("src/main"), "java").unwrap())
            .filter(|path| path.ends_with(&file))
            .collect();
        assert_eq!(found.len(), 1, "{class} must name one file: {found:?}");
        let text = std::fs::read_to_string(&found[0]).unwrap();
        let literals_and_comments = regex(&format!(r"({LITERAL})|//.*|(?s:/\*.*?\*/)"));
        let text = literals_and_comments.replace_all(&text, "$1").into();
        Self { text }
    }

    /// The value of a `static final` integer or character. Its expression may join literals and
    /// other constants of the file with `<<` and `|`.
    pub fn int(&self, name: &str) -> i64 {
        let operand = |text: &str| match text.trim().as_bytes() {
            [b'\'', character, b'\''] => i64::from(*character),
            [b'A'..=b'Z', ..] => self.int(text.trim()),
            _ => (text.trim().replace(['_', 'L'], "").parse())
                .unwrap_or_else(|_| panic!("{name} holds {text}, which is too hard to evaluate")),
        };
        let shifted = |text: &str| text.split("<<").map(operand).reduce(|a, b| a << b);
        let terms = self.expression(name).split('|').filter_map(shifted);
        terms.fold(0, |all, term| all | term)
    }

    /// The value of a `static final String` that is one literal.
    pub fn string(&self, name: &str) -> String {
        serde_json::from_str(self.expression(name)).expect("the constant is one string literal")
    }

    /// The constants of the enum `name`, which may be nested, in the order of their ordinals.
    pub fn enum_constants(&self, name: &str) -> Vec<String> {
        let start = regex(&format!(r"\benum {name}\b[^{{]*\{{")).find(&self.text);
        let body = &self.text[start.unwrap_or_else(|| panic!("no enum {name}")).end()..];
        let (mut constants, mut depth) = (Vec::new(), 0);
        for token in regex(&format!(r"{LITERAL}|@?\w+|[(){{}};]")).find_iter(body) {
            match token.as_str() {
                ";" | "}" if depth == 0 => break,
                "(" | "{" => depth += 1,
                ")" | "}" => depth -= 1,
                word if depth == 0 && !word.starts_with('@') => constants.push(word.to_owned()),
                _ => {}
            }
        }
        constants
    }

    /// What the first group of the regular expression `pattern` captures at each match in the text.
    pub fn captures(&self, pattern: &str) -> Vec<String> {
        let first = |groups: Captures| groups[1].to_owned();
        regex(pattern)
            .captures_iter(&self.text)
            .map(first)
            .collect()
    }

    fn expression(&self, name: &str) -> &str {
        let declaration = format!(r"static final \w+ {name} =\s*((?:{LITERAL}|[^;])+);");
        let found = regex(&declaration).captures(&self.text);
        let value = found.and_then(|groups| groups.get(1));
        value
            .unwrap_or_else(|| panic!("no constant {name}"))
            .as_str()
    }
}

/// Matches a string or character literal.
const LITERAL: &str = r#""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_are_evaluated_and_enums_listed_in_order() {
        let text = r#"class A {
            static final int LOW = 1; static final long MASK = 1 << LOW | 1_024L;
            static final char TAG = ';'; static final String NAME =
                "a;\"b";
            enum Kind { ONE("),", f(2)), @Deprecated TWO { void g() {} }; int other; }
        }"#;
        let source = JavaSource { text: text.into() };
        assert_eq!([source.int("MASK"), source.int("TAG")], [1026, 59]);
        assert_eq!(source.string("NAME"), "a;\"b");
        assert_eq!(source.enum_constants("Kind"), ["ONE", "TWO"]);
    }

    #[test]
    fn a_class_is_found_by_the_end_of_its_name_and_loses_its_comments() {
        let source = JavaSource::of("witness.BuildTool");
        assert_eq!(source.captures(r"package (.*);"), ["dev.witness"]);
        assert!(!source.text.contains("/*"));
    }
}
