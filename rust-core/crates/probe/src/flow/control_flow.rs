//! What a method's code says without a run: where the sides of each branch meet again, and what
//! a side may do before that.

use super::callee::Role;
use super::code::{Code, Method, Op};
use once_cell::race::OnceBox;
use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};

/// Where sides meet if they only leave the method.
pub(super) const EXIT: u32 = u32::MAX;

/// Bounds on how much of a side, and of what it calls, is read.
const MAX_OPS: usize = 1500;
const MAX_CALL_DEPTH: usize = 3;
const MAX_FIELDS: usize = 24;

pub(super) struct Shape {
    /// For each operation, the first that every way on must pass. Ways that end by throwing do not
    /// count, and an operation that has no other has `None`.
    joins: Vec<Option<u32>>,
    /// By the operation that branches: one for each of its successors.
    sides: Vec<OnceBox<Vec<(u32, Side)>>>,
}

/// What may happen from one successor of a branch until the sides meet.
#[derive(Default)]
pub(super) struct Side {
    pub locals: Vec<usize>,
    pub fields: Vec<i32>,
    /// The locals whose objects it may change, if it changes any.
    pub objects: Vec<usize>,
    pub may_throw: bool,
    /// It comes back to the branch.
    pub repeats: bool,
    changes_objects: bool,
    reference_fields: Vec<i32>,
}

impl Shape {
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
            joins: (0..exit).map(join).collect(),
            sides: method.ops.iter().map(|_| OnceBox::new()).collect(),
        }
    }

    pub(super) fn join(&self, at: u32) -> u32 {
        self.joins[at as usize].unwrap_or(EXIT)
    }

    pub(super) fn must_throw(&self, at: u32) -> bool {
        self.joins.get(at as usize).is_some_and(Option::is_none)
    }

    pub(super) fn side(
        &self,
        method: &Method,
        branch: u32,
        start: u32,
        code: &Code,
    ) -> Option<&Side> {
        let sides = self.sides[branch as usize].get_or_init(|| {
            let read = |start| {
                (
                    start,
                    Side::of(method, branch, start, self.join(branch), code),
                )
            };
            let starts = successors(method, branch, code).into_iter();
            Box::new(starts.map(read).collect())
        });
        sides
            .iter()
            .find(|side| side.0 == start)
            .map(|side| &side.1)
    }
}

/// As the unmutated code may go.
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

impl Side {
    fn of(method: &Method, branch: u32, start: u32, join: u32, code: &Code) -> Self {
        let (mut side, mut fuel) = (Self::default(), MAX_OPS);
        let (mut open, mut seen) = (vec![start], vec![false; method.ops.len()]);
        let mut calls = Vec::new();
        while let Some(at) = open.pop() {
            side.repeats |= at == branch;
            if at == join || seen.get(at as usize) != Some(&false) {
                continue;
            }
            seen[at as usize] = true;
            match method.ops[at as usize] {
                Op::Store(local) => side.locals.push(local.number()),
                Op::Increment { local, .. } => side.locals.push(local),
                Op::Load(local) if local.reference => side.objects.push(local.number()),
                op => side.note(op, code, &mut calls),
            }
            open.extend(successors(method, at, code));
        }
        for _ in 0..MAX_CALL_DEPTH {
            for callee in std::mem::take(&mut calls) {
                let ops = &callee.ops[..callee.ops.len().min(fuel)];
                ops.iter().for_each(|op| side.note(*op, code, &mut calls));
                fuel -= ops.len();
            }
        }
        if side.changes_objects {
            side.fields.append(&mut side.reference_fields);
        } else {
            side.objects.clear();
        }
        side.fields.truncate(MAX_FIELDS);
        for locals in [&mut side.locals, &mut side.objects] {
            locals.sort_unstable();
            locals.dedup();
        }
        side
    }

    fn note<'a>(&mut self, op: Op, code: &'a Code, calls: &mut Vec<&'a Method>) {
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
                    (None, Role::Other(traits)) => {
                        self.changes_objects |=
                            traits.changes || traits.advances || traits.fills.is_some();
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
}
