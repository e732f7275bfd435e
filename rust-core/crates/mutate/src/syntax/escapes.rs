//! Unicode escapes, which Java allows in place of any character and the grammar only in literals.

use std::borrow::Cow;
use std::ops::Range;
use tree_sitter::Decode;

/// This byte, which no UTF-8 text has, replaces the backslash of each escape that [`Decoder`] is to
/// read.
const MARK: u8 = 0xFF;

/// One character as Java reads it, and the text that spells it.
type Spelled = (Range<usize>, char);

/// The escapes that are code, or that open or close a comment or a literal. Those inside one stay
/// as they are written, since a literal's spelling is part of a mutant's id.
pub(super) struct Escapes(Vec<Spelled>);

impl Escapes {
    pub(super) fn find(text: &str) -> Self {
        let mut found = Vec::new();
        if !text.contains("\\u") {
            return Self(found);
        }
        let mut rest = Characters::of(text);
        let mut end = "";
        loop {
            let mut read = |delimiter: &str| rest.skip_over(delimiter, &mut found);
            if end.is_empty() {
                if let Some((_, close)) = DELIMITERS.iter().find(|(open, _)| read(open)) {
                    end = close;
                    continue;
                }
            } else if read(end) || end == "\n" && read("\r") {
                end = "";
                continue;
            }
            let Some((range, character)) = rest.next() else {
                return Self(found);
            };
            if end.is_empty() && range.len() > character.len_utf8() {
                found.push((range, character));
            } else if character == '\\' && end.starts_with(['"', '\'']) {
                rest.next();
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Tells [`Decoder`] which escapes to read.
    pub(super) fn mark(&self, bytes: &mut [u8]) {
        for (range, _) in &self.0 {
            bytes[range.start] = MARK;
        }
    }

    pub(super) fn decoded<'a>(&self, text: &'a str, range: Range<usize>) -> Cow<'a, str> {
        let [first, last] = [range.start, range.end]
            .map(|at| self.0.partition_point(|(escape, _)| escape.start < at));
        if first == last {
            return text[range].into();
        }
        let (mut decoded, mut done) = (String::new(), range.start);
        for (escape, character) in &self.0[first..last] {
            decoded += &text[done..escape.start];
            decoded.push(*character);
            done = escape.end.min(range.end);
        }
        (decoded + &text[done..range.end]).into()
    }

    /// The offset, or the start of the escape that it lies in.
    pub(super) fn start_of(&self, offset: usize) -> usize {
        let next = self.0.partition_point(|(escape, _)| escape.end <= offset);
        self.0
            .get(next)
            .map_or(offset, |(escape, _)| escape.start.min(offset))
    }
}

const DELIMITERS: [(&str, &str); 5] = [
    ("//", "\n"),
    ("/*", "*/"),
    ("\"\"\"", "\"\"\""),
    ("\"", "\""),
    ("'", "'"),
];

#[derive(Clone)]
struct Characters<'a> {
    text: &'a str,
    at: usize,
    /// After an odd number of backslashes, another starts no escape.
    after_backslash: bool,
}

impl<'a> Characters<'a> {
    fn of(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            after_backslash: false,
        }
    }

    /// Passes `delimiter` if it comes next, and notes the escapes that spell it.
    fn skip_over(&mut self, delimiter: &str, escapes: &mut Vec<Spelled>) -> bool {
        let mut ahead = self.clone();
        let is_next = |wanted| ahead.next().is_some_and(|(_, found)| found == wanted);
        let matches = delimiter.chars().all(is_next);
        if matches {
            let spelling = self.take(delimiter.len());
            escapes.extend(spelling.filter(|(range, _)| range.len() > 1));
        }
        matches
    }
}

