//! Stands in for the weaver and the test JVM: it writes a test program's code file, and runs the
//! program to write its flow log.

use super::syntax::{Call, GOTO, Instruction, Ops, woven};
use crate::flow::Flow;
use crate::flow::code::{Code, kind};
use crate::flow::events::{CAUGHT, ENTER, FIRST_SITE};
use crate::flow::operation::{opcode, shuffle};
use crate::log::tag::SCOPE_SEGMENT;
use crate::tests::table;
use std::collections::BTreeMap;
use witness_jvm::project::Project;
use witness_mutate::site::{Skips, boolean};
use witness_mutate::{Mutant, Mutation, Operator};

/// The slot of the heap that holds an array's length.
const LENGTH: i32 = -1;

#[derive(Default)]
pub(super) struct Program {
    methods: Vec<Ops>,
    /// For each method, 0 if it is in the test class and 1 if it is in the tested class.
    classes: Vec<u32>,
    mutants: Vec<Mutant>,
    heap: BTreeMap<(i32, i32), i32>,
    /// For each scope, its events, and whether they are cut short.
    scopes: Vec<(Vec<[i32; 2]>, bool)>,
    owners: BTreeMap<u32, Option<u32>>,
    tests: u32,
}

impl Program {
    /// Runs code that belongs to no single test.
    pub(super) fn set_up(mut self, body: &[Ops]) -> Self {
        let method = self.define(0, 0, body.concat());
        self.scopes.push((Vec::new(), false));
        self.run(method, Vec::new());
        self
    }

    /// Runs a test. If it throws, it counts as having expected that.
    pub(super) fn test(mut self, body: &[Ops]) -> Self {
        self.tests += 1;
        self.parameter_set(body)
    }

    /// Runs a further scope of the last test.
    pub(super) fn parameter_set(mut self, body: &[Ops]) -> Self {
        self.owners
            .insert(self.scopes.len() as u32, Some(self.tests - 1));
        self.set_up(body)
    }

    /// Runs a test that is left out, as one that failed is.
    pub(super) fn failed_test(mut self, body: &[Ops]) -> Self {
        self.owners.insert(self.scopes.len() as u32, None);
        self.set_up(body)
    }

    /// Keeps only the first events of the last scope.
    pub(super) fn cut_short(mut self, kept: usize) -> Self {
        let (events, is_cut_short) = self.scopes.last_mut().unwrap();
        events.truncate(kept);
        *is_cut_short = true;
        self
    }

    pub(super) fn analyse(self) -> Flow {
        let folder = tempfile::tempdir().unwrap();
        let project = Project {
            work_directory: folder.path().into(),
            ..Project::default()
        };
        std::fs::write(project.code_file(), self.code_file()).unwrap();
        std::fs::write(project.flow_log(), self.flow_log()).unwrap();
        Flow::analyse(
            &project,
            &self.mutation(),
            &self.owners,
            self.tests as usize,
        )
        .unwrap()
    }

    /// The code of a program whose first method has this body, which is not run.
    pub(super) fn compile(body: &[Ops]) -> Code {
        let mut program = Self::default();
        program.define(0, 0, body.concat());
        Code::read(&program.code_file(), &program.mutation()).unwrap()
    }

    /// Numbers a method and those that it calls, and makes the mutants that its switches ask for.
    fn define(&mut self, class: u32, parameters: usize, body: Ops) -> usize {
        let mut ops = woven(parameters, body);
        for at in 0..ops.len() {
            let mutant = |site: usize, variant, operator, skips| Mutant {
                site: ops[site].operands[0] as u32,
                variant,
                operator: Operator::named(operator).unwrap(),
                skips,
                ..Mutant::example()
            };
            if ops[at].call.method.contains("Switch.keeps") {
                self.mutants.push(mutant(at - 1, 0, "STD", Skips::Effects));
            } else if ops[at].call.method.contains("Switch.runs") {
                self.mutants
                    .push(mutant(at - 2, boolean::LEFT, "COR", Skips::RightEffects));
            }
            let call = &mut ops[at].call;
            if let Some(body) = call.body.clone() {
                let parameters = call.callback.as_ref().map_or(call.arguments, Vec::len);
                call.number = self.define(1, parameters, body);
            }
        }
        self.methods.push(ops);
        self.classes.push(class);
        self.methods.len() - 1
    }

    fn mutation(&self) -> Mutation {
        let mut table = table(&self.classes);
        for (method, ops) in table.methods.iter_mut().zip(&self.methods) {
            let parameters = ops.iter().filter(|op| op.kind == kind::PARAMETER).count();
            method.descriptor = format!("({})I", "I".repeat(parameters));
        }
        Mutation {
            table,
            mutants: self.mutants.clone(),
            ..Mutation::default()
        }
    }

    fn code_file(&self) -> Vec<u8> {
        let (mut file, mut callees) = (Vec::new(), 0u32..);
        for (method, ops) in self.methods.iter().enumerate() {
            file.extend((ops.len() as u32).to_be_bytes());
            for (at, op) in ops.iter().enumerate() {
                file.push(op.kind);
                let header = [
                    tag(method, at) as usize,
                    op.operands.len(),
                    op.targets.len(),
                ];
                file.extend(
                    header
                        .iter()
                        .flat_map(|short| (*short as u16).to_be_bytes()),
                );
                let targets = op.targets.iter().map(|target| at as i32 + target);
                file.extend(
                    op.operands
                        .iter()
                        .copied()
                        .chain(targets)
                        .flat_map(i32::to_be_bytes),
                );
                if op.kind == kind::CALL {
                    file.extend(callees.next().unwrap().to_be_bytes());
                    write_callee(&op.call, &mut file);
                }
            }
        }
        file
    }

