//! Where the compiled methods are in the sources.

use crate::table::{Class, ClassTable, Method};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use witness_base::names;
use witness_base::source::SourceFile;

/// The source file and lines of a compiled method.
#[derive(Serialize, Deserialize, Clone, Copy)]
pub struct Span {
    pub file: u32,
    pub first_line: u32,
    pub last_line: u32,
}

/// Gives the span of each method in the table. A class file names its source file but not the
/// folder, so the file whose folder matches the class's package is preferred.
pub fn spans(table: &ClassTable, sources: &[SourceFile]) -> Vec<Option<Span>> {
    let mut by_name: FxHashMap<(&str, bool), Vec<u32>> = FxHashMap::default();
    for (source, number) in sources.iter().zip(0..) {
        by_name
            .entry((names::file_name(&source.path), source.is_test))
            .or_default()
            .push(number);
    }
    let file_of = |class: &Class| {
        let candidates = by_name.get(&(class.source_file.as_str(), class.test))?;
        let folder = class
            .name
            .rsplit_once('.')
            .map_or(String::new(), |(package, _)| package.replace('.', "/"));
        let suffix = format!("{folder}/{}", class.source_file);
        let in_package = candidates
            .iter()
            .filter(|file| sources[**file as usize].path.ends_with(&suffix));
        in_package
            .min_by_key(|file| sources[**file as usize].path.len())
            .or(candidates.first())
            .copied()
    };
    let files: Vec<Option<u32>> = table.classes.iter().map(file_of).collect();
    let span = |method: &Method| {
        Some(Span {
            file: files[method.owner as usize]?,
            first_line: method.first_line,
            last_line: method.last_line,
        })
    };
    table.methods.iter().map(span).collect()
}
