//! Runs the side of a branch that was not taken, as far as the values that the replay knows allow.
//! No user code runs: a library's result is simply unknown.

use super::callee::{Callee, Kind, Probe, Role, Traits};
use super::code::{Method, Op, Operands, opcode, shuffle};
use super::control_flow::EXIT;
use super::graph::{NONE, Node, Sink};
use super::heap::{CONTENT, FILLED, Place};
use super::interpreter::Machine;

const MAX_OPS: usize = 400;
const MAX_CALL_DEPTH: usize = 3;
/// The identity of any object that the side makes, as `NEW` pushes it.
const FRESH: i32 = -1;

/// A value's bits, if they are known.
type Guess = Option<i32>;

#[derive(Default)]
pub(super) struct Outlook {
    pub fails: Option<Sink>,
    /// Whether all of the side was seen, so that it changes nothing but what is listed here.
    pub is_whole: bool,
    /// The value that it leaves where the sides meet, or returns.
    pub yields: Guess,
    /// The node of that value, if it is a local's. Whatever turns the branch over may change that too.
    pub source: Node,
    /// By their slots in the thread.
    pub locals: Vec<(usize, Guess)>,
    pub places: Vec<(Place, Guess)>,
}

impl Outlook {
    /// `None` if the side leaves it alone.
    pub(super) fn local(&self, slot: usize) -> Option<Guess> {
        find(&self.locals, slot)
    }

    pub(super) fn place(&self, place: Place) -> Option<Guess> {
        find(&self.places, place)
    }
}

fn find<K: PartialEq>(list: &[(K, Guess)], key: K) -> Option<Guess> {
    list.iter()
        .find(|entry| entry.0 == key)
        .map(|entry| entry.1)
}

fn set<K: PartialEq>(list: &mut Vec<(K, Guess)>, key: K, guess: Guess) {
    match list.iter_mut().find(|entry| entry.0 == key) {
        Some(entry) => entry.1 = guess,
        None => list.push((key, guess)),
    }
}

enum Stop {
    Fails(Sink),
    Unknown,
}

type Step<T = ()> = Result<T, Stop>;

struct Walk<'w, 'm, 'c, 's> {
    machine: &'w Machine<'m, 'c, 's>,
    outlook: Outlook,
    stack: Vec<Guess>,
    fuel: usize,
    depth: usize,
}

impl Machine<'_, '_, '_> {
    /// From `start` in the top frame, until `join`.
    pub(super) fn look_ahead(&self, start: u32, join: u32) -> Outlook {
        let mut walk = Walk {
            machine: self,
            outlook: Outlook {
                is_whole: true,
                ..Outlook::default()
            },
            stack: Vec::new(),
            fuel: MAX_OPS,
            depth: 0,
        };
        let Some(frame) = self.thread.frames.last().filter(|_| start != join) else {
            return walk.outlook;
        };
        let waiting = self.thread.stack.get(frame.stack..).unwrap_or_default();
        walk.stack
            .extend(waiting.iter().map(|value| Some(value.bits)));
        match walk.run(frame.method, frame.locals, start, join) {
            Ok(yields) => walk.outlook.yields = yields,
            Err(Stop::Fails(end)) => walk.outlook.fails = Some(end),
            Err(Stop::Unknown) => walk.outlook.is_whole = false,
        }
        walk.outlook
    }
}

