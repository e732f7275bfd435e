//! Runs the bytecode again from the logged values. After each event it goes on until an operation
//! needs the next. An event that fits nowhere is dropped, so a gap in the log costs only accuracy.

use super::callee::Role;
use super::code::{Code, Constructs, Field, Method, Op, opcode, shuffle};
use super::control_dependence::{Ending, Region};
use super::events::Event;
use super::graph::{Graph, Link, NONE, Node, Sink};
use super::heap::{CONTENT, FILLED, Heap, Place, Value};

/// A loop that needs no event could otherwise be replayed for ever.
const OPS_BETWEEN_EVENTS: usize = 2000;

pub(super) struct Frame<'c> {
    pub method: &'c Method,
    pub at: u32,
    /// Where its parts of the thread's lists start.
    pub locals: usize,
    pub stack: usize,
    pub regions: usize,
    pub stores: usize,
    /// The call that it waits for, if any.
    pub call: Call,
}

#[derive(Default)]
pub(super) struct Call {
    /// A method of the project answers it directly, and not by way of a library.
    pub answered: bool,
    /// What the last method that it ran gave back, or threw.
    pub returned: Option<Value>,
    /// What all those gave back.
    pub fed: Node,
    /// What its arguments hold, once that is worked out.
    pub inputs: Option<Node>,
}

#[derive(Default)]
pub(super) struct Thread<'c> {
    pub frames: Vec<Frame<'c>>,
    /// A value of two slots is in both.
    pub stack: Vec<Value>,
    pub locals: Vec<Value>,
    pub regions: Vec<Region>,
    /// Locals and places written while a region was open, with their earlier bits.
    pub stores: Vec<(usize, i32)>,
    pub writes: Vec<(Place, i32)>,
    /// The site and variants of the probe that is about to return.
    pub infected: Option<(u32, u16)>,
}

impl Thread<'_> {
    pub(super) fn is_idle(&self) -> bool {
        self.frames.is_empty()
    }

    pub(super) fn pop(&mut self, size: u8) -> Value {
        let top = self.stack.last().copied().filter(|_| size > 0);
        self.stack
            .truncate(self.stack.len().saturating_sub(size.into()));
        top.unwrap_or_default()
    }

    pub(super) fn push(&mut self, value: Value, size: u8) {
        self.stack.extend(std::iter::repeat_n(value, size.into()));
    }

    /// Counts down from the top, which is 1.
    pub(super) fn peek(&self, depth: usize) -> Value {
        let at = self.stack.len().checked_sub(depth);
        at.and_then(|at| self.stack.get(at))
            .copied()
            .unwrap_or_default()
    }
}

pub(super) struct Machine<'m, 'c, 's> {
    pub code: &'c Code,
    pub graph: &'m mut Graph<'s>,
    pub heap: &'m mut Heap<'s>,
    pub thread: &'m mut Thread<'c>,
}

impl Frame<'_> {
    pub(super) fn op(&self) -> Op {
        self.method
            .ops
            .get(self.at as usize)
            .copied()
            .unwrap_or(Op::Throw)
    }

    fn awaits(&self, tag: u16) -> bool {
        self.method.tags.get(self.at as usize) == Some(&tag)
    }

    fn is_in_library(&self) -> bool {
        matches!(self.op(), Op::Call { .. }) && !self.call.answered
    }
}

impl<'m, 'c, 's> Machine<'m, 'c, 's> {
    pub(super) fn new(
        code: &'c Code,
        graph: &'m mut Graph<'s>,
        heap: &'m mut Heap<'s>,
        thread: &'m mut Thread<'c>,
    ) -> Self {
        Self {
            code,
            graph,
            heap,
            thread,
        }
    }

    pub(super) fn play(&mut self, events: &[Event]) {
        for event in events {
            self.heap.time = self.heap.time.saturating_add(1);
            let moved = match *event {
                Event::Infected { site, variants } => {
                    self.thread.infected = Some((site, variants));
                    None
                }
                Event::Enter { method } => self.enter(method),
                Event::Caught { tag, bits } => self.catch(tag, bits),
                Event::Result { tag, bits } => self.resume(tag, bits),
            };
            if moved.is_some() {
                (0..OPS_BETWEEN_EVENTS).try_for_each(|_| self.step());
            }
        }
    }

    /// Frames that are left when the test has passed ended by an exception that it expects.
    pub(super) fn finish(&mut self) {
        self.escape_to(0);
    }

