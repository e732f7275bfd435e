//! Reads a source file as a list of members, each with hashes of its tokens and the names that it
//! uses. Layout, comments and the order of members make no difference.

use rustc_hash::FxHashSet;
use std::ops::{Range, RangeInclusive};
use tree_sitter::Node;
use witness_base::names;
use witness_mutate::syntax::{CALLED, Span, Syntax, is_class_body, parts};
use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Kind {
    /// A class's annotations and supertypes. Its lines are those of the whole class.
    Header,
    Method,
    Constructor,
    /// A field or an enum constant.
    Field,
    Initialiser,
}

pub(crate) struct Member {
    pub kind: Kind,
    /// The simple names of the top-level class, and of the class that declares the member.
    pub outermost: String,
    pub class: String,
    pub name: String,
    /// This tells the member from the others of its file, and outlasts renaming the file's class.
    pub key: String,
    pub lines: RangeInclusive<u32>,
    /// The modifiers, and the simple names of the annotations with their `@`.
    pub modifiers: Vec<String>,
    /// The tokens before the body or the value, without the member's name.
    pub head: Vec<String>,
    /// The body or the value, cut at each semicolon and brace.
    pub pieces: Vec<Piece>,
    /// A hash of the semicolons and braces between the pieces.
    pub layout: u64,
    /// The identifiers, and the classes that the imports of those identifiers name.
    pub words: FxHashSet<String>,
    /// The methods and constructors that the code may call.
    pub calls: FxHashSet<String>,
    /// For a header, the simple names of the direct supertypes.
    pub parents: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Piece {
    hash: u64,
    /// Whether it can keep other code from running, or from failing a test.
    pub is_guard: bool,
}

/// One source file.
#[derive(Default)]
pub(crate) struct Unit {
    pub path: String,
    pub is_test: bool,
    /// Whether the file is not Java that we can parse. It then has one member, for all its text.
    pub is_opaque: bool,
    pub imports: Vec<String>,
    pub members: Vec<Member>,
    keys: FxHashSet<String>,
}

impl Member {
    fn new(kind: Kind, classes: &[String], name: &str, lines: RangeInclusive<u32>) -> Self {
        Self {
            kind,
            outermost: classes[0].clone(),
            class: classes[classes.len() - 1].clone(),
            name: name.to_owned(),
            key: String::new(),
            lines,
            modifiers: Vec::new(),
            head: Vec::new(),
            pieces: Vec::new(),
            layout: 0,
            words: FxHashSet::default(),
            calls: FxHashSet::default(),
            parents: Vec::new(),
        }
    }

    pub(crate) fn has(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|own| own == modifier)
    }

    pub(crate) fn annotations(&self) -> impl Iterator<Item = &str> {
        self.modifiers.iter().filter_map(|it| it.strip_prefix('@'))
    }

    /// Whether javac may copy the field's value into the code that names it.
    pub(crate) fn is_constant(&self) -> bool {
        const TYPES: &str = "boolean byte char short int long float double String";
        let has_type = |last: &String| TYPES.split(' ').any(|name| name == last);
        self.kind == Kind::Field && self.has("final") && self.head.last().is_some_and(has_type)
    }

    pub(crate) fn digest(&self) -> u64 {
        xxh3_64(format!("{:?}{:?}{}", self.head, self.pieces, self.layout).as_bytes())
    }
}

impl Unit {
    pub(crate) fn parse(path: &str, text: &str, is_test: bool) -> Self {
        let syntax = Syntax::parse(text);
        if syntax.first_error().is_some() {
            return Self::opaque(path, text, is_test);
        }
        let imports = parts(syntax.root()).filter(|node| node.kind() == "import_declaration");
        let import = |node| {
            let tokens = syntax.tokens(node);
            String::from_iter(
                (tokens.split(' ')).filter(|it| !["import", "static", ";"].contains(it)),
            )
        };
        let mut unit = Self {
            path: path.to_owned(),
            is_test,
            imports: imports.map(import).collect(),
            ..Self::default()
        };
        // A compact source file has members outside any class.
        let stem = vec![stem(path).to_owned()];
        let mut unvisited = Vec::from_iter(parts(syntax.root()).map(|node| (node, Vec::new())));
        while let Some((node, mut classes)) = unvisited.pop() {
            let body = node.child_by_field_name("body");
            if let Some(body) =
                body.filter(|it| is_class_body(*it) && node.kind() != "enum_constant")
            {
                classes.push(syntax.word(node, "name").into());
                unit.add(&syntax, Kind::Header, node, node, &classes);
                unvisited.extend(parts(body).map(|part| (part, classes.clone())));
                continue;
            }
            let classes = if classes.is_empty() { &stem } else { &classes };
            let kind = match node.kind() {
                "method_declaration" | "annotation_type_element_declaration" => Kind::Method,
                "constructor_declaration" | "compact_constructor_declaration" => Kind::Constructor,
                "static_initializer" | "block" => Kind::Initialiser,
                "enum_constant" => Kind::Field,
                "enum_body_declarations" => {
                    unvisited.extend(parts(node).map(|part| (part, classes.clone())));
                    continue;
                }
                _ => {
                    for one in parts(node).filter(|it| it.kind() == "variable_declarator") {
                        unit.add(&syntax, Kind::Field, node, one, classes);
                    }
                    continue;
                }
            };
            unit.add(&syntax, kind, node, node, classes);
        }
        unit.members.reverse();
        unit
    }

