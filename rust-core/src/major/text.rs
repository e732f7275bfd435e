//! One of Major's files as text, however it was saved.

use crate::error::{Error, FileContext, Result, bail};
use std::path::{Path, PathBuf};

pub struct Text {
    pub path: PathBuf,
    /// Every line ends in `\n`.
    pub content: String,
}

impl Text {
    /// `remedy` says how to have Major write the file.
    pub fn read(folder: &Path, name: &str, remedy: &str) -> Result<Self> {
        if !folder.is_dir() {
            bail!(
                "{} is not a folder. Name the folder that holds Major's mutants.log, testMap.csv, covMap.csv and killMap.csv.",
                folder.display()
            );
        }
        let path = folder.join(name);
        if !path.exists() {
            bail!("{} is missing. {remedy}.", path.display());
        }
        let bytes = std::fs::read(&path).reading(&path)?;
        Ok(Self::decode(path, &bytes))
    }

    /// Major escapes what is not ASCII in code, so an unmarked code page can only spoil a name,
    /// which then matches nothing and is counted.
    pub fn decode(path: PathBuf, bytes: &[u8]) -> Self {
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

    pub fn malformed(&self, line: usize, cause: &str) -> Error {
        Error(format!(
            "Line {line} of {} is malformed: {cause}. Correct it, or restore the file as Major wrote it.",
            self.path.display()
        ))
    }
}
