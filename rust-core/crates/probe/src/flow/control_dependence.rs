//! Control dependence. A region runs from a decision that a mutant could flip to the post-dominator
//! at which its arms join. When it ends, whatever it changed depends on the decision, and so does
//! whatever the untaken arm would or might have changed.

use super::Sink;
use super::control_flow::EXIT;
use super::graph::{Edge, NONE, Node, only};
use super::heap::{CONTENT, FILLED, Value};
use super::interpreter::Interpreter;
use super::operation::{Comparison, Op, Operands, Switch};
use super::speculation::UntakenArm;
use super::weights::MAX_REGION_WRITES;
use rustc_hash::FxHashSet;

pub(super) struct Region {
    /// The index of the operation that made the decision.
    at: u32,
    decision: Node,
    /// That operation's decisions in earlier turns of a loop, in two groups. The second has those
    /// whose untaken arms all yield the same known bits, and the first has the rest.
    earlier: [(Option<i32>, Node); 2],
    /// The site, if the region is an operand that some of its mutants leave out.
    operand_of: Option<u32>,
    /// The edge from the region's effects to the decision. It is a copy for a guard, whose mutant
    /// removes the region for certain.
    edge: Edge,
    /// The post-dominator at which the region ends.
    join: u32,
    /// The start of the untaken arm.
    untaken_start: u32,
    /// The untaken arm's first real operation. If the run gets there anyway, the region ends early.
    meets: Option<u32>,
    /// What the untaken arm would have done.
    untaken: UntakenArm,
    /// The height of the thread's stack when the region began.
    height: usize,
    /// The indices at which the region starts in the lists of the same names in the thread.
    stores: usize,
    writes: usize,
    /// The heap's time when the region began.
    time: u32,
}

/// How the run left a region.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    /// The run came to the post-dominator.
    Joined,
    /// The run came to the untaken arm, or to the end of a skippable operand.
    Met,
    Returned(Option<Value>),
    /// An exception left the region. The node is what has decided the throw so far.
    Threw(Node),
}

impl Ending {
    pub(super) fn value(self) -> Option<Value> {
        if let Self::Returned(value) = self {
            value
        } else {
            None
        }
    }

    pub(super) fn decision(self) -> Node {
        if let Self::Threw(decision) = self {
            decision
        } else {
            NONE
        }
    }
}

