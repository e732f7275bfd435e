//! Parses Java with tree-sitter, and answers small questions about the tree.

mod escapes;
mod spans;

use escapes::{Decoder, Escapes};
pub use escapes::{first_char, last_char};
pub use spans::{CALLED, Span};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;
use tree_sitter::{Language, Node, Parser, Tree};

/// A larger source file is not read.
pub const LARGEST_MEGABYTES: usize = 16;

pub(crate) static GRAMMAR: LazyLock<Language> =
    LazyLock::new(|| tree_sitter_java_orchard::LANGUAGE.into());

pub struct Syntax<'a> {
    pub text: &'a str,
    tree: Tree,
    spans: Vec<Span>,
    escapes: Escapes,
    /// If the text passes a limit on size or depth, this holds the offset and says which limit.
    excess: Option<(usize, String)>,
    line_starts: Vec<usize>,
    /// For each line, this counts the earlier lines that hold code.
    code_lines_before: Vec<u32>,
}

impl<'a> Syntax<'a> {
    /// A text that is too large or too deep gets an empty tree, and all its lines count as code.
    pub fn parse(text: &'a str) -> Self {
        let escapes = Escapes::find(text);
        let (tree, spans, excess) = match within_limits(text, &escapes) {
            Ok((tree, spans)) => (tree, spans, None),
            Err(excess) => (tree_of("", &Escapes::find("")), Vec::new(), Some(excess)),
        };
        let bytes = text.as_bytes();
        let ends_line = |at: usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let line_starts: Vec<usize> = std::iter::once(0)
            .chain(
                (0..bytes.len())
                    .filter(|at| ends_line(*at))
                    .map(|at| at + 1),
            )
            .collect();

        let mut tokens = spans.iter().filter(|span| span.is_token).peekable();
        let mut code_lines_before = vec![0];
        for (line, start) in line_starts.iter().enumerate() {
            while tokens
                .next_if(|token| token.range().end <= *start)
                .is_some()
            {}
            let end = line_starts.get(line + 1).unwrap_or(&usize::MAX);
            let has_code = tokens
                .peek()
                .is_some_and(|token| token.range().start < *end);
            code_lines_before
                .push(code_lines_before[line] + u32::from(has_code || excess.is_some()));
        }
        Self {
            text,
            tree,
            spans,
            escapes,
            excess,
            line_starts,
            code_lines_before,
        }
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }

    /// The line of the first thing that the grammar could not read.
    pub fn first_error(&self) -> Option<usize> {
        if let Some((at, _)) = &self.excess {
            return Some(self.line(*at));
        }
        let root = Some(self.root()).filter(Node::has_error)?;
        let error = descendants(root)
            .find(|node| node.is_error() || node.is_missing())
            .unwrap_or(root);
        Some(self.line(error.start_byte()))
    }

    /// Gives [`Self::refusal`] for a text that nests too deep. Only a text that has enough tokens
    /// for that is parsed.
    pub fn too_deep(text: &str) -> Option<String> {
        // A text has more tokens than levels, and a letter that follows a letter starts no token.
        let bytes = text.as_bytes();
        let may_start_token = |pair: &&[u8]| {
            !pair[1].is_ascii_whitespace() && !pair.iter().all(u8::is_ascii_alphabetic)
        };
        if bytes.windows(2).filter(may_start_token).count() < spans::DEEPEST {
            return None;
        }
        let syntax = Syntax::parse(text);
        syntax.refusal().filter(|_| syntax.excess.is_some())
    }

    /// Why the tree does not stand for the whole text, as the reason for skipping a file.
    pub fn refusal(&self) -> Option<String> {
        let line = self.first_error()?;
        Some(match &self.excess {
            Some((_, how)) => format!("at line {line} it {how}. Split it to have it mutated"),
            None => format!("the parser cannot read line {line}"),
        })
    }

    /// The node's text as it is written. To compare or name code, use [`Self::decoded`].
    pub fn text_of(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    /// The text of a node's field such as `name`. It is empty if the node has no such field.
    pub fn field(&self, node: Node, name: &str) -> &'a str {
        node.child_by_field_name(name)
            .map_or("", |child| self.text_of(child))
    }

