//! The compiled classes that the build would run as tests.

use crate::project::Project;
use witness_base::error::Result;
use witness_base::files;
use witness_base::patterns::{ClassFilter, Patterns};

/// Sorted binary names. The test engines pass over those that hold no test.
pub fn test_classes(project: &Project, filter: &ClassFilter) -> Result<Vec<String>> {
    let (includes, excludes) = class_patterns(project);
    let includes = Patterns::ant("the test includes", &includes)?;
    let excludes = Patterns::ant("the test excludes", &excludes)?;
    let mut classes = Vec::new();
    for root in &project.test_class_directories {
        let paths = files::find(root, "class")?
            .into_iter()
            .map(|path| files::relative(&path, root));
        let chosen = paths.filter(|path| {
            (includes.is_empty() || includes.matches(path)) && !excludes.matches(path)
        });
        classes.extend(chosen.map(|path| path.trim_end_matches(".class").replace('/', ".")));
    }
    classes.retain(|class| filter.admits(class) && !class.contains('-'));
    classes.sort();
    classes.dedup();
    Ok(classes)
}

/// Surefire lets one entry hold several patterns, and `!` turn an include into an exclude.
fn class_patterns(project: &Project) -> (Vec<String>, Vec<String>) {
    let split = |entries: &[String]| -> Vec<String> {
        let patterns = entries.iter().flat_map(|entry| {
            if entry.contains("%regex[") {
                vec![entry.as_str()]
            } else {
                entry.split(',').collect()
            }
        });
        patterns
            .map(|pattern| pattern.trim().to_owned())
            .filter(|pattern| !pattern.is_empty())
            .collect()
    };
    let (negated, includes): (Vec<_>, Vec<_>) = split(&project.test_includes)
        .into_iter()
        .partition(|pattern| pattern.starts_with('!'));
    (
        includes,
        negated
            .iter()
            .map(|pattern| pattern[1..].to_owned())
            .chain(split(&project.test_excludes))
            .collect(),
    )
}
