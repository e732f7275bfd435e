//! Which members a change brings in. A test "runs" the test members that it names.

use super::code::Role;
use super::select::Runs;
use super::*;
use std::collections::BTreeSet;
use std::process::Command;
use witness_jvm::host::NoJava;

const MAIN: &str = "class Shop {
  static final int BASE = 4;
  static final int FEE = BASE + 1;
  static int fee(int n) { return n > 9 ? 0 : FEE; }
  static int tax(int n) { return round(n); }
  static int round(int n) { return n; }
  static int untested() { return 1; }
  public String toString() { return \"shop\"; }
}
class Other {
  static int BASE;
  static { BASE = 7; }
  int tax(int n) { return BASE; }
}";

const TEST: &str = "import org.junit.jupiter.api.*;
class ShopTest {
  static final int AMOUNT = 3;
  @Test
  void fees() {
    check(5, Shop.fee(1));
  }
  @Test
  void taxes() {
    check(3, Shop.tax(amount()));
  }
  int amount() { return AMOUNT; }
}";

fn sources(main: &str, test: &str) -> Vec<SourceFile> {
    let file = |path: &str, text: &str, is_test| SourceFile {
        path: path.into(),
        text: text.into(),
        is_test,
    };
    let mut all = vec![
        file("Shop.java", main, false),
        file("ShopTest.java", test, true),
    ];
    all.retain(|file| !file.text.is_empty());
    all
}

/// Gives the changed tests and then the main members that count whole, or else why all of them do.
fn scope(old_test: &str, main: &str, test: &str) -> String {
    let mut since = Since::default();
    since.add_sources(&sources(MAIN, old_test), &sources(main, test), Vec::new());
    let code = &since.code;
    let members = Vec::from_iter((1..code.current).flat_map(|unit| code.ids(unit)));
    let is_off = |id| {
        [Some(id), code.header(id)]
            .iter()
            .flatten()
            .any(|it| code[*it].has("@Disabled") || code[*it].has("@Tag"))
    };
    let tests = members.iter().copied();
    let tests = Vec::from_iter(tests.filter(|id| code.role(*id) == Role::Test && !is_off(*id)));
    let entered = |test: &code::Id| {
        let runs = |id: &code::Id| {
            id == test
                || code.role(*id) == Role::SetUp
                || code[*test].calls.contains(&code[*id].name)
        };
        BTreeSet::from_iter(members.iter().copied().filter(runs))
    };
    let runs = Runs {
        classes: vec!["ShopTest"; tests.len()],
        chosen: ["ShopTest"].into(),
        members: tests.iter().map(entered).collect(),
    };
    let selection = match since.select(&runs, Vec::new()) {
        Ok(selection) => selection,
        Err(cause) => return cause,
    };
    let name = |id: code::Id| code[id].name.as_str();
    let tests = BTreeSet::from_iter(selection.tests.iter().map(|it| name(tests[*it as usize])));
    let main = selection.members.iter().copied();
    let main = main.filter(|id| id.0 == 0 && code[*id].kind != Kind::Header);
    let mut main = Vec::from_iter(main.map(name));
    main.sort();
    format!("{} | {}", Vec::from_iter(tests).join(" "), main.join(" "))
}

#[test]
fn an_edit_of_a_test_brings_in_what_it_may_have_lost_and_no_more() {
    let taxes = "  @Test\n  void taxes() {\n    check(3, Shop.tax(amount()));\n  }\n";
    for (from, to, expected) in [
        (
            "  void fees",
            "  void more() { Shop.tax(1); }\n  @Test\n  void fees",
            "more | ",
        ),
        ("  @Test\n", "  // A note.\n  @Test ", " | "),
        (
            "class ShopTest {",
            "class ShopTest {\n  @Mock Object unused;",
            " | ",
        ),
        (
            "amount()));",
            "amount()));\n    check(0, Shop.tax(0));",
            "taxes | ",
        ),
        ("void taxes", "void renamed", "renamed | "),
        (taxes, "", " | round tax"),
        ("void taxes", "@Disabled void taxes", " | round tax"),
        (
            "    check(3, Shop.tax(amount()));\n",
            "",
            "taxes | round tax",
        ),
        (
            "    check(3,",
            "    assumeTrue(false);\n    check(3,",
            "taxes | round tax",
        ),
        ("AMOUNT = 3", "AMOUNT = 0", "taxes | round tax"),
        ("return AMOUNT", "return 0", "taxes | round tax"),
        (
            "class ShopTest",
            "@Disabled class ShopTest",
            " | BASE FEE fee round tax",
        ),
        (TEST, "", " | BASE FEE fee round tax"),
    ] {
        assert!(TEST.contains(from));
        assert_eq!(scope(TEST, MAIN, &TEST.replace(from, to)), expected, "{to}");
    }
}

#[test]
fn removing_a_test_that_was_disabled_loses_nothing() {
    let disabled = TEST.replace("class ShopTest", "@Disabled class ShopTest");
    assert_eq!(scope(&disabled, MAIN, ""), " | ");
}

#[test]
fn a_test_that_the_build_never_ran_loses_nothing() {
    let left_out = TEST.replace("void taxes", "@Tag(\"slow\") void taxes");
    assert_eq!(scope(TEST, MAIN, &left_out), " | round tax");
    assert_eq!(
        scope(&left_out, MAIN, &left_out.replace("check(3", "check(4")),
        " | "
    );
    assert_eq!(scope(&TEST.replace("ShopTest", "ShopIT"), MAIN, ""), " | ");
}

