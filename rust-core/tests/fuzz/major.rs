//! Damaged and oversized files of Major's results.

use crate::blank;
use crate::caps::Caps;
use crate::damage;
use crate::sparse_file;
use tempfile::TempDir;
use witness_base::error::Result;
use witness_mutate::Mutant;
use witness_mutate::Operator;
use witness_predict::major::{self, Imported};
use witness_probe::Analysis;
use witness_probe::Test;

const LOG: &str = r#"1:AOR:+(int,int):-(int,int):p.A@add(int,int):3:a + b |==> a - b
2:COR:f(":x:9:"):TRUE:p.A@g(java.util.Map<K, V>):4:f(":x:9:") |==> false
3:LVR:POS:0:p.A$1:5:120:0x1F + 2.5f + '\u00e9' |==> 0
4:COR:&&(boolean,boolean):LHS(boolean,boolean):p.A@f():6:g(new R(){...) |==> g(new R(){
    int n = 010;
})
"#;
const FILES: [(&str, &str); 4] = [
    ("mutants.log", LOG),
    (
        "testMap.csv",
        "TestNo,TestName\n1,p.ATest[adds[0: 1, 2]]\n2,\"p.ATest[adds]\"\n",
    ),
    ("covMap.csv", "TestNo,MutantNo\n1,1\n2,1\n1,2\n2,3\n1,4\n"),
    (
        "killMap.csv",
        "TestNo;MutantNo;[FAIL | TIME | EXC]\n1;1;EXC\n2;3;FAIL\n1;4;TIME\n",
    ),
];

fn sample() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn import(folder: &TempDir) -> Result<Imported> {
    let mut analysis = Analysis::default();
    analysis.mutation.mutants.push(Mutant {
        operator: Operator::named("AOR").unwrap(),
        class: "p.A".into(),
        line: 3,
        end_line: 3,
        before: "a + b".into(),
        after: "a - b".into(),
        ..blank()
    });
    analysis.probed.tests.push(Test {
        class: "p.ATest".into(),
        method: "adds".into(),
        ..Test::default()
    });
    // A log with no records gives the coverage of one site that nothing reaches.
    let no_records = witness_probe::read_log(b"E\0\0\0\0\0\0\0\0", &blank(), 1);
    analysis.probed.coverage = no_records.unwrap().1;
    major::import(folder.path(), &analysis)
}

#[test]
fn each_file_damaged() {
    let caps = Caps::take();
    assert_eq!(import(&sample()).unwrap().outcomes.len(), 1);
    for (name, text) in FILES {
        let folder = sample();
        damage::fuzz(&caps, text.as_bytes(), |bytes| {
            std::fs::write(folder.path().join(name), bytes).unwrap();
            import(&folder)
                .inspect(|found| assert!(found.outcomes.len() <= found.rows.matched))
                .inspect_err(|error| assert!(error.message.contains(name), "{error}"))
                .is_ok()
        });
    }
}

#[test]
fn files_past_a_limit_are_refused_by_name() {
    let caps = Caps::take();
    let refuses = |folder: &TempDir, megabytes, name: &str, cause: &str| {
        let error = caps
            .within(megabytes, || import(folder))
            .unwrap_err()
            .message;
        assert!(error.contains(name) && error.contains(cause), "{error}");
    };
    for (name, _) in FILES {
        let folder = sample();
        sparse_file(&folder.path().join(name), 257);
        refuses(&folder, 8, name, "limit of 256 MB");
    }
    for (name, piece, times, cause) in [
        ("mutants.log", "x", 2 << 20, "limit of 1 MB"),
        ("testMap.csv", "1,a\n", 2_000_002, "limit of 2000000 tests"),
        ("killMap.csv", "1,1,FAIL\n", 1_000_000, "no header"),
    ] {
        let folder = sample();
        std::fs::write(folder.path().join(name), piece.repeat(times)).unwrap();
        refuses(&folder, 64, name, cause);
    }
}

#[test]
fn long_lines_of_unclosed_tokens_do_not_hang() {
    let caps = Caps::take();
    let folder = sample();
    for piece in ["/* ", "\"\\", "'\\", "{"] {
        let log = format!("1:LVR:0:POS:p.A:3:0 |==> {}", piece.repeat(300_000));
        std::fs::write(folder.path().join("mutants.log"), log).unwrap();
        let imported = caps.within(32, || import(&folder)).unwrap();
        assert_eq!(imported.mutants.unmatched, 1);
    }
}
