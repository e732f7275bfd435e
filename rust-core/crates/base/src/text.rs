//! Makes users' text safe and short enough to show in a console or a report.

use serde::Serialize;
use std::borrow::Cow;
use std::fmt::{self, Write};

/// The lines of a Java source, which may end in any of three ways.
pub fn lines(source: &str) -> impl Iterator<Item = &str> {
    source.lines().flat_map(|line| line.split('\r'))
}

/// Replaces by a Java escape each character that would steer a terminal, reorder a line, or be
/// illegal in XML.
pub fn visible(text: &str) -> Cow<'_, str> {
    let is_hidden = |c: char| {
        c.is_control() && c != '\t'
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_hidden(c) {
            let _ = write!(shown, "\\u{:04X}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

/// Puts code on one line and cuts it to `width` characters, which escapes may then lengthen.
pub fn short(code: &str, width: usize) -> String {
    let pieces = lines(code).map(str::trim).filter(|line| !line.is_empty());
    let mut line = pieces.collect::<Vec<_>>().join(" ");
    if line.chars().nth(width).is_some() {
        line = line.chars().take(width - 3).chain("...".chars()).collect();
    }
    visible(&line).into_owned()
}

/// A Markdown code span, inside which nothing is markup.
pub fn code_span(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", visible(code))
}

/// A sentence whose pieces are our words and the user's code by turns, so that each format can set
/// the code apart. It prints as Markdown, which also reads well as plain text.
#[derive(Serialize, Clone, Default)]
pub struct Prose(Vec<String>);

impl Prose {
    const CODE_WIDTH: usize = 120;

    /// Each `{}` in `words` stands for the next piece of `code`.
    pub fn new(words: &str, code: &[&str]) -> Self {
        let mut parts = Vec::new();
        for (at, words) in words.split("{}").enumerate() {
            parts.push(words.to_owned());
            parts.extend(code.get(at).map(|code| short(code, Self::CODE_WIDTH)));
        }
        Self(parts)
    }

    pub fn then(mut self, more: Self) -> Self {
        let mut parts = more.0.into_iter();
        if let Some(last) = self.0.last_mut() {
            last.push_str(&parts.next().unwrap_or_default());
        }
        self.0.extend(parts);
        self
    }

    pub fn and(self, words: &str, code: &[&str]) -> Self {
        self.then(Self::new(words, code))
    }
}

impl fmt::Display for Prose {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.chunks(2).try_for_each(|pair| {
            out.write_str(&pair[0])?;
            pair.get(1)
                .map_or(Ok(()), |code| out.write_str(&code_span(code)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_escapes() {
        assert_eq!(
            visible("a\u{1B}[2J\r\u{202E}\té"),
            "a\\u001B[2J\\u000D\\u202E\té"
        );
    }

    #[test]
    fn short_code_keeps_the_spaces_of_its_strings() {
        assert_eq!(short("f(\"a  b\",\r\n    2)", 20), "f(\"a  b\", 2)");
        assert_eq!(short("ééééééé", 6), "ééé...");
    }

    #[test]
    fn code_cannot_close_its_span_or_pass_for_a_placeholder() {
        let prose = Prose::new("Try {}", &["\"``\" + {}"]).and(" or {}.", &["b"]);
        assert_eq!(prose.to_string(), "Try ``` \"``\" + {} ``` or `b`.");
    }
}