    /// The text with its Unicode escapes decoded, except those inside literals and comments.
    pub fn decoded(&self, range: Range<usize>) -> Cow<'a, str> {
        self.escapes.decoded(self.text, range)
    }

    /// The decoded text of a node's field such as `name`. It is empty if the node has no such
    /// field.
    pub fn word(&self, node: Node, name: &str) -> Cow<'a, str> {
        node.child_by_field_name(name)
            .map_or("".into(), |child| self.decoded(child.byte_range()))
    }

    /// The offset, or the start of the Unicode escape that it lies in.
    pub fn start_of_character(&self, offset: usize) -> usize {
        self.escapes.start_of(offset)
    }

    /// The nodes within a node's range, in source order and without comments.
    pub fn spans(&self, range: Range<usize>) -> &[Span] {
        spans::within(&self.spans, range)
    }

    /// The node's tokens, one space apart, so that layout and comments do not matter.
    pub fn tokens(&self, node: Node) -> String {
        self.tokens_in(node.byte_range())
    }

    pub fn tokens_in(&self, range: Range<usize>) -> String {
        let mut joined = String::with_capacity(range.len());
        for token in self.spans(range).iter().filter(|span| span.is_token) {
            for word in self.decoded(token.range()).split_whitespace() {
                joined.extend([word, " "]);
            }
        }
        joined.pop();
        joined
    }

    /// The line of an offset, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// The column of an offset, counted in characters from 1.
    pub fn column(&self, offset: usize) -> usize {
        self.text[self.line_starts[self.line(offset) - 1]..offset]
            .chars()
            .count()
            + 1
    }

    /// The inverse of [`Self::line`] and [`Self::column`].
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let start = *self.line_starts.get(line.checked_sub(1)?)?;
        let (at, _) = self.text[start..]
            .char_indices()
            .nth(column.checked_sub(1)?)?;
        Some(start + at)
    }

    /// How many lines of the range hold something other than space and comments.
    pub fn code_lines(&self, range: Range<usize>) -> usize {
        (self.code_lines_before[self.line(range.end - 1)]
            - self.code_lines_before[self.line(range.start) - 1]) as usize
    }

    /// The text from the line's first word on, if the line holds more than space and comments.
    pub fn code_on(&self, line: usize) -> Option<&'a str> {
        let has_code =
            self.code_lines_before.get(line)? > self.code_lines_before.get(line.checked_sub(1)?)?;
        has_code.then(|| self.text[self.line_starts[line - 1]..].trim_start())
    }

    pub fn package(&self) -> String {
        let declaration = parts(self.root()).find(|node| node.kind() == "package_declaration");
        declaration
            .and_then(|node| parts(node).last())
            .map_or(String::new(), |name| self.tokens(name).replace(' ', ""))
    }

    /// The methods of the file's named classes, each with its class's binary name.
    pub fn member_methods(&self) -> Vec<(String, Node<'_>)> {
        let package = self.package();
        let mut open = vec![(
            self.root(),
            if package.is_empty() {
                package
            } else {
                package + "."
            },
        )];
        let mut found = Vec::new();
        while let Some((holder, prefix)) = open.pop() {
            for member in parts(holder) {
                if member.kind() == "method_declaration" {
                    found.push((prefix.trim_end_matches('$').to_owned(), member));
                } else if let Some(body) = member
                    .child_by_field_name("body")
                    .filter(|body| is_class_body(*body))
                {
                    open.push((body, format!("{prefix}{}$", self.word(member, "name"))));
                }
            }
        }
        found
    }

    /// The words and annotations before a declaration.
    pub fn modifiers<'t>(&self, declaration: Node<'t>) -> impl Iterator<Item = Node<'t>> + use<'t> {
        parts(declaration)
            .find(|node| node.kind() == "modifiers")
            .into_iter()
            .flat_map(children)
    }

    pub fn has_modifier(&self, declaration: Node, word: &str) -> bool {
        self.modifiers(declaration)
            .any(|modifier| self.decoded(modifier.byte_range()) == word)
    }
}

fn within_limits(text: &str, escapes: &Escapes) -> Result<(Tree, Vec<Span>), (usize, String)> {
    let largest = LARGEST_MEGABYTES << 20;
    if text.len() > largest {
        return Err((
            largest,
            format!("passes the limit of {LARGEST_MEGABYTES} MB"),
        ));
    }
    let tree = tree_of(text, escapes);
    let too_deep = |at| {
        (
            at,
            format!("nests deeper than the limit of {} levels", spans::DEEPEST),
        )
    };
    let spans = spans::list(tree.root_node()).map_err(too_deep)?;
    Ok((tree, spans))
}

fn tree_of(text: &str, escapes: &Escapes) -> Tree {
    let mut parser = Parser::new();
    parser
        .set_language(&GRAMMAR)
        .expect("the grammar matches the library");
    let mut bytes = masked(text);
    let tree = if escapes.is_empty() {
        parser.parse(bytes, None)
    } else {
        escapes.mark(&mut bytes);
        let mut rest = |at: usize, _| bytes.get(at..).unwrap_or_default();
        parser.parse_custom_encoding::<Decoder, _, _>(&mut rest, None, None)
    };
    tree.expect("the parser has a language and no time limit")
}

/// Replaces lone carriage returns and a trailing Ctrl-Z, which the grammar cannot read, by line
/// feeds. No offset changes.
fn masked(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (at, _) in text.match_indices('\r') {
        if bytes.get(at + 1) != Some(&b'\n') {
            bytes[at] = b'\n';
        }
    }
    let code = text.trim_end_matches(|c: char| c == '\u{1A}' || c.is_ascii_whitespace());
    bytes[code.len()..].fill(b'\n');
    bytes
}