    /// Reads a file of another language by its lines and words.
    pub(crate) fn opaque(path: &str, text: &str, is_test: bool) -> Self {
        let class = [stem(path).to_owned()];
        let mut member = Member::new(Kind::Method, &class, "", 0..=u32::MAX);
        for line in text.lines().map(str::trim) {
            if !line.is_empty() && !line.starts_with(['/', '*']) {
                let is_guard = identifiers(line).any(is_guard);
                let hash = xxh3_64(line.as_bytes());
                member.pieces.push(Piece { hash, is_guard });
                member.words.extend(identifiers(line).map(str::to_owned));
            }
        }
        member.calls.clone_from(&member.words);
        member.modifiers.push("@Test".into());
        Self {
            path: path.to_owned(),
            is_test,
            is_opaque: true,
            members: vec![member],
            ..Self::default()
        }
    }

    /// The imports that give the member's words their meaning. Those with a wildcard all may.
    pub(crate) fn imports_of<'a>(&'a self, member: &'a Member) -> impl Iterator<Item = &'a String> {
        let is_used = |last| last == "*" || member.words.contains(last);
        (self.imports.iter()).filter(move |import| is_used(names::simple_name(import)))
    }

    /// `named` is the declaration itself, or one of the variables that it declares.
    fn add(&mut self, syntax: &Syntax, kind: Kind, node: Node, named: Node, classes: &[String]) {
        let lines = syntax.line(node.start_byte()) as u32..=syntax.line(node.end_byte()) as u32;
        let mut member = Member::new(kind, classes, &syntax.word(named, "name"), lines);
        let (start, end) = (node.start_byte(), named.end_byte());
        let range = |name| Some(named.child_by_field_name(name)?.byte_range());
        let name = range("name").unwrap_or(start..start);
        let body = match kind {
            Kind::Field | Kind::Initialiser => name.end..end,
            _ => range("body").unwrap_or(end..end),
        };
        let type_end = node
            .child_by_field_name("type")
            .filter(|_| kind == Kind::Field);
        let before_name = start..type_end.map_or(name.start, |it| it.end_byte());
        for range in [before_name, name.end..body.start] {
            let tokens = member.read(syntax, range, self.is_test);
            member.head.extend(tokens);
        }
        if kind != Kind::Header {
            let tokens = member.read(syntax, body, self.is_test);
            let pieces = tokens.split(|token| [";", "{", "}"].contains(&token.as_str()));
            let piece = |tokens: &[String]| Piece {
                hash: xxh3_64(tokens.join(" ").as_bytes()),
                is_guard: tokens.iter().any(|token| is_guard(token)),
            };
            member
                .pieces
                .extend(pieces.filter(|it| !it.is_empty()).map(piece));
            let shape = tokens
                .iter()
                .filter(|it| [";", "{", "}"].contains(&it.as_str()));
            member.layout = xxh3_64(String::from_iter(shape.cloned()).as_bytes());
        }
        for modifier in syntax.modifiers(node) {
            member.modifiers.push(match syntax.field(modifier, "name") {
                "" => syntax.text_of(modifier).to_owned(),
                name => format!("@{}", names::simple_name(name)),
            });
        }
        if node.kind() == "constant_declaration" {
            member.modifiers.extend(["static".into(), "final".into()]);
        } else if node.kind() == "enum_constant" {
            member.calls.insert(member.class.clone());
        }
        let is_list = |it: &Node| it.kind().ends_with("interfaces") || it.kind() == "superclass";
        for list in parts(node).filter(is_list) {
            member.parents.extend(supertypes(&syntax.tokens(list)));
        }
        let types = node
            .child_by_field_name("parameters")
            .into_iter()
            .flat_map(parts);
        let types = Vec::from_iter(types.map(|it| syntax.field(it, "type")));
        member.key = match kind {
            Kind::Header => format!("{:?}", &classes[1..]),
            Kind::Method => format!("{:?}{}{types:?}", &classes[1..], member.name),
            Kind::Field => format!("{:?}{}", &classes[1..], member.name),
            _ => format!("{:?}{kind:?}{types:?}", &classes[1..]),
        };
        while self.keys.contains(&member.key) {
            member.key.push('+');
        }
        self.keys.insert(member.key.clone());
        let imported = self
            .imports_of(&member)
            .flat_map(|import| import.split('.'));
        let classes = imported.filter(|part| part.starts_with(char::is_uppercase));
        let classes = Vec::from_iter(classes.map(str::to_owned));
        member.words.extend(classes);
        self.members.push(member);
    }
}

