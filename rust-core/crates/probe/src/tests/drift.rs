//! These tests fail when Java's side of the probe log, the site table or the probe command drifts
//! from ours.

use super::{assert_constants, table};
use crate::jvm::{COMMAND, RARELY_RUN, SITE_TABLE_PROPERTY, reply, site_table};
use crate::log::tag;
use crate::{Observation, observations};
use java_source::JavaSource;
use witness_jvm::java_data::Reader;
use witness_mutate::site::{self, Skips};
use witness_mutate::{Mutant, Mutation};

#[test]
fn the_probe_log_has_the_same_records_and_limits_on_both_sides() {
    let (recorder, log) = (JavaSource::of("Recorder"), JavaSource::of("ProbeLog"));
    let segments = assert_constants!(recorder, tag: SCOPE_SEGMENT INITIALISER_SEGMENT);
    let records =
        assert_constants!(log, tag: TEST RAN COUPLING FAILED CLASS_FAILED SCOPE_MEMBERS END);
    assert_eq!(recorder.captures(r"static final char (\w+)"), segments);
    assert_eq!(log.captures(r"static final char (\w+)"), records);
    assert_constants!(recorder, Observation: WINDOW STARTED_INITIALISER);
    assert_eq!(recorder.int("MAX_VARIANTS"), site::MAX_VARIANTS as i64);
}

#[test]
fn an_observation_is_read_in_the_order_and_widths_that_java_writes() {
    // The record is made from Java's last twelve writes, each of which gives its own index.
    let writes = JavaSource::of("Recorder").captures(r"\blog\.write(\w*\(.*)\);");
    let writes = &writes[writes.len() - 12..];
    let mut record = Vec::new();
    for (index, write) in (0..).zip(writes) {
        let widths = [
            ("Byte", 1),
            ("Short", 2),
            ("Int", 4),
            ("Long", 8),
            ("(", site::MAX_VARIANTS),
        ];
        let (_, width) = widths
            .iter()
            .find(|(kind, _)| write.starts_with(kind))
            .unwrap();
        record.extend(std::iter::repeat_n(0, width - 1).chain([index]));
    }
    let reader = &mut Reader(&record);
    let (site, read) = observations::read(reader).unwrap();
    assert_eq!(reader.0, [0u8; 0]);
    let last = site::MAX_VARIANTS - 1;
    for (index, name) in [
        (site.into(), ".site"),
        (read.hits, "HITS"),
        (read.begun, "BEGUN"),
        (read.first_step, "firstStep"),
        (read.last_step, "lastStep"),
        (read.assertions_before.into(), "assertionsBefore"),
        (read.depth.into(), "depth"),
        (read.ever_differed.into(), "everDiffered"),
        (read.ever_unknown.into(), "everUnknown"),
        (read.compared.into(), "compared"),
        (read.differed[last].into(), "differed"),
        (read.unknown[last].into(), "unknown"),
    ] {
        assert!(writes[index as usize].contains(name), "{name}: {writes:?}");
    }
}

#[test]
fn the_site_table_has_two_counts_and_a_mask_for_each_site() {
    let mutant = |site, variant, skips| Mutant {
        site,
        variant,
        skips,
        ..Mutant::example()
    };
    let mutation = Mutation {
        mutants: vec![
            mutant(0, 8, Skips::Nothing),
            mutant(2, 2, Skips::RightEffects),
        ],
        sites: 3,
        table: table(&[0, 1]),
        ..Mutation::default()
    };
    assert_eq!(
        site_table(&mutation),
        [0, 0, 0, 2, 0, 0, 0, 3, 1, 0, 0, 0, 0, 0b111]
    );
    assert_eq!(
        JavaSource::of("Recorder").captures(r"table\.read(\w+)"),
        ["Int", "Int", "Short"]
    );
    let properties = JavaSource::of("WitnessSwitch").captures(r#"Property\("(.*)"\)"#);
    assert_eq!(properties, [SITE_TABLE_PROPERTY]);
}

#[test]
fn the_probe_command_and_its_replies_are_the_same_on_both_sides() {
    let commands = JavaSource::of("worker.Worker").captures(r#"case "(\w+)""#);
    assert!(commands.contains(&COMMAND.into()), "{commands:?}");
    assert_eq!(
        JavaSource::of("ProbeRun").captures(r#"\.reply\("(\w+)""#),
        [
            reply::CLASS,
            reply::FAILED,
            reply::UNWRITTEN,
            reply::MISSED,
            reply::DONE
        ]
    );
}

#[test]
fn the_methods_that_the_jit_must_not_inline_exist() {
    for pattern in RARELY_RUN {
        let (class, method) = pattern.split_once("::").unwrap();
        let declared =
            JavaSource::of(&format!("runtime.{class}")).captures(r"(?m)^  \w[\w ]* (\w+)\(");
        assert!(
            method == "*" || declared.contains(&method.into()),
            "{pattern}"
        );
    }
}
