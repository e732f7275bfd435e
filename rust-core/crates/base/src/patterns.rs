//! The two pattern languages that select classes: PIT's globs, and the build tools' Ant patterns.

use crate::error::{Error, ErrorKind, Result};
use regex::RegexSet;

#[derive(Default, Clone)]
pub struct Patterns(RegexSet);

impl Patterns {
    /// `*` is any text and `?` one character. After a leading `~` comes a regular expression.
    pub fn globs(option: &str, globs: &[String]) -> Result<Self> {
        let translate = |glob: &String| match glob.strip_prefix('~') {
            Some(regex) => regex.to_owned(),
            None => regex::escape(glob).replace(r"\*", ".*").replace(r"\?", "."),
        };
        Self::new(option, globs.iter().map(translate))
    }

    /// Matches paths of class files. As in Surefire, a pattern may name a source file or a class.
    pub fn ant(setting: &str, patterns: &[String]) -> Result<Self> {
        Self::new(setting, patterns.iter().map(|pattern| ant_regex(pattern)))
    }

    fn new(origin: &str, regexes: impl Iterator<Item = String>) -> Result<Self> {
        RegexSet::new(regexes.map(|regex| format!("^(?:{regex})$"))).map(Self).map_err(|cause| {
            let cause = cause.to_string();
            let cause = cause.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Error::new(ErrorKind::InvalidOption, format!("A pattern in {origin} is not a regular expression that WITNESS can read ({cause}). Correct it, or use a glob."))
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn matches(&self, text: &str) -> bool {
        self.0.is_match(text)
    }

    /// A pattern that matches a class also matches what is nested in it.
    fn matches_class(&self, binary_name: &str) -> bool {
        let outer = binary_name
            .match_indices('$')
            .map(|(at, _)| &binary_name[..at]);
        outer.chain([binary_name]).any(|name| self.matches(name))
    }
}

/// Which classes are in scope. Including none means including all.
#[derive(Default, Clone)]
pub struct ClassFilter {
    pub included: Patterns,
    pub excluded: Patterns,
}

impl ClassFilter {
    pub fn admits(&self, binary_name: &str) -> bool {
        (self.included.is_empty() || self.included.matches_class(binary_name))
            && !self.excluded.matches_class(binary_name)
    }
}

fn ant_regex(pattern: &str) -> String {
    if let Some(regex) = pattern
        .strip_prefix("%regex[")
        .and_then(|rest| rest.strip_suffix(']'))
    {
        return regex.to_owned();
    }
    let pattern = pattern.replace('\\', "/");
    let stem = [".java", ".class", ".*"]
        .iter()
        .find_map(|suffix| pattern.strip_suffix(suffix));
    // `a.b.*` is a package, while `**/Foo.*` is a file with any extension.
    let stem = stem
        .filter(|_| pattern.contains('/') || !pattern.ends_with(".*"))
        .unwrap_or(&pattern);
    let path = if stem.contains('/') {
        stem.to_owned()
    } else {
        stem.replace('.', "/")
    };
    let path = if path.ends_with('/') {
        path + "**"
    } else {
        path
    };
    let regex = regex::escape(path.trim_start_matches('/'))
        .replace(r"\*\*/", "(?:.+/)?")
        .replace(r"\*\*", ".*")
        .replace(r"\*", "[^/]*")
        .replace(r"\?", "[^/]");
    format!(r"(?:.+/)?{regex}\.class")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ant(pattern: &str, path: &str) -> bool {
        Patterns::ant("includes", &[pattern.to_owned()])
            .unwrap()
            .matches(path)
    }

    #[test]
    fn ant_patterns_read_as_surefire_reads_them() {
        assert!(ant("**/*Test.java", "FooTest.class"));
        assert!(ant("**/*Test.java", "a/b/FooTest.class"));
        assert!(!ant("**/Test*.java", "Testing/Foo.class"));
        assert!(ant("**/*$*", "a/FooTest$Inner.class"));
        assert!(ant("a.b.FooTest", "a/b/FooTest.class"));
        assert!(ant("a.b.*", "a/b/FooTest.class"));
        assert!(ant("**/perf/**", "a/perf/deep/FooTest.class"));
        assert!(ant("**/Foo*.*", "a/FooTest.class"));
        assert!(ant("%regex[.*(Cat|Dog)Test.*]", "a/DogTest.class"));
    }

    #[test]
    fn a_glob_on_a_class_covers_its_nested_classes() {
        let globs =
            Patterns::globs("targetClasses", &["a.Foo".to_owned(), "b.*".to_owned()]).unwrap();
        assert!(globs.matches_class("a.Foo$1"));
        assert!(globs.matches_class("b.deep.Bar"));
        assert!(!globs.matches_class("a.FooBar"));
    }

    #[test]
    fn a_broken_regular_expression_names_its_option() {
        let error = Patterns::globs("targetTests", &["~(".to_owned()])
            .err()
            .unwrap();
        assert!(error.message.contains("targetTests"));
    }
}
