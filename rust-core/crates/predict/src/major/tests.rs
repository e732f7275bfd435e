use super::text::Text;
use super::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use witness_mutate::Operator;

const LOG: &str = "\
1:AOR:+(int,int):-(int,int):p.A@add(int,int):3:a + b |==> a - b
2:AOR:+(int,int):*(int,int):p.A@add(int,int):3:a + b |==> a * b
";
const NAMES: &str = "\
TestNo,TestName
1,p.ATest[adds[0: 1, 2]]
2,p.ATest[adds[1: \"x\" (y)]]
3,p.ATest[zero]
4,p.ATest[gone]
";
const COVERED: &str = "TestNo,MutantNo\n1,1\n2,1\n3,1\n4,1\n1,2\n3,9\n";
const KILLED: &str = "TestNo,MutantNo,[FAIL | TIME | EXC]\n1,1,EXC\n4,1,FAIL\n";
const FILES: [(&str, &str); 4] = [
    ("mutants.log", LOG),
    ("testMap.csv", NAMES),
    ("covMap.csv", COVERED),
    ("killMap.csv", KILLED),
];

/// Imports the sample with one file replaced, or removed.
fn import_with(file: &str, bytes: Option<&[u8]>) -> Result<Imported> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        let sample = Some(text.as_bytes());
        if let Some(bytes) = if name == file { bytes } else { sample } {
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }
    }
    let test = |method: &str| Test {
        class: "p.ATest".into(),
        method: method.into(),
        ..Test::default()
    };
    let tests = [test("adds"), test("zero")];
    join(folder.path(), &[Mutant::example()], &tests, |_| Vec::new())
}

fn parse(log: &str) -> Vec<records::Record> {
    records::parse(&Text::decode("mutants.log".into(), log.as_bytes())).unwrap()
}

fn ours(operator: Operator, column: u32, before: &str, after: &str) -> Mutant {
    Mutant {
        operator,
        column,
        end_column: column + before.len() as u32,
        before: before.into(),
        after: after.into(),
        ..Mutant::example()
    }
}

fn matches(log: &str, ours: &[Mutant]) -> Vec<(u32, usize)> {
    matching::mutants(&parse(log), ours).into_iter().collect()
}

#[test]
fn rows_become_labels_and_the_rest_are_counted() {
    let imported = import_with("", None).unwrap();
    let label = |test| imported.outcomes.get(&(0, test)).copied();
    assert_eq!(label(0), Some(Outcome::Exception));
    assert_eq!(label(1), Some(Outcome::Pass));
    assert_eq!(imported.outcomes.len(), 2);
    assert_eq!(imported.unmatched_tests, ["p.ATest[gone]"]);
    assert_eq!(imported.unmatched_mutants, [LOG.lines().nth(1).unwrap()]);
    let line = imported.to_string();
    assert!(line.ends_with(": matched 1 of 2 mutants, 3 of 4 tests and 3 of 6 rows"));
}

#[test]
fn results_of_other_sources_match_nothing_and_say_so() {
    let moved = LOG.replace(":3:", ":4:");
    let imported = import_with("mutants.log", Some(moved.as_bytes())).unwrap();
    assert_eq!(imported.outcomes.len(), 0);
    assert!(imported.to_string().contains("Check that Major ran on"));
}

#[test]
fn files_saved_by_windows_or_a_spreadsheet_read_the_same() {
    let expected = import_with("", None).unwrap();
    let check = |file: &str, bytes: &[u8]| {
        let imported = import_with(file, Some(bytes)).unwrap();
        assert_eq!(imported.outcomes, expected.outcomes, "{file}");
        assert_eq!(imported.rows, expected.rows, "{file}");
    };
    for (file, text) in FILES {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        check(file, marked.as_bytes());
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = marked.encode_utf16().flat_map(unit).collect();
            check(file, &bytes);
        }
    }
    let sheet =
        "sep=;\nKills;;\n\n\"MutantNo\";TestNo;[FAIL | TIME | EXC];\n1,0; 1;\"EXC\";\n;;;\n";
    check("killMap.csv", sheet.as_bytes());
    let timed = "TestNo,TestName,Runtime\n1,\"p.ATest[adds[1, 2]]\",5\n2,p.ATest[adds[3]],1\n3,p.ATest[zero],0";
    check("testMap.csv", timed.as_bytes());
}

#[test]
fn a_log_saved_by_a_spreadsheet_reads_the_same() {
    let log = format!("{LOG}3:STD:<CALL>:<NO-OP>:p.A@f():4:say(\"a\") |==> <NO-OP>\n");
    let saved = |save: fn(&str) -> String| {
        let lines: Vec<String> = log.lines().map(save).collect();
        format!("{:?}", parse(&lines.join("\r\n")))
    };
    let expected = saved(str::to_owned);
    assert_eq!(
        saved(|line| format!("\"{}\"\t", line.replace('"', "\"\""))),
        expected
    );
    assert_eq!(saved(|line| format!("{line},,")), expected);
}

