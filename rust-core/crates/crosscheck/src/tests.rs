//! Whole cross-checks against a shell script that stands in for the build.

use super::*;
use std::sync::{Arc, Mutex};
use witness_base::error::ErrorKind;
use witness_base::source::SourceFile;
use witness_base::{files, logging};
use witness_jvm::project::BuildTool;
use witness_results::matrix::{Evidence, Status, Verdict};
use witness_results::{Mutant, MutantResult};

const SOURCE: &str = "class A {\n  int add() {\n    return a + b;\n  }\n}\n";
/// The script acts on the word that a mutant puts in place of the sum.
const BUILD: &str = r#"
[ -e target ] || [ -e .witness ] || [ -e other/target ] && { echo "stale output"; exit 1; }
[ "$WITNESS_IN_CROSS_CHECK" ] || exit 1
pwd > "$1/copy"
mkdir -p target/junit
report() { echo "<testcase classname='T' name='$1'>$2</testcase>" > "target/junit/$1.xml"; }
case $(cat main/A.java) in
  *uncompiled*) echo "A.java:3: error: made-up-token"; exit 1 ;;
  *fails*) report adds "<failure/>"; exit 1 ;;
  *ignored*) report adds "<error/>" ;;
  *dies*) echo "[ERROR] The forked VM terminated without properly saying goodbye"; exit 1 ;;
  *hangs*) sleep 600 & echo $! > "$1/child"; wait ;;
  *linted*) report adds; echo "too few tests"; exit 1 ;;
  *untested*) ;;
  *) report adds; report broken "<failure/>" ;;
esac
"#;

struct Module {
    project: Project,
    results: Results,
    /// The project is in `app`, and the script leaves its notes beside that.
    folder: tempfile::TempDir,
}

impl Module {
    /// Each mutant is given by its word, and by whether `verify` saw it killed.
    fn with(mutants: &[(&str, bool)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let notes = folder.path().to_str().unwrap();
        let project = Project {
            build_tool: BuildTool::Maven,
            build_command: ["sh", "build.sh", notes].map(String::from).into(),
            system_properties: [("deploy".into(), "made-up-token".into())].into(),
            ..Project::example(&folder.path().join("app"))
        };
        let mut results = Results::default();
        results.sources.push(SourceFile {
            path: "main/A.java".into(),
            text: SOURCE.into(),
            is_test: false,
        });
        for (number, (word, killed)) in mutants.iter().enumerate() {
            let status = [Status::Survived, Status::Killed][usize::from(*killed)];
            results.push(MutantResult {
                mutant: Mutant {
                    id: format!("m{number}"),
                    after: (*word).into(),
                    ..Mutant::example()
                },
                row: Vec::new(),
                verdict: Verdict {
                    evidence: Some(Evidence::Executed),
                    ..Verdict::without_evidence(status)
                },
                reasons: Vec::new(),
            });
        }
        let module = Self {
            project,
            results,
            folder,
        };
        module.write("main/A.java", SOURCE);
        module.write("build.sh", BUILD);
        for path in [
            "target/junit/old.xml",
            ".witness/a",
            "other/target/a",
            "other/pom.xml",
        ] {
            module.write(path, "");
        }
        module
    }

    fn write(&self, path: &str, text: &str) {
        files::write(&self.project.resolve(path), text.as_bytes()).unwrap();
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.project.resolve(path)).unwrap()
    }

    fn check(&self, cancel: &dyn Cancel) -> Result<()> {
        let settings = Settings {
            choice: Choice::Named(vec!["A.java:3".into()]),
            seed: 0,
        };
        let history = self.project.resolve(".witness");
        run(&self.results, &self.project, &history, &settings, cancel)
    }

    /// The columns `build`, `agrees` and `cause` of each row.
    fn rulings(&self) -> Vec<String> {
        let ruling = |row: &str| {
            let (_, rest) = row.split_once(",executed,").unwrap();
            rest.rsplit_once(',').unwrap().0.to_owned()
        };
        let table = self.read("target/reports/cross-check.csv");
        table.lines().skip(1).map(ruling).collect()
    }

