//! Works out what the untaken arm of a branch would have done, by interpreting it over the values
//! that are known. Nothing is logged for that arm and no user code runs, so a library's result is
//! unknown, and speculation stops at a branch on an unknown value.

use super::Sink;
use super::callee::{Callee, Kind, Probe, Role};
use super::code::Method;
use super::control_flow::EXIT;
use super::graph::{NONE, Node};
use super::heap::{CONTENT, FILLED, Place};
use super::interpreter::Interpreter;
use super::library::Behaviour;
use super::operation::{Op, Operands, opcode, shuffle};
use super::weights::{MAX_SPECULATED_DEPTH, MAX_SPECULATED_OPS};

/// The identity of every object that the arm allocates, as the code file gives it for `NEW`.
const FRESH: i32 = -1;

/// A value's bits, if they are known.
type MaybeBits = Option<i32>;

/// What an untaken arm would have done.
#[derive(Default)]
pub(super) struct UntakenArm {
    /// The sink at which the arm would throw, if it would.
    pub fails: Option<Sink>,
    /// Whether all of the arm was worked out, so that it changes nothing but what is listed here.
    pub is_complete: bool,
    /// The value that the arm returns, or leaves on the stack where the arms join.
    pub yields: MaybeBits,
    /// The node of the yielded value, if that is a local variable's. A mutant that flips the branch
    /// may change it too.
    pub source: Node,
    /// The local variables that the arm assigns, by their slots in the thread.
    pub locals: Vec<(usize, MaybeBits)>,
    pub places: Vec<(Place, MaybeBits)>,
}

impl UntakenArm {
    /// The value that the arm gives the local variable, or `None` if it does not assign it.
    pub(super) fn local(&self, slot: usize) -> Option<MaybeBits> {
        find(&self.locals, slot)
    }

    pub(super) fn place(&self, place: Place) -> Option<MaybeBits> {
        find(&self.places, place)
    }
}

fn find<K: PartialEq>(list: &[(K, MaybeBits)], key: K) -> Option<MaybeBits> {
    list.iter()
        .find(|entry| entry.0 == key)
        .map(|entry| entry.1)
}

fn set<K: PartialEq>(list: &mut Vec<(K, MaybeBits)>, key: K, guess: MaybeBits) {
    match list.iter_mut().find(|entry| entry.0 == key) {
        Some(entry) => entry.1 = guess,
        None => list.push((key, guess)),
    }
}

/// Why speculation ended before the arms joined.
enum Stop {
    Fails(Sink),
    Unknown,
}

type Step<T = ()> = Result<T, Stop>;

struct Speculator<'w, 'm, 'c, 's> {
    interpreter: &'w Interpreter<'m, 'c, 's>,
    arm: UntakenArm,
    stack: Vec<MaybeBits>,
    fuel: usize,
    depth: usize,
}

impl Interpreter<'_, '_, '_> {
    /// Speculates on the arm from `start` to `join` in the top frame.
    pub(super) fn speculate(&self, start: u32, join: u32) -> UntakenArm {
        let mut speculator = Speculator {
            interpreter: self,
            arm: UntakenArm {
                is_complete: true,
                ..UntakenArm::default()
            },
            stack: Vec::new(),
            fuel: MAX_SPECULATED_OPS,
            depth: 0,
        };
        let Some(frame) = self.thread.frames.last().filter(|_| start != join) else {
            return speculator.arm;
        };
        let waiting = self.thread.stack.get(frame.stack..).unwrap_or_default();
        speculator
            .stack
            .extend(waiting.iter().map(|value| Some(value.bits)));
        match speculator.run(frame.method, frame.locals, start, join) {
            Ok(yields) => speculator.arm.yields = yields,
            Err(Stop::Fails(sink)) => speculator.arm.fails = Some(sink),
            Err(Stop::Unknown) => speculator.arm.is_complete = false,
        }
        speculator.arm
    }
}

impl Speculator<'_, '_, '_, '_> {
    fn run(&mut self, method: &Method, locals: usize, mut at: u32, join: u32) -> Step<MaybeBits> {
        let control_flow = method.control_flow(self.interpreter.code);
        while at != join {
            if control_flow.must_throw(at) {
                return Err(Stop::Fails(Sink::Throw));
            }
            self.fuel = self.fuel.checked_sub(1).ok_or(Stop::Unknown)?;
            at = match *method.ops.get(at as usize).ok_or(Stop::Unknown)? {
                Op::Jump(target)
                | Op::Guard { on: target, .. }
                | Op::Skippable { on: target, .. } => target,
                Op::Branch {
                    comparison,
                    operands,
                    target,
                } => {
                    let b = if operands == Operands::Two {
                        self.pop(1)
                    } else {
                        Some(0)
                    };
                    let (a, b) = self.pop(1).zip(b).ok_or(Stop::Unknown)?;
                    if comparison.holds(a, b) {
                        target
                    } else {
                        at + 1
                    }
                }
                Op::Switch(number) => {
                    method.switches[number as usize].target(self.pop(1).ok_or(Stop::Unknown)?)
                }
                Op::Return { size } => return Ok(self.pop(size)),
                Op::Call { callee, .. } => {
                    self.call(self.interpreter.code.callee(callee), locals + method.locals)?;
                    at + 1
                }
                op => self.plain(op, locals).map(|()| at + 1)?,
            };
        }
        Ok(self.stack.last().copied().flatten())
    }

