//! Orders the tests when there is no kill matrix, by what has changed and by the tests' names.

use super::declared::declared_methods;
use super::likely_failures::file_name;
use super::{FAILED_LAST, Inputs, OrderedTest, Plan};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use witness_base::names::{overlap, words};
use witness_base::source::SourceFile;
use witness_changes::{self as change, Outline, changed_test_code, changes_to_code};
use witness_mutate::syntax::Syntax;

/// A changed class, and the words of its changed methods' names.
struct Changed<'a> {
    class: &'a str,
    methods: Vec<Vec<String>>,
}

pub fn plan_without_matrix(inputs: &Inputs) -> Plan {
    let (current, old) = (inputs.current, inputs.baseline.unwrap_or(inputs.current));
    let (mut classes, mut test_code) = (Vec::new(), BTreeMap::new());
    for change in change::between(old, current) {
        let Some(index) = change.new else { continue };
        let (file, hunks) = (&current[index], changes_to_code(&change, old, current));
        if file.is_test {
            test_code.insert(index, changed_test_code(&change, old, current));
        } else if !hunks.is_empty() {
            let outline = Outline::new(&file.text);
            let methods = hunks
                .iter()
                .filter_map(|hunk| outline.method_at(hunk.new.start))
                .map(|(name, _)| words(name))
                .collect();
            classes.push(Changed {
                class: file_name(file).trim_end_matches(".java"),
                methods,
            });
        }
    }

    let tests_of = |(index, file): (usize, &SourceFile)| {
        let name = file_name(file).trim_end_matches(".java");
        let named_after = classes
            .iter()
            .filter(|changed| name.contains(changed.class))
            .max_by_key(|changed| changed.class.len());
        let mentioned = classes.iter().find(|changed| {
            file.text
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| word == changed.class)
        });
        let mut tests: Vec<(String, u32)> = declared_methods(&file.text)
            .into_iter()
            .filter(|method| method.is_test)
            .map(|method| (method.name, method.last_line))
            .collect();
        if tests.is_empty() && name.contains("Test") && !file.text.contains("abstract class") {
            // The class may inherit all its tests, so it is listed as a whole.
            let package = Syntax::parse(&file.text).package();
            tests.push((
                format!("{}#*", [&package, name].join(".").trim_start_matches('.')),
                0,
            ));
        }
        let entry = |(test, line): (String, u32)| {
            let (_, method) = test.split_once('#').unwrap_or_default();
            let similarity = classes
                .iter()
                .flat_map(|changed| &changed.methods)
                .map(|changed| overlap(changed, &words(method)))
                .fold(0.0, f32::max);
            let (rank, reason) = if inputs.has_failed(&test) {
                (8.0, FAILED_LAST.to_owned())
            } else if test_code
                .get(&index)
                .is_some_and(|ranges| ranges.iter().any(|lines| lines.contains(&line)))
            {
                (6.0, "is new or has changed".to_owned())
            } else if let Some(changed) = named_after {
                (
                    4.0 + similarity,
                    format!("is named after {}, which has changed", changed.class),
                )
            } else if let Some(changed) = mentioned {
                (
                    2.0 + similarity,
                    format!("mentions {}, which has changed", changed.class),
                )
            } else {
                (0.0, String::new())
            };
            (rank, OrderedTest { id: test, reason })
        };
        tests
            .into_iter()
            .map(entry)
            .collect::<Vec<(f32, OrderedTest)>>()
    };
    let mut ranked: Vec<(f32, OrderedTest)> = current
        .par_iter()
        .enumerate()
        .filter(|(_, file)| file.is_test)
        .flat_map_iter(tests_of)
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen = BTreeSet::new();
    Plan {
        tests: ranked
            .into_iter()
            .map(|(_, entry)| entry)
            .filter(|entry| seen.insert(entry.id.clone()))
            .collect(),
        ..Plan::default()
    }
}