#[test]
fn a_file_is_found_in_any_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Mutants.LOG"), LOG).unwrap();
    assert_eq!(records::read(folder.path()).unwrap().len(), 2);
}

#[test]
fn what_a_spreadsheet_has_lost_is_refused_by_name() {
    let full_sheet = KILLED.to_owned() + &"1,1,EXC\n".repeat(65_533);
    for (file, bytes, cause) in [
        ("killMap.csv", full_sheet.as_bytes(), "exactly 65536 lines"),
        ("killMap.csv", b"TestNo,MutantNo,FAIL|TIME|EXC\n", "no rows"),
        ("covMap.csv", b"TestNo,MutantNo\n", "no rows"),
        ("covMap.csv", b"PK\x03\x04\x14\0", "is a workbook"),
        ("mutants.log", b"", "has no mutants"),
        ("mutants.log", b"1:LVR:0:POS:p.\xc4:3:0 |==> 1", "UTF-8"),
        ("testMap.csv", b"TestNo,TestName\n1,p.A[gr\xf6b]", "UTF-8"),
        (
            "testMap.csv",
            b"TestNo,TestName\n1,\"p.A[a]\n2,p.A[b]",
            "Line 2",
        ),
    ] {
        let error = import_with(file, Some(bytes)).unwrap_err().message;
        assert!(error.contains(file) && error.contains(cause), "{error}");
    }
    assert!(import_with("killMap.csv", Some((full_sheet + "\n").as_bytes())).is_ok());
    let parameter = b"TestNo,TestName\n1,p.ATest[adds[\xf6]]";
    assert!(import_with("testMap.csv", Some(parameter)).is_ok());
}

#[test]
fn a_malformed_row_is_named_by_file_and_line() {
    for (file, text, line, cause) in [
        ("covMap.csv", "TestNo,MutantNo\r\n\r\n1,x".into(), 3, "'x'"),
        ("covMap.csv", format!("{COVERED}1,1.000"), 8, "'1.000'"),
        ("covMap.csv", format!("{COVERED}1,1,234"), 8, "more cells"),
        ("covMap.csv", "1,1\n".into(), 1, "no header"),
        ("killMap.csv", format!("{KILLED}3,1,LIVE"), 4, "'LIVE'"),
        ("testMap.csv", format!("{NAMES}3,p.B[b]"), 6, "is also"),
        ("mutants.log", format!("{LOG}3:AOR:+(in"), 3, "is not id:"),
        ("mutants.log", format!("{LOG}stray"), 3, "is not id:"),
        ("mutants.log", LOG.repeat(2), 3, "twice"),
    ] {
        let Err(error) = import_with(file, Some(String::as_bytes(&text))) else {
            panic!("{text} was accepted")
        };
        for part in [&format!("Line {line} of "), file, cause] {
            assert!(error.message.contains(part), "{error}");
        }
    }
}

#[test]
fn a_missing_file_or_a_run_by_class_gets_a_remedy() {
    let error = |file, bytes| import_with(file, bytes).unwrap_err().message;
    assert!(error("mutants.log", None).contains("mutants.log is missing. Major's compiler"));
    assert!(error("killMap.csv", None).contains("exportKillMap"));
    let classes = error("testMap.csv", Some(b"TestNo,TestName\n1,p.ATest\n"));
    assert!(classes.contains("names test classes") && classes.contains("sort_methods"));
}