#[test]
fn a_changed_fake_may_weaken_the_tests_that_name_it() {
    let fake = "\nclass Fake {\n @Override public int get() { return 1; }\n}";
    let test = TEST.replace("amount()));", "new Fake()));") + fake;
    assert!(scope(&test, MAIN, &test.replace("return 1", "return 2")).ends_with("| round tax"));
}

#[test]
fn a_changed_constant_counts_for_the_members_that_name_it_through_other_constants() {
    let main = MAIN.replace("BASE = 4", "BASE = 5");
    assert_eq!(scope(TEST, &main, TEST), " | FEE fee");
    assert!(scope(TEST, &MAIN.replace("BASE = 7", "BASE = 8"), TEST).ends_with(" tax"));
    let naming = TEST.replace("check(5,", "check(Shop.FEE,");
    assert!(scope(&naming, &main, &naming).starts_with("fees | "));
}

#[test]
fn a_removed_test_whose_reach_names_cannot_show_brings_in_everything() {
    let driven = "import org.springframework.boot.test.context.SpringBootTest;
        @SpringBootTest class ShopTest { @Test void loads() {} }";
    assert!(scope(driven, MAIN, "").ends_with("a framework chose what they ran"));
    let remote = "import io.restassured.RestAssured;
        class ShopTest { @Test void gets() { RestAssured.get(\"/\"); } }";
    assert!(scope(remote, MAIN, "").ends_with("does not name what they ran"));
    assert_eq!(
        scope("class ShopTest { @Test void todo() {} }", MAIN, ""),
        " | "
    );
}

const ELSEWHERE: [&str; 3] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"];

fn git(folder: &Path, words: &str) {
    let settings = "-c user.name=t -c user.email=t@example.org -c commit.gpgsign=false";
    let words = settings.split(' ').chain(words.split(' '));
    let mut git = Command::new("git");
    for name in ELSEWHERE {
        git.env_remove(name);
    }
    let output = git.args(words).current_dir(folder).output();
    assert!(output.as_ref().unwrap().status.success(), "{output:?}");
}

fn commit(folder: &Path) {
    for words in ["init -q", "add -A", "commit -qm save"] {
        git(folder, words);
    }
}

fn write(folder: &Path, name: &str, text: &str) {
    files::write(&folder.join(name), text.as_bytes()).unwrap();
}

#[test]
fn nested_submodules_are_compared_with_the_recorded_commits_whatever_the_settings() {
    let folder = tempfile::tempdir().unwrap();
    let top = &real(folder.path());
    let repositories = [top.join("main/p"), top.join("main"), top.clone()];
    write(top, "main/p/A.java", "old");
    repositories.iter().for_each(|it| commit(it));
    write(top, "main/p/A.java", "new");
    repositories.iter().for_each(|it| commit(it));
    write(top, "main/p/B.java", "untracked");
    for repository in &repositories {
        git(repository, "config diff.ignoreSubmodules all");
    }
    let difference = Difference::since("HEAD~1", &[&Project::example(top)]).unwrap();
    let old = |path: &PathBuf| {
        (
            files::relative(path, top),
            difference.old_content(path).unwrap(),
        )
    };
    assert_eq!(
        Vec::from_iter(difference.paths().map(old)),
        [
            ("main/p/A.java".into(), Some("old".into())),
            ("main/p/B.java".into(), None)
        ]
    );
}

/// The variables would reach every other test of this process, so a process of its own gets them.
#[test]
fn gits_variables_make_no_difference() {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(std::env::current_exe().unwrap())
        .arg("nested_submodules_are_compared")
        .envs(ELSEWHERE.map(|name| (name, folder.path().join(name))))
        .env("GIT_LITERAL_PATHSPECS", "1")
        .output();
    let report = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(report.contains("ok. 1 passed"), "{report}");
}

#[test]
fn each_kind_of_file_has_its_own_effect() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path();
    for name in [
        "README.md",
        "pom.xml",
        "other/pom.xml",
        "data/a.csv",
        "test/ATest.kt",
    ] {
        write(top, name, "one\ntwo");
    }
    commit(top);
    let after = |name: &str, text: &str| {
        git(top, "checkout -q .");
        write(top, name, text);
        Since::find("HEAD", &[], &[&Project::example(top)], &NoJava).unwrap()
    };
    let skips = "<skipTests>true</skipTests>";
    assert!(after("README.md", "new").is_empty());
    assert!(after("pom.xml", "<version>2</version>").is_empty());
    assert!(after("other/pom.xml", skips).is_empty());
    assert!(after("pom.xml", skips).whole.is_some());
    assert!(!after("data/a.csv", "one\nmore\ntwo").data[0].has_lost);
    assert!(after("data/a.csv", "one").data[0].has_lost);
    let is_weakened = |text| {
        after("test/ATest.kt", text)
            .edits
            .losses
            .iter()
            .any(|it| it.is_weakened)
    };
    assert_eq!(
        ["one\ntwo\nthree", "one", "@Disabled\none\ntwo"].map(is_weakened),
        [false, true, true]
    );
}
