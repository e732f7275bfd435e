//! Parsing Java with tree-sitter, and small questions about the tree.

use std::ops::Range;
use tree_sitter::{Node, Parser, Tree};

pub struct Syntax<'a> {
    pub text: &'a str,
    tree: Tree,
    line_starts: Vec<usize>,
    /// For each line, how many earlier lines hold code.
    code_lines_before: Vec<u32>,
}

impl<'a> Syntax<'a> {
    pub fn parse(text: &'a str) -> Self {
        let mut parser = Parser::new();
        parser
            .set_language(&tree_sitter_java_orchard::LANGUAGE.into())
            .expect("the grammar matches the library");
        let tree = parser
            .parse(masked(text), None)
            .expect("the parser has a language and no time limit");
        let bytes = text.as_bytes();
        let ends_line = |at: usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let line_starts = std::iter::once(0)
            .chain(
                (0..bytes.len())
                    .filter(|at| ends_line(*at))
                    .map(|at| at + 1),
            )
            .collect();
        let mut syntax = Self {
            text,
            tree,
            line_starts,
            code_lines_before: Vec::new(),
        };

        let mut has_code = vec![0; syntax.line_starts.len() + 1];
        for token in
            descendants(syntax.root()).filter(|node| node.child_count() == 0 && !node.is_extra())
        {
            has_code[syntax.line(token.start_byte())
                ..=syntax.line(token.end_byte().max(token.start_byte() + 1) - 1)]
                .fill(1);
        }
        let running_total = |total: &mut u32, line: &u32| {
            *total += line;
            Some(*total)
        };
        syntax.code_lines_before = has_code.iter().scan(0, running_total).collect();
        syntax
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }

    /// The line of the first thing that the grammar could not read.
    pub fn first_error(&self) -> Option<usize> {
        let root = Some(self.root()).filter(Node::has_error)?;
        let error = descendants(root)
            .find(|node| node.is_error() || node.is_missing())
            .unwrap_or(root);
        Some(self.line(error.start_byte()))
    }

    pub fn text_of(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    /// The text of a field such as `name`, or nothing.
    pub fn field(&self, node: Node, name: &str) -> &'a str {
        node.child_by_field_name(name)
            .map_or("", |child| self.text_of(child))
    }

    /// The node's tokens, one space apart, so that layout and comments do not matter.
    pub fn tokens(&self, node: Node) -> String {
        self.tokens_in(node, node.byte_range())
    }

    pub fn tokens_in(&self, node: Node, range: Range<usize>) -> String {
        let leaves = descendants(node).take_while(|node| node.start_byte() < range.end);
        let tokens = leaves.filter(|node| {
            node.child_count() == 0 && !node.is_extra() && node.start_byte() >= range.start
        });
        tokens
            .flat_map(|token| self.text_of(token).split_whitespace())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// From 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// From 1, in characters.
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

    /// The line from its first word, if it holds something other than space and comments.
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
                    open.push((body, format!("{prefix}{}$", self.field(member, "name"))));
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
            .any(|modifier| self.text_of(modifier) == word)
    }
}

/// The text with what the grammar cannot read replaced, byte for byte, by its like.
fn masked(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for at in 0..bytes.len() {
        if bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
            || bytes[at] == 0x1A && at + 1 == bytes.len()
        {
            bytes[at] = b'\n';
        }
    }
    bytes
}

pub fn children<'t>(node: Node<'t>) -> impl DoubleEndedIterator<Item = Node<'t>> {
    node.children(&mut node.walk())
        .filter(|child| !child.is_extra())
        .collect::<Vec<_>>()
        .into_iter()
}

/// The named children, without comments.
pub fn parts<'t>(node: Node<'t>) -> impl DoubleEndedIterator<Item = Node<'t>> {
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

/// The operator of a binary, unary or assignment expression, or nothing.
pub fn operator<'t>(node: Node<'t>) -> &'t str {
    node.child_by_field_name("operator")
        .map_or("", |token| token.kind())
}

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
    fn a_syntax_error_has_a_line() {
        assert_eq!(
            Syntax::parse("class A {\n int x = = 1;\n}").first_error(),
            Some(2)
        );
    }
}
