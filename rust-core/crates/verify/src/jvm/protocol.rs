//! Writes the commands to a test JVM, and reads its replies. Java's `MutantRun` is the other end.

use super::{Command, Loader, Run};
use witness_mutate::ReducedCopy;
use witness_results::matrix::Outcome;

const RUN: &str = "run";
pub(super) const QUIT: &str = "quit";
const RAN: &str = "ran";
/// The outcome of a test that the JVM could not find.
const MISSING: &str = "missing";
/// These system properties size the tables of entered methods and of checked sites.
pub(super) const METHODS_PROPERTY: &str = "witness.methods";
pub(super) const SITES_PROPERTY: &str = "witness.sites";

/// The JVM keeps the mutant's loader for as long as `loader_number` stays the same.
pub(super) fn run_command(command: &Command, loader_number: u64) -> Vec<String> {
    let mutant = command.mutant;
    let loader = match command.loader {
        Loader::System => "system".to_owned(),
        Loader::Control => "control".to_owned(),
        Loader::Single => "single".to_owned(),
        Loader::Mutant => loader_number.to_string(),
    };
    vec![
        RUN.to_owned(),
        mutant.map_or(-1, |it| i64::from(it.site)).to_string(),
        mutant.map_or(0, |it| it.variant).to_string(),
        loader,
        command.limits.steps.to_string(),
        command.limits.loop_millis.to_string(),
        command.limits.millis.to_string(),
        command.shortcut.to_string(),
    ]
}

/// Reads the run, and whether the JVM must be replaced. It is `None` unless every field is well
/// formed. What a `reduced` copy reports is translated to the numbers of the analysis.
pub(super) fn parse_reply(fields: &[String], reduced: Option<&ReducedCopy>) -> Option<(Run, bool)> {
    let [
        tag,
        outcome,
        reached,
        steps,
        micros,
        retire,
        failed_test,
        message,
        methods,
        agreed,
        stale,
        changed,
    ] = fields
    else {
        return None;
    };
    let outcome = match (tag.as_str(), outcome.as_str()) {
        (RAN, MISSING) => None,
        (RAN, name) => Some(Outcome::named(name)?),
        _ => return None,
    };
    let method = |number: u32| match reduced {
        Some(copy) => *copy.methods.get(number as usize)?,
        None => Some(number),
    };
    let checked = |site| Some((site, *reduced?.checked.get(&site)?));
    let mut methods = Vec::from_iter(numbers(methods)?.into_iter().filter_map(method));
    methods.sort_unstable();
    let run = Run {
        outcome,
        reached: reached.parse().ok()?,
        steps: steps.parse().ok()?,
        micros: micros.parse().ok()?,
        failed_test: failed_test.clone(),
        message: message.clone(),
        methods,
        agreed: numbers(agreed)?.into_iter().filter_map(checked).collect(),
        is_stale: stale.parse().ok()?,
        fields: numbers(changed)?,
    };
    Some((run, retire.parse().ok()?))
}