pub fn children<'t>(node: Node<'t>) -> impl Iterator<Item = Node<'t>> {
    let mut cursor = (node.child_count() > 0).then(|| node.walk());
    let mut started = false;
    let all = std::iter::from_fn(move || {
        let cursor = cursor.as_mut()?;
        let moved = if std::mem::replace(&mut started, true) {
            cursor.goto_next_sibling()
        } else {
            cursor.goto_first_child()
        };
        moved.then(|| cursor.node())
    });
    all.filter(|child| !child.is_extra())
}

/// The named children, without comments.
pub fn parts<'t>(node: Node<'t>) -> impl Iterator<Item = Node<'t>> {
    children(node).filter(Node::is_named)
}

/// The node and all below it, in source order.
pub fn descendants<'t>(node: Node<'t>) -> impl Iterator<Item = Node<'t>> {
    let mut cursor = Some(node.walk());
    std::iter::from_fn(move || {
        let walker = cursor.as_mut()?;
        let current = walker.node();
        if !walker.goto_first_child() {
            while !walker.goto_next_sibling() {
                if !walker.goto_parent() {
                    cursor = None;
                    break;
                }
            }
        }
        Some(current)
    })
}

pub fn without_parentheses(mut node: Node) -> Node {
    while let Some(inner) = Some(node)
        .filter(|node| node.kind() == "parenthesized_expression")
        .and_then(|node| parts(node).next())
    {
        node = inner;
    }
    node
}

/// The operator of a binary, unary or assignment expression. It is empty for any other node.
pub fn operator<'t>(node: Node<'t>) -> &'t str {
    static FIELD: LazyLock<u16> =
        LazyLock::new(|| GRAMMAR.field_id_for_name("operator").map_or(0, u16::from));
    node.child_by_field_id(*FIELD)
        .map_or("", |token| token.kind())
}

/// The left and right operands of a binary expression or an assignment.
pub(crate) fn operands(node: Node) -> Option<(Node, Node)> {
    let field = |name| node.child_by_field_name(name);
    field("left").zip(field("right"))
}

/// Whether `node` is the child of `parent` that the grammar calls `name`.
pub fn is_field(parent: Node, name: &str, node: Node) -> bool {
    parent.child_by_field_name(name) == Some(node)
}

pub fn is_method(node: Node) -> bool {
    matches!(
        node.kind(),
        "method_declaration" | "constructor_declaration" | "compact_constructor_declaration"
    )
}

pub fn is_class_body(node: Node) -> bool {
    matches!(
        node.kind(),
        "class_body" | "enum_body" | "interface_body" | "annotation_type_body"
    )
}

pub fn is_conditional(kind: &str) -> bool {
    matches!(
        kind,
        "if_statement"
            | "while_statement"
            | "do_statement"
            | "for_statement"
            | "enhanced_for_statement"
            | "switch_expression"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_line_endings_give_the_same_positions() {
        for ending in ["\n", "\r\n", "\r"] {
            let text = [
                "class A {",
                "// note",
                "",
                "  String é = \"😀\"; int x;",
                "}\u{1A}",
            ]
            .join(ending);
            let syntax = Syntax::parse(&text);
            let at = text.find("int").unwrap();
            assert_eq!(syntax.first_error(), None);
            assert_eq!((syntax.line(at), syntax.column(at)), (4, 19));
            assert_eq!(syntax.code_lines(0..text.len()), 3);
        }
    }

    #[test]
    fn a_text_past_a_limit_is_refused_by_name_and_has_no_tree() {
        let nested = |depth| {
            let (open, close) = ("(".repeat(depth), ")".repeat(depth));
            format!("class A {{\n int f() {{ return {open}1{close}; }} }}")
        };
        assert_eq!(Syntax::parse(&nested(49_990)).refusal(), None);
        let large = format!("class A {{\n{}}}", " ".repeat(LARGEST_MEGABYTES << 20));
        for (text, limit) in [(nested(200_000), "50000 levels"), (large, "16 MB")] {
            let syntax = Syntax::parse(&text);
            let reason = syntax.refusal().unwrap();
            assert!(
                reason.contains("line 2") && reason.contains(limit),
                "{reason}"
            );
            assert_eq!(descendants(syntax.root()).count(), 1);
            assert!(syntax.code_on(2).is_some());
        }
    }

    #[test]
    fn only_depth_is_too_deep() {
        let returning = |value: String| format!("class A {{ int f() {{ return {value}; }} }}");
        for link in ["+a", " instanceof A"] {
            let chain = returning(format!("a{}", link.repeat(50_001)));
            assert!(Syntax::too_deep(&chain).unwrap().contains("50000 levels"));
        }
        let wide = returning(format!("f({}= =)", "a,".repeat(50_001)));
        assert_eq!(Syntax::too_deep(&wide), None);
    }

    #[test]
    fn a_syntax_error_has_a_line() {
        assert_eq!(
            Syntax::parse("class A {\n int x = = 1;\n}").first_error(),
            Some(2)
        );
    }
}