    fn pop(&mut self, size: u8) -> MaybeBits {
        let top = self.stack.last().copied().flatten().filter(|_| size > 0);
        self.stack
            .truncate(self.stack.len().saturating_sub(size.into()));
        top
    }

    fn push(&mut self, guess: MaybeBits, size: u8) {
        self.stack.extend(std::iter::repeat_n(guess, size.into()));
    }

    fn local(&self, slot: usize) -> MaybeBits {
        let real = || {
            self.interpreter
                .thread
                .locals
                .get(slot)
                .map(|value| value.bits)
        };
        self.arm.local(slot).unwrap_or_else(real)
    }

    fn plain(&mut self, op: Op, locals: usize) -> Step {
        self.arm.source = match op {
            Op::Nothing => self.arm.source,
            Op::Load(local) if self.depth == 0 => {
                self.interpreter.thread.locals[locals + local.number()].node
            }
            _ => NONE,
        };
        match op {
            Op::Constant { bits, size } => self.push(Some(bits), size),
            Op::Load(local) => self.push(self.local(locals + local.number()), local.size),
            Op::Store(local) => {
                let guess = self.pop(local.size);
                set(&mut self.arm.locals, locals + local.number(), guess);
            }
            Op::Increment { local, by } => {
                let guess = self.local(locals + local).map(|bits| bits.wrapping_add(by));
                set(&mut self.arm.locals, locals + local, guess);
            }
            Op::Shuffle(kind) => shuffle(&mut self.stack, kind),
            Op::Resize { from, to } => {
                let guess = self.pop(from);
                self.push(guess, to);
            }
            Op::KnownResult { popped, bits } => {
                self.pop(popped);
                self.push(Some(bits), 1);
            }
            Op::Compute {
                opcode,
                popped,
                size,
            } => {
                let guess = self.compute(opcode, popped)?;
                self.push(guess, size);
            }
            Op::Read(field) => {
                let object = self.object(field.of_object)?;
                self.push(self.read(object, Some(field.number)), field.size);
            }
            Op::Write(field) => {
                let (guess, object) = (self.pop(field.size), self.object(field.of_object)?);
                self.write(object, field.number, guess);
            }
            Op::ReadElement { size } => {
                let (array, index) = self.element()?;
                self.push(self.read(array, index), size);
            }
            Op::WriteElement { size } => {
                let (guess, (array, index)) = (self.pop(size), self.element()?);
                if guess.is_none() || self.read(array, index) != guess {
                    self.write(array, index.unwrap_or(FILLED), guess);
                    self.write(array, CONTENT, None);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn compute(&mut self, code: u8, popped: u8) -> Step<MaybeBits> {
        let first = self.stack.len().checked_sub(popped.into());
        let first = first.and_then(|at| *self.stack.get(at)?);
        let last = self.pop(popped);
        Ok(match code {
            opcode::IADD => first.zip(last).map(|(a, b)| a.wrapping_add(b)),
            opcode::ISUB => first.zip(last).map(|(a, b)| a.wrapping_sub(b)),
            opcode::ARRAYLENGTH => self.length(dereference(last)?),
            opcode::INSTANCEOF => last.filter(|object| *object == 0),
            opcode::LDC | opcode::NEWARRAY | opcode::ANEWARRAY => Some(FRESH),
            _ => None,
        })
    }

    /// Pops the object of a field access. Static fields belong to object 0.
    fn object(&mut self, of_object: bool) -> Step<MaybeBits> {
        if of_object {
            dereference(self.pop(1))
        } else {
            Ok(Some(0))
        }
    }

    fn element(&mut self) -> Step<(MaybeBits, MaybeBits)> {
        let (index, array) = (self.pop(1), self.object(true)?);
        self.check_bounds(array, index).map(|()| (array, index))
    }

    fn length(&self, object: MaybeBits) -> MaybeBits {
        self.interpreter.heap.object(object?).length
    }

    fn check_bounds(&self, object: MaybeBits, index: MaybeBits) -> Step {
        let length = self.length(object).unwrap_or(i32::MAX);
        match index {
            Some(index) if !(0..length).contains(&index) => Err(Stop::Fails(Sink::Throw)),
            _ => Ok(()),
        }
    }

    fn read(&self, object: MaybeBits, slot: MaybeBits) -> MaybeBits {
        let place = (object.filter(|object| *object != FRESH)?, slot?);
        self.arm
            .place(place)
            .unwrap_or_else(|| self.interpreter.heap.bits(place))
    }

    fn write(&mut self, object: MaybeBits, slot: i32, guess: MaybeBits) {
        match object {
            Some(FRESH) => {}
            Some(object) => set(&mut self.arm.places, (object, slot), guess),
            None => self.arm.is_complete = false,
        }
    }

    /// Speculates on a call. `locals` is the first free slot for the callee's local variables.
    fn call(&mut self, callee: &Callee, locals: usize) -> Step {
        self.arm.source = NONE;
        let first = self.stack.len().saturating_sub(callee.popped);
        let slots = self.stack.split_off(first);
        let argument = |at: usize| *slots.get(callee.arguments.get(at)?.slot)?;
        if callee.has_receiver {
            dereference(argument(0))?;
        }
        let result = match (self.interpreter.code.target(callee), callee.role) {
            (Some(target), _) => self.enter(target, &slots, locals)?,
            (_, Role::Probe(probe)) => {
                apply(probe, callee.arguments[0].kind, argument(0), argument(1))
            }
            (_, Role::Library(behaviour)) => self.library(behaviour, callee, argument)?,
            _ => None,
        };
        self.stack.truncate(first);
        self.push(result, callee.result_size);
        Ok(())
    }

    fn enter(
        &mut self,
        target: &Method,
        arguments: &[MaybeBits],
        locals: usize,
    ) -> Step<MaybeBits> {
        let own = self.arm.locals.len();
        self.arm
            .locals
            .extend((locals..).zip(arguments.iter().copied()));
        self.depth += 1;
        let result = if self.depth > MAX_SPECULATED_DEPTH {
            Err(Stop::Unknown)
        } else {
            self.run(target, locals, 0, EXIT)
        };
        self.depth -= 1;
        self.arm.locals.truncate(own);
        if matches!(result, Err(Stop::Unknown)) {
            self.arm.is_complete &= target.is_constructor;
            return Ok(None);
        }
        result
    }

    fn library(
        &mut self,
        behaviour: Behaviour,
        callee: &Callee,
        argument: impl Fn(usize) -> MaybeBits,
    ) -> Step<MaybeBits> {
        // A method of the project without code, such as an interface's, leads to code that is
        // unknown here.
        self.arm.is_complete &= callee.target.is_none();
        if behaviour.rejects_null {
            return dereference(argument(0));
        }
        if behaviour.rejects_false && argument(0) == Some(0) {
            return Err(Stop::Fails(Sink::Throw));
        }
        if behaviour.looks_up && behaviour.takes_index {
            self.check_bounds(argument(0), argument(1))?;
        }
        // `arraycopy` of no elements does nothing.
        if let Some(filled) = behaviour.fills.filter(|_| argument(4) != Some(0)) {
            self.write(argument(filled), CONTENT, None);
            self.write(argument(filled), FILLED, None);
        }
        if behaviour.changes || behaviour.advances {
            let wrapper_chain =
                argument(0).map(|receiver| self.interpreter.heap.wrapper_chain(receiver));
            self.write(argument(0), CONTENT, None);
            for layer in wrapper_chain
                .into_iter()
                .flatten()
                .filter(|layer| *layer != 0 && behaviour.changes)
            {
                self.write(Some(layer), CONTENT, None);
            }
        }
        Ok(match callee.result {
            _ if behaviour.gives_length => self.length(argument(0)),
            Kind::Boolean
                if behaviour.is_equals && argument(1) == Some(0) && callee.has_receiver =>
            {
                Some(0)
            }
            _ if behaviour.chains => argument(0),
            _ => None,
        })
    }
}

fn dereference(object: MaybeBits) -> Step<MaybeBits> {
    if object == Some(0) {
        Err(Stop::Fails(Sink::NullDereference))
    } else {
        Ok(object)
    }
}

/// A probe's result in the unmutated code.
fn apply(probe: Probe, kind: Kind, a: MaybeBits, b: MaybeBits) -> MaybeBits {
    let fraction = |bits: i32| f32::from_bits(bits as u32);
    match probe {
        Probe::Observes | Probe::Literal | Probe::Passes(0) => a,
        Probe::Passes(_) => b,
        Probe::Compare(comparison) if kind == Kind::Float => {
            Some(comparison.holds(fraction(a?), fraction(b?)).into())
        }
        Probe::Compare(comparison) => Some(comparison.holds(a?, b?).into()),
        Probe::Arithmetic(operator) if kind == Kind::Integer => operator.apply(a?, b?),
        _ => None,
    }
}
