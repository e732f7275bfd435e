//! Interprets the methods' operations along the flow log, and builds the dependence graph. After
//! each event it goes on until an operation needs the next. An event that fits nowhere is dropped,
//! so a gap in the log costs only accuracy.
//!
//! Many functions here give `Option<()>`, where `None` means that the interpreter cannot go on
//! before the next event.

use super::Sink;
use super::callee::Role;
use super::code::Code;
use super::control_dependence::Ending;
use super::events::Event;
use super::graph::{DependenceGraph, Edge, NONE, Node};
use super::heap::{CONTENT, FILLED, Heap, Place, Value};
use super::operation::{Constructs, Field, Op, opcode, shuffle};
use super::thread::{Call, Frame, Thread};
use super::weights::MAX_OPS_BETWEEN_EVENTS;

pub(super) struct Interpreter<'m, 'c, 's> {
    pub code: &'c Code,
    pub graph: &'m mut DependenceGraph<'s>,
    pub heap: &'m mut Heap<'s>,
    pub thread: &'m mut Thread<'c>,
}

impl<'m, 'c, 's> Interpreter<'m, 'c, 's> {
    pub(super) fn new(
        code: &'c Code,
        graph: &'m mut DependenceGraph<'s>,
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

    pub(super) fn run(&mut self, events: &[Event]) {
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
                (0..MAX_OPS_BETWEEN_EVENTS).try_for_each(|_| self.step());
            }
        }
    }

    /// Ends a test that passed. Any frames that are left ended by an exception that it expects.
    pub(super) fn finish(&mut self) {
        self.escape_to(0);
    }

    /// Pushes a frame. If the top frame is not at a call, it must have thrown into a library.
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
            caller.call.is_direct = true;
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

    /// Unwinds to the handler with this tag, and goes on there.
    fn catch(&mut self, tag: u16, bits: i32) -> Option<()> {
        let handler = |frame: &Frame| {
            let mut ops = frame.method.ops.iter().zip(&frame.method.tags);
            ops.position(|(op, own)| *own == tag && matches!(op, Op::Caught))
        };
        let mut frames = self.thread.frames.iter().enumerate().rev();
        let (depth, at) = frames.find_map(|(depth, frame)| Some((depth, handler(frame)?)))?;
        let (exception, decision) = self.unwind(depth + 1);
        let decision = self.end_all_regions(Ending::Threw(decision)).decision();
        let frame = self.thread.frames.last_mut()?;
        (frame.at, frame.call) = (at as u32 + 1, Call::default());
        self.thread.stack.truncate(frame.stack);
        if frame.method.is_test {
            self.graph.sink(decision, Sink::ExpectedException);
        } else {
            self.begin_handler(decision);
        }
        self.thread.push(Value::new(bits, exception), 1);
        Some(())
    }

    /// Unwinds to `depth` frames for an exception that a library catches.
    fn escape_to(&mut self, depth: usize) {
        if self.thread.frames.len() <= depth {
            return;
        }
        let (exception, decision) = self.unwind(depth);
        let frame = self.thread.frames.last_mut();
        if frame.as_ref().is_none_or(|frame| frame.method.is_test) {
            self.graph.sink(decision, Sink::ExpectedException);
        }
        if let Some(frame) = frame {
            frame.call.from_callbacks =
                self.graph
                    .depend(frame.call.from_callbacks, exception, Edge::Copy);
        }
    }

    /// Pops all but `depth` frames. Gives the nodes of the exception's contents and of the decision
    /// to throw it.
    fn unwind(&mut self, depth: usize) -> (Node, Node) {
        let (exception, mut decision) = match self.thread.frames.last().map(Frame::op) {
            Some(Op::Throw) => {
                let thrown = self.thread.peek(1);
                let content = self.heap.node((thrown.bits, CONTENT));
                (
                    self.graph.depend(thrown.node, content, Edge::Copy),
                    thrown.node,
                )
            }
            Some(Op::Call { .. }) => (NONE, self.inputs(self.thread.frames.len() - 1)),
            _ => (NONE, self.thread.peek(1).node),
        };
        decision = self.graph.depend(NONE, decision, Edge::Unlikely);
        while self.thread.frames.len() > depth {
            decision = self.end_all_regions(Ending::Threw(decision)).decision();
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

    /// Completes the operation that waited for this logged result.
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

    /// Does the next operation, unless it waits for an event.
    fn step(&mut self) -> Option<()> {
        self.end_finished_regions();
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
            Op::Return { size } => return self.return_from_method(size),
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
            Op::KnownResult { popped, bits } => {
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
                let node = self.graph.depend(value.node, index.node, Edge::Likely);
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

    /// Writes a field or an element, and says whether its bits change.
    fn write_to(&mut self, object: Value, slot: i32, value: Value) -> bool {
        self.graph.sink(object.nulled_by, Sink::NullDereference);
        self.graph.sink(value.node, Sink::Store);
        self.write((object.bits, slot), value) != value.bits
    }

    /// Writes a place of the heap, and gives its earlier bits.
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

    /// Makes the content of a library object or an array depend on `added` as well.
    pub(super) fn change(&mut self, place: Place, added: Node) {
        let old = self.heap.cell(place).unwrap_or_default().value;
        let node = self.graph.depend(old.node, added, Edge::Copy);
        self.write(place, Value::new(old.bits.wrapping_add(1), node));
    }

    /// Gives the value at a place and the time of its write. If the logged bits are not the
    /// expected ones, code without hooks wrote the place, and its dependences are forgotten.
    fn read(&mut self, object: Value, slot: i32, bits: i32) -> (Value, u32) {
        self.graph.sink(object.nulled_by, Sink::NullDereference);
        let known = self.heap.inherited((object.bits, slot));
        let cell = known
            .filter(|cell| cell.value.bits == bits)
            .unwrap_or_else(|| {
                let cell = self.heap.cell_mut((object.bits, slot));
                cell.value = Value::new(bits, NONE);
                *cell
            });
        self.graph.sink(cell.value.node, Sink::ReadBack);
        let node = self
            .graph
            .depend_value(cell.value, object.node, Edge::Even, None);
        (Value { node, ..cell.value }, cell.written)
    }

    fn read_field(&mut self, field: Field, bits: i32) {
        let object = self.thread.pop(field.of_object.into());
        let (mut value, written) = self.read(object, field.number, bits);
        if let Some(&(decisions, time)) = self.heap.omitted_writes.get(&field.number)
            && time >= written.max(self.heap.object(object.bits).allocated)
        {
            value.node = self
                .graph
                .depend_value(value, decisions, Edge::Omission, None);
        }
        self.thread.push(value, field.size);
    }

    fn read_element(&mut self, size: u8, bits: i32) {
        let (index, array) = (self.thread.pop(1), self.thread.pop(1));
        self.graph.index(index, self.heap.object(array.bits).length);
        let (mut value, _) = self.read(array, index.bits, bits);
        value.node = self.graph.depend(value.node, index.node, Edge::Likely);
        let filled = self.heap.node((array.bits, FILLED));
        value.node = self.graph.depend(value.node, filled, Edge::Likely);
        self.thread.push(value, size);
    }

    fn compute(&mut self, code: u8, popped: u8, size: u8, bits: i32) {
        let first = self.thread.peek(popped.into());
        let last = self.thread.pop(popped);
        let mut node = self.graph.merge(
            (first.node, Edge::Arithmetic),
            (last.node, Edge::Arithmetic),
        );
        match code {
            opcode::ARRAYLENGTH => {
                self.graph.sink(last.nulled_by, Sink::NullDereference);
                let array = self.heap.object_mut(last.bits);
                array.length = Some(bits);
                node = self.graph.depend_value(
                    Value::new(bits, array.sized_by),
                    last.node,
                    Edge::Even,
                    None,
                );
            }
            opcode::NEWARRAY | opcode::ANEWARRAY | opcode::MULTIANEWARRAY => {
                self.graph.index(first, None);
                let time = self.heap.time;
                let array = self.heap.object_mut(bits);
                (array.allocated, array.length, array.sized_by) =
                    (time, Some(first.bits), first.node);
                node = NONE;
            }
            opcode::INSTANCEOF => {
                self.graph.check_for_null(last.nulled_by);
                let nulled_by = if bits != 0 { last.nulled_by } else { NONE };
                node = self
                    .graph
                    .merge((nulled_by, Edge::Copy), (last.node, Edge::Unlikely));
            }
            opcode::IDIV | opcode::LDIV | opcode::IREM | opcode::LREM => {
                self.graph.sink(last.node, Sink::Index);
            }
            _ => {}
        }
        self.thread.push(Value::new(bits, node), size);
    }

    /// Gives a parameter the caller's argument. If a library made the call, the value is one of the
    /// library's own arguments, or depends on them.
    fn parameter(&mut self, local: usize, bits: i32) -> Option<()> {
        let frames = &mut self.thread.frames;
        let slot = frames.last()?.locals + local;
        let (mut value, caller) = (Value::new(bits, NONE), frames.len().checked_sub(2));
        if let Some(caller) = caller {
            let passed = self.thread.locals[slot];
            frames[caller].call.is_direct &= passed.bits == bits;
            value = if frames[caller].call.is_direct {
                passed
            } else {
                self.passed_on(caller, bits)
            };
        }
        self.thread.locals[slot] = value;
        Some(())
    }

    fn return_from_method(&mut self, size: u8) -> Option<()> {
        let value = self.thread.pop(size);
        let value = self
            .end_all_regions(Ending::Returned((size > 0).then_some(value)))
            .value();
        let from_test = self.thread.frames.last()?.method.is_test;
        self.leave();
        let caller = self.thread.frames.last_mut()?;
        caller.call.returned = value;
        let node = value?.node;
        if !caller.call.is_direct {
            caller.call.from_callbacks =
                self.graph
                    .depend(caller.call.from_callbacks, node, Edge::Copy);
        }
        if caller.method.is_test && !from_test {
            self.graph.sink(node, Sink::TestCode);
        }
        None
    }

    /// Completes a call, now that the log has given its result.
    fn end_call(&mut self, number: u32, constructs: Constructs, bits: i32) -> Option<()> {
        let (callee, depth) = (self.code.callee(number), self.thread.frames.len() - 1);
        if callee.has_receiver {
            self.graph.sink(
                self.thread.peek(callee.popped).nulled_by,
                Sink::NullDereference,
            );
        }
        let call = &self.thread.frames[depth].call;
        let result = match callee.role {
            _ if call.is_direct => {
                let value = call.returned.unwrap_or_default();
                let receiver = self
                    .thread
                    .peek(callee.popped * usize::from(callee.has_receiver));
                let node = self
                    .graph
                    .depend_value(value, receiver.node, Edge::Unlikely, None);
                Value {
                    bits,
                    node,
                    ..value
                }
            }
            Role::Probe(probe) => self.probe(probe, callee, bits),
            Role::Library(behaviour) => self.library(behaviour, callee, constructs, bits),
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