    fn assert_nothing_is_left(&self) {
        assert!(!Path::new(self.read("../copy").trim()).exists());
        assert_eq!(self.read("main/A.java"), SOURCE);
        if cfg!(target_os = "linux") {
            // A process that is dead but not yet reaped has no command line.
            let path = format!("/proc/{}/cmdline", self.read("../child").trim());
            let is_gone = |_| {
                std::thread::sleep(Duration::from_millis(20));
                std::fs::read(&path).unwrap_or_default().is_empty()
            };
            assert!((0..250).any(is_gone));
        }
    }
}

#[test]
fn each_way_in_which_a_build_ends_has_its_ruling() {
    let module = Module::with(&[
        ("fails", true),
        ("passes", true),
        ("ignored", false),
        ("passes", false),
        ("dies", true),
        ("uncompiled", true),
        ("linted", false),
        ("untested", false),
        ("hangs", true),
    ]);
    let console = Arc::new(Mutex::new(String::new()));
    let sink = Arc::clone(&console);
    logging::route(Some(Arc::new(move |_, line| {
        *sink.lock().unwrap() += &line
    })));
    module.check(&|| false).unwrap();
    let rulings = module.rulings();
    let starts = [
        "killed,true,T#adds fails",
        "survived,false,",
        "killed,false,T#adds fails",
        "survived,true,",
        "killed,true,its test JVM died",
        "not-judged,,\"no test failed, but the build did: A.java:3: error: ${deploy}",
        "not-judged,,\"no test failed, but the build did: too few tests",
        "not-judged,,the build ran no test",
        "killed,true,it had not ended",
    ];
    assert_eq!(rulings.len(), starts.len());
    for (ruling, start) in rulings.iter().zip(starts) {
        assert!(ruling.starts_with(start), "{ruling}");
    }
    let console = console.lock().unwrap();
    assert!(console.contains("crossCheck=m1, or"), "{console}");
    assert!(console.contains("4 agree with the build, 2 disagree, 3 not judged"));
    assert!(
        module
            .read("target/work/cross-check/m5.log")
            .contains("${deploy}")
    );
    module.assert_nothing_is_left();
}

#[test]
fn cancelling_ends_the_build_and_removes_the_copy() {
    let module = Module::with(&[("hangs", true)]);
    let child = module.folder.path().join("child");
    let has_started = || std::fs::read(&child).is_ok_and(|id| !id.is_empty());
    assert_eq!(
        module.check(&has_started).unwrap_err().kind,
        ErrorKind::Cancelled
    );
    module.assert_nothing_is_left();
}

#[test]
fn a_build_that_does_not_pass_unmutated_is_an_error_with_its_cause() {
    let mut module = Module::with(&[("passes", false)]);
    let gradle = "echo '* What went wrong:'; echo 'No such task'; echo BUILD FAILED; exit 1";
    for (script, cause) in [
        (gradle, "it stops: No such task"),
        ("", "no JUnit XML report"),
    ] {
        module.write("build.sh", script);
        let message = module.check(&|| false).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
    module.project.build_command = vec!["./absent".into()];
    let message = module.check(&|| false).unwrap_err().message;
    assert!(message.contains("cannot start ./absent"), "{message}");
    module.project.test_report_directories = vec![module.folder.path().into()];
    assert!(
        check_possible(&module.project)
            .unwrap_err()
            .message
            .contains("--testReports")
    );
    module.project.build_command.clear();
    assert!(
        check_possible(&module.project)
            .unwrap_err()
            .message
            .contains("--buildCommand")
    );
}

#[test]
fn no_mutant_is_written_through_a_link_to_the_users_own_file() {
    for (target, ruling) in [("kept", "killed,true"), ("../kept", "not-judged")] {
        let module = Module::with(&[("fails", true)]);
        let [link, target] = ["main", target].map(|it| module.project.resolve(it));
        std::fs::rename(&link, &target).unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        let written = || link.join("A.java").metadata().unwrap().modified().unwrap();
        let before = written();
        module.check(&|| false).unwrap();
        assert!(module.rulings()[0].starts_with(ruling));
        assert_eq!(written(), before);
    }
}
