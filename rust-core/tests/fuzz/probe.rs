//! What javac, the weaver and the test JVM write for the core. `seeds/record` makes the seeds.

use crate::blank;
use crate::caps::Caps;
use crate::damage;
use std::path::Path;
use witness_jvm::project::Project;
use witness_mutate::Operator;
use witness_mutate::facts::{CallGraph, FileFacts};
use witness_mutate::site::Skips;
use witness_mutate::{Mutant, Mutation};
use witness_probe as probe;
use witness_probe::flow::Flow;

const FACTS: &[u8] = include_bytes!("seeds/facts");
const PROBES: &[u8] = include_bytes!("seeds/probes");
const CODE: &[u8] = include_bytes!("seeds/code");
const FLOW: &[u8] = include_bytes!("seeds/flow");

/// One mutant for each site, of each kind that the replay tells apart in turn.
fn mutation() -> Mutation {
    let sites = u32::from_be_bytes(*include_bytes!("seeds/sites")[4..].first_chunk().unwrap());
    let kinds = [
        (Operator::named("STD").unwrap(), Skips::Effects),
        (Operator::named("COR").unwrap(), Skips::RightEffects),
        (Operator::named("AOR").unwrap(), Skips::Nothing),
    ];
    let mutant = |(site, (operator, skips))| Mutant {
        site,
        operator,
        skips,
        ..blank()
    };
    Mutation {
        mutants: (0..sites)
            .zip(kinds.into_iter().cycle())
            .map(mutant)
            .collect(),
        sites,
        table: serde_json::from_str(include_str!("seeds/methods.json")).unwrap(),
        ..Mutation::default()
    }
}

#[test]
fn damaged_facts() {
    damage::fuzz(&Caps::take(), FACTS, |bytes| {
        let files = FileFacts::read_all(bytes);
        files.as_deref().map(CallGraph::new).is_some()
    });
}

#[test]
fn a_damaged_probe_log() {
    let caps = Caps::take();
    let Mutation { table, sites, .. } = mutation();
    damage::fuzz(&caps, PROBES, |bytes| {
        let Some((tests, coverage)) = probe::read_log(bytes, &table, sites) else {
            return false;
        };
        let mut reaches = (0..sites).flat_map(|site| coverage.reaches(site));
        assert!(reaches.all(|reach| (reach.test as usize) < tests.len()));
        true
    });
}

/// Replays the seeds, with one file damaged.
fn follow(seed: &[u8], path: fn(&Project) -> std::path::PathBuf) {
    let caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let project = Project {
        work_directory: folder.path().to_owned(),
        ..Project::default()
    };
    let write = |path: &Path, bytes: &[u8]| std::fs::write(path, bytes).unwrap();
    write(&project.code_file(), CODE);
    write(&project.flow_log(), FLOW);
    let mutation = mutation();
    let (tests, coverage) = probe::read_log(PROBES, &mutation.table, mutation.sites).unwrap();
    let follow = || Flow::analyse(&project, &mutation, &coverage.owners, tests.len());
    let watchfulness = follow().unwrap().watchfulness().to_vec();
    assert!(watchfulness.iter().any(|share| *share > 0.0));
    damage::fuzz(&caps, seed, |bytes| {
        write(&path(&project), bytes);
        follow()
            .inspect(|flow| assert_eq!(flow.watchfulness().len(), tests.len()))
            .is_ok()
    });
}

#[test]
fn damaged_code() {
    follow(CODE, Project::code_file);
}

#[test]
fn a_damaged_flow_log() {
    follow(FLOW, Project::flow_log);
}
