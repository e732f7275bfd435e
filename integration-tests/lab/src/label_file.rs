//! Stored outcomes of executed pairs, keyed by mutant id and test name, so that they outlive any
//! change to the features. `docs/internals/training.md` describes the format.

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::files;
use witness_predict::major::Imported;
use witness_probe::Analysis;
use witness_results::matrix::Outcome;

const HEADER: &str = "witness-labels";
const VERSION: u32 = 1;
/// The letter for each outcome, in the order of [`Outcome::ALL`].
const LETTERS: [char; 4] = ['p', 'f', 'e', 't'];
/// The limit on the size of the unzipped text.
const MAX_MEGABYTES: u64 = 128;
/// The limit on the lines of the text, which has one for each test and each mutant.
const MAX_LINES: usize = 2_000_000;

#[derive(Default, PartialEq, Debug)]
pub(crate) struct Labels {
    /// The number of each test, given in the order in which the tests were first inserted.
    numbers: BTreeMap<String, u32>,
    /// The outcomes by the id of the mutant and the number of the test.
    outcomes: BTreeMap<String, BTreeMap<u32, Outcome>>,
}

impl Labels {
    /// Stores the outcomes that were imported from Major under the names of their mutants and tests.
    pub(crate) fn of_major(imported: &Imported, analysis: &Analysis) -> Self {
        let mut labels = Self::default();
        for (&(mutant, test), &outcome) in &imported.outcomes {
            let test = analysis.probed.tests[test as usize].id();
            labels.insert(&analysis.mutation.mutants[mutant].id, &test, outcome);
        }
        labels
    }

    pub(crate) fn insert(&mut self, mutant: &str, test: &str, outcome: Outcome) {
        let number = self.number(test);
        self.outcomes
            .entry(mutant.to_owned())
            .or_default()
            .insert(number, outcome);
    }

    pub(crate) fn get(&self, mutant: &str, test: &str) -> Option<Outcome> {
        self.outcomes
            .get(mutant)?
            .get(self.numbers.get(test)?)
            .copied()
    }

    /// Whether some test killed the mutant, if any ran.
    pub(crate) fn is_killed(&self, mutant: &str) -> Option<bool> {
        self.outcomes
            .get(mutant)
            .map(|row| row.values().any(|outcome| outcome.kills()))
    }

    pub(crate) fn remove_test(&mut self, test: &str) {
        if let Some(number) = self.numbers.get(test) {
            self.outcomes
                .values_mut()
                .for_each(|row| _ = row.remove(number));
        }
    }

    pub(crate) fn pairs(&self) -> usize {
        self.outcomes.values().map(BTreeMap::len).sum()
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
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

    pub(crate) fn write(&self, path: &Path) -> Result<()> {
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
        // Outcomes refer to tests by position, so a repeated name would shift them to other tests.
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
