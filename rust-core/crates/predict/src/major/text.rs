//! Reads one of Major's files as text, whatever encoding and line endings it was saved with.

use std::path::{Path, PathBuf};
use witness_base::error::{Error, ErrorKind, FileContext, Result, bail};
use witness_base::files;

const MAX_MEGABYTES: u64 = 256;
const MAX_LINE_BYTES: usize = 1 << 20;
/// The limit on the number of mutants, and on that of tests.
const MAX_ITEMS: usize = 2_000_000;
/// The row limits of spreadsheets. They drop any further rows, and a lost kill would read as a pass.
const SHEET_ROWS: [usize; 2] = [1 << 16, 1 << 20];
const SMALLER: &str = "Run Major on fewer classes at a time, and name each run's folder";

pub(super) struct Text {
    pub path: PathBuf,
    /// The text, in which every line ends in `\n`.
    pub content: String,
}

impl Text {
    /// `remedy` says how to have Major write the file.
    pub(super) fn read(folder: &Path, name: &str, remedy: &str) -> Result<Self> {
        if !folder.is_dir() {
            bail!(
                Setup,
                "{} is not a folder. Name the folder that holds Major's mutants.log, testMap.csv, covMap.csv and killMap.csv.",
                folder.display()
            );
        }
        let Some(path) = find(folder, name) else {
            bail!(
                Setup,
                "{} is missing. {remedy}.",
                folder.join(name).display()
            );
        };
        let bytes = match files::read_at_most(&path, MAX_MEGABYTES) {
            Err(cause) if cause.kind() == std::io::ErrorKind::FileTooLarge => {
                bail!(
                    Setup,
                    "{} is too large: {cause}. {SMALLER}.",
                    path.display()
                )
            }
            bytes => bytes.reading(&path)?,
        };
        if let [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] = bytes[..] {
            bail!(
                Setup,
                "{} is a workbook or an archive. Save it as CSV in UTF-8, or restore the file as Major wrote it.",
                path.display()
            );
        }
        let text = Self::decode(path, &bytes);
        text.check_lines().map(|()| text)
    }

    /// Decodes UTF-16 or UTF-8. Major escapes all code that is not ASCII, so any other encoding can
    /// spoil only a name, which [`check_name`] notices.
    pub(super) fn decode(path: PathBuf, bytes: &[u8]) -> Self {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
            String::from_utf16_lossy(&units)
        };
        let text = match bytes {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
            _ => String::from_utf8_lossy(bytes).into_owned(),
        };
        let content = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}')
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        Self {
            path,
            content: content + "\n",
        }
    }

    fn check_lines(&self) -> Result<()> {
        let mut count = 0;
        for line in self.content[..self.content.len() - 1].lines() {
            count += 1;
            if line.len() > MAX_LINE_BYTES {
                return Err(self.malformed(count, "it is longer than the limit of 1 MB"));
            }
        }
        if SHEET_ROWS.contains(&count) {
            bail!(
                Setup,
                "{} has exactly {count} lines, which is where a spreadsheet cuts a file off. Restore the file as Major wrote it, or add an empty line if it is whole.",
                self.path.display()
            );
        }
        Ok(())
    }

    /// Refuses the file if the `count` of mutants or tests read so far is past the limit.
    pub(super) fn check_count(&self, count: usize, noun: &str) -> Result<()> {
        if count > MAX_ITEMS {
            bail!(
                Setup,
                "{} is too large: it holds more than the limit of {MAX_ITEMS} {noun}. {SMALLER}.",
                self.path.display()
            );
        }
        Ok(())
    }

    pub(super) fn malformed(&self, line: usize, cause: &str) -> Error {
        Error::new(
            ErrorKind::Setup,
            format!(
                "Line {line} of {} is malformed: {cause}. Correct it, or restore the file as Major wrote it.",
                self.path.display()
            ),
        )
    }
}

/// Refuses the name of a class or method that was saved in a code page, since it would match nothing.
pub(super) fn check_name(name: &str) -> std::result::Result<(), String> {
    if name.contains(char::REPLACEMENT_CHARACTER) {
        return Err(format!("the name '{name}' was not saved as UTF-8"));
    }
    Ok(())
}

/// Finds a file in any letter case, since it may come from a file system that ignores case.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = Some(folder.join(name)).filter(|path| path.exists());
    exact.or_else(|| {
        let entries = std::fs::read_dir(folder).ok()?.flatten();
        let alike = entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name));
        alike.map(|entry| entry.path()).min()
    })
}
