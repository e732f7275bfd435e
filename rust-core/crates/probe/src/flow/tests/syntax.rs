//! A tiny language for test programs. Each function gives the operations that javac and the weaver
//! would make of one expression or statement. Every value takes one slot, and an object is any
//! number but 0.

use crate::flow::callee::RUNTIME;
use crate::flow::code::kind;
use crate::flow::operation::{Constructs, opcode};
use witness_mutate::site::boolean;

pub(super) const GOTO: u8 = 167;
const POP: i32 = 0;
const DUP: i32 = 2;

pub(super) type Ops = Vec<Instruction>;

#[derive(Clone, Default)]
pub(super) struct Instruction {
    pub kind: u8,
    pub operands: Vec<i32>,
    /// The targets of a jump, or the start of a handler's `try` block, relative to this operation.
    pub targets: Vec<i32>,
    /// The result of an allocation or of a library's method.
    pub result: i32,
    pub call: Call,
}

#[derive(Clone, Default)]
pub(super) struct Call {
    /// The method, as in `java/util/List.size()I`.
    pub method: String,
    pub has_receiver: bool,
    pub arguments: usize,
    /// How a probe computes its result.
    pub probe: Option<fn(&[i32]) -> i32>,
    pub infected: u16,
    /// The method of the project that runs during the call, and the number that it is given.
    pub body: Option<Ops>,
    pub number: usize,
    /// The arguments of `body`, if a library calls it back.
    pub callback: Option<Vec<i32>>,
}

fn op(operands: &[Ops], kind: u8, fields: &[i32]) -> Ops {
    let own = Instruction {
        kind,
        operands: fields.to_vec(),
        ..Instruction::default()
    };
    [operands.concat(), vec![own]].concat()
}

fn with(mut ops: Ops, change: impl FnOnce(&mut Instruction)) -> Ops {
    change(ops.last_mut().unwrap());
    ops
}

pub(super) fn int(value: i32) -> Ops {
    op(&[], kind::CONSTANT, &[value, 1])
}

pub(super) fn get(local: i32) -> Ops {
    op(&[], kind::LOAD, &[local, 1, 1])
}

pub(super) fn set(local: i32, value: Ops) -> Ops {
    op(&[value], kind::STORE, &[local, 1, 1])
}

pub(super) fn increment(local: i32) -> Ops {
    op(&[], kind::INCREMENT, &[local, 1])
}

pub(super) fn discard(value: Ops) -> Ops {
    op(&[value], kind::SHUFFLE, &[POP])
}

/// An addition that is not a site.
pub(super) fn plus(a: Ops, b: Ops) -> Ops {
    op(&[a, b], kind::COMPUTE, &[opcode::IADD.into(), 2, 1])
}

pub(super) fn field(object: Ops) -> Ops {
    op(&[object], kind::READ, &[1, 1, 1, 0])
}

pub(super) fn set_field(object: Ops, value: Ops) -> Ops {
    op(&[object, value], kind::WRITE, &[1, 1, 1, 0])
}

pub(super) fn global() -> Ops {
    op(&[], kind::READ, &[2, 1, 0, 0])
}

pub(super) fn set_global(value: Ops) -> Ops {
    op(&[value], kind::WRITE, &[2, 1, 0, 0])
}

pub(super) fn new_array(identity: i32, length: Ops) -> Ops {
    let ops = op(&[length], kind::COMPUTE, &[opcode::NEWARRAY.into(), 1, 1]);
    with(ops, |op| op.result = identity)
}

pub(super) fn length(array: Ops) -> Ops {
    op(&[array], kind::COMPUTE, &[opcode::ARRAYLENGTH.into(), 1, 1])
}

pub(super) fn element(array: Ops, index: Ops) -> Ops {
    op(&[array, index], kind::READ_ELEMENT, &[1])
}

pub(super) fn set_element(array: Ops, index: Ops, value: Ops) -> Ops {
    op(&[array, index, value], kind::WRITE_ELEMENT, &[1])
}