impl Walk<'_, '_, '_, '_> {
    fn run(&mut self, method: &Method, locals: usize, mut at: u32, join: u32) -> Step<Guess> {
        let shape = method.shape(self.machine.code);
        while at != join {
            if shape.must_throw(at) {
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
                    self.call(self.machine.code.callee(callee), locals + method.locals)?;
                    at + 1
                }
                op => self.plain(op, locals).map(|()| at + 1)?,
            };
        }
        Ok(self.stack.last().copied().flatten())
    }

    fn pop(&mut self, size: u8) -> Guess {
        let top = self.stack.last().copied().flatten().filter(|_| size > 0);
        self.stack
            .truncate(self.stack.len().saturating_sub(size.into()));
        top
    }

    fn push(&mut self, guess: Guess, size: u8) {
        self.stack.extend(std::iter::repeat_n(guess, size.into()));
    }

    fn local(&self, slot: usize) -> Guess {
        let real = || self.machine.thread.locals.get(slot).map(|value| value.bits);
        self.outlook.local(slot).unwrap_or_else(real)
    }

    fn plain(&mut self, op: Op, locals: usize) -> Step {
        self.outlook.source = match op {
            Op::Nothing => self.outlook.source,
            Op::Load(local) if self.depth == 0 => {
                self.machine.thread.locals[locals + local.number()].node
            }
            _ => NONE,
        };
        match op {
            Op::Constant { bits, size } => self.push(Some(bits), size),
            Op::Load(local) => self.push(self.local(locals + local.number()), local.size),
            Op::Store(local) => {
                let guess = self.pop(local.size);
                set(&mut self.outlook.locals, locals + local.number(), guess);
            }
            Op::Increment { local, by } => {
                let guess = self.local(locals + local).map(|bits| bits.wrapping_add(by));
                set(&mut self.outlook.locals, locals + local, guess);
            }
            Op::Shuffle(kind) => shuffle(&mut self.stack, kind),
            Op::Resize { from, to } => {
                let guess = self.pop(from);
                self.push(guess, to);
            }
            Op::Answer { popped, bits } => {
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

    fn compute(&mut self, code: u8, popped: u8) -> Step<Guess> {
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

    /// Static fields belong to object 0.
    fn object(&mut self, of_object: bool) -> Step<Guess> {
        if of_object {
            dereference(self.pop(1))
        } else {
            Ok(Some(0))
        }
    }

    fn element(&mut self) -> Step<(Guess, Guess)> {
        let (index, array) = (self.pop(1), self.object(true)?);
        self.check_bounds(array, index).map(|()| (array, index))
    }

    fn length(&self, object: Guess) -> Guess {
        self.machine.heap.object(object?).length
    }

    fn check_bounds(&self, object: Guess, index: Guess) -> Step {
        let length = self.length(object).unwrap_or(i32::MAX);
        match index {
            Some(index) if !(0..length).contains(&index) => Err(Stop::Fails(Sink::Throw)),
            _ => Ok(()),
        }
    }

    fn read(&self, object: Guess, slot: Guess) -> Guess {
        let place = (object.filter(|object| *object != FRESH)?, slot?);
        self.outlook
            .place(place)
            .unwrap_or_else(|| self.machine.heap.bits(place))
    }

    fn write(&mut self, object: Guess, slot: i32, guess: Guess) {
        match object {
            Some(FRESH) => {}
            Some(object) => set(&mut self.outlook.places, (object, slot), guess),
            None => self.outlook.is_whole = false,
        }
    }

    /// The callee's locals would start at `locals`.
    fn call(&mut self, callee: &Callee, locals: usize) -> Step {
        self.outlook.source = NONE;
        let first = self.stack.len().saturating_sub(callee.popped);
        let slots = self.stack.split_off(first);
        let argument = |at: usize| *slots.get(callee.arguments.get(at)?.slot)?;
        if callee.has_receiver {
            dereference(argument(0))?;
        }
        let result = match (self.machine.code.target(callee), callee.role) {
            (Some(target), _) => self.enter(target, &slots, locals)?,
            (_, Role::Probe(probe)) => {
                apply(probe, callee.arguments[0].kind, argument(0), argument(1))
            }
            (_, Role::Other(traits)) => self.library(traits, callee, argument)?,
            _ => None,
        };
        self.stack.truncate(first);
        self.push(result, callee.result_size);
        Ok(())
    }

    fn enter(&mut self, target: &Method, arguments: &[Guess], locals: usize) -> Step<Guess> {
        let own = self.outlook.locals.len();
        self.outlook
            .locals
            .extend((locals..).zip(arguments.iter().copied()));
        self.depth += 1;
        let result = if self.depth > MAX_CALL_DEPTH {
            Err(Stop::Unknown)
        } else {
            self.run(target, locals, 0, EXIT)
        };
        self.depth -= 1;
        self.outlook.locals.truncate(own);
        if matches!(result, Err(Stop::Unknown)) {
            self.outlook.is_whole &= target.is_constructor;
            return Ok(None);
        }
        result
    }

    fn library(
        &mut self,
        traits: Traits,
        callee: &Callee,
        argument: impl Fn(usize) -> Guess,
    ) -> Step<Guess> {
        // An interface of the project's leads to code that cannot be found from here.
        self.outlook.is_whole &= callee.target.is_none();
        if traits.rejects_null {
            return dereference(argument(0));
        }
        if traits.rejects_false && argument(0) == Some(0) {
            return Err(Stop::Fails(Sink::Throw));
        }
        if traits.looks_up && traits.takes_index {
            self.check_bounds(argument(0), argument(1))?;
        }
        // `arraycopy` of no elements does nothing.
        if let Some(filled) = traits.fills.filter(|_| argument(4) != Some(0)) {
            self.write(argument(filled), CONTENT, None);
            self.write(argument(filled), FILLED, None);
        }
        if traits.changes || traits.advances {
            let layers = argument(0).map(|receiver| self.machine.heap.layers(receiver));
            self.write(argument(0), CONTENT, None);
            for layer in layers
                .into_iter()
                .flatten()
                .filter(|layer| *layer != 0 && traits.changes)
            {
                self.write(Some(layer), CONTENT, None);
            }
        }
        Ok(match callee.result {
            _ if traits.gives_length => self.length(argument(0)),
            Kind::Boolean if traits.is_equals && argument(1) == Some(0) && callee.has_receiver => {
                Some(0)
            }
            _ if traits.chains => argument(0),
            _ => None,
        })
    }
}

fn dereference(object: Guess) -> Step<Guess> {
    if object == Some(0) {
        Err(Stop::Fails(Sink::NullDereference))
    } else {
        Ok(object)
    }
}

fn apply(probe: Probe, kind: Kind, a: Guess, b: Guess) -> Guess {
    let fraction = |bits: i32| f32::from_bits(bits as u32);
    match probe {
        Probe::Watches | Probe::Literal | Probe::Passes(0) => a,
        Probe::Passes(_) => b,
        Probe::Compare(comparison) if kind == Kind::Fraction => {
            Some(comparison.holds(fraction(a?), fraction(b?)).into())
        }
        Probe::Compare(comparison) => Some(comparison.holds(a?, b?).into()),
        Probe::Arithmetic(operator) if kind == Kind::Whole => operator.apply(a?, b?),
        _ => None,
    }
}
