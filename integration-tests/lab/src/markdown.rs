//! Formats tables for the console and for the accuracy page.

/// Formats a Markdown table. The cells of `header` are separated by bars.
pub(crate) fn table(header: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = "---|".repeat(header.split('|').count());
    let rows: String = rows
        .into_iter()
        .map(|cells| format!("\n| {} |", cells.join(" | ")))
        .collect();
    format!("| {header} |\n|{rule}{rows}")
}