impl Member {
    /// Notes the names in a part of the member, and gives its tokens.
    fn read(&mut self, syntax: &Syntax, range: Range<usize>, is_test: bool) -> Vec<String> {
        let spans = syntax.spans(range).iter().filter(|span| span.is_token);
        let token = |span: &Span| (span.kind, syntax.decoded(span.range()).replace('\r', ""));
        let tokens = Vec::from_iter(spans.map(token));
        let text = |at: usize| tokens.get(at).map_or("", |(_, text)| text.as_str());
        let mut is_created = false;
        for (at, (kind, word)) in tokens.iter().enumerate() {
            let previous = text(at.wrapping_sub(1));
            is_created = word == "new" || is_created && !["(", "<", "["].contains(&word.as_str());
            if *kind == CALLED || kind.ends_with("identifier") {
                self.words.insert(word.clone());
                let is_made = is_created || text(at + 1) == "::" && text(at + 2) == "new";
                if *kind == CALLED || previous == "::" || is_made {
                    self.calls.insert(word.clone());
                }
                let first_argument = tokens.get(at + 2).filter(|_| *kind == CALLED);
                let implied = implied_calls(word, first_argument.map(|(kind, _)| *kind));
                self.calls.extend(implied.iter().map(|it| it.to_string()));
            } else if word == "\"" && (previous == "+" || text(at + 1) == "+") {
                self.calls.insert("toString".into());
            } else if is_test && *kind == "string_fragment" && !word.contains(' ') {
                // Tests name their sources of parameters, and what they call by reflection, in strings.
                self.words.extend(identifiers(word).map(str::to_owned));
                self.calls.extend(identifiers(word).map(str::to_owned));
            }
            is_created &= previous != "::";
        }
        tokens.into_iter().map(|(_, text)| text).collect()
    }
}

/// The methods of `Object` that the JDK or an assertion may call for code that has this word. A call
/// comes with the kind of its first argument's first token.
fn implied_calls(word: &str, first_argument: Option<&str>) -> &'static [&'static str] {
    let lower = word.to_lowercase();
    let has = |parts: &str| parts.split(' ').any(|part| lower.contains(part));
    let is_literal =
        |kind: &str| kind.ends_with("literal") || ["\"", "-", "true", "false"].contains(&kind);
    if word.ends_with("Set") || word.ends_with("Map") || has("hashcode distinct groupingby") {
        &["equals", "hashCode"]
    } else if first_argument.is_some() && has("tostring valueof format print append") {
        &["toString"]
    } else if first_argument.is_some_and(|it| !is_literal(it))
        && has("equal contain indexof remove verify")
    {
        &["equals"]
    } else {
        &[]
    }
}

fn is_guard(word: &str) -> bool {
    const WORDS: &str = "return if while try catch throw break continue abort Disabled Ignore PendingFeature enabled ignore";
    word.starts_with("assum") || WORDS.split(' ').any(|guard| guard == word)
}

fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    (text.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
        .filter(|it| !it.is_empty())
}

/// The simple names in a clause such as `implements a . B < C > , D`.
fn supertypes(tokens: &str) -> Vec<String> {
    let (mut names, mut depth) = (Vec::new(), 0);
    for token in tokens.split(' ').skip(1) {
        match token {
            "<" => depth += 1,
            ">" => depth -= 1,
            "." if depth == 0 => _ = names.pop(),
            "," => {}
            name if depth == 0 => names.push(name.to_owned()),
            _ => {}
        }
    }
    names
}

fn stem(path: &str) -> &str {
    names::file_name(path).split('.').next().unwrap_or_default()
}