impl Interpreter<'_, '_, '_> {
    /// Begins the region that a site's mutant would replace, and gives the next operation.
    pub(super) fn guard(&mut self, site: u32, on: u32, off: u32) -> u32 {
        let decision = self.graph.hit(site, 1, only(NONE));
        self.begin_region(decision, Edge::Copy, Some(off));
        on
    }

    /// Takes a conditional jump, begins its region, and gives the next operation.
    pub(super) fn branch(
        &mut self,
        comparison: Comparison,
        operands: Operands,
        target: u32,
    ) -> u32 {
        let b = self.thread.pop((operands == Operands::Two).into());
        let a = self.thread.pop(1);
        let decision = match operands {
            Operands::WithNull if a.bits == 0 => self.graph.depend(NONE, a.node, Edge::Likely),
            Operands::WithNull => {
                self.graph.check_for_null(a.nulled_by);
                self.graph.depend(a.nulled_by, a.node, Edge::Remote)
            }
            _ => self.flipping(comparison, a, b),
        };
        let next = self.thread.frames.last().map_or(0, |frame| frame.at + 1);
        let (taken, other) = if comparison.holds(a.bits, b.bits) {
            (target, next)
        } else {
            (next, target)
        };
        self.begin_region(decision, Edge::Control, Some(other));
        taken
    }

    /// Takes a case, with the default as the untaken arm, and gives the next operation.
    pub(super) fn switch(&mut self, switch: &Switch) -> u32 {
        let key = self.thread.pop(1);
        let (taken, default) = (switch.target(key.bits), switch.targets[0]);
        let edge = if taken == default {
            Edge::Remote
        } else {
            Edge::Likely
        };
        let (sure, unsure) = self
            .graph
            .causes_of(key, |bits| switch.target(bits) != taken);
        let decision = self.graph.depend(sure, unsure, edge);
        self.begin_region(
            decision,
            Edge::Control,
            (taken != default).then_some(default),
        );
        taken
    }

    /// Begins the region of an operand that the given variants leave out.
    pub(super) fn skippable(&mut self, site: u32, variants: u16) {
        let decision = self.graph.hit(site, variants, only(NONE));
        self.begin_region(decision, Edge::Copy, None);
        if let Some(region) = self.thread.regions.last_mut() {
            (region.join, region.operand_of) = (EXIT, Some(site));
        }
    }

    pub(super) fn end_skippable(&mut self, site: u32) {
        let first = self.thread.first_region();
        while let Some(place) = self.thread.regions[first..]
            .iter()
            .rposition(|region| region.operand_of == Some(site))
        {
            let region = self.thread.regions.remove(first + place);
            self.end_region(&region, Ending::Met);
        }
    }

    /// Begins a region over the rest of the method, which runs as it does because of a caught
    /// exception.
    pub(super) fn begin_handler(&mut self, decision: Node) {
        self.begin_region(decision, Edge::Control, None);
        if let Some(region) = self.thread.regions.last_mut().filter(|_| decision != NONE) {
            region.join = EXIT;
        }
    }

    /// Begins a region, unless no mutant could flip the decision. In a loop, the new region takes
    /// over the one that the same operation began in the last turn.
    fn begin_region(&mut self, decision: Node, edge: Edge, other: Option<u32>) -> Option<()> {
        let frame = self.thread.frames.last().filter(|_| decision != NONE)?;
        let (method, at, first) = (frame.method, frame.at, frame.regions);
        let join = method.control_flow(self.code).post_dominator(at);
        let skip = |at: &u32| match method.ops.get(*at as usize)? {
            Op::Nothing => Some(at + 1),
            Op::Jump(target) => Some(*target).filter(|target| target > at),
            _ => None,
        };
        let thread = &*self.thread;
        let mut region = Region {
            at,
            decision,
            earlier: [(None, NONE); 2],
            operand_of: None,
            edge,
            join,
            untaken_start: other.unwrap_or(EXIT),
            meets: std::iter::successors(other, skip).last(),
            untaken: other.map_or_else(UntakenArm::default, |other| self.speculate(other, join)),
            height: thread.stack.len(),
            stores: thread.stores.len(),
            writes: thread.writes.len(),
            time: self.heap.time,
        };
        if let Some(place) = thread.regions[first..]
            .iter()
            .position(|region| region.at == at)
        {
            let last = self.thread.regions.remove(first + place);
            self.mark_untaken_arm(&last);
            region.earlier = last.earlier;
            let [unknown, known] = &mut region.earlier;
            let yields = last.untaken.yields;
            let group = if yields.is_some() && (known.1 == NONE || known.0 == yields) {
                known.0 = yields;
                known
            } else {
                unknown
            };
            group.1 = self.graph.depend(last.decision, group.1, Edge::Copy);
            (region.stores, region.writes, region.time) = (last.stores, last.writes, last.time);
        }
        self.thread.regions.push(region);
        Some(())
    }

    /// Notes a jump backwards. From then on, coming to a region's untaken arm is the work of
    /// another turn of the loop, and does not end the region.
    pub(super) fn note_loop(&mut self) {
        let first = self.thread.first_region();
        self.thread.regions[first..]
            .iter_mut()
            .for_each(|region| region.meets = None);
    }

    /// Ends the regions that last until the current operation.
    pub(super) fn end_finished_regions(&mut self) {
        let Some(frame) = self.thread.frames.last() else {
            return;
        };
        let at = frame.at;
        for place in (frame.regions..self.thread.regions.len()).rev() {
            let Region { join, meets, .. } = self.thread.regions[place];
            if join == at || meets == Some(at) {
                let region = self.thread.regions.remove(place);
                self.end_region(
                    &region,
                    if join == at {
                        Ending::Joined
                    } else {
                        Ending::Met
                    },
                );
            }
        }
    }

    /// Ends all regions of the top frame, and gives the ending with their decisions added to it.
    pub(super) fn end_all_regions(&mut self, mut ending: Ending) -> Ending {
        let first = self.thread.first_region();
        while self.thread.regions.len() > first
            && let Some(region) = self.thread.regions.pop()
        {
            ending = self.end_region(&region, ending);
        }
        ending
    }

    /// Makes the region's effects, and the value or exception that it gives, depend on its
    /// decision.
    fn end_region(&mut self, region: &Region, ending: Ending) -> Ending {
        let earlier = self
            .graph
            .depend(region.earlier[0].1, region.earlier[1].1, Edge::Copy);
        let decisions = self.graph.depend(region.decision, earlier, Edge::Copy);
        let mut had_effect = self.mark_writes(region, decisions);
        if matches!(ending, Ending::Joined | Ending::Met) {
            had_effect |= self.mark_stores(region, decisions);
        }
        if !matches!(ending, Ending::Met) && region.operand_of.is_none() {
            had_effect |= self.mark_untaken_arm(region);
        }
        if had_effect && region.edge == Edge::Control {
            self.graph.sink(region.decision, Sink::Branch);
        }
        if matches!(ending, Ending::Returned(_)) {
            self.graph.sink(region.decision, Sink::Exit);
        }
        if self.thread.regions.is_empty() {
            self.thread.writes.clear();
        }
        match ending {
            Ending::Joined if self.thread.stack.len() > region.height => {
                let value = self.chosen(region, self.thread.peek(1));
                self.thread.stack[region.height..].fill(value);
                ending
            }
            _ if region.operand_of.is_some() && !matches!(ending, Ending::Threw(_)) => ending,
            Ending::Returned(value) => {
                Ending::Returned(value.map(|value| self.chosen(region, value)))
            }
            Ending::Threw(decision) => {
                let edge = if region.untaken.fails.is_some() {
                    Edge::Unlikely
                } else {
                    Edge::Copy
                };
                let decision = self.graph.depend(decision, region.decision, edge);
                Ending::Threw(self.graph.depend(decision, earlier, Edge::Even))
            }
            _ => ending,
        }
    }

    /// Makes the value that the region gives depend on each decision whose untaken arm would have
    /// given another.
    fn chosen(&mut self, region: &Region, mut value: Value) -> Value {
        for (yields, decision) in region
            .earlier
            .into_iter()
            .chain([(region.untaken.yields, region.decision)])
        {
            if yields != Some(value.bits) {
                let edge = if yields.is_some() {
                    Edge::Copy
                } else {
                    Edge::Control
                };
                value = self.replaced(value, yields, decision, edge);
            }
        }
        if region.untaken.yields == Some(value.bits) {
            value = self.replaced(value, None, region.untaken.source, Edge::Control);
        }
        value
    }

    /// Makes `value` depend on a decision that would turn it into `bits`, if those are known.
    fn replaced(&mut self, value: Value, bits: Option<i32>, decision: Node, edge: Edge) -> Value {
        let nulled_by = if bits == Some(0) { decision } else { NONE };
        Value {
            bits: value.bits,
            node: self.graph.depend_value(value, decision, edge, bits),
            nulled_by: self.graph.depend(value.nulled_by, nulled_by, Edge::Copy),
        }
    }

    /// Makes the local variables that the region changed depend on its decisions, and says whether
    /// there are any.
    fn mark_stores(&mut self, region: &Region, decisions: Node) -> bool {
        let (mut seen, mut changed) = (0u128, false);
        for at in region.stores..self.thread.stores.len() {
            let (slot, old) = self.thread.stores[at];
            let (bit, value) = (1 << (slot % 128), self.thread.locals[slot]);
            if seen & bit == 0 && value.bits != old {
                let other = region.untaken.local(slot).unwrap_or(Some(old));
                if other != Some(value.bits) {
                    self.thread.locals[slot] = self.replaced(value, other, decisions, region.edge);
                    changed = true;
                }
            }
            seen |= bit;
        }
        changed
    }

    /// Makes the places of the heap that the region changed depend on its decisions, and says
    /// whether there are any.
    fn mark_writes(&mut self, region: &Region, decisions: Node) -> bool {
        let (mut seen, mut changed) = (FxHashSet::default(), false);
        let count = self.thread.writes.len();
        for at in region.writes.max(count.saturating_sub(MAX_REGION_WRITES))..count {
            let (place, old) = self.thread.writes[at];
            // An object made in the region is reached only through a value that the region gives.
            if self.heap.object(place.0).allocated > region.time || !seen.insert(place) {
                continue;
            }
            let value = self.heap.cell(place).unwrap_or_default().value;
            let other = region.untaken.place(place).unwrap_or(Some(old));
            if value.bits != old && other != Some(value.bits) {
                let other = other.filter(|_| place.1 < FILLED);
                self.heap.cell_mut(place).value =
                    self.replaced(value, other, decisions, region.edge);
                changed = true;
            }
        }
        if changed {
            self.graph.sink(decisions, Sink::Store);
        }
        changed
    }

    /// Makes what the untaken arm would have changed depend on the decision, and says whether that
    /// arm would or might do anything.
    fn mark_untaken_arm(&mut self, region: &Region) -> bool {
        let (untaken, decision) = (&region.untaken, region.decision);
        if let Some(sink) = untaken.fails {
            self.graph.sink(decision, sink);
            return true;
        }
        for &(slot, bits) in &untaken.locals {
            let value = self.thread.locals[slot];
            if bits != Some(value.bits) {
                self.thread.locals[slot] = self.replaced(value, bits, decision, Edge::Control);
            }
        }
        for &(place, bits) in &untaken.places {
            let known = self.heap.cell(place).map(|cell| cell.value);
            let blank = self.heap.bits(place).or((place.1 >= FILLED).then_some(0));
            if let Some(value) = known.or(blank.map(|bits| Value::new(bits, NONE)))
                && bits != Some(value.bits)
            {
                self.heap.cell_mut(place).value =
                    self.replaced(value, bits, decision, Edge::Control);
                self.graph.sink(decision, Sink::Store);
            }
        }
        if !untaken.is_complete {
            self.mark_arm_summary(region);
        }
        !untaken.is_complete || !untaken.locals.is_empty() || !untaken.places.is_empty()
    }

    /// Marks all that the untaken arm might change according to its code, where speculation gave
    /// up.
    fn mark_arm_summary(&mut self, region: &Region) -> Option<()> {
        let (frame, decision) = (self.thread.frames.last()?, region.decision);
        let (method, locals) = (frame.method, frame.locals);
        let arm = method.control_flow(self.code).arm(
            method,
            region.at,
            region.untaken_start,
            self.code,
        )?;
        for (sink, applies) in [
            (Sink::UnknownCode, true),
            (Sink::PossibleThrow, arm.may_throw),
            (Sink::Loop, arm.repeats),
        ] {
            self.graph.sink(if applies { decision } else { NONE }, sink);
        }
        for local in &arm.objects {
            let object = self.thread.locals[locals + local].bits;
            if object != 0 {
                let content = &mut self.heap.cell_mut((object, CONTENT)).value.node;
                *content = self.graph.depend(*content, decision, Edge::Omission);
            }
        }
        for local in &arm.locals {
            let value = &mut self.thread.locals[locals + local];
            value.node = self
                .graph
                .depend_value(*value, decision, Edge::Omission, None);
        }
        for field in &arm.fields {
            let (decisions, time) = self.heap.omitted_writes.entry(*field).or_default();
            *decisions = self.graph.depend(decision, *decisions, Edge::Likely);
            *time = self.heap.time;
        }
        Some(())
    }
}
