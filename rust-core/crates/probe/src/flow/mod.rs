//! How far infection travels. The probed run logs the values at the start of each test; here they
//! are replayed over the bytecode into a graph of what depends on what, which is then read backwards
//! from assertions and other ways to fail. The result is a hint for the model, and proves nothing.

mod callee;
mod calls;
mod code;
mod concrete;
mod control_dependence;
mod control_flow;
mod events;
mod graph;
mod heap;
mod interpreter;
mod speculation;

use crate::packed::Packed;
use code::Code;
use events::{Events, Owner, Segment};
use graph::{Graph, Reached};
pub use graph::{SINK_COUNT, Sink};
use heap::Heap;
use interpreter::{Machine, Thread};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use witness_base::error::{FileContext, Result};
use witness_jvm::project::Project;
use witness_mutate::{Mutant, Mutation};

/// Set-up is followed until the graph that all tests share has this many nodes.
const SHARED_NODES: u32 = 2_000_000;
const TESTS_PER_ROUND: usize = 256;
const TEST_BYTES: usize = size_of::<u32>();
const RECORD_BYTES: usize = TEST_BYTES + SINK_COUNT;

/// For each [`Sink`], how surely infection gets there, from 0 to 255.
pub type Strengths = [u8; SINK_COUNT];

/// A site and one of its variants.
type Variant = (u32, u8);

#[derive(Serialize, Deserialize, Default)]
pub struct Flow {
    /// A test and its strengths in each record, sorted by test.
    by_variant: FxHashMap<Variant, Packed<RECORD_BYTES>>,
    /// What ends within set-up and class initialisers, and so befalls all their tests.
    shared: FxHashMap<Variant, Strengths>,
    /// For each test, whether its log ended before it did.
    cut_short: Vec<bool>,
    watchfulness: Vec<f32>,
}

impl Flow {
    /// `owners` gives the test of each scope that belongs to one. `None` is a test that is left out.
    pub fn analyse(
        project: &Project,
        mutation: &Mutation,
        owners: &BTreeMap<u32, Option<u32>>,
        tests: usize,
    ) -> Result<Self> {
        let (code, log) = (&project.code_file(), &project.flow_log());
        let code = Code::read(&std::fs::read(code).reading(code)?, mutation)
            .ok_or("it is cut short")
            .reading(code)?;
        let events = Events::open(log).reading(log)?;
        let mut own: Vec<Vec<&Segment>> = vec![Vec::new(); tests];
        let mut common = Vec::new();
        for segment in &events.segments {
            match segment.owner {
                Owner::Scope(scope) if owners.contains_key(&scope) => {
                    owners[&scope].inspect(|test| own[*test as usize].push(segment));
                }
                _ => common.push(segment),
            }
        }

        let (graph, heap) = set_up(&common, &events, &code).reading(log)?;
        let mut flow = Self {
            shared: graph.reached().into_iter().collect(),
            cut_short: own
                .iter()
                .map(|segments| segments.iter().any(|segment| segment.cut_short))
                .collect(),
            ..Self::default()
        };
        for round in own.chunks(TESTS_PER_ROUND) {
            let reached: Vec<Reached> = round
                .par_iter()
                .map(|segments| one_test(segments, &events, &code, &graph, &heap))
                .collect::<std::io::Result<_>>()
                .reading(log)?;
            reached
                .into_iter()
                .for_each(|reached| flow.add_test(&reached));
        }
        flow.by_variant.values_mut().for_each(Packed::shrink_to_fit);
        Ok(flow)
    }

    /// Takes the tests in their order.
    fn add_test(&mut self, reached: &Reached) {
        let (mut record, mut failures) = ([0; RECORD_BYTES], 0);
        record[..TEST_BYTES].copy_from_slice(&(self.watchfulness.len() as u32).to_le_bytes());
        for (variant, strengths) in reached {
            record[TEST_BYTES..].copy_from_slice(strengths);
            self.by_variant.entry(*variant).or_default().push(&record);
            failures += u64::from(strengths[Sink::Failure as usize]);
        }
        let mean = failures as f32 / reached.len().max(1) as f32;
        self.watchfulness.push(mean);
    }

    /// The tests in which the mutant's infection was followed, sorted.
    pub fn of(&self, mutant: &Mutant) -> Vec<(u32, Strengths)> {
        let records = self.by_variant.get(&(mutant.site, mutant.variant));
        let read = |[a, b, c, d, strengths @ ..]: [u8; RECORD_BYTES]| {
            (u32::from_le_bytes([a, b, c, d]), strengths)
        };
        records
            .into_iter()
            .flat_map(Packed::iter)
            .map(read)
            .collect()
    }

    pub fn in_set_up(&self, mutant: &Mutant) -> Option<&Strengths> {
        self.shared.get(&(mutant.site, mutant.variant))
    }

    pub fn is_cut_short(&self, test: u32) -> bool {
        self.cut_short[test as usize]
    }

    /// For each test, how surely it fails on the mean of the infections that were followed in it.
    pub fn watchfulness(&self) -> &[f32] {
        &self.watchfulness
    }
}

/// Replays the initialisers and the set-up of containers, whose values many tests read.
fn set_up<'a>(
    segments: &[&Segment],
    events: &Events,
    code: &'a Code,
) -> std::io::Result<(Graph<'a>, Heap<'a>)> {
    let (mut graph, mut heap) = (Graph::new(None), Heap::new(None));
    let mut threads: FxHashMap<Owner, Thread> = FxHashMap::default();
    for segment in segments {
        if graph.size() < SHARED_NODES {
            let thread = threads.entry(segment.owner).or_default();
            Machine::new(code, &mut graph, &mut heap, thread).play(&events.read(segment)?);
            if thread.is_idle() {
                threads.remove(&segment.owner);
            }
        }
    }
    Ok((graph, heap))
}

fn one_test(
    segments: &[&Segment],
    events: &Events,
    code: &Code,
    shared_graph: &Graph,
    shared_heap: &Heap,
) -> std::io::Result<Reached> {
    let (mut graph, mut heap) = (Graph::new(Some(shared_graph)), Heap::new(Some(shared_heap)));
    for scope in segments.chunk_by(|a, b| a.owner == b.owner) {
        let mut thread = Thread::default();
        let mut machine = Machine::new(code, &mut graph, &mut heap, &mut thread);
        for segment in scope {
            machine.play(&events.read(segment)?);
        }
        if !scope.iter().any(|segment| segment.cut_short) {
            machine.finish();
        }
        // A test with thousands of parameter sets is known well enough by its first.
        if graph.size() > shared_graph.size() + SHARED_NODES / 4 {
            break;
        }
    }
    Ok(graph.reached())
}
