//! Writes `index.html`, a single file that holds its data, its script and its libraries, and loads
//! nothing. The script builds the page from text nodes, so text from the user's project is never
//! read as markup.
//!
//! The scripts are shipped in every page as they are, comments included.

mod by_test;
mod data;
mod picture;

use super::Report;
use std::io::{self, Write};
use witness_base::error::Result;
use witness_base::files;

const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 6] = [
    include_str!("model.js"),
    include_str!("widgets.js"),
    include_str!("charts.js"),
    include_str!("source.js"),
    include_str!("views.js"),
    include_str!("main.js"),
];
const HEAD: &str = include_str!("head.html");

pub(crate) fn write(report: &Report) -> Result<()> {
    let bundled = |names: &[&str]| -> Result<Vec<u8>> {
        let files = names.iter().map(|name| report.host.resource(name));
        Ok(files.collect::<Result<Vec<_>>>()?.join(&b'\n'))
    };
    let licences = bundled(&["prism/LICENSE", "uplot/LICENSE"])?;
    let library_style = bundled(&["uplot/uPlot.min.css"])?;
    let libraries = bundled(&[
        "prism/prism-core.min.js",
        "prism/prism-clike.min.js",
        "prism/prism-java.min.js",
        "uplot/uPlot.iife.min.js",
    ])?;
    files::write_with(&report.path("index.html"), |out| {
        let parts: [&[u8]; 8] = [
            HEAD.as_bytes(),
            b"<!-- This page includes Prism and uPlot, under these licences.\n\n",
            &licences,
            b"-->\n<style>",
            &library_style,
            STYLE.as_bytes(),
            b"</style>\n<body><noscript>This report needs JavaScript.</noscript>\n",
            b"<script type=\"application/json\" id=\"data\">",
        ];
        parts.iter().try_for_each(|part| out.write_all(part))?;
        data::write(report, InScript(out))?;
        out.write_all(b"</script>\n<script>window.Prism = { manual: true };\n")?;
        out.write_all(&libraries)?;
        writeln!(
            out,
            "</script>\n<script>\n'use strict';\n{}</script>",
            SCRIPTS.concat()
        )
    })
}

/// Escapes JSON for a script element, where only `<` could start markup. JSON has that character
/// only in strings, so a Unicode escape can always replace it.
struct InScript<'a>(&'a mut dyn Write);

impl Write for InScript<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (number, piece) in bytes.split(|byte| *byte == b'<').enumerate() {
            if number > 0 {
                self.0.write_all(b"\\u003c")?;
            }
            self.0.write_all(piece)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
