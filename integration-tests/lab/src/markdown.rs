//! Tables for the console and for the accuracy page.

/// `header` has a bar between its cells.
pub(crate) fn table(header: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = "---|".repeat(header.split('|').count());
    let rows: String = rows
        .into_iter()
        .map(|cells| format!("\n| {} |", cells.join(" | ")))
        .collect();
    format!("| {header} |\n|{rule}{rows}")
}