    fn enter(&mut self, number: u32) -> Option<()> {
        let method = self.code.methods.get(number as usize)?;
        if !matches!(
            self.thread.frames.last().map(Frame::op),
            None | Some(Op::Call { .. })
        ) {
            let library = self.thread.frames.iter().rposition(Frame::is_in_library);
            self.escape_to(library.map_or(0, |at| at + 1));
        }
        let thread = &mut *self.thread;
        let locals = thread.locals.len();
        if let Some(caller) = thread.frames.last_mut()
            && let Op::Call { callee, .. } = caller.op()
            && let callee = self.code.callee(callee)
            && callee.signature == method.signature
            && (callee.target == Some(number) || callee.has_receiver && !method.is_constructor)
        {
            caller.call.answered = true;
            thread
                .locals
                .extend(&thread.stack[thread.stack.len().saturating_sub(callee.popped)..]);
        }
        thread
            .locals
            .resize(locals + method.locals, Value::default());
        thread.frames.push(Frame {
            method,
            at: 0,
            locals,
            stack: thread.stack.len(),
            regions: thread.regions.len(),
            stores: thread.stores.len(),
            call: Call::default(),
        });
        Some(())
    }

    fn catch(&mut self, tag: u16, bits: i32) -> Option<()> {
        let handler = |frame: &Frame| {
            let mut ops = frame.method.ops.iter().zip(&frame.method.tags);
            ops.position(|(op, own)| *own == tag && matches!(op, Op::Caught))
        };
        let mut frames = self.thread.frames.iter().enumerate().rev();
        let (depth, at) = frames.find_map(|(depth, frame)| Some((depth, handler(frame)?)))?;
        let (exception, decision) = self.unwind(depth + 1);
        let decision = self.close_all(Ending::Threw(decision)).decision();
        let frame = self.thread.frames.last_mut()?;
        (frame.at, frame.call) = (at as u32 + 1, Call::default());
        self.thread.stack.truncate(frame.stack);
        if frame.method.is_test {
            self.graph.end(decision, Sink::ExpectedException);
        } else {
            self.open_handler(decision);
        }
        self.thread.push(Value::new(bits, exception), 1);
        Some(())
    }

    /// An exception leaves all but `depth` frames, and a library takes it.
    fn escape_to(&mut self, depth: usize) {
        if self.thread.frames.len() <= depth {
            return;
        }
        let (exception, decision) = self.unwind(depth);
        let frame = self.thread.frames.last_mut();
        if frame.as_ref().is_none_or(|frame| frame.method.is_test) {
            self.graph.end(decision, Sink::ExpectedException);
        }
        if let Some(frame) = frame {
            frame.call.fed = self.graph.also(frame.call.fed, exception, Link::Copy);
        }
    }

    /// Gives the nodes of the exception's contents, and of the decision to throw it.
    fn unwind(&mut self, depth: usize) -> (Node, Node) {
        let (exception, mut decision) = match self.thread.frames.last().map(Frame::op) {
            Some(Op::Throw) => {
                let thrown = self.thread.peek(1);
                let content = self.heap.node((thrown.bits, CONTENT));
                (
                    self.graph.also(thrown.node, content, Link::Copy),
                    thrown.node,
                )
            }
            Some(Op::Call { .. }) => (NONE, self.inputs(self.thread.frames.len() - 1)),
            _ => (NONE, self.thread.peek(1).node),
        };
        decision = self.graph.also(NONE, decision, Link::Unlikely);
        while self.thread.frames.len() > depth {
            decision = self.close_all(Ending::Threw(decision)).decision();
            self.leave();
        }
        (exception, decision)
    }

    fn leave(&mut self) {
        let thread = &mut *self.thread;
        if let Some(frame) = thread.frames.pop() {
            thread.stack.truncate(frame.stack);
            thread.locals.truncate(frame.locals);
            thread.stores.truncate(frame.stores);
        }
    }

    /// Does the operation that waited for these bits.
    fn resume(&mut self, tag: u16, bits: i32) -> Option<()> {
        if !self.thread.frames.last()?.awaits(tag) {
            let waits = |frame: &Frame| frame.awaits(tag) && matches!(frame.op(), Op::Call { .. });
            self.escape_to(self.thread.frames.iter().rposition(waits)? + 1);
        }
        match self.thread.frames.last()?.op() {
            Op::Parameter { local } => self.parameter(local, bits)?,
            Op::Compute {
                opcode,
                popped,
                size,
            } => self.compute(opcode, popped, size, bits),
            Op::Read(field) => self.read_field(field, bits),
            Op::ReadElement { size } => self.read_element(size, bits),
            Op::Call { callee, constructs } => self.end_call(callee, constructs, bits)?,
            _ => return None,
        }
        self.thread.frames.last_mut()?.at += 1;
        Some(())
    }