pub(super) fn ret(value: Ops) -> Ops {
    op(&[value], kind::RETURN, &[1])
}

pub(super) fn throw() -> Ops {
    op(&[int(666)], kind::THROW, &[])
}

/// Jumps over `distance` operations, or backwards if that is negative.
fn jump(opcode: u8, operand: Ops, distance: i32) -> Ops {
    with(op(&[operand], kind::JUMP, &[opcode.into()]), |op| {
        op.targets = vec![distance + 1]
    })
}

fn skip(ops: &Ops) -> Ops {
    jump(GOTO, vec![], ops.len() as i32)
}

fn branch(to_else: u8, operand: Ops, then: Ops, otherwise: Ops) -> Ops {
    let test = jump(to_else, operand, then.len() as i32 + 1);
    [test, then, skip(&otherwise), otherwise].concat()
}

/// `condition ? then : otherwise`, or the same as a statement.
pub(super) fn choose(condition: Ops, then: Ops, otherwise: Ops) -> Ops {
    branch(opcode::IFEQ, condition, then, otherwise)
}

pub(super) fn when(condition: Ops, then: &[Ops]) -> Ops {
    choose(condition, then.concat(), vec![])
}

pub(super) fn when_not_null(object: Ops, then: &[Ops]) -> Ops {
    branch(opcode::IFNULL, object, then.concat(), vec![])
}

pub(super) fn repeat_while(condition: Ops, body: &[Ops]) -> Ops {
    let body = body.concat();
    let turn = [jump(opcode::IFEQ, condition, body.len() as i32 + 1), body].concat();
    let back = jump(GOTO, vec![], -(turn.len() as i32) - 1);
    [turn, back].concat()
}

/// A `switch` with one case and a default.
pub(super) fn switch(value: Ops, key: i32, case: Ops, default: Ops) -> Ops {
    let targets = vec![case.len() as i32 + 2, 1];
    let head = with(op(&[value], kind::SWITCH, &[key]), |op| {
        op.targets = targets
    });
    [head, case, skip(&default), default].concat()
}

pub(super) fn try_catch(body: &[Ops], handler: &[Ops]) -> Ops {
    let start = -(body.concat().len() as i32) - 1;
    let caught = with(op(&[], kind::CAUGHT, &[]), |op| op.targets = vec![start]);
    let handler = [discard(caught), handler.concat()].concat();
    [body.concat(), skip(&handler), handler].concat()
}

/// Calls a static method of a library, which gives `result`.
pub(super) fn library(method: &str, arguments: &[Ops], result: i32) -> Ops {
    with(op(arguments, kind::CALL, &[0]), |op| {
        (op.call.method, op.call.arguments, op.result) = (method.into(), arguments.len(), result);
    })
}

/// Calls a library's method on the first argument.
pub(super) fn invoke(method: &str, arguments: &[Ops], result: i32) -> Ops {
    with(library(method, arguments, result), |op| {
        op.call.has_receiver = true
    })
}

pub(super) fn new(constructor: &str, argument: Ops, identity: i32) -> Ops {
    let blank = op(&[int(-1)], kind::SHUFFLE, &[DUP]);
    let ops = invoke(constructor, &[blank, argument], identity);
    with(ops, |op| op.operands = vec![Constructs::New as i32])
}

/// A condition that is false, which speculation cannot know.
pub(super) fn unknown() -> Ops {
    library("java/lang/Thread.interrupted()Z", &[], 0)
}

/// Calls a method of the project that has this body. Its parameters are its first locals.
pub(super) fn call(arguments: &[Ops], body: &[Ops]) -> Ops {
    let method = format!("p/A.m({})I", "I".repeat(arguments.len()));
    with(library(&method, arguments, 0), |op| {
        op.call.body = Some(body.concat())
    })
}

