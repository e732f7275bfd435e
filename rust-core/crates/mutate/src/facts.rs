//! What javac knows about the sources, keyed by position. Java's `FileFacts` writes the format.

use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use tree_sitter::Node;
use witness_jvm::java_data::Reader;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub enum Kind {
    #[default]
    Void,
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    String,
    Reference,
}

impl Kind {
    pub fn is_numeric(self) -> bool {
        (Self::Byte..=Self::Double).contains(&self)
    }

    pub fn is_integral(self) -> bool {
        (Self::Byte..=Self::Long).contains(&self)
    }

    pub fn keyword(self) -> &'static str {
        [
            "void", "boolean", "byte", "short", "char", "int", "long", "float", "double", "String",
            "Object",
        ][self as usize]
    }

    /// The type in which the runtime's hooks take a value of this type.
    pub fn widest(self) -> Self {
        match self {
            Self::Float => Self::Double,
            Self::String => Self::Reference,
            _ if self.is_integral() => Self::Long,
            _ => self,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Type {
    pub kind: Kind,
    pub boxed: bool,
}

impl Type {
    pub fn is_primitive(self) -> bool {
        !self.boxed && (Kind::Boolean..=Kind::Double).contains(&self.kind)
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        use Kind::*;
        let code = reader.u8()?;
        let kinds = [
            Void, Boolean, Byte, Short, Char, Int, Long, Float, Double, String, Reference,
        ];
        Some(Self {
            kind: *kinds.get(usize::from(code & 15))?,
            boxed: code & 16 != 0,
        })
    }
}

/// What javac found out about a node. Java's `FileFacts` documents each flag.
#[derive(Clone, Copy)]
pub enum Flag {
    Literal = 1,
    Frozen = 2,
    Narrowed = 4,
    BindsPattern = 8,
    Replaceable = 16,
    Deletable = 32,
    Inert = 64,
}

#[derive(Default, Clone, Copy)]
pub struct Fact<'a> {
    /// The type of the expression itself.
    pub own: Type,
    /// The type of the variable or result that the expression is assigned to.
    pub target: Type,
    flags: u8,
    /// This has a bit for each variant of a boolean site that would leave a variable unassigned.
    forbidden: u8,
    /// The category of the variable's type, if the expression initialises one.
    pub declared: u8,
    /// The value of an `int` or `long` literal, or the sign of another number.
    pub value: i64,
    /// The method that a call invokes, as `java.lang.String#indexOf(int,int,)`. It is empty for
    /// other nodes.
    pub callee: &'a str,
}

impl Fact<'_> {
    /// Whether a variant of a boolean site leaves every variable assigned before it is read.
    pub(crate) fn allows(&self, variant: u8) -> bool {
        self.forbidden >> variant & 1 == 0
    }

    pub fn is(&self, flag: Flag) -> bool {
        self.flags & flag as u8 != 0
    }
}

pub struct Method<'a> {
    pub key: &'a str,
    pub callees: Vec<&'a str>,
}

#[derive(Default)]
pub struct FileFacts<'a> {
    pub path: PathBuf,
    pub text: &'a str,
    ranges: FxHashMap<(u32, u32), Fact<'a>>,
    /// The offsets at which locals without an initialiser need a default value, with their types.
    pub defaults: Vec<(usize, Type)>,
    /// Classes' binary names and methods are keyed by the offset at which their declarations end.
    classes: FxHashMap<u32, &'a str>,
    methods: FxHashMap<u32, Method<'a>>,
}

