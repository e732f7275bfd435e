//! The replay of calls whose code is not followed: probes, assertions and libraries.

use super::callee::{Arithmetic, Callee, Kind, Probe, Role, Traits};
use super::code::{Comparison, Constructs, Op};
use super::graph::{Link, NONE, Node, Sink};
use super::heap::{CONTENT, FILLED, Value};
use super::interpreter::Machine;

impl Machine<'_, '_, '_> {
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

    /// The value, with all that it holds.
    fn whole(&mut self, (value, kind): (Value, Kind)) -> Node {
        if !kind.has_content() || value.bits == 0 {
            return value.node;
        }
        let layers = self
            .heap
            .layers(value.bits)
            .into_iter()
            .filter(|layer| *layer != 0);
        layers.fold(value.node, |node, layer| {
            let content = self.heap.node((layer, CONTENT));
            self.graph.end(content, Sink::ReadBack);
            self.graph.also(node, content, Link::Copy)
        })
    }

    /// Arrays' lengths matter to a call unless it is told which part to take.
    fn lengths(&mut self, arguments: &[(Value, Kind)]) -> Node {
        if arguments.iter().any(|(_, kind)| *kind == Kind::Whole) {
            return NONE;
        }
        arguments
            .iter()
            .filter(|(_, kind)| kind.has_content())
            .fold(NONE, |node, (array, _)| {
                self.graph
                    .also(node, self.heap.object(array.bits).sized_by, Link::Copy)
            })
    }

    pub(super) fn inputs(&mut self, depth: usize) -> Node {
        let inputs = self.thread.frames[depth].call.inputs.unwrap_or_else(|| {
            let arguments = self.arguments(depth);
            let lengths = self.lengths(&arguments);
            arguments.into_iter().fold(lengths, |inputs, argument| {
                let whole = self.whole(argument);
                self.graph.also(inputs, whole, Link::Copy)
            })
        });
        self.thread.frames[depth].call.inputs = Some(inputs);
        inputs
    }

    /// What a library hands to a method of the project.
    pub(super) fn passed_on(&mut self, depth: usize, bits: i32) -> Value {
        let given = self
            .arguments(depth)
            .into_iter()
            .rfind(|(value, _)| value.bits == bits);
        given.map(|(value, _)| value).unwrap_or_else(|| {
            let inputs = self.inputs(depth);
            Value::new(bits, self.graph.also(NONE, inputs, Link::Even))
        })
    }

    /// How surely a change in either operand turns a comparison of these values over.
    fn closeness(comparison: Comparison, a: Value, b: Value) -> Link {
        match a.bits.abs_diff(b.bits) {
            0 if comparison.is_equality() => Link::Copy,
            // Both are truth values, as a rule.
            1 if comparison.is_equality() && a.bits | b.bits == 1 => Link::Copy,
            0 => Link::Even,
            1 => Link::Unlikely,
            _ if comparison.is_equality() => Link::Remote,
            _ => Link::Unlikely,
        }
    }

    /// What would turn the comparison over.
    pub(super) fn turning(&mut self, comparison: Comparison, a: Value, b: Value) -> Node {
        let (link, holds) = (
            Self::closeness(comparison, a, b),
            comparison.holds(a.bits, b.bits),
        );
        if a.node != NONE && a.bits == b.bits && self.graph.are_twins(a.node, b.node) {
            return self
                .graph
                .join((a.node, Link::Remote), (b.node, Link::Remote));
        }
        let left = self
            .graph
            .making(a, |bits| comparison.holds(bits, b.bits) != holds);
        let right = self
            .graph
            .making(b, |bits| comparison.holds(a.bits, bits) != holds);
        let sure = self.graph.also(left.0, right.0, Link::Copy);
        let unsure = self.graph.join((left.1, link), (right.1, link));
        self.graph.also(sure, unsure, Link::Copy)
    }

    pub(super) fn probe(&mut self, probe: Probe, callee: &Callee, bits: i32) -> Value {
        let argument = |at: usize| {
            let slot = callee.arguments.get(at).map(|argument| argument.slot);
            slot.map_or(Value::default(), |slot| {
                self.thread.peek(callee.popped - slot)
            })
        };
        // The last argument is the site's number, a constant that no mutant changes.
        let (a, b, site) = (argument(0), argument(1), self.thread.peek(1).bits as u32);
        let alone = |node| [(node, Link::Copy), (NONE, Link::Copy)];
        let sources = match probe {
            Probe::Watches => return Value { bits, ..a },
            Probe::Passes(at) => alone(argument(at).node),
            Probe::Compare(comparison) => alone(self.turning(comparison, a, b)),
            // Zero absorbs the other operand.
            Probe::Arithmetic(Arithmetic::Multiply | Arithmetic::And) => {
                [(a, b), (b, a)].map(|(own, other)| {
                    (
                        if other.bits == 0 { NONE } else { own.node },
                        Link::Arithmetic,
                    )
                })
            }
            _ => [a, b].map(|operand| (operand.node, Link::Arithmetic)),
        };
        self.close_skippable(site);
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
            _ if callee.result == Kind::Fraction => node,
            Probe::Arithmetic(operator) => {
                self.graph
                    .arithmetic(node, (site, variants), operator, [a, b])
            }
            _ => node,
        };
        Value::new(bits, node)
    }

    pub(super) fn assertion(&mut self, role: Role, callee: &Callee, bits: i32) -> Value {
        let depth = self.thread.frames.len() - 1;
        let arguments = self.arguments(depth);
        let wholes: Vec<Node> = arguments
            .iter()
            .map(|argument| self.whole(*argument))
            .collect();
        let lengths = self.lengths(&arguments);
        let are_twins = matches!(wholes[..], [a, b, ..] if self.graph.are_twins(a, b));
        // Objects that the project's own `equals` compared were followed there.
        let call = &self.thread.frames[depth].call;
        let (fed, was_compared) = (call.fed, call.returned.is_some());
        let link = match role {
            Role::Assert if !are_twins && !was_compared => Link::Copy,
            Role::Assert if !are_twins => Link::Even,
            _ => Link::Remote,
        };
        for ((value, kind), whole) in arguments.into_iter().zip(wholes) {
            let nulled_by = if kind.is_reference() && !are_twins {
                value.nulled_by
            } else {
                NONE
            };
            let checked = self.graph.also(nulled_by, whole, link);
            self.graph.end(checked, Sink::Assertion);
        }
        self.graph.end(fed, Sink::Assertion);
        self.graph.end(
            if link == Link::Copy { lengths } else { NONE },
            Sink::Assertion,
        );
        Value::new(if callee.result == Kind::Void { 0 } else { bits }, NONE)
    }

    pub(super) fn library(
        &mut self,
        traits: Traits,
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
            .map(|length| length.saturating_add((!traits.looks_up).into()));
        given
            .iter()
            .for_each(|argument| self.check(*argument, traits, length));
        if traits.takes_capacity {
            self.thread.frames[depth].call.inputs = Some(NONE);
        }
        let inputs = self.inputs(depth);
        let call = &self.thread.frames[depth].call;
        let (returned, fed) = (call.returned, call.fed);
        let inputs = self.graph.also(inputs, fed, Link::Copy);
        self.side_effects(traits, &arguments, inputs);

        let makes = constructs != Constructs::Nothing;
        let source = if makes { given } else { &arguments[..] };
        let source = source.iter().find(|(_, kind)| kind.has_content());
        let source = source.map_or(0, |(value, _)| value.bits);
        if makes || bits != 0 && bits != source && (traits.wraps || traits.clones) {
            let time = self.heap.time;
            let object = self.heap.object_mut(bits);
            object.born = if makes || traits.clones {
                time
            } else {
                object.born
            };
            object.wraps = if traits.wraps { source } else { 0 };
            object.cloned_from = if traits.clones { source } else { 0 };
        } else if traits.gives_length {
            self.heap.object_mut(source).length = Some(bits);
        }

        let same = arguments
            .iter()
            .find(|(value, kind)| kind.is_reference() && value.bits == bits);
        match (same, returned) {
            (Some((value, _)), _) if callee.result.is_reference() && bits != 0 => *value,
            (_, Some(value)) if value.bits == bits && !traits.is_equals && !makes => value,
            _ => self.result(traits, callee, &arguments, inputs, bits),
        }
    }

    /// Notes how the library may refuse the argument.
    fn check(&mut self, (value, kind): (Value, Kind), traits: Traits, length: Option<i32>) {
        match kind {
            Kind::Boolean if traits.rejects_false => self.graph.end(value.node, Sink::Throw),
            Kind::Whole if traits.takes_capacity => self.graph.index(value, None),
            Kind::Whole if traits.takes_index => self
                .graph
                .index(value, length.filter(|length| value.bits < *length)),
            Kind::Whole | Kind::Fraction => {
                let (negative, _) = self.graph.making(value, |bits| bits < 0 && value.bits >= 0);
                self.graph.end(negative, Sink::NegativeArgument);
                self.graph.end(value.node, Sink::Argument);
            }
            _ if traits.rejects_null => self.graph.end(value.nulled_by, Sink::NullDereference),
            _ if kind.is_reference() => self.graph.end(value.nulled_by, Sink::NullArgument),
            _ => {}
        }
    }

    fn side_effects(&mut self, traits: Traits, arguments: &[(Value, Kind)], inputs: Node) {
        if let Some((filled, _)) = traits.fills.and_then(|at| arguments.get(at)) {
            for layer in self
                .heap
                .layers(filled.bits)
                .into_iter()
                .filter(|layer| *layer != 0)
            {
                self.change((layer, CONTENT), inputs);
            }
            self.change((filled.bits, FILLED), inputs);
        }
        let Some((receiver, _)) = arguments
            .first()
            .filter(|_| (traits.changes || traits.advances) && !traits.takes_capacity)
        else {
            return;
        };
        let added = arguments[1..].iter().fold(NONE, |added, argument| {
            let whole = self.whole(*argument);
            self.graph.also(added, whole, Link::Copy)
        });
        self.graph.end(added, Sink::Store);
        let layers = self.heap.layers(receiver.bits);
        for layer in &layers[..if traits.changes { layers.len() } else { 1 }] {
            if *layer != 0 {
                self.change((*layer, CONTENT), added);
                self.heap.object_mut(*layer).length = None;
            }
        }
    }

    fn result(
        &mut self,
        traits: Traits,
        callee: &Callee,
        arguments: &[(Value, Kind)],
        inputs: Node,
        bits: i32,
    ) -> Value {
        let is_true = (bits != 0) == (callee.result == Kind::Boolean);
        let link = match arguments {
            [a, b, ..] if traits.is_equals && is_true => {
                let (a, b) = (self.whole(*a), self.whole(*b));
                if self.graph.are_twins(a, b) && a != NONE {
                    Link::Remote
                } else {
                    Link::Likely
                }
            }
            _ if traits.is_equals && callee.result == Kind::Boolean => Link::Remote,
            _ if traits.gives_length || callee.result == Kind::Boolean => Link::Even,
            _ if traits.looks_up && callee.result == Kind::Object => Link::Even,
            _ => Link::Likely,
        };
        let node = self.graph.also(NONE, inputs, link);
        let nulled_by = if traits.looks_up {
            self.graph.also(NONE, inputs, Link::Remote)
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