/// Makes a library's method call `body` back with `passed`, and catch whatever that throws.
pub(super) fn calling_back(library: Ops, passed: &[i32], body: &[Ops]) -> Ops {
    with(library, |op| {
        (op.call.body, op.call.callback) = (Some(body.concat()), Some(passed.to_vec()));
    })
}

pub(super) fn assert_equals(expected: Ops, actual: Ops) -> Ops {
    library("org/junit/Assert.assertEquals(II)V", &[expected, actual], 0)
}

pub(super) fn check(value: Ops) -> Ops {
    library("org/junit/Assert.assertTrue(Z)V", &[value], 0)
}

fn runtime(method: &str, arguments: &[Ops], result: i32) -> Ops {
    library(&format!("{RUNTIME}{method}"), arguments, result)
}

fn probe(method: &str, arguments: &[Ops], infected: u16, result: fn(&[i32]) -> i32) -> Ops {
    with(runtime(method, arguments, 0), |op| {
        (op.call.infected, op.call.probe) = (infected, Some(result));
    })
}

/// A site whose variant 0 would change the value in an unknown way.
pub(super) fn infected(site: i32, value: i32) -> Ops {
    probe("Logic.condition(ZI)Z", &[int(value), int(site)], 1, |a| {
        a[0]
    })
}

/// A literal that its variant 0 makes 0, and its variant 1 negates.
pub(super) fn literal(site: i32, value: i32) -> Ops {
    probe("Value.literal(II)I", &[int(value), int(site)], 0b11, |a| {
        a[0]
    })
}

/// An addition at which the variants in the mask are infected.
pub(super) fn add(site: i32, variants: u16, a: Ops, b: Ops) -> Ops {
    probe("Arithmetic.add(III)I", &[a, b, int(site)], variants, |a| {
        a[0] + a[1]
    })
}

pub(super) fn multiply(a: Ops, b: Ops) -> Ops {
    probe("Arithmetic.mul(III)I", &[a, b, int(0)], 0, |a| a[0] * a[1])
}

pub(super) fn divide(a: Ops, b: Ops) -> Ops {
    probe("Arithmetic.div(III)I", &[a, b, int(0)], 0, |a| a[0] / a[1])
}

pub(super) fn less(a: Ops, b: Ops) -> Ops {
    probe("Comparison.lt(III)Z", &[a, b, int(0)], 0, |a| {
        (a[0] < a[1]).into()
    })
}

pub(super) fn equal(a: Ops, b: Ops) -> Ops {
    probe("Comparison.eq(III)Z", &[a, b, int(0)], 0, |a| {
        (a[0] == a[1]).into()
    })
}

fn keeps(site: i32) -> Ops {
    runtime("Switch.keeps(I)Z", &[int(site)], 1)
}

/// A statement that the site's mutant deletes.
pub(super) fn deletable(site: i32, statement: Ops) -> Ops {
    when(keeps(site), &[statement])
}

/// An object that the site's mutant replaces by null.
pub(super) fn nullable(site: i32, object: i32) -> Ops {
    choose(keeps(site), int(object), int(0))
}

/// The right operand of `&&`, which the site's variant `LEFT` leaves out.
pub(super) fn and_right(site: i32, operand: Ops) -> Ops {
    let runs = runtime(
        "Switch.runs(II)Z",
        &[int(site), int(boolean::LEFT.into())],
        1,
    );
    let held = runtime("Logic.held(I)Z", &[int(site)], 0);
    let right = probe(
        "Logic.andRight(ZZI)Z",
        &[held, operand, int(site)],
        0,
        |a| a[1],
    );
    choose(runs, right, int(0))
}

/// Wraps a method's body as the weaver does, and makes it return 0 at its end.
pub(super) fn woven(parameters: usize, body: Ops) -> Ops {
    let arrivals = (0..parameters as i32).flat_map(|local| op(&[], kind::PARAMETER, &[local]));
    arrivals.chain(body).chain(ret(int(0))).collect()
}
