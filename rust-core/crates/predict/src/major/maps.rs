//! Reads Major's `testMap.csv`, `covMap.csv` and `killMap.csv`.

use super::table::{self, Row};
use super::text::{self, Text};
use std::collections::BTreeMap;
use std::path::Path;
use witness_base::error::{Result, bail};
use witness_results::matrix::Outcome;

const REMEDY: &str = "Run Major's analysis with exportCovMap=\"true\", exportKillMap=\"true\" and sort=\"sort_methods\" (testOrder in Major 3), and put its files beside mutants.log";
const TEST: &str = "TestNo";
const MUTANT: &str = "MutantNo";
const REASON: &str = "[FAIL | TIME | EXC]";

pub(super) struct Maps {
    /// The tests' names, by Major's numbers for them.
    pub tests: BTreeMap<u32, String>,
    /// The outcomes, by Major's numbers of the test and the mutant. A pair passed if it is covered
    /// and not killed.
    pub outcomes: BTreeMap<(u32, u32), Outcome>,
}

impl Maps {
    pub(super) fn read(folder: &Path) -> Result<Self> {
        let read = |name| Text::read(folder, name, REMEDY);
        Self::parse(
            &read("testMap.csv")?,
            &read("covMap.csv")?,
            &read("killMap.csv")?,
        )
    }

    pub(super) fn parse(names: &Text, covered: &Text, killed: &Text) -> Result<Self> {
        let (mut tests, mut outcomes) = (BTreeMap::new(), BTreeMap::new());
        let lines = names.content.lines().filter(|line| !line.is_empty());
        names.check_count(lines.count().saturating_sub(1), "tests")?;
        // A comma in a name ends the cell early, but only among the parameters, which are not used.
        let named = table::each_row(names, [TEST, "TestName"], |row| {
            let [number, name] = row.cells;
            let number = table::number(number, TEST)?;
            name.split(['[', ']'])
                .take(2)
                .try_for_each(text::check_name)?;
            match tests.insert(number, name.to_owned()) {
                _ if name.is_empty() => Err("the test has no name".into()),
                Some(other) if other != name => Err(format!("test {number} is also {other}")),
                _ => Ok(()),
            }
        })?;
        if !tests.is_empty() && !tests.values().any(|name| name.contains('[')) {
            bail!(
                Setup,
                "{} names test classes, so a kill cannot be traced to a test method. {REMEDY}.",
                names.path.display()
            );
        }
        let covering = table::each_row(covered, [TEST, MUTANT], |row| {
            outcomes.insert(pair(&row)?, Outcome::Pass);
            Ok(())
        })?;
        let killing = table::each_row(killed, [TEST, MUTANT, REASON], |row| {
            outcomes.insert(pair(&row)?, reason(row.cells[2])?);
            Ok(())
        })?;
        // Labels from the other files alone would be all passes, or all kills.
        for (text, rows) in [(names, named), (covered, covering), (killed, killing)] {
            if rows == 0 {
                bail!(Setup, "{} has no rows. {REMEDY}.", text.path.display());
            }
        }
        Ok(Self { tests, outcomes })
    }
}

fn pair<const N: usize>(row: &Row<N>) -> std::result::Result<(u32, u32), String> {
    if row.is_too_long {
        return Err("it has more cells than the header".into());
    }
    Ok((
        table::number(row.cells[0], TEST)?,
        table::number(row.cells[1], MUTANT)?,
    ))
}

fn reason(cell: &str) -> std::result::Result<Outcome, String> {
    match cell.to_uppercase().as_str() {
        "FAIL" => Ok(Outcome::Fail),
        "EXC" => Ok(Outcome::Exception),
        "TIME" => Ok(Outcome::Timeout),
        _ => Err(format!("the reason is '{cell}', not FAIL, TIME or EXC")),
    }
}
