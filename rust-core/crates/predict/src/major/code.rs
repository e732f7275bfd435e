//! Compares Java as it is written with Java as Major's compiler prints it anew. Major's text may be
//! cut short, so it is read as tokens, not parsed.

use once_cell::sync::Lazy;
use regex::{Captures, Regex};

pub(super) const ARROW: &str = " |==> ";

static TOKEN: Lazy<Regex> = Lazy::new(|| {
    let kinds = [
        r"//[^\n]*|(?s:/\*.*?(?:\*/|$))",
        r#""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'"#,
        r"0[xXbB][0-9a-fA-F_]+[lL]?",
        r"(?:[0-9][0-9_]*\.?|\.[0-9])[0-9_]*(?:[eE][+-]?[0-9]+)?[lLfFdD]?",
        r"(?:[\w$]|\\u+[0-9a-fA-F]{4})+",
        // In a literal that was cut short, each escaped quote would start a new search for its end.
        r#"\\[\\"']"#,
        r" \|==> |\S",
    ];
    Regex::new(&kinds.join("|")).expect("the pattern is valid")
});
static ESCAPE: Lazy<Regex> = Lazy::new(|| {
    Regex::new(r"\\(?:u+([0-9a-fA-F]{4})|([0-3][0-7]{2}|[0-7]{1,2})|(.))|[^\x00-\x7F]")
        .expect("the pattern is valid")
});

/// Splits a change into the code before and after it, at the first arrow that is not in a literal.
pub(super) fn split_at_arrow(change: &str) -> Option<(&str, &str)> {
    let arrow = TOKEN
        .find_iter(change)
        .find(|token| token.as_str() == ARROW)?;
    Some((&change[..arrow.start()], &change[arrow.end()..]))
}

/// The canonical form up to the first brace, after which Major may cut the original code.
pub(super) fn head(code: &str) -> String {
    canonical(tokens(code).take_while(|token| *token != "{"))
}

/// The canonical form without what is in braces, where the compiler adds members.
pub(super) fn outline(code: &str) -> String {
    let mut depth = 0;
    canonical(tokens(code).filter(|token| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth == 0
    }))
}

fn tokens(code: &str) -> impl Iterator<Item = &str> {
    TOKEN
        .find_iter(code)
        .map(|token| token.as_str())
        .filter(|token| !token.starts_with("//") && !token.starts_with("/*"))
}

/// Joins tokens into a form without layout, parentheses or semicolons, and with one spelling for
/// each literal.
fn canonical<'a>(tokens: impl Iterator<Item = &'a str>) -> String {
    let mut text = String::new();
    for token in tokens.filter(|token| !["(", ")", ";"].contains(token)) {
        let spelled = number(token).unwrap_or_else(|| unescaped(token));
        // The compiler joins "a" + "b", and prints the negation of 0xFFFFFFFF as 1.
        let cancelled = match spelled.as_bytes() {
            [b'"', ..] => "\"+",
            [b'-', _, ..] => "-",
            _ => "",
        };
        match text.strip_suffix(cancelled) {
            Some(kept) if !cancelled.is_empty() => {
                text.truncate(kept.len());
                text += &spelled[1..];
            }
            _ => text += &spelled,
        }
    }
    text
}

/// Spells a numeric literal in decimal, or returns `None` for any other token.
fn number(token: &str) -> Option<String> {
    if !token.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let text = token.replace('_', "").to_lowercase();
    let whole = text.trim_end_matches('l');
    let (digits, radix) = match whole.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ if text.ends_with('f') => {
            return Some(format!(
                "{:?}",
                text.strip_suffix('f')?.parse::<f32>().ok()?
            ));
        }
        _ if text.contains(['.', 'e', 'd']) => {
            let value: f64 = text.trim_end_matches('d').parse().ok()?;
            return Some(format!("{value:?}"));
        }
        _ if whole.starts_with('0') => (whole, 8),
        _ => return Some(whole.to_owned()),
    };
    let bits = u64::from_str_radix(digits, radix).ok()?;
    Some(if text.ends_with('l') {
        (bits as i64).to_string()
    } else {
        (bits as i32).to_string()
    })
}

/// Spells printable ASCII as itself, and any other character as the escapes of its UTF-16 units.
fn unescaped(token: &str) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    let replace = |escape: &Captures| {
        let coded = |group, radix| u16::from_str_radix(escape.get(group)?.as_str(), radix).ok();
        if let Some(code) = coded(1, 16).or_else(|| coded(2, 8)) {
            return unit(code);
        }
        let text = match escape.get(3).map_or(&escape[0], |letter| letter.as_str()) {
            "b" => "\u{8}",
            "t" => "\t",
            "n" => "\n",
            "f" => "\u{c}",
            "r" => "\r",
            "s" => " ",
            other => other,
        };
        text.encode_utf16().map(unit).collect()
    };
    ESCAPE.replace_all(token, replace).into_owned()
}
