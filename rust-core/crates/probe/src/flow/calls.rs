//! Interprets the calls whose code is not logged: probes, assertions and libraries.

use super::Sink;
use super::callee::{Arithmetic, Callee, Kind, Probe, Role};
use super::graph::{Edge, NONE, Node, only};
use super::heap::{CONTENT, FILLED, Value};
use super::interpreter::Interpreter;
use super::library::Behaviour;
use super::operation::{Comparison, Constructs, Op};

impl Interpreter<'_, '_, '_> {
    /// The arguments of the call that a frame waits for.
    fn arguments(&self, depth: usize) -> Vec<(Value, Kind)> {
        let (frames, stack) = (&self.thread.frames, &self.thread.stack);
        let Op::Call { callee, .. } = frames[depth].op() else {
            return Vec::new();
        };
        let callee = self.code.callee(callee);
        let top = frames.get(depth + 1).map_or(stack.len(), |next| next.stack);
        let first = top.saturating_sub(callee.popped);
        let value = |slot: usize| stack.get(first + slot).copied().unwrap_or_default();
        callee
            .arguments
            .iter()
            .map(|argument| (value(argument.slot), argument.kind))
            .collect()
    }

    /// The node of a value together with all that it holds.
    fn with_content(&mut self, (value, kind): (Value, Kind)) -> Node {
        if !kind.has_content() || value.bits == 0 {
            return value.node;
        }
        let wrapper_chain = self
            .heap
            .wrapper_chain(value.bits)
            .into_iter()
            .filter(|layer| *layer != 0);
        wrapper_chain.fold(value.node, |node, layer| {
            let content = self.heap.node((layer, CONTENT));
            self.graph.sink(content, Sink::ReadBack);
            self.graph.depend(node, content, Edge::Copy)
        })
    }

    /// The node of the array arguments' lengths, which matter unless a number says which part to
    /// take.
    fn lengths(&mut self, arguments: &[(Value, Kind)]) -> Node {
        if arguments.iter().any(|(_, kind)| *kind == Kind::Integer) {
            return NONE;
        }
        arguments
            .iter()
            .filter(|(_, kind)| kind.has_content())
            .fold(NONE, |node, (array, _)| {
                self.graph
                    .depend(node, self.heap.object(array.bits).sized_by, Edge::Copy)
            })
    }

    /// The node of all that is passed to the call that the frame at `depth` waits for.
    pub(super) fn inputs(&mut self, depth: usize) -> Node {
        let inputs = self.thread.frames[depth].call.inputs.unwrap_or_else(|| {
            let arguments = self.arguments(depth);
            let lengths = self.lengths(&arguments);
            arguments.into_iter().fold(lengths, |inputs, argument| {
                let content = self.with_content(argument);
                self.graph.depend(inputs, content, Edge::Copy)
            })
        });
        self.thread.frames[depth].call.inputs = Some(inputs);
        inputs
    }

    /// The value of a parameter that a library passes to a method of the project.
    pub(super) fn passed_on(&mut self, depth: usize, bits: i32) -> Value {
        let given = self
            .arguments(depth)
            .into_iter()
            .rfind(|(value, _)| value.bits == bits);
        given.map(|(value, _)| value).unwrap_or_else(|| {
            let inputs = self.inputs(depth);
            Value::new(bits, self.graph.depend(NONE, inputs, Edge::Even))
        })
    }

    /// The edge for how surely an unknown change of an operand flips a comparison of these values.
    fn closeness(comparison: Comparison, a: Value, b: Value) -> Edge {
        match a.bits.abs_diff(b.bits) {
            0 if comparison.is_equality() => Edge::Copy,
            // A 0 and a 1 are most often booleans, which any change flips.
            1 if comparison.is_equality() && a.bits | b.bits == 1 => Edge::Copy,
            0 => Edge::Even,
            1 => Edge::Unlikely,
            _ if comparison.is_equality() => Edge::Remote,
            _ => Edge::Unlikely,
        }
    }

    /// The node of all that would flip the comparison.
    pub(super) fn flipping(&mut self, comparison: Comparison, a: Value, b: Value) -> Node {
        let (edge, holds) = (
            Self::closeness(comparison, a, b),
            comparison.holds(a.bits, b.bits),
        );
        if a.node != NONE && a.bits == b.bits && self.graph.have_same_origins(a.node, b.node) {
            return self
                .graph
                .merge((a.node, Edge::Remote), (b.node, Edge::Remote));
        }
        let left = self
            .graph
            .causes_of(a, |bits| comparison.holds(bits, b.bits) != holds);
        let right = self
            .graph
            .causes_of(b, |bits| comparison.holds(a.bits, bits) != holds);
        let sure = self.graph.depend(left.0, right.0, Edge::Copy);
        let unsure = self.graph.merge((left.1, edge), (right.1, edge));
        self.graph.depend(sure, unsure, Edge::Copy)
    }

    /// Gives a probe's result, which is a hit if the log says that variants are infected there.
    pub(super) fn probe(&mut self, probe: Probe, callee: &Callee, bits: i32) -> Value {
        let argument = |at: usize| {
            let slot = callee.arguments.get(at).map(|argument| argument.slot);
            slot.map_or(Value::default(), |slot| {
                self.thread.peek(callee.popped - slot)
            })
        };
        // The last argument is the site's number, a constant that no mutant changes.
        let (a, b, site) = (argument(0), argument(1), self.thread.peek(1).bits as u32);

        let sources = match probe {
            Probe::Observes => return Value { bits, ..a },
            Probe::Passes(at) => only(argument(at).node),
            Probe::Compare(comparison) => only(self.flipping(comparison, a, b)),
            // Zero absorbs the other operand.
            Probe::Arithmetic(Arithmetic::Multiply | Arithmetic::And) => {
                [(a, b), (b, a)].map(|(own, other)| {
                    (
                        if other.bits == 0 { NONE } else { own.node },
                        Edge::Arithmetic,
                    )
                })
            }
            _ => [a, b].map(|operand| (operand.node, Edge::Arithmetic)),
        };
        self.end_skippable(site);
        let infected = self
            .thread
            .infected
            .take()
            .filter(|infected| infected.0 == site);
        let variants = infected.map_or(0, |infected| infected.1);
        let node = self.graph.hit(site, variants, sources);
        let node = match probe {
            Probe::Literal => self
                .graph
                .literal(node, (site, variants), callee.result, bits),
            _ if callee.result == Kind::Float => node,
            Probe::Arithmetic(operator) => {
                self.graph
                    .arithmetic(node, (site, variants), operator, [a, b])
            }
            _ => node,
        };
        Value::new(bits, node)
    }

    /// Marks an assertion's arguments as sinks. If the expected and the actual value come from the
    /// same sites, a mutant probably changes both alike, so the edge is weak.
    pub(super) fn assertion(&mut self, role: Role, callee: &Callee, bits: i32) -> Value {
        let depth = self.thread.frames.len() - 1;
        let arguments = self.arguments(depth);
        let contents: Vec<Node> = arguments
            .iter()
            .map(|argument| self.with_content(*argument))
            .collect();
        let lengths = self.lengths(&arguments);
        let are_alike = matches!(contents[..], [a, b, ..] if self.graph.have_same_origins(a, b));
        // Objects that the project's own `equals` compared were followed there.
        let call = &self.thread.frames[depth].call;
        let (from_callbacks, was_compared) = (call.from_callbacks, call.returned.is_some());
        let edge = match role {
            Role::Assert if !are_alike && !was_compared => Edge::Copy,
            Role::Assert if !are_alike => Edge::Even,
            _ => Edge::Remote,
        };
        for ((value, kind), content) in arguments.into_iter().zip(contents) {
            let nulled_by = if kind.is_reference() && !are_alike {
                value.nulled_by
            } else {
                NONE
            };
            let checked = self.graph.depend(nulled_by, content, edge);
            self.graph.sink(checked, Sink::Assertion);
        }
        self.graph.sink(from_callbacks, Sink::Assertion);
        self.graph.sink(
            if edge == Edge::Copy { lengths } else { NONE },
            Sink::Assertion,
        );
        Value::new(if callee.result == Kind::Void { 0 } else { bits }, NONE)
    }

    /// Applies a library's guessed behaviour to the heap, and gives the call's result.
    pub(super) fn library(
        &mut self,
        behaviour: Behaviour,
        callee: &Callee,
        constructs: Constructs,
        bits: i32,
    ) -> Value {
        let depth = self.thread.frames.len() - 1;
        let arguments = self.arguments(depth);
        let given = &arguments[usize::from(callee.has_receiver).min(arguments.len())..];
        let receiver = arguments.first().map_or(0, |(receiver, _)| receiver.bits);
        let length = self.heap.object(receiver).length;
        // A range may end just past the last element.
        let length = length
            .filter(|_| callee.has_receiver)
            .map(|length| length.saturating_add((!behaviour.looks_up).into()));
        given
            .iter()
            .for_each(|argument| self.check(*argument, behaviour, length));
        if behaviour.takes_capacity {
            self.thread.frames[depth].call.inputs = Some(NONE);
        }
        let inputs = self.inputs(depth);
        let call = &self.thread.frames[depth].call;
        let (returned, from_callbacks) = (call.returned, call.from_callbacks);
        let inputs = self.graph.depend(inputs, from_callbacks, Edge::Copy);
        self.side_effects(behaviour, &arguments, inputs);

        let makes = constructs != Constructs::Nothing;
        let source = if makes { given } else { &arguments[..] };
        let source = source.iter().find(|(_, kind)| kind.has_content());
        let source = source.map_or(0, |(value, _)| value.bits);
        if makes || bits != 0 && bits != source && (behaviour.wraps || behaviour.clones) {
            let time = self.heap.time;
            let object = self.heap.object_mut(bits);
            object.allocated = if makes || behaviour.clones {
                time
            } else {
                object.allocated
            };
            object.wraps = if behaviour.wraps { source } else { 0 };
            object.cloned_from = if behaviour.clones { source } else { 0 };
        } else if behaviour.gives_length {
            self.heap.object_mut(source).length = Some(bits);
        }

        let same = arguments
            .iter()
            .find(|(value, kind)| kind.is_reference() && value.bits == bits);
        match (same, returned) {
            (Some((value, _)), _) if callee.result.is_reference() && bits != 0 => *value,
            (_, Some(value)) if value.bits == bits && !behaviour.is_equals && !makes => value,
            _ => self.result(behaviour, callee, &arguments, inputs, bits),
        }
    }

    /// Marks the sinks at which the library may refuse the argument.
    fn check(&mut self, (value, kind): (Value, Kind), behaviour: Behaviour, length: Option<i32>) {
        match kind {
            Kind::Boolean if behaviour.rejects_false => self.graph.sink(value.node, Sink::Throw),
            Kind::Integer if behaviour.takes_capacity => self.graph.index(value, None),
            Kind::Integer if behaviour.takes_index => self
                .graph
                .index(value, length.filter(|length| value.bits < *length)),
            Kind::Integer | Kind::Float => {
                let (negative, _) = self
                    .graph
                    .causes_of(value, |bits| bits < 0 && value.bits >= 0);
                self.graph.sink(negative, Sink::NegativeArgument);
                self.graph.sink(value.node, Sink::Argument);
            }
            _ if behaviour.rejects_null => self.graph.sink(value.nulled_by, Sink::NullDereference),
            _ if kind.is_reference() => self.graph.sink(value.nulled_by, Sink::NullArgument),
            _ => {}
        }
    }

    fn side_effects(&mut self, behaviour: Behaviour, arguments: &[(Value, Kind)], inputs: Node) {
        if let Some((filled, _)) = behaviour.fills.and_then(|at| arguments.get(at)) {
            for layer in self
                .heap
                .wrapper_chain(filled.bits)
                .into_iter()
                .filter(|layer| *layer != 0)
            {
                self.change((layer, CONTENT), inputs);
            }
            self.change((filled.bits, FILLED), inputs);
        }
        let Some((receiver, _)) = arguments
            .first()
            .filter(|_| (behaviour.changes || behaviour.advances) && !behaviour.takes_capacity)
        else {
            return;
        };
        let added = arguments[1..].iter().fold(NONE, |added, argument| {
            let content = self.with_content(*argument);
            self.graph.depend(added, content, Edge::Copy)
        });
        self.graph.sink(added, Sink::Store);
        let wrapper_chain = self.heap.wrapper_chain(receiver.bits);
        for layer in &wrapper_chain[..if behaviour.changes {
            wrapper_chain.len()
        } else {
            1
        }] {
            if *layer != 0 {
                self.change((*layer, CONTENT), added);
                self.heap.object_mut(*layer).length = None;
            }
        }
    }

    /// Gives a result that is a new value, and depends on all the inputs.
    fn result(
        &mut self,
        behaviour: Behaviour,
        callee: &Callee,
        arguments: &[(Value, Kind)],
        inputs: Node,
        bits: i32,
    ) -> Value {
        let is_true = (bits != 0) == (callee.result == Kind::Boolean);
        let edge = match arguments {
            [a, b, ..] if behaviour.is_equals && is_true => {
                let (a, b) = (self.with_content(*a), self.with_content(*b));
                if self.graph.have_same_origins(a, b) && a != NONE {
                    Edge::Remote
                } else {
                    Edge::Likely
                }
            }
            _ if behaviour.is_equals && callee.result == Kind::Boolean => Edge::Remote,
            _ if behaviour.gives_length || callee.result == Kind::Boolean => Edge::Even,
            _ if behaviour.looks_up && callee.result == Kind::Object => Edge::Even,
            _ => Edge::Likely,
        };
        let node = self.graph.depend(NONE, inputs, edge);
        let nulled_by = if behaviour.looks_up {
            self.graph.depend(NONE, inputs, Edge::Remote)
        } else {
            NONE
        };
        Value {
            bits,
            node,
            nulled_by,
        }
    }
}
