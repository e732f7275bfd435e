//! The reports that the `outputFormats` option chooses among.

use witness_base::error::{Result, bail};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Format {
    Csv,
    Html,
    Json,
    Xml,
    Sarif,
    Markdown,
}

const NAMES: [(&str, Format); 6] = [
    ("CSV", Format::Csv),
    ("HTML", Format::Html),
    ("JSON", Format::Json),
    ("XML", Format::Xml),
    ("SARIF", Format::Sarif),
    ("MARKDOWN", Format::Markdown),
];

impl Format {
    /// No names means all.
    pub fn parse_all(names: &[String]) -> Result<Vec<Self>> {
        if names.is_empty() {
            return Ok(NAMES.map(|(_, format)| format).to_vec());
        }
        let parse = |name: &String| match NAMES
            .iter()
            .find(|known| known.0.eq_ignore_ascii_case(name))
        {
            Some((_, format)) => Ok(*format),
            None => bail!(
                InvalidOption,
                "Option outputFormats has '{name}'. Use any of {}.",
                NAMES.map(|(name, _)| name).join(", ")
            ),
        };
        let chosen: Vec<Self> = names.iter().map(parse).collect::<Result<_>>()?;
        // Each once, since they are written side by side.
        let all = NAMES.iter().map(|(_, format)| *format);
        Ok(all.filter(|format| chosen.contains(format)).collect())
    }
}
