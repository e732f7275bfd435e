//! Stored outcomes of executed pairs, keyed by mutant id and test name, so that they outlive any
//! change to the features. `docs/manual/training.md` describes the format.

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::files;
use witness_results::matrix::Outcome;

const HEADER: &str = "witness-labels";
const VERSION: u32 = 1;
const LETTERS: [char; 4] = ['p', 'f', 'e', 't'];
/// Unzipped.
const MAX_MEGABYTES: u64 = 128;
/// Each is a test or a mutant.
const MAX_LINES: usize = 2_000_000;

#[derive(Default, PartialEq, Debug)]
pub struct Labels {
    /// Tests are numbered as they come.
    numbers: BTreeMap<String, u32>,
    outcomes: BTreeMap<String, BTreeMap<u32, Outcome>>,
}

impl Labels {
    pub fn insert(&mut self, mutant: &str, test: &str, outcome: Outcome) {
        let number = self.number(test);
        self.outcomes
            .entry(mutant.to_owned())
            .or_default()
            .insert(number, outcome);
    }

    pub fn get(&self, mutant: &str, test: &str) -> Option<Outcome> {
        self.outcomes
            .get(mutant)?
            .get(self.numbers.get(test)?)
            .copied()
    }

    /// Whether some test killed the mutant, if any ran.
    pub fn is_killed(&self, mutant: &str) -> Option<bool> {
        self.outcomes
            .get(mutant)
            .map(|row| row.values().any(|outcome| outcome.kills()))
    }

    pub fn remove_test(&mut self, test: &str) {
        if let Some(number) = self.numbers.get(test) {
            self.outcomes
                .values_mut()
                .for_each(|row| _ = row.remove(number));
        }
    }

    pub fn pairs(&self) -> usize {
        self.outcomes.values().map(BTreeMap::len).sum()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).reading(path)?;
        let unzipped = files::take_at_most(GzDecoder::new(file), MAX_MEGABYTES);
        let text = match unzipped {
            Ok(bytes) => String::from_utf8(bytes).map_err(|_| "it is not text".to_owned()),
            Err(cause) if cause.kind() == std::io::ErrorKind::FileTooLarge => {
                Err(cause.to_string())
            }
            Err(cause) => Err(format!("it is damaged ({cause})")),
        };
        text.and_then(|text| Self::parse(&text)).map_err(|cause| {
            Error::new(ErrorKind::Setup, format!("The labels in {} cannot be read: {cause}. Restore the file, or delete it to run the pairs again.", path.display()))
        })
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        // Tests are renumbered in name order, so the same labels always give the same file.
        let mut ranks = vec![0; self.numbers.len()];
        self.numbers
            .values()
            .zip(0..)
            .for_each(|(number, rank)| ranks[*number as usize] = rank);
        let mut text = format!("{HEADER} {VERSION} {}\n", self.numbers.len());
        text.extend(
            self.numbers
                .keys()
                .map(|test| format!("{}\n", test.replace('\n', " "))),
        );
        for (mutant, row) in &self.outcomes {
            text += mutant;
            text.push(' ');
            let mut previous = 0;
            for (rank, outcome) in row
                .iter()
                .map(|(test, outcome)| (ranks[*test as usize], *outcome))
                .collect::<BTreeMap<u32, _>>()
            {
                text += &format!("{}{}", rank - previous, LETTERS[outcome as usize]);
                previous = rank;
            }
            text.push('\n');
        }
        let mut zipped = GzEncoder::new(Vec::new(), Compression::best());
        let bytes = zipped
            .write_all(text.as_bytes())
            .and_then(|()| zipped.finish());
        files::write_durably(path, &bytes.writing(path)?)
    }

    fn parse(text: &str) -> std::result::Result<Self, String> {
        if text.lines().nth(MAX_LINES).is_some() {
            return Err(format!("it has more than the limit of {MAX_LINES} lines"));
        }
        let mut lines = text.lines().zip(1..);
        let header: Vec<&str> = lines
            .next()
            .map_or("", |(line, _)| line)
            .splitn(4, ' ')
            .collect();
        let count: usize = match header[..] {
            [HEADER, version, count] if version == VERSION.to_string() => {
                count.parse().map_err(|_| "line 1 is malformed")?
            }
            [HEADER, version, ..] => {
                return Err(format!(
                    "it has format {version}, and this WITNESS reads format {VERSION}"
                ));
            }
            _ => return Err("it is not a file of labels".into()),
        };
        let mut labels = Self::default();
        lines
            .by_ref()
            .take(count)
            .for_each(|(test, _)| _ = labels.number(test));
        // Rows go by the tests' places, so they would name the wrong ones.
        if labels.numbers.len() != count {
            return Err(format!("it does not list {count} different tests"));
        }
        for (line, number) in lines {
            let row = line
                .split_once(' ')
                .and_then(|(mutant, row)| Some((mutant.to_owned(), parse_row(row, count)?)));
            labels
                .outcomes
                .extend([row.ok_or_else(|| format!("line {number} is malformed"))?]);
        }
        Ok(labels)
    }

    fn number(&mut self, test: &str) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry(test.to_owned()).or_insert(next)
    }
}

