//! The classes and methods of the instrumented jar, as Java's `Weaver` numbered them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::path::Path;
use witness_base::error::{FileContext, Result};

/// The twin of Java's `dev.witness.weave.Table`, which documents the fields.
#[derive(Serialize, Deserialize, Default)]
#[serde(deny_unknown_fields)]
pub struct ClassTable {
    pub classes: Vec<Class>,
    pub methods: Vec<Method>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Class {
    pub name: String,
    pub source_file: String,
    pub test: bool,
    pub managed: bool,
    pub rewritten: bool,
    pub shape: i64,
    pub parents: Vec<String>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Method {
    pub owner: u32,
    pub name: String,
    pub descriptor: String,
    pub is_static: bool,
    pub sets_up_library: bool,
    pub first_line: u32,
    pub last_line: u32,
    pub digest: i64,
    pub accesses: Vec<Access>,
}

/// A use of one of the project's own fields or methods.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Access {
    pub line: u32,
    pub kind: AccessKind,
    pub target: u32,
}

#[derive(Serialize, Deserialize, PartialEq, Clone, Copy)]
pub enum AccessKind {
    Read,
    Write,
    Call,
}

impl ClassTable {
    pub fn read(path: &Path) -> Result<Self> {
        serde_json::from_slice(&std::fs::read(path).reading(path)?).reading(path)
    }

    pub fn owner(&self, method: u32) -> u32 {
        self.methods[method as usize].owner
    }

    pub fn is_test(&self, method: u32) -> bool {
        self.classes[self.owner(method) as usize].test
    }

    /// Gives, for each class, the numbers of its direct supertypes that are in the jar.
    pub fn parents(&self) -> Vec<Vec<u32>> {
        let numbers: FxHashMap<&str, u32> = self
            .classes
            .iter()
            .map(|class| class.name.as_str())
            .zip(0..)
            .collect();
        let known = |class: &Class| {
            class
                .parents
                .iter()
                .filter_map(|parent| numbers.get(parent.as_str()).copied())
                .collect()
        };
        self.classes.iter().map(known).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;
    use serde_json::{Map, from_value, json};

    /// Gives each field that Java's class declares a value of its type.
    fn filled(class: &str) -> serde_json::Value {
        let body = format!(r"(?s)class {class} \{{(.*?)\n  \}}");
        let text = JavaSource::of("weave.Table").captures(&body).remove(0);
        let fields = JavaSource { text }.captures(r"(?m)^    (?:final )?([\w<>]+ \w+)(?:;| =)");
        let field = |declaration: &String| match declaration.split_once(' ').unwrap() {
            // Of all the texts, only the kind of an access has a restricted value.
            ("String", name) => (name.to_owned(), json!("Call")),
            ("boolean", name) => (name.to_owned(), json!(true)),
            ("int" | "long", name) => (name.to_owned(), json!(1)),
            (_, name) => (name.to_owned(), json!([])),
        };
        Map::from_iter(fields.iter().map(field)).into()
    }

    #[test]
    fn the_table_has_javas_fields_and_kinds_of_access() {
        from_value::<Class>(filled("ClassEntry")).unwrap();
        from_value::<Method>(filled("MethodEntry")).unwrap();
        from_value::<Access>(filled("Access")).unwrap();
        let members = JavaSource::of("weave.Members");
        for kind in [AccessKind::Read, AccessKind::Write, AccessKind::Call] {
            assert!(members.text.contains(&json!(kind).to_string()));
        }
    }
}
