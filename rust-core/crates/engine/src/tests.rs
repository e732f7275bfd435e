//! What a session keeps between runs, and what it reads again.

use crate::session::KeptAnalysis;
use crate::*;
use std::path::PathBuf;
use witness_base::cancel::Cancel;
use witness_base::error::{ErrorKind, Result};
use witness_base::files;
use witness_base::timing::Timings;
use witness_jvm::host::{Host, Job, NoJava, Problem};
use witness_jvm::project::Project;
use witness_predict::{ModelChoice, Rule};
use witness_probe::Analysis;
use witness_verify::Budget;

fn settings() -> Settings {
    Settings {
        mutate: Default::default(),
        tests: TestSettings {
            classes: Default::default(),
            skip_failing: false,
        },
        predict: witness_predict::Settings {
            model: ModelChoice::Default,
            threshold: None,
            rule: Rule::Calibrated,
        },
        verify: witness_verify::Settings {
            budget: Budget::Exact,
            full_matrix: false,
            threads: 1,
        },
        train: TrainingSettings {
            budget: Budget::Exact,
            major_results: Vec::new(),
        },
        history_directory: None,
        given: String::new(),
    }
}

/// A session on a module with the sources `A.java` and `B.java`, and no compiled tests.
fn open() -> (Session, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let session = Session::open(Project::example(folder.path()), settings(), &NoJava).unwrap();
    write(&session, "main/A.java", "class A {}");
    write(&session, "main/B.java", "class B {}");
    (session, folder)
}

fn write(session: &Session, path: &str, text: &str) -> PathBuf {
    let path = session.project().resolve(path);
    files::write(&path, text.as_bytes()).unwrap();
    path
}

fn texts(session: &mut Session) -> Vec<String> {
    let sources = session.sources(&NoJava).unwrap();
    sources.into_iter().map(|source| source.text).collect()
}

fn keep(session: &mut Session, scope: &Scope, for_runs: bool) {
    session.latest = Some(KeptAnalysis {
        analysis: Analysis::default().into(),
        scope: scope.clone(),
        for_runs,
    });
}

/// A new analysis of the module fails for want of tests, so one that succeeds was kept.
fn is_served(session: &mut Session, scope: &Scope, for_runs: bool) -> bool {
    let analysis = session.analysis(scope, for_runs, &NoJava, &mut Timings::start());
    let kind = analysis.err().map(|error| error.kind);
    assert!(matches!(kind, None | Some(ErrorKind::NothingToAnalyse)));
    kind.is_none()
}

#[test]
fn only_the_file_that_changed_is_read_again() {
    let (mut session, _folder) = open();
    assert_eq!(texts(&mut session), ["class A {}", "class B {}"]);
    let a = write(&session, "main/A.java", "class A { int a; }");
    write(&session, "main/B.java", "class B { int b; }");
    session.file_changed(&a);
    assert_eq!(texts(&mut session), ["class A { int a; }", "class B {}"]);
}

#[test]
fn added_and_deleted_files_give_the_sources_of_a_new_session() {
    let (mut session, _folder) = open();
    texts(&mut session);
    let added = write(&session, "test/ATest.java", "class ATest {}");
    let deleted = session.project().resolve("main/A.java");
    std::fs::remove_file(&deleted).unwrap();
    session.file_changed(&added);
    session.file_changed(&deleted);
    assert_eq!(texts(&mut session), ["class B {}", "class ATest {}"]);
}

#[test]
fn an_analysis_serves_until_a_file_other_than_the_model_changes() {
    let (mut session, _folder) = open();
    let whole = &Scope::default();
    keep(&mut session, whole, true);
    assert!(is_served(&mut session, whole, true) && is_served(&mut session, whole, false));
    session.file_changed(&session.project().resolve("witness.model"));
    assert!(is_served(&mut session, whole, true));
    session.file_changed(&session.project().resolve("target/classes/A.class"));
    assert!(!is_served(&mut session, whole, true));
}

#[test]
fn an_analysis_serves_no_run_that_needs_another() {
    let (mut session, _folder) = open();
    let whole = &Scope::default();
    let shard = &Scope {
        shard: witness_results::Shard::parse("1/2"),
        ..Scope::default()
    };
    let change = &Scope {
        since: Some("main".into()),
        ..Scope::default()
    };
    for (kept, asked, for_runs) in [
        (whole, whole, true),
        (whole, shard, false),
        (change, change, false),
    ] {
        keep(&mut session, kept, false);
        assert!(!is_served(&mut session, asked, for_runs));
    }
}

#[test]
fn the_model_is_read_again_once_its_file_changes() {
    struct Shipped;
    impl Cancel for Shipped {
        fn cancelled(&self) -> bool {
            false
        }
    }
    impl Host for Shipped {
        fn javac(&self, job: &Job) -> Result<Vec<Problem>> {
            NoJava.javac(job)
        }
        fn resource(&self, name: &str) -> Result<Vec<u8>> {
            let bundled = "../../../java-bindings/api/src/main/resources/dev/witness/bundled";
            Ok(std::fs::read(format!("{bundled}/{name}")).unwrap())
        }
    }
    let (mut session, _folder) = open();
    keep(&mut session, &Scope::default(), false);
    let predict = |session: &mut Session| session.predict(&Scope::default(), &Shipped).err();
    assert!(predict(&mut session).is_none());
    let model = write(&session, "witness.model", "no model");
    assert!(predict(&mut session).is_none());
    session.file_changed(&model);
    let message = predict(&mut session).unwrap().message;
    assert!(
        message.contains("witness.model cannot be used"),
        "{message}"
    );
}

#[test]
fn a_session_keeps_other_runs_out_of_its_work_directory() {
    let (session, _folder) = open();
    let project = session.project().clone();
    let second = || Session::open(project.clone(), settings(), &|| true).err();
    assert_eq!(second().unwrap().kind, ErrorKind::Cancelled);
    drop(session);
    assert!(second().is_none());
}