#[test]
fn every_layout_of_a_record_is_read() {
    let records = parse(
        r#"1:COR:f(":x:p.B:9:"):TRUE:p.A@g(java.util.Map<K, V>):3:f(":x:p.B:9:") |==> false
2:STD:<CALL>:<NO-OP>:p.A$1@<init>():4:f(" |==> ") |==> <NO-OP>
3:LVR:POS:0:p.A:5:120:2 |==> 0
4:STD:<INC/DEC>:<NO-OP>:p.A@old:6:i++ |==> <NO-OP>
5:STD:<CALL>:<NO-OP>:p.A@old:7:return name; |==> return null;"#,
    );
    let read: Vec<_> = records
        .iter()
        .map(|r| (&*r.operator, &*r.class, r.line, &*r.before, &*r.after))
        .collect();
    assert_eq!(
        read,
        [
            ("COR", "p.A", 3, r#"f(":x:p.B:9:")"#, "false"),
            ("STD", "p.A$1", 4, r#"f(" |==> ")"#, "<NO-OP>"),
            ("LVR", "p.A", 5, "2", "0"),
            ("STD", "p.A", 6, "i++", "<NO-OP>"),
            ("EVR", "p.A", 7, "name;", "null;"),
        ]
    );
}

#[test]
fn a_record_that_is_cut_and_spans_lines_is_matched() {
    let log = "\
1:COR:&&(boolean,boolean):==(boolean,boolean):p.A@f():3:g(new R(){...) |==> g(new R(){
    () {
        super();
    }
}) == b
2:COR:&&(boolean,boolean):LHS(boolean,boolean):p.A@f():3:g(new R(){...) |==> g(new R(){
})";
    let ours = ["g(new R() { })", "g(new R() { }) == b"].map(|after| {
        ours(
            Operator::named("COR").unwrap(),
            1,
            "g(new R() { }) && b",
            after,
        )
    });
    assert_eq!(matches(log, &ours), [(1, 1), (2, 0)]);
}

#[test]
fn equal_records_pair_off_in_order_or_not_at_all() {
    let log = "1:LVR:0:POS:p.A:3:0 |==> 1\n2:LVR:0:POS:p.A:3:0 |==> 1";
    let ours = [9, 5, 13].map(|column| ours(Operator::named("LVR").unwrap(), column, "0", "1"));
    assert_eq!(matches(log, &ours[..2]), [(1, 1), (2, 0)]);
    assert_eq!(matches(log, &ours[..1]), []);
    assert_eq!(matches(log, &ours), []);
}

#[test]
fn a_long_condition_may_be_logged_at_a_later_line() {
    let long = [Mutant {
        end_line: 4,
        ..ours(Operator::named("COR").unwrap(), 1, "a\n || b", "b")
    }];
    let log =
        |line| format!("1:COR:||(boolean,boolean):RHS(boolean,boolean):p.A:{line}:a || b |==> b");
    assert_eq!(matches(&log(4), &long), [(1, 0)]);
    assert_eq!(matches(&log(5), &long), []);
}

#[test]
fn source_text_equals_its_reprinting() {
    for (written, printed) in [
        ("(a <= 0) != /* why */ (b\n < 0) // so", "a <= 0 != b < 0"),
        ("0x10 + 010 + 0b11 + 1_000l", "16 + 8 + 3 + 1000L"),
        ("2.5f * 1e3 * .5 * 2d", "2.5F * 1000.0 * 0.5 * 2.0"),
        ("0xFFFFFFFF", "-1"),
        ("-0xFFFFFFFF", "1"),
        (r#"f('é', "'", '\0')"#, r#"f('\u00e9', "\'", '\u0000')"#),
        (r#"f("a" + "b");"#, r#"f("ab")"#),
    ] {
        assert_eq!(code::outline(written), code::outline(printed));
    }
    for (one, other) in [("\"a b\"", "\"ab\""), ("\"(\"", "\")\""), ("1", "-1")] {
        assert_ne!(code::outline(one), code::outline(other));
    }
}

#[test]
fn a_test_is_broken_if_it_kills_most_of_many_harmless_mutants() {
    // Of 12 mutants, test 0 kills 11 and test 1 kills 6. Test 2 kills all, but infects 10 of them.
    let mut outcomes = Outcomes::new();
    for (test, kills) in [(0, 11), (1, 6), (2, 12)] {
        let outcome = |mutant| {
            if mutant < kills {
                Outcome::Fail
            } else {
                Outcome::Pass
            }
        };
        outcomes.extend((0..12).map(|mutant| ((mutant, test), outcome(mutant))));
    }
    let unaffected = (0..12).map(|mutant| (0..if mutant < 2 { 3 } else { 2 }).collect());
    assert_eq!(broken_tests(&outcomes, unaffected), [0]);
}

#[test]
fn the_mutators_follow_the_log() {
    let folder = tempfile::tempdir().unwrap();
    let of = |more: &str| {
        std::fs::write(folder.path().join("mutants.log"), LOG.to_owned() + more).unwrap();
        mutators(folder.path()).unwrap()
    };
    assert_eq!(of(""), "DEFAULTS");
    let more = "3:STD:<BREAK>:<NO-OP>:p.A:4:break; |==> <NO-OP>\n4:EVR:<IDENTIFIER(int)>:<DEFAULT>:p.A:5:n |==> 0";
    assert_eq!(of(more), "DEFAULTS,EVR,JUMPS");
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn damaged_files_are_read_or_named_and_never_panic(
        file in 0..FILES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, prop_oneof![
            prop::collection::vec(any::<u8>(), 0..6),
            r#"([-:,;"'\\{}\[\n.é😀0-9xul]|\\u|0x|99999999999| \|==> ){0,6}"#.prop_map(String::into_bytes),
        ]), 1..4),
    ) {
        let (name, text) = FILES[file];
        let mut bytes = text.as_bytes().to_vec();
        for (at, removed, inserted) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..(at + removed).min(bytes.len()), inserted);
        }
        match import_with(name, Some(&bytes)) {
            Ok(imported) => prop_assert!(imported.outcomes.len() <= imported.rows.matched),
            Err(error) => prop_assert!(error.message.contains(name), "{}", error),
        }
    }
}
