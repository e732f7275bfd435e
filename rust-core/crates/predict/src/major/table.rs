//! Reads the rows of a CSV file, as Major writes it or as a spreadsheet saves it.

use super::text::Text;
use witness_base::error::Result;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The header is looked for in this many lines at the top of the file.
const HEADER_LINES: usize = 100;

/// The cells of the wanted columns, and whether the row has more cells than the header.
pub(super) struct Row<'a, const N: usize> {
    pub cells: [&'a str; N],
    pub is_too_long: bool,
}

/// Gives `take` each row below the header that has `columns`, and returns their number. If `take`
/// refuses a row, the error names its line.
pub(super) fn each_row<const N: usize>(
    text: &Text,
    columns: [&str; N],
    mut take: impl FnMut(Row<N>) -> std::result::Result<(), String>,
) -> Result<usize> {
    let mut rest = text.content.as_str();
    for (line, number) in text.content.split_inclusive('\n').zip(1..=HEADER_LINES) {
        rest = &rest[line.len()..];
        let header = DELIMITERS
            .into_iter()
            .find_map(|delimiter| Header::parse(line, delimiter, columns));
        let Some(header) = header else { continue };

        let mut reader = reader(rest, header.delimiter);
        let (mut record, mut rows) = (csv::StringRecord::new(), 0);
        loop {
            let read = reader.read_record(&mut record);
            let line = number + reader.position().line() as usize - 1;
            if !read.map_err(|cause| text.malformed(line, &cause.to_string()))? {
                return Ok(rows);
            }
            // A quote that is never closed would swallow the rows after it.
            if record.as_slice().contains('\n') {
                let line = number + record.position().map_or(1, csv::Position::line) as usize;
                return Err(text.malformed(line, "a quoted cell goes on past the end of the line"));
            }
            if record.iter().any(|cell| !clean(cell).is_empty()) {
                rows += 1;
                take(header.row(&record)).map_err(|cause| text.malformed(line, &cause))?;
            }
        }
    }
    let cause = format!("no header has the columns {}", columns.join(","));
    Err(text.malformed(1, &cause))
}

/// Parses a whole number, to which a spreadsheet may have added decimals. `1.000` is refused,
/// because it could mean one or a thousand.
pub(super) fn number(cell: &str, column: &str) -> std::result::Result<u32, String> {
    let digits = match cell.split_once(['.', ',']) {
        Some((digits, "0" | "00")) => digits,
        _ => cell,
    };
    digits
        .parse()
        .map_err(|_| format!("{column} is '{cell}', which is not a plain whole number"))
}

struct Header<const N: usize> {
    delimiter: u8,
    positions: [usize; N],
    width: usize,
}

impl<const N: usize> Header<N> {
    fn parse(line: &str, delimiter: u8, columns: [&str; N]) -> Option<Self> {
        if !line.as_bytes().contains(&delimiter) || !line.contains(char::is_alphabetic) {
            return None;
        }
        let record = reader(line, delimiter).records().next()?.ok()?;
        let names: Vec<String> = record.iter().map(letters).collect();
        let mut positions = [0; N];
        for (position, column) in positions.iter_mut().zip(columns.map(letters)) {
            *position = names.iter().position(|name| *name == column)?;
        }
        Some(Self {
            delimiter,
            positions,
            width: names.iter().rposition(|name| !name.is_empty())? + 1,
        })
    }

    fn row<'a>(&self, record: &'a csv::StringRecord) -> Row<'a, N> {
        let mut beyond = record.iter().skip(self.width);
        Row {
            cells: self.positions.map(|at| record.get(at).map_or("", clean)),
            is_too_long: beyond.any(|cell| !clean(cell).is_empty()),
        }
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

fn clean(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"')
}

fn letters(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}
