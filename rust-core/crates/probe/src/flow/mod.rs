//! The flow analysis estimates how surely each mutant's infection propagates to something that
//! fails a test, without running the mutant. Its result is a hint for the model: it never prunes a
//! pair or decides a verdict.
//!
//! It is a dynamic slice of the unmutated run, with weights on the edges:
//!
//! 1. Java's weaver writes the operations of every method to the code file (`code`, `operation`).
//!    The test JVM writes the flow log (`events`), which holds the values that do not follow from
//!    the code: parameters, reads, arithmetic and the results of calls. It also says which variants
//!    were infected at each hit of a site.
//! 2. The `interpreter` steps through the code along the log, with a shadow stack (`thread`) and
//!    `heap`. Each value that some mutant could change gets a node in a dependence `graph`, with
//!    edges to the nodes that it came from. A number also carries the `concrete` value that each
//!    nearby mutant would give it.
//! 3. A branch on such a value adds `control_dependence`: what the arm that ran has changed depends
//!    on the branch. What the other arm would have changed is found by `speculation`, or else by
//!    reading its code (`control_flow`).
//! 4. The code of libraries is not logged. `callee` and `library` guess from a method's name what
//!    it does, and `calls` applies that to the graph.
//! 5. A node that is asserted, indexes an array or is used in another telling way is marked with a
//!    [`Sink`]. The `propagation` pass walks the graph backwards from the sinks and multiplies the
//!    `weights` of the edges, which gives each variant one strength for each kind of sink.
//!
//! For example, in `assertEquals("3", String.valueOf(a + b))` the hit of `+` is a node, the string
//! is a node with a library's edge to it, and the string is marked as asserted. So the mutants of
//! `+` reach [`Sink::Assertion`] with that edge's weight. `tests/` has many such small programs.
//!
//! Set-up and class initialisers are interpreted once, into a graph and a heap that all tests
//! share. Each test is then interpreted on top of those, in parallel.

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
mod library;
mod operation;
mod propagation;
mod sink;
mod speculation;
#[cfg(test)]
mod tests;
mod thread;
mod weights;

use crate::packed::Packed;
use code::Code;
use events::{FlowLog, Owner, Segment};
use graph::DependenceGraph;
use heap::Heap;
use interpreter::Interpreter;
use propagation::VariantStrengths;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
pub use sink::{SINK_COUNT, Sink};
use std::collections::BTreeMap;
use thread::Thread;
use weights::{MAX_SHARED_NODES, MAX_TEST_NODES};
use witness_base::error::{FileContext, Result};
use witness_jvm::project::Project;
use witness_mutate::{Mutant, Mutation};

/// Tests are analysed this many at a time, which bounds the memory for results not yet packed.
const TESTS_PER_ROUND: usize = 256;
const TEST_BYTES: usize = size_of::<u32>();
const RECORD_BYTES: usize = TEST_BYTES + SINK_COUNT;

/// For each [`Sink`], how surely infection gets there, from 0 to 255.
pub type Strengths = [u8; SINK_COUNT];

/// A site and one of its variants.
type Variant = (u32, u8);

/// The result of the flow analysis for all mutants and tests.
#[derive(Serialize, Deserialize, Default)]
pub struct Flow {
    /// Each record holds a test's number and the variant's strengths in it. They are sorted by
    /// test.
    by_variant: FxHashMap<Variant, Packed<RECORD_BYTES>>,
    /// The strengths of the sinks within set-up and class initialisers, which affect many tests.
    shared: FxHashMap<Variant, Strengths>,
    /// For each test, whether its log ended before it did.
    cut_short: Vec<bool>,
    watchfulness: Vec<f32>,
}

impl Flow {
    /// Analyses the project's code file and flow log. `owners` gives the test of each scope that
    /// belongs to one test, or `None` if that test is left out. All other scopes count as set-up.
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
        let flow_log = FlowLog::open(log).reading(log)?;
        let mut own: Vec<Vec<&Segment>> = vec![Vec::new(); tests];
        let mut common = Vec::new();
        for segment in &flow_log.segments {
            match segment.owner {
                Owner::Scope(scope) if owners.contains_key(&scope) => {
                    owners[&scope].inspect(|test| own[*test as usize].push(segment));
                }
                _ => common.push(segment),
            }
        }