impl<'a> FileFacts<'a> {
    /// Reads a facts file. The result is `None` if the file is cut short.
    pub fn read_all(bytes: &'a [u8]) -> Option<Vec<Self>> {
        let mut reader = Reader(bytes);
        let mut files = Vec::new();
        while !reader.0.is_empty() {
            let (path, text) = (reader.text()?.into(), reader.text()?);
            let ranges = reader.list(read_fact)?.into_iter().collect();
            let defaults = reader
                .list(read_fact)?
                .into_iter()
                .map(|((at, _), fact)| (at as usize, fact.own))
                .collect();
            let classes = reader
                .list(read_fact)?
                .into_iter()
                .map(|((at, _), fact)| (at, fact.callee))
                .collect();
            let methods = reader.list(|r| {
                Some((
                    r.u32()?,
                    Method {
                        key: r.text()?,
                        callees: r.list(Reader::text)?,
                    },
                ))
            })?;
            files.push(Self {
                path,
                text,
                ranges,
                defaults,
                classes,
                methods: methods.into_iter().collect(),
            });
        }
        Some(files)
    }

    /// A node that javac says nothing about has the type `void` and no flags.
    pub fn of(&self, node: Node) -> Fact<'a> {
        self.ranges
            .get(&(node.start_byte() as u32, node.end_byte() as u32))
            .copied()
            .unwrap_or_default()
    }

    pub fn class(&self, node: Node) -> Option<&'a str> {
        self.classes.get(&(node.end_byte() as u32)).copied()
    }

    pub fn method(&self, node: Node) -> Option<&Method<'a>> {
        self.methods.get(&(node.end_byte() as u32))
    }
}

fn read_fact<'a>(reader: &mut Reader<'a>) -> Option<((u32, u32), Fact<'a>)> {
    let range = (reader.u32()?, reader.u32()?);
    let fact = Fact {
        own: Type::read(reader)?,
        target: Type::read(reader)?,
        flags: reader.u8()?,
        forbidden: reader.u8()?,
        declared: reader.u8()?,
        value: reader.u64()? as i64,
        callee: reader.text()?,
    };
    Some((range, fact))
}

/// The calls between the module's own methods, which the features `Call` and `Callby` count.
pub struct CallGraph<'a> {
    callers: FxHashMap<&'a str, u32>,
    declared: FxHashSet<&'a str>,
}

impl<'a> CallGraph<'a> {
    pub fn new(files: &[FileFacts<'a>]) -> Self {
        let mut graph = Self {
            callers: FxHashMap::default(),
            declared: FxHashSet::default(),
        };
        for method in files.iter().flat_map(|file| file.methods.values()) {
            graph.declared.insert(method.key);
            method
                .callees
                .iter()
                .for_each(|callee| *graph.callers.entry(callee).or_default() += 1);
        }
        graph
    }

    pub fn callees(&self, method: &Method) -> usize {
        method
            .callees
            .iter()
            .filter(|callee| self.declared.contains(*callee))
            .count()
    }

    pub fn callers(&self, method: &Method) -> usize {
        self.callers
            .get(method.key)
            .map_or(0, |count| *count as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    #[test]
    fn flags_and_types_have_the_codes_that_java_writes() {
        use Flag::*;
        let java = JavaSource::of("FileFacts");
        let names = [
            "LITERAL",
            "FROZEN",
            "NARROWED",
            "BINDS_PATTERN",
            "REPLACEABLE",
            "DELETABLE",
            "INERT",
        ];
        let flags = [
            Literal,
            Frozen,
            Narrowed,
            BindsPattern,
            Replaceable,
            Deletable,
            Inert,
        ];
        assert_eq!(
            names.map(|name| java.int(name)),
            flags.map(|flag| flag as i64)
        );

        let java = JavaSource::of("TypeCodes");
        let read = |code: i64| Type::read(&mut Reader(&[code as u8])).unwrap();
        let primitives = &java.captures(r#"PRIMITIVES =\s*List.of\("(.*)"\)"#)[0];
        for (code, name) in (1..).zip(primitives.split("\", \"")) {
            assert_eq!(read(code).kind.keyword(), name.to_lowercase());
            assert!(read(code).is_primitive() && read(code | java.int("BOXED")).boxed);
        }
        let others = ["VOID", "STRING", "REFERENCE"].map(|name| read(java.int(name)).kind);
        assert_eq!(others, [Kind::Void, Kind::String, Kind::Reference]);
    }
}