fn parse_row(row: &str, tests: usize) -> Option<BTreeMap<u32, Outcome>> {
    let mut test = 0u32;
    let entry = |entry: &str| {
        let (outcome, gap) = LETTERS
            .iter()
            .zip(Outcome::ALL)
            .find_map(|(letter, outcome)| Some((outcome, entry.strip_suffix(*letter)?)))?;
        test = test
            .checked_add(gap.parse().ok()?)
            .filter(|test| (*test as usize) < tests)?;
        Some((test, outcome))
    };
    // `collect` would first hold every entry, however often a test is repeated.
    let mut outcomes = BTreeMap::new();
    for entry in row.split_inclusive(LETTERS).map(entry) {
        outcomes.extend([entry?]);
    }
    Some(outcomes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn format_1_stays_readable() {
        let labels =
            Labels::parse("witness-labels 1 3\nA#a\nA#b\nB#c\nm1 0p2t\nm2 1f1e\n").unwrap();
        assert_eq!(labels.pairs(), 4);
        assert_eq!(labels.get("m1", "B#c"), Some(Outcome::Timeout));
        assert_eq!(labels.get("m2", "B#c"), Some(Outcome::Exception));
        assert_eq!(labels.get("m1", "A#b"), None);
    }

    #[test]
    fn what_is_written_is_read_back_and_damage_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("x.labels.gz");
        let mut labels = Labels::default();
        labels.insert("m2", "Z#z", Outcome::Fail);
        labels.insert("m2", "A#é", Outcome::Pass);
        labels.write(&path).unwrap();
        let read = Labels::read(&path).unwrap();
        assert_eq!(
            (read.pairs(), read.get("m2", "Z#z"), read.get("m2", "A#é")),
            (2, Some(Outcome::Fail), Some(Outcome::Pass))
        );

        let bytes = std::fs::read(&path).unwrap();
        std::fs::write(&path, &bytes[..bytes.len() - 3]).unwrap();
        assert!(
            Labels::read(&path)
                .unwrap_err()
                .message
                .contains("x.labels.gz cannot be read: it is damaged")
        );
    }

    #[test]
    fn a_malformed_line_or_a_newer_format_is_refused() {
        assert_eq!(
            Labels::parse("witness-labels 1 1\nA#a\nm1 1p\n").unwrap_err(),
            "line 3 is malformed"
        );
        assert_eq!(
            Labels::parse("witness-labels 1 3\nA#a\nA#a\nA#b\nm1 1p\n").unwrap_err(),
            "it does not list 3 different tests"
        );
        assert!(
            Labels::parse("witness-labels 2 0\n")
                .unwrap_err()
                .contains("format 2")
        );
    }
}