    fn flow_log(&self) -> Vec<u8> {
        let mut file = Vec::new();
        for (scope, (events, is_cut_short)) in (0u32..).zip(&self.scopes) {
            file.push(SCOPE_SEGMENT);
            file.extend(scope.to_be_bytes());
            file.push((*is_cut_short).into());
            file.extend((events.len() as u32).to_be_bytes());
            file.extend(
                events
                    .as_flattened()
                    .iter()
                    .flat_map(|int| int.to_be_bytes()),
            );
        }
        file
    }

    fn log(&mut self, tag: i32, value: i32) -> i32 {
        self.scopes.last_mut().unwrap().0.push([tag, value]);
        value
    }

    /// Runs a method, and gives its result, or `None` if it throws.
    fn run(&mut self, method: usize, mut locals: Vec<i32>) -> Option<i32> {
        self.log(ENTER, method as i32);
        locals.resize(8, 0);
        let (ops, mut stack, mut at) = (self.methods[method].clone(), Vec::new(), 0);
        while ops[at].kind != kind::RETURN {
            if let Some(distance) = self.step(&ops[at], tag(method, at), &mut stack, &mut locals) {
                at = (at as i32 + distance) as usize;
            } else {
                let catches = |handler: &usize| {
                    let op = &ops[*handler];
                    op.kind == kind::CAUGHT && *handler as i32 + op.targets[0] <= at as i32
                };
                at = (at..ops.len()).find(catches)?;
                stack = vec![self.log(CAUGHT | tag(method, at), 666)];
            }
        }
        stack.pop()
    }

    /// Does one operation, and gives the distance to the next, or `None` if it throws.
    fn step(
        &mut self,
        op: &Instruction,
        tag: i32,
        stack: &mut Vec<i32>,
        locals: &mut [i32],
    ) -> Option<i32> {
        let first = op.operands.first().copied().unwrap_or(0);
        let popped = match op.kind {
            kind::STORE | kind::SWITCH => 1,
            kind::JUMP => (first != i32::from(GOTO)).into(),
            kind::COMPUTE => op.operands[1],
            kind::READ => op.operands[2],
            kind::WRITE => op.operands[2] + 1,
            kind::READ_ELEMENT => 2,
            kind::WRITE_ELEMENT => 3,
            kind::CALL => op.call.arguments as i32,
            _ => 0,
        };
        let values = stack.split_off(stack.len() - popped as usize);
        let read = |place| self.heap.get(&place).copied().unwrap_or(0);
        match (op.kind, &values[..]) {
            (kind::CONSTANT, _) => stack.push(first),
            (kind::LOAD, _) => stack.push(locals[first as usize]),
            (kind::STORE, &[value]) => locals[first as usize] = value,
            (kind::INCREMENT, _) => locals[first as usize] += 1,
            (kind::SHUFFLE, _) => shuffle(stack, first as u8),
            (kind::PARAMETER, _) => _ = self.log(tag, locals[first as usize]),
            (kind::JUMP, [] | [0]) => return Some(op.targets[0]),
            (kind::SWITCH, &[key]) => return Some(op.targets[usize::from(key == first)]),
            (kind::THROW, _) => return None,
            (kind::COMPUTE, &[size]) if first == i32::from(opcode::NEWARRAY) => {
                self.heap.insert((op.result, LENGTH), size);
                stack.push(self.log(tag, op.result));
            }
            (kind::COMPUTE, &[array]) => stack.push(self.log(tag, read((array, LENGTH)))),
            (kind::COMPUTE, &[a, b]) => stack.push(self.log(tag, a + b)),
            (kind::READ, object) => stack.push(self.log(tag, read((object.iter().sum(), first)))),
            (kind::WRITE, [object @ .., value]) => {
                _ = self.heap.insert((object.iter().sum(), first), *value)
            }
            (kind::READ_ELEMENT, &[array, index]) => {
                stack.push(self.log(tag, read((array, index))))
            }
            (kind::WRITE_ELEMENT, &[array, index, value]) => {
                _ = self.heap.insert((array, index), value)
            }
            (kind::CALL, _) => {
                let result = self.call(op, &values)?;
                if !["Switch.", "Logic.held"]
                    .iter()
                    .any(|silent| op.call.method.contains(silent))
                {
                    self.log(tag, result);
                }
                if op.call.method.contains("<init>") {
                    *stack.last_mut()? = result;
                } else if !op.call.method.ends_with('V') {
                    stack.push(result);
                }
            }
            _ => {}
        }
        Some(1)
    }

    fn call(&mut self, op: &Instruction, arguments: &[i32]) -> Option<i32> {
        let call = &op.call;
        if call.infected != 0 {
            self.log(FIRST_SITE - arguments.last()?, call.infected.into());
        }
        match (&call.body, &call.callback) {
            (Some(_), None) => return self.run(call.number, arguments.to_vec()),
            (_, Some(passed)) => _ = self.run(call.number, passed.clone()),
            _ => {}
        }
        Some(call.probe.map_or(op.result, |probe| probe(arguments)))
    }
}

fn tag(method: usize, at: usize) -> i32 {
    (method * 1000 + at) as i32
}

fn write_callee(call: &Call, file: &mut Vec<u8>) {
    let (owner, member) = call.method.split_once('.').unwrap();
    let (name, descriptor) = member.split_at(member.find('(').unwrap());
    for text in [owner, name, descriptor] {
        file.extend((text.len() as u32).to_be_bytes());
        file.extend(text.bytes());
    }
    file.push(call.has_receiver.into());
    let is_direct = call.body.is_some() && call.callback.is_none();
    file.extend(if is_direct { call.number as i32 } else { -1 }.to_be_bytes());
}
