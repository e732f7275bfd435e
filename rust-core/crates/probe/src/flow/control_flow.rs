//! What a method's code says without a run: the post-dominator at which the arms of each branch
//! join, and a summary of what an arm may do before it gets there.

use super::callee::Role;
use super::code::{Code, Method};
use super::operation::Op;
use super::weights::{MAX_SUMMARY_DEPTH, MAX_SUMMARY_FIELDS, MAX_SUMMARY_OPS};
use once_cell::race::OnceBox;
use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};

/// The post-dominator of a branch whose arms join only by leaving the method.
pub(super) const EXIT: u32 = u32::MAX;

pub(super) struct ControlFlow {
    /// Each operation's immediate post-dominator: the first operation that every path from it must
    /// pass. Paths that end in a throw do not count, and an operation with no other path has
    /// `None`.
    post_dominators: Vec<Option<u32>>,
    /// For each operation that branches, the start and the summary of each arm, worked out on
    /// demand.
    arms: Vec<OnceBox<Vec<(u32, ArmSummary)>>>,
}

/// What one arm of a branch may do before the arms join.
#[derive(Default)]
pub(super) struct ArmSummary {
    /// The local variables that the arm may assign.
    pub locals: Vec<usize>,
    /// The fields that the arm may write, or whose objects it may change.
    pub fields: Vec<i32>,
    /// The local variables whose objects the arm may change.
    pub objects: Vec<usize>,
    pub may_throw: bool,
    /// Whether the arm comes back to the branch, as the body of a loop does.
    pub repeats: bool,
    changes_objects: bool,
    reference_fields: Vec<i32>,
}

impl ControlFlow {
    pub(super) fn of(method: &Method, code: &Code) -> Self {
        let exit = method.ops.len() as u32;
        let mut edges = vec![(exit, exit)];
        for (at, op) in (0..).zip(&method.ops) {
            let guarded = match op {
                Op::Guard { off, .. } => Some(*off),
                Op::Return { .. } => Some(exit),
                _ => None,
            };
            let next = successors(method, at, code).into_iter().chain(guarded);
            edges.extend(next.map(|next| (next.min(exit), at)));
        }
        let reversed = DiGraph::<(), ()>::from_edges(edges);
        let dominators = dominators::simple_fast(&reversed, NodeIndex::from(exit));
        let join = |at: u32| {
            let join = dominators.immediate_dominator(at.into())?.index() as u32;
            Some(if join == exit { EXIT } else { join })
        };
        Self {
            post_dominators: (0..exit).map(join).collect(),
            arms: method.ops.iter().map(|_| OnceBox::new()).collect(),
        }
    }

    pub(super) fn post_dominator(&self, at: u32) -> u32 {
        self.post_dominators[at as usize].unwrap_or(EXIT)
    }

    /// Whether every path from the operation ends in a throw.
    pub(super) fn must_throw(&self, at: u32) -> bool {
        self.post_dominators
            .get(at as usize)
            .is_some_and(Option::is_none)
    }

    pub(super) fn arm(
        &self,
        method: &Method,
        branch: u32,
        start: u32,
        code: &Code,
    ) -> Option<&ArmSummary> {
        let arms = self.arms[branch as usize].get_or_init(|| {
            let read = |start| {
                (
                    start,
                    ArmSummary::of(method, branch, start, self.post_dominator(branch), code),
                )
            };
            let starts = successors(method, branch, code).into_iter();
            Box::new(starts.map(read).collect())
        });
        arms.iter().find(|arm| arm.0 == start).map(|arm| &arm.1)
    }
}

/// The operations that may come after the one at `at` in the unmutated code.
fn successors(method: &Method, at: u32, code: &Code) -> Vec<u32> {
    match method.ops[at as usize] {
        Op::Jump(target) | Op::Guard { on: target, .. } | Op::Skippable { on: target, .. } => {
            vec![target]
        }
        Op::Branch { target, .. } => vec![at + 1, target],
        Op::Switch(number) => {
            let mut targets = method.switches[number as usize].targets.clone();
            targets.sort_unstable();
            targets.dedup();
            targets
        }
        Op::Return { .. } | Op::Throw => Vec::new(),
        Op::Call { callee, .. } if code.callee(callee).role == Role::Fail => Vec::new(),
        _ => vec![at + 1],
    }
}

impl ArmSummary {
    fn of(method: &Method, branch: u32, start: u32, join: u32, code: &Code) -> Self {
        let (mut arm, mut fuel) = (Self::default(), MAX_SUMMARY_OPS);
        let (mut worklist, mut seen) = (vec![start], vec![false; method.ops.len()]);
        let mut calls = Vec::new();
        while let Some(at) = worklist.pop() {
            arm.repeats |= at == branch;
            if at == join || seen.get(at as usize) != Some(&false) {
                continue;
            }
            seen[at as usize] = true;
            match method.ops[at as usize] {
                Op::Store(local) => arm.locals.push(local.number()),
                Op::Increment { local, .. } => arm.locals.push(local),
                Op::Load(local) if local.reference => arm.objects.push(local.number()),
                op => arm.add_effects(op, code, &mut calls),
            }
            worklist.extend(successors(method, at, code));
        }
        for _ in 0..MAX_SUMMARY_DEPTH {
            for callee in std::mem::take(&mut calls) {
                let ops = &callee.ops[..callee.ops.len().min(fuel)];
                ops.iter()
                    .for_each(|op| arm.add_effects(*op, code, &mut calls));
                fuel -= ops.len();
            }
        }
        if arm.changes_objects {
            arm.fields.append(&mut arm.reference_fields);
        } else {
            arm.objects.clear();
        }
        arm.fields.truncate(MAX_SUMMARY_FIELDS);
        for locals in [&mut arm.locals, &mut arm.objects] {
            locals.sort_unstable();
            locals.dedup();
        }
        arm
    }

    /// Adds an operation's effects on the heap, and lists in `calls` the method that it calls.
    fn add_effects<'a>(&mut self, op: Op, code: &'a Code, calls: &mut Vec<&'a Method>) {
        let add = |fields: &mut Vec<i32>, field| {
            if !fields.contains(&field) {
                fields.push(field);
            }
        };
        match op {
            Op::Write(field) => add(&mut self.fields, field.number),
            Op::Read(field) if field.reference => add(&mut self.reference_fields, field.number),
            Op::WriteElement { .. } => self.changes_objects = true,
            Op::Throw => self.may_throw = true,
            Op::Call { callee, .. } => {
                match (code.target(code.callee(callee)), code.callee(callee).role) {
                    // A new object is reached only through a value, which is followed as such.
                    (Some(target), _) if target.is_constructor => {}
                    (Some(target), _) => calls.push(target),
                    (None, Role::Fail) => self.may_throw = true,
                    (None, Role::Library(behaviour)) => {
                        self.changes_objects |=
                            behaviour.changes || behaviour.advances || behaviour.fills.is_some();
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
}