    /// `None` if the next operation waits for an event.
    fn step(&mut self) -> Option<()> {
        self.close_arrived();
        let thread = &mut *self.thread;
        let frame = thread.frames.last_mut()?;
        let (op, method, at, locals) = (frame.op(), frame.method, frame.at, frame.locals);
        let next = match op {
            Op::Jump(target) => target,
            Op::Skippable { site, variants, on } => {
                self.skippable(site, variants);
                on
            }
            Op::Guard { site, on, off } => self.guard(site, on, off),
            Op::Branch {
                comparison,
                operands,
                target,
            } => self.branch(comparison, operands, target),
            Op::Switch(number) => self.switch(&method.switches[number as usize]),
            Op::Return { size } => return self.give_back(size),
            _ => self.move_values(op, locals).map(|()| at + 1)?,
        };
        if next <= at {
            self.note_loop();
        }
        self.thread.frames.last_mut()?.at = next;
        Some(())
    }

    fn move_values(&mut self, op: Op, locals: usize) -> Option<()> {
        let thread = &mut *self.thread;
        match op {
            Op::Nothing => {}
            Op::Constant { bits, size } => thread.push(Value::new(bits, NONE), size),
            Op::Load(local) => thread.push(thread.locals[locals + local.number()], local.size),
            Op::Store(local) => {
                let value = thread.pop(local.size);
                self.store(locals + local.number(), value);
            }
            Op::Increment { local, by } => {
                let old = thread.locals[locals + local];
                self.store(
                    locals + local,
                    Value::new(old.bits.wrapping_add(by), old.node),
                );
            }
            Op::Shuffle(kind) => shuffle(&mut thread.stack, kind),
            Op::Resize { from, to } => {
                let value = thread.pop(from);
                thread.push(value, to);
            }
            Op::Answer { popped, bits } => {
                thread.pop(popped);
                thread.push(Value::new(bits, NONE), 1);
            }
            Op::Write(field) => {
                let (value, object) = (thread.pop(field.size), thread.pop(field.of_object.into()));
                self.write_to(object, field.number, value);
            }
            Op::WriteElement { size } => {
                let (value, index, array) = (thread.pop(size), thread.pop(1), thread.pop(1));
                self.graph.index(index, self.heap.object(array.bits).length);
                let node = self.graph.also(value.node, index.node, Link::Likely);
                if self.write_to(array, index.bits, Value { node, ..value }) || node != NONE {
                    self.change((array.bits, CONTENT), node);
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn store(&mut self, slot: usize, value: Value) {
        let thread = &mut *self.thread;
        let old = std::mem::replace(&mut thread.locals[slot], value);
        if thread
            .frames
            .last()
            .is_some_and(|frame| thread.regions.len() > frame.regions)
        {
            thread.stores.push((slot, old.bits));
        }
    }

    /// Whether the bits change.
    fn write_to(&mut self, object: Value, slot: i32, value: Value) -> bool {
        self.graph.end(object.nulled_by, Sink::NullDereference);
        self.graph.end(value.node, Sink::Store);
        self.write((object.bits, slot), value) != value.bits
    }

    /// Gives the earlier bits.
    fn write(&mut self, place: Place, value: Value) -> i32 {
        let time = self.heap.time;
        let cell = self.heap.cell_mut(place);
        let old = cell.value.bits;
        (cell.value, cell.written) = (value, time);
        if !self.thread.regions.is_empty() {
            self.thread.writes.push((place, old));
        }
        old
    }

    /// Adds to what a library object or an array holds.
    pub(super) fn change(&mut self, place: Place, added: Node) {
        let old = self.heap.cell(place).unwrap_or_default().value;
        let node = self.graph.also(old.node, added, Link::Copy);
        self.write(place, Value::new(old.bits.wrapping_add(1), node));
    }

    fn read(&mut self, object: Value, slot: i32, bits: i32) -> (Value, u32) {
        self.graph.end(object.nulled_by, Sink::NullDereference);
        let known = self.heap.inherited((object.bits, slot));
        let cell = known
            .filter(|cell| cell.value.bits == bits)
            .unwrap_or_else(|| {
                let cell = self.heap.cell_mut((object.bits, slot));
                cell.value = Value::new(bits, NONE);
                *cell
            });
        self.graph.end(cell.value.node, Sink::ReadBack);
        let node = self.graph.vary(cell.value, object.node, Link::Even, None);
        (Value { node, ..cell.value }, cell.written)
    }

    fn read_field(&mut self, field: Field, bits: i32) {
        let object = self.thread.pop(field.of_object.into());
        let (mut value, written) = self.read(object, field.number, bits);
        if let Some(&(decisions, time)) = self.heap.omitted.get(&field.number)
            && time >= written.max(self.heap.object(object.bits).born)
        {
            value.node = self.graph.vary(value, decisions, Link::Omission, None);
        }
        self.thread.push(value, field.size);
    }

    fn read_element(&mut self, size: u8, bits: i32) {
        let (index, array) = (self.thread.pop(1), self.thread.pop(1));
        self.graph.index(index, self.heap.object(array.bits).length);
        let (mut value, _) = self.read(array, index.bits, bits);
        value.node = self.graph.also(value.node, index.node, Link::Likely);
        let filled = self.heap.node((array.bits, FILLED));
        value.node = self.graph.also(value.node, filled, Link::Likely);
        self.thread.push(value, size);
    }

    fn compute(&mut self, code: u8, popped: u8, size: u8, bits: i32) {
        let first = self.thread.peek(popped.into());
        let last = self.thread.pop(popped);
        let mut node = self.graph.join(
            (first.node, Link::Arithmetic),
            (last.node, Link::Arithmetic),
        );
        match code {
            opcode::ARRAYLENGTH => {
                self.graph.end(last.nulled_by, Sink::NullDereference);
                let array = self.heap.object_mut(last.bits);
                array.length = Some(bits);
                node = self.graph.vary(
                    Value::new(bits, array.sized_by),
                    last.node,
                    Link::Even,
                    None,
                );
            }
            opcode::NEWARRAY | opcode::ANEWARRAY | opcode::MULTIANEWARRAY => {
                self.graph.index(first, None);
                let time = self.heap.time;
                let array = self.heap.object_mut(bits);
                (array.born, array.length, array.sized_by) = (time, Some(first.bits), first.node);
                node = NONE;
            }
            opcode::INSTANCEOF => {
                self.graph.check_for_null(last.nulled_by);
                let nulled_by = if bits != 0 { last.nulled_by } else { NONE };
                node = self
                    .graph
                    .join((nulled_by, Link::Copy), (last.node, Link::Unlikely));
            }
            opcode::IDIV | opcode::LDIV | opcode::IREM | opcode::LREM => {
                self.graph.end(last.node, Sink::Index);
            }
            _ => {}
        }
        self.thread.push(Value::new(bits, node), size);
    }

    /// If a library made the call, the value is one that the library was given, or comes from them.
    fn parameter(&mut self, local: usize, bits: i32) -> Option<()> {
        let frames = &mut self.thread.frames;
        let slot = frames.last()?.locals + local;
        let (mut value, caller) = (Value::new(bits, NONE), frames.len().checked_sub(2));
        if let Some(caller) = caller {
            let passed = self.thread.locals[slot];
            frames[caller].call.answered &= passed.bits == bits;
            value = if frames[caller].call.answered {
                passed
            } else {
                self.passed_on(caller, bits)
            };
        }
        self.thread.locals[slot] = value;
        Some(())
    }

    fn give_back(&mut self, size: u8) -> Option<()> {
        let value = self.thread.pop(size);
        let value = self
            .close_all(Ending::Returned((size > 0).then_some(value)))
            .value();
        let from_test = self.thread.frames.last()?.method.is_test;
        self.leave();
        let caller = self.thread.frames.last_mut()?;
        caller.call.returned = value;
        let node = value?.node;
        if !caller.call.answered {
            caller.call.fed = self.graph.also(caller.call.fed, node, Link::Copy);
        }
        if caller.method.is_test && !from_test {
            self.graph.end(node, Sink::TestCode);
        }
        None
    }

    fn end_call(&mut self, number: u32, constructs: Constructs, bits: i32) -> Option<()> {
        let (callee, depth) = (self.code.callee(number), self.thread.frames.len() - 1);
        if callee.has_receiver {
            self.graph.end(
                self.thread.peek(callee.popped).nulled_by,
                Sink::NullDereference,
            );
        }
        let call = &self.thread.frames[depth].call;
        let result = match callee.role {
            _ if call.answered => {
                let value = call.returned.unwrap_or_default();
                let receiver = self
                    .thread
                    .peek(callee.popped * usize::from(callee.has_receiver));
                let node = self.graph.vary(value, receiver.node, Link::Unlikely, None);
                Value {
                    bits,
                    node,
                    ..value
                }
            }
            Role::Probe(probe) => self.probe(probe, callee, bits),
            Role::Other(traits) => self.library(traits, callee, constructs, bits),
            role => self.assertion(role, callee, bits),
        };
        let thread = &mut *self.thread;
        thread
            .stack
            .truncate(thread.stack.len().saturating_sub(callee.popped));
        thread.push(result, callee.result_size);
        let frame = &mut thread.frames[depth];
        frame.call = Call::default();
        let made = match constructs {
            Constructs::Nothing => None,
            Constructs::New => thread.stack.last_mut(),
            Constructs::This => thread.locals.get_mut(frame.locals),
        };
        if let Some(made) = made {
            *made = Value::new(bits, result.node);
        }
        Some(())
    }
}
