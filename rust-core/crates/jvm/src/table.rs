//! The classes and methods of the instrumented jar, as Java's `Weaver` numbered them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::path::Path;
use witness_base::error::{FileContext, Result};

#[derive(Serialize, Deserialize, Default)]
pub struct ClassTable {
    pub classes: Vec<Class>,
    pub methods: Vec<Method>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Class {
    pub name: String,
    pub source_file: String,
    pub test: bool,
    #[serde(default)]
    pub managed: bool,
    pub shape: i64,
    pub parents: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Method {
    pub owner: u32,
    pub name: String,
    pub descriptor: String,
    pub first_line: u32,
    pub last_line: u32,
    pub digest: i64,
    pub accesses: Vec<Access>,
}

/// A use of one of the project's own fields or methods.
#[derive(Serialize, Deserialize)]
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

    /// For each class, those of its direct supertypes that are in the jar.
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