impl Iterator for Characters<'_> {
    type Item = Spelled;

    fn next(&mut self) -> Option<Spelled> {
        let rest = &self.text[self.at..];
        let plain = rest.chars().next()?;
        let escaped = (plain == '\\' && !self.after_backslash)
            .then(|| escape(rest.as_bytes()))
            .flatten();
        self.after_backslash = plain == '\\' && !self.after_backslash && escaped.is_none();
        let (character, length) = escaped.unwrap_or((plain, plain.len_utf8()));
        self.at += length;
        Some((self.at - length..self.at, character))
    }
}

/// The character and the length of the escape at the start, or of the two of a surrogate pair.
fn escape(bytes: &[u8]) -> Option<(char, usize)> {
    let unit = |bytes: &[u8]| {
        let (first, rest) = bytes.split_first()?;
        let letters = rest.iter().take_while(|byte| **byte == b'u').count();
        let mut digits = rest.get(letters..letters + 4)?.iter();
        let value = digits.try_fold(0, |sum, digit| {
            Some(sum << 4 | char::from(*digit).to_digit(16)?)
        });
        (letters > 0 && [b'\\', MARK].contains(first)).then_some((value? as u16, letters + 5))
    };
    let (first, length) = unit(bytes)?;
    let (second, more) = unit(&bytes[length..]).unwrap_or_default();
    let character = char::decode_utf16([first, second])
        .next()?
        .unwrap_or(char::REPLACEMENT_CHARACTER);
    let is_pair = character.len_utf16() == 2;
    Some((character, if is_pair { length + more } else { length }))
}

/// The first character of a piece of code, however it is spelled.
pub fn first_char(code: &str) -> Option<char> {
    Characters::of(code).next().map(|(_, character)| character)
}

/// The last character of a piece of code that ends outside comments and literals.
pub fn last_char(code: &str) -> Option<char> {
    let head = code.get(..code.len().saturating_sub(4)).unwrap_or("");
    let escaped = head
        .trim_end_matches('u')
        .strip_suffix('\\')
        .and_then(|before| escape(&code.as_bytes()[before.len()..]));
    escaped
        .map(|(character, _)| character)
        .or(code.chars().next_back())
}

/// Reads UTF-8 in which a marked escape is one character of six bytes or more.
pub(super) struct Decoder;

impl Decode for Decoder {
    fn decode(bytes: &[u8]) -> (i32, u32) {
        let read = if bytes.first() == Some(&MARK) {
            escape(bytes)
        } else {
            let start = bytes[..bytes.len().min(4)].utf8_chunks().next();
            let plain = start.and_then(|chunk| chunk.valid().chars().next());
            plain.map(|character| (character, character.len_utf8()))
        };
        match read {
            Some(('\r' | '\u{1A}', length @ 2..)) => ('\n' as i32, length as u32),
            Some((character, length)) => (character as i32, length as u32),
            None => (-1, 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_escapes_outside_literals_and_comments_are_decoded() {
        for (written, decoded) in [
            (r"\u0069\uuu0066 \uD835\uDC00é", "if \u{1D400}é"),
            (r#"\u0022\u00e9\\u0022\u0022\u002b"#, r#""\u00e9\\u0022"+"#),
            (
                r"'\u005c'' '\u005c\u005c\u0027",
                r"'\u005c'' '\u005c\u005c'",
            ),
            (r"/\u002a \u0041 ' \u002a/\u0041", r"/* \u0041 ' */A"),
            (r"// \u0041 \u000d\u0041", "// \\u0041 \rA"),
            (r#"""" \u0022 "\u0022"\u003b"#, r#"""" \u0022 """;"#),
            (r"\u00 \u+041 \u", r"\u00 \u+041 \u"),
        ] {
            let escapes = Escapes::find(written);
            assert_eq!(escapes.decoded(written, 0..written.len()), decoded);
        }
    }

    #[test]
    fn the_ends_of_code_are_read_through_escapes() {
        assert_eq!(first_char(r"\u002dx"), Some('-'));
        assert_eq!(last_char(r"a \uu002d"), Some('-'));
        assert_eq!(last_char("menu002d"), Some('d'));
        assert_eq!(last_char("€€"), Some('€'));
    }
}