        let (graph, heap) = interpret_set_up(&common, &flow_log, &code).reading(log)?;
        let mut flow = Self {
            shared: graph.strengths().into_iter().collect(),
            cut_short: own
                .iter()
                .map(|segments| segments.iter().any(|segment| segment.cut_short))
                .collect(),
            ..Self::default()
        };
        for round in own.chunks(TESTS_PER_ROUND) {
            let results: Vec<VariantStrengths> = round
                .par_iter()
                .map(|segments| analyse_test(segments, &flow_log, &code, &graph, &heap))
                .collect::<std::io::Result<_>>()
                .reading(log)?;
            results.iter().for_each(|test| flow.add_test(test));
        }
        flow.by_variant.values_mut().for_each(Packed::shrink_to_fit);
        Ok(flow)
    }

    /// Adds the result of the next test. Tests must be added in the order of their numbers.
    fn add_test(&mut self, variants: &VariantStrengths) {
        let (mut record, mut failures) = ([0; RECORD_BYTES], 0);
        record[..TEST_BYTES].copy_from_slice(&(self.watchfulness.len() as u32).to_le_bytes());
        for (variant, strengths) in variants {
            record[TEST_BYTES..].copy_from_slice(strengths);
            self.by_variant.entry(*variant).or_default().push(&record);
            failures += u64::from(strengths[Sink::Failure as usize]);
        }
        let mean = failures as f32 / variants.len().max(1) as f32;
        self.watchfulness.push(mean);
    }

    /// The mutant's strengths in each test whose log leads to its infection, sorted by test.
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

    /// The mutant's strengths for the sinks within set-up and class initialisers.
    pub fn in_set_up(&self, mutant: &Mutant) -> Option<&Strengths> {
        self.shared.get(&(mutant.site, mutant.variant))
    }

    /// Whether the test's log ended before the test did.
    pub fn is_cut_short(&self, test: u32) -> bool {
        self.cut_short[test as usize]
    }

    /// For each test, the mean strength of [`Sink::Failure`] over the variants infected in it. It
    /// tells how closely the test checks what it runs, and is the feature of this name.
    pub fn watchfulness(&self) -> &[f32] {
        &self.watchfulness
    }
}

/// Interprets the class initialisers and the set-up of containers, whose values many tests read.
fn interpret_set_up<'a>(
    segments: &[&Segment],
    flow_log: &FlowLog,
    code: &'a Code,
) -> std::io::Result<(DependenceGraph<'a>, Heap<'a>)> {
    let (mut graph, mut heap) = (DependenceGraph::new(None), Heap::new(None));
    let mut threads: FxHashMap<Owner, Thread> = FxHashMap::default();
    for segment in segments {
        if graph.size() < MAX_SHARED_NODES {
            let thread = threads.entry(segment.owner).or_default();
            Interpreter::new(code, &mut graph, &mut heap, thread).run(&flow_log.read(segment)?);
            if thread.is_idle() {
                threads.remove(&segment.owner);
            }
        }
    }
    Ok((graph, heap))
}

/// Interprets one test's scopes, of which it has one for each parameter set.
fn analyse_test(
    segments: &[&Segment],
    flow_log: &FlowLog,
    code: &Code,
    shared_graph: &DependenceGraph,
    shared_heap: &Heap,
) -> std::io::Result<VariantStrengths> {
    let (mut graph, mut heap) = (
        DependenceGraph::new(Some(shared_graph)),
        Heap::new(Some(shared_heap)),
    );
    for scope in segments.chunk_by(|a, b| a.owner == b.owner) {
        let mut thread = Thread::default();
        let mut interpreter = Interpreter::new(code, &mut graph, &mut heap, &mut thread);
        for segment in scope {
            interpreter.run(&flow_log.read(segment)?);
        }
        if !scope.iter().any(|segment| segment.cut_short) {
            interpreter.finish();
        }
        if graph.size() > shared_graph.size() + MAX_TEST_NODES {
            break;
        }
    }
    Ok(graph.strengths())
}
