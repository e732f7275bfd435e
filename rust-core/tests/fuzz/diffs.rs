//! Feeds the line diff and the search for renamed files with damaged and very large sources.

use crate::caps::Caps;
use crate::damage;
use witness_base::source::SourceFile;
use witness_changes::{self as change, Outline};

const OLD: &str = "package p;\nimport java.util.List;\n/** A sum. */\nclass A {\n  int add(int a, int b) {\n    return a + b; // é\n  }\n\n  String text() {\n    return \"\"\"\n      x\"\"\";\n  }\n}\n";

fn file(path: String, text: String) -> SourceFile {
    SourceFile {
        path,
        text,
        is_test: false,
    }
}

fn lines(text: &str) -> Vec<String> {
    let plain = text.replace("\r\n", "\n").replace('\r', "\n");
    plain.lines().map(str::to_owned).collect()
}

#[test]
fn the_hunks_of_any_edit_turn_the_old_lines_into_the_new() {
    damage::fuzz(&Caps::take(), OLD.as_bytes(), |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let (mut patched, new, hunks) = (lines(OLD), lines(&text), change::hunks(OLD, &text));
        let from_zero =
            |lines: &std::ops::Range<u32>| lines.start as usize - 1..lines.end as usize - 1;
        let (outline, old_end) = (Outline::new(&text), patched.len() as u32 + 1);
        for hunk in hunks.iter().rev() {
            patched.splice(from_zero(&hunk.old), new[from_zero(&hunk.new)].to_vec());
        }
        assert_eq!(patched, new);
        for line in outline.code_in(1..new.len() as u32 + 1) {
            assert!(change::to_old(&hunks, &(line..line + 1)).end <= old_end);
        }
        let renamed = [file("B.java".into(), text.to_string())];
        change::between(&[file("A.java".into(), OLD.into())], &renamed).len() == 1
    });
}

#[test]
fn thousands_of_moved_files_are_all_traced() {
    let caps = Caps::take();
    let sources = |root: &str| -> Vec<SourceFile> {
        let text = |n| {
            (0..100)
                .map(|line| format!("@Override\nint f{line}x{n};\n"))
                .collect()
        };
        (0..2500)
            .map(|n| file(format!("{root}/A{n}.java"), text(n)))
            .collect()
    };
    let (old, new) = (sources("src"), sources("main"));
    let changes = caps.within(128, || change::between(&old, &new));
    assert_eq!(changes.len(), old.len());
    assert!(changes.iter().all(|change| change.old == change.new));
}

#[test]
fn a_long_file_in_reverse_does_not_hang() {
    let caps = Caps::take();
    let lines: Vec<String> = (0..100_000).map(|n| format!("int f{n};\n")).collect();
    let (old, new): (String, String) = (lines.concat(), lines.into_iter().rev().collect());
    let hunks = caps.within(64, || change::hunks(&old, &new));
    assert!(hunks.iter().map(|hunk| hunk.new.len()).sum::<usize>() >= 99_999);
}
