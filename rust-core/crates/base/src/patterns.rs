//! PIT's globs, by which the options select classes and methods.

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

#[cfg(test)]
mod tests {
    use super::*;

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
