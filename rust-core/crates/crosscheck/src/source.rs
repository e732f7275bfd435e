//! Writes a mutant into the bytes of its source file.

use witness_results::Mutant;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The file's bytes with the mutant in place, where `text` is what they decode to. Only the mutant's
/// own lines are written anew, and outside UTF-8 they spell with Unicode escapes whatever is not
/// ASCII. There is no result if the text does not fit the bytes or the mutant.
pub fn mutated(bytes: &[u8], text: &str, encoding: &str, mutant: &Mutant) -> Option<Vec<u8>> {
    let (lines, decoded) = (lines(bytes), lines(text.as_bytes()));
    if lines.len() != decoded.len() {
        return None;
    }
    let (first, last) = (mutant.line as usize - 1, mutant.end_line as usize - 1);
    let offset = |line: usize, column: u32| {
        let line = decoded.get(line)?;
        let starts = text[line.clone()].char_indices().map(|(at, _)| at);
        Some(line.start + starts.chain([line.len()]).nth(column as usize - 1)?)
    };
    let start = offset(first, mutant.column)?;
    let end = offset(last, mutant.end_column)?;
    let (head, tail) = (
        &text[decoded[first].start..start],
        &text[end..decoded[last].end],
    );
    let old = &bytes[lines[first].start..lines[last].end];
    if text.get(start..end)? != mutant.before || !is_spelled(old, [head, &mutant.before, tail]) {
        return None;
    }
    let new = joined(&joined(head, &mutant.after), tail);
    let new = match encoding {
        "" | "UTF-8" => new,
        _ => escaped(&new),
    };
    let (above, below) = (&bytes[..lines[first].start], &bytes[lines[last].end..]);
    Some([above, new.as_bytes(), below].concat())
}

/// The range of each line, without its line break and without a byte order mark.
fn lines(bytes: &[u8]) -> Vec<std::ops::Range<usize>> {
    let mut start = usize::from(bytes.starts_with(BYTE_ORDER_MARK)) * BYTE_ORDER_MARK.len();
    let mut lines = Vec::new();
    while let Some(length) = bytes[start..].iter().position(|it| b"\r\n".contains(it)) {
        lines.push(start..start + length);
        start += length + 1 + usize::from(bytes[start + length..].starts_with(b"\r\n"));
    }
    lines.push(start..bytes.len());
    lines
}

/// Whether the bytes can spell the text in an encoding that extends ASCII. Some of those use ASCII's
/// bytes inside other characters too, so only the order of the text's own is checked.
fn is_spelled(bytes: &[u8], text: [&str; 3]) -> bool {
    let mut rest = bytes.iter();
    let mut ascii = (text.iter().flat_map(|it| it.bytes())).filter(u8::is_ascii_graphic);
    !bytes.contains(&0) && ascii.all(|wanted| rest.any(|byte| *byte == wanted))
}

/// Keeps two tokens from becoming one, as `return` and `x` would, or `-` and `-1`.
fn joined(left: &str, right: &str) -> String {
    let is_word = |it: char| it.is_alphanumeric() || "_$".contains(it);
    let fuse = |(a, b)| is_word(a) && is_word(b) || a == b && "+-".contains(a);
    let ends = left.chars().next_back().zip(right.chars().next());
    [left, right].join(if ends.is_some_and(fuse) { " " } else { "" })
}

fn escaped(text: &str) -> String {
    let spell = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04X}"),
    };
    text.encode_utf16().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(range: [u32; 4], before: &str, after: &str) -> Mutant {
        Mutant {
            line: range[0],
            column: range[1],
            end_line: range[2],
            end_column: range[3],
            before: before.into(),
            after: after.into(),
            ..Mutant::example()
        }
    }

    #[test]
    fn line_breaks_and_the_byte_order_mark_stay() {
        let mutant = at([1, 3, 2, 2], "a +\r\nb", "a -\r\nb");
        let bytes = "\u{FEFF}😀=a +\r\nb;\rend\n".as_bytes();
        assert_eq!(
            mutated(bytes, "😀=a +\r\nb;\nend\n", "UTF-8", &mutant).unwrap(),
            "\u{FEFF}😀=a -\r\nb;\rend\n".as_bytes()
        );
    }

    #[test]
    fn another_encoding_keeps_its_other_lines_and_gets_escapes() {
        let mutant = at([2, 1, 2, 4], "é+1", "é-1");
        assert_eq!(
            mutated(b"//\xE9\n\xE9+1;", "//é\né+1;", "ISO-8859-1", &mutant).unwrap(),
            b"//\xE9\n\\u00E9-1;"
        );
    }

    #[test]
    fn tokens_stay_apart() {
        for (text, mutant, expected) in [
            ("return-x;", at([1, 7, 1, 9], "-x", "x"), "return x;"),
            ("a-1", at([1, 3, 1, 4], "1", "-1"), "a- -1"),
        ] {
            let written = mutated(text.as_bytes(), text, "", &mutant).unwrap();
            assert_eq!(written, expected.as_bytes());
        }
    }

    #[test]
    fn other_bytes_than_the_texts_are_refused() {
        let mutant = at([1, 1, 1, 4], "a+b", "a-b");
        for bytes in [&b"a\0+\0b\0"[..], b"a*b", b"\na+b"] {
            assert_eq!(mutated(bytes, "a+b", "UTF-16LE", &mutant), None);
        }
    }
}
