//! Source text as javac reads it, in whatever encoding the build declares.

use crate::host::{Host, Job, Step};
use crate::java_data::Reader;
use crate::project::Project;
use witness_base::error::{FileContext, Result};
use witness_base::files;

/// Decodes the files' contents. As in Java's `Source`, a byte order mark is dropped and a lone
/// carriage return becomes a line feed. Java decodes whatever is not UTF-8, through scratch files in
/// the work directory of `tested`.
pub fn decode(
    contents: &[Vec<u8>],
    encoding: &str,
    tested: &Project,
    host: &dyn Host,
) -> Result<Vec<String>> {
    let is_plain = |bytes: &Vec<u8>| match encoding {
        "" | "UTF-8" => true,
        "US-ASCII" | "ISO-8859-1" | "windows-1252" => bytes.is_ascii(),
        _ => bytes.is_empty(),
    };
    let foreign: Vec<&Vec<u8>> = contents.iter().filter(|bytes| !is_plain(bytes)).collect();
    let mut decoded = by_java(&foreign, encoding, tested, host)?.into_iter();
    let text = |bytes: &Vec<u8>| {
        if is_plain(bytes) {
            normalised(&String::from_utf8_lossy(bytes))
        } else {
            decoded.next().unwrap_or_default()
        }
    };
    Ok(contents.iter().map(text).collect())
}

fn by_java(
    contents: &[&Vec<u8>],
    encoding: &str,
    tested: &Project,
    host: &dyn Host,
) -> Result<Vec<String>> {
    if contents.is_empty() {
        return Ok(Vec::new());
    }
    let folder = tempfile::tempdir_in(&tested.work_directory).writing(&tested.work_directory)?;
    let job = Job {
        step: Step::Decode,
        files: (0..contents.len())
            .map(|number| folder.path().join(number.to_string()))
            .collect(),
        encoding: encoding.to_owned(),
        output: folder.path().join("texts"),
        ..Job::default()
    };
    for (path, bytes) in job.files.iter().zip(contents) {
        files::write(path, bytes)?;
    }
    host.javac(&job)?;
    let bytes = std::fs::read(&job.output).reading(&job.output)?;
    let mut reader = Reader(&bytes);
    let texts: Option<Vec<String>> = contents
        .iter()
        .map(|_| reader.text().map(str::to_owned))
        .collect();
    texts.ok_or("it is cut short").reading(&job.output)
}

fn normalised(text: &str) -> String {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let lines: Vec<String> = text
        .split("\r\n")
        .map(|line| line.replace('\r', "\n"))
        .collect();
    lines.join("\r\n")
}