fn numbers(list: &str) -> Option<Vec<u32>> {
    let numbers = list.split_ascii_whitespace();
    numbers.map(|number| number.parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;
    use witness_mutate::Mutant;
    use witness_probe::Test;

    const REPLY: [&str; 12] = [
        "ran", "fail", "true", "12", "40", "false", "T#t", "why", "0 1 2 ", "8 ", "true", "5 ",
    ];

    fn parse(fields: &[&str], reduced: Option<&ReducedCopy>) -> Option<(Run, bool)> {
        parse_reply(
            &Vec::from_iter(fields.iter().map(|it| it.to_string())),
            reduced,
        )
    }

    fn parse_with(field: usize, text: &str) -> Option<(Run, bool)> {
        let mut fields = REPLY;
        fields[field] = text;
        parse(&fields, None)
    }

    fn command(mutant: Option<&Mutant>, loader: Loader) -> Vec<String> {
        let command = Command {
            mutant,
            test: &Test::default(),
            loader,
            selected: &[],
            limits: crate::limits::Limits {
                steps: 5000,
                loop_millis: 100,
                millis: 3000,
            },
            shortcut: true,
        };
        run_command(&command, 7)
    }

    #[test]
    fn a_reply_gives_a_run() {
        let run = Run {
            outcome: Some(Outcome::Fail),
            reached: true,
            steps: 12,
            micros: 40,
            failed_test: "T#t".into(),
            message: "why".into(),
            methods: vec![0, 1, 2],
            agreed: Vec::new(),
            is_stale: true,
            fields: vec![5],
        };
        assert_eq!(parse(&REPLY, None), Some((run, false)));
        assert!(parse_with(5, "true").unwrap().1);
        assert!(parse_with(8, "").unwrap().0.methods.is_empty());
    }

    #[test]
    fn a_test_that_the_jvm_cannot_find_has_no_outcome() {
        assert_eq!(parse_with(1, MISSING).unwrap().0.outcome, None);
    }

    #[test]
    fn a_malformed_or_missing_field_is_no_reply() {
        for field in [0, 1, 2, 3, 4, 5, 10] {
            for text in ["", "TRUE", "-1", "1 2"] {
                assert_eq!(parse_with(field, text), None, "{text:?} in field {field}");
            }
        }
        assert_eq!(
            [8, 9, 11].map(|list| parse_with(list, "1 x ")),
            [None, None, None]
        );
        assert!((0..REPLY.len()).all(|length| parse(&REPLY[..length], None).is_none()));
        assert_eq!(parse(&[&REPLY[..], &["more"]].concat(), None), None);
    }

    #[test]
    fn what_a_reduced_copy_reports_is_translated_to_the_numbers_of_the_analysis() {
        let copy = ReducedCopy {
            jar: "reduced.jar".into(),
            sites: [5, 8].into(),
            checked: [(8, 4)].into_iter().collect(),
            methods: vec![Some(0), None, Some(3)],
        };
        let (run, _) = parse(&REPLY, Some(&copy)).unwrap();
        assert_eq!((run.methods, run.agreed), (vec![0, 3], vec![(8, 4)]));
    }

    /// The source of a Java class without white space, so that its formatting plays no part.
    fn java(class: &str) -> JavaSource {
        let text = JavaSource::of(class).text.split_whitespace().collect();
        JavaSource { text }
    }

    #[test]
    fn java_reads_the_commands_as_they_are_written() {
        let worker = java("worker.Worker");
        assert_eq!(worker.captures(r#"case"(\w+)":[^"]*mutants\.run\("#), [RUN]);
        assert_eq!(worker.captures(r#"case"(\w+)":return;"#), [QUIT]);

        let fields = command(Some(&Mutant::example()), Loader::Mutant);
        let (source, arguments) = (java("MutantRun"), &fields[1..]);
        let read_by = |pattern: &str| {
            let index = &source.captures(&pattern.replace("FIELD", r"\w+\.get\((\d)\)"))[0];
            arguments[index.parse::<usize>().unwrap()].as_str()
        };
        assert_eq!(read_by(r"activate\(Integer.parseInt\(FIELD"), "0");
        assert_eq!(read_by(r"activate\([^,;]*,Integer.parseInt\(FIELD"), "3");
        assert_eq!(read_by(r"loader\(FIELD"), "7");
        assert_eq!(read_by(r"\(uniqueIds,Long.parseLong\(FIELD"), "5000");
        assert_eq!(read_by(r"watchdog.start\(Long.parseLong\(FIELD"), "3000");
        assert_eq!(read_by(r"beginRun\(Long.parseLong\(FIELD"), "100");
        assert_eq!(read_by(r"shortcut=Boolean.parseBoolean\(FIELD"), "true");
        assert_eq!(
            source.captures(r"uniqueIds=\w+\.subList\((\d),"),
            [arguments.len().to_string()]
        );
        assert_eq!(
            source.captures(r"activate\((-?\d,\d)\)"),
            [command(None, Loader::System)[1..3].join(",")]
        );
    }

    #[test]
    fn java_knows_the_loaders_by_the_same_names() {
        let mut names = java("MutantRun").captures(r#"name\.equals\("(\w+)"\)"#);
        names.dedup();
        let loaders = [Loader::System, Loader::Control, Loader::Single];
        assert_eq!(names, loaders.map(|loader| command(None, loader).remove(3)));
    }

    #[test]
    fn java_writes_the_reply_as_it_is_read() {
        let replies = java("MutantRun").captures(r"channel\.reply\(([^;]*)\);");
        let timeout = Outcome::Timeout.name();
        let after_test = format!(
            r#""{RAN}",outcome,reached,steps,micros,retire,failed,message,methods,agreed,stale,fields"#
        );
        let from_watchdog = format!(
            r#""{RAN}","{timeout}",WitnessSwitch.reached(),WitnessTrace.steps(),0,true,"","",WitnessTrace.takeEntered(),"",false,"""#
        );
        assert_eq!(replies, [after_test, from_watchdog]);
    }

    #[test]
    fn java_names_the_same_outcomes() {
        let mut names =
            java("MutantRun").captures(r#"(?:outcome=timedOut\?|return[^;"]*\?|":)"(\w+)"#);
        names.sort();
        let mut expected = [&Outcome::ALL.map(Outcome::name)[..], &[MISSING]].concat();
        expected.sort();
        assert_eq!(names, expected);
    }

    #[test]
    fn java_reads_the_same_system_properties() {
        let properties = |class| java(class).captures(r#"Integer\.getInteger\("([\w.]+)""#);
        assert_eq!(properties("WitnessTrace"), [METHODS_PROPERTY]);
        assert_eq!(properties("WitnessAgreement"), [SITES_PROPERTY]);
    }
}
