//! Control dependence. A region runs from a decision that a mutant could turn over to the place
//! where its sides meet. When it closes, whatever it changed depends on the decision, and so, more
//! weakly, does whatever the other side might have changed.

use super::code::{Comparison, Op, Operands, Switch};
use super::control_flow::EXIT;
use super::graph::{Link, NONE, Node, Sink};
use super::heap::{CONTENT, FILLED, Value};
use super::interpreter::Machine;
use super::speculation::Outlook;
use rustc_hash::FxHashSet;

/// A long region marks only the places that it wrote last.
const MAX_WRITES: usize = 2000;

pub(super) struct Region {
    /// The operation that decided.
    at: u32,
    decision: Node,
    /// That operation's decisions in earlier turns of a loop, by what their other side yields.
    earlier: [(Option<i32>, Node); 2],
    /// The site, if the region is an operand that some of its mutants leave out.
    operand_of: Option<u32>,
    /// Turning a guard over removes the region for certain.
    link: Link,
    join: u32,
    /// The start of the other side.
    other: u32,
    /// Its first real operation. If the run gets there anyway, the decision made no difference.
    meets: Option<u32>,
    outlook: Outlook,
    /// The thread's state when it opened.
    height: usize,
    stores: usize,
    writes: usize,
    time: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Ending {
    Joined,
    /// The run came to the other side.
    Met,
    Returned(Option<Value>),
    /// With what has decided the throw so far.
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

impl Machine<'_, '_, '_> {
    /// Each of these three gives the operation that comes next.
    pub(super) fn guard(&mut self, site: u32, on: u32, off: u32) -> u32 {
        let decision = self.graph.hit(site, 1, [(NONE, Link::Copy); 2]);
        self.open(decision, Link::Copy, Some(off));
        on
    }

    pub(super) fn branch(
        &mut self,
        comparison: Comparison,
        operands: Operands,
        target: u32,
    ) -> u32 {
        let b = self.thread.pop((operands == Operands::Two).into());
        let a = self.thread.pop(1);
        let decision = match operands {
            Operands::WithNull if a.bits == 0 => self.graph.also(NONE, a.node, Link::Likely),
            Operands::WithNull => {
                self.graph.check_for_null(a.nulled_by);
                self.graph.also(a.nulled_by, a.node, Link::Remote)
            }

            _ => self.turning(comparison, a, b),
        };
        let next = self.thread.frames.last().map_or(0, |frame| frame.at + 1);
        let (taken, other) = if comparison.holds(a.bits, b.bits) {
            (target, next)
        } else {
            (next, target)
        };
        self.open(decision, Link::Control, Some(other));
        taken
    }

    pub(super) fn switch(&mut self, switch: &Switch) -> u32 {
        let key = self.thread.pop(1);
        let (taken, default) = (switch.target(key.bits), switch.targets[0]);
        let link = if taken == default {
            Link::Remote
        } else {
            Link::Likely
        };
        let (sure, unsure) = self.graph.making(key, |bits| switch.target(bits) != taken);
        let decision = self.graph.also(sure, unsure, link);
        self.open(
            decision,
            Link::Control,
            (taken != default).then_some(default),
        );
        taken
    }

    pub(super) fn skippable(&mut self, site: u32, variants: u16) {
        let decision = self.graph.hit(site, variants, [(NONE, Link::Copy); 2]);
        self.open(decision, Link::Copy, None);
        if let Some(region) = self.thread.regions.last_mut() {
            (region.join, region.operand_of) = (EXIT, Some(site));
        }
    }

    pub(super) fn close_skippable(&mut self, site: u32) {
        let first = self.thread.frames.last().map_or(0, |frame| frame.regions);
        while let Some(place) = self.thread.regions[first..]
            .iter()
            .rposition(|region| region.operand_of == Some(site))
        {
            let region = self.thread.regions.remove(first + place);
            self.close(&region, Ending::Met);
        }
    }

    /// The rest of the method runs as it does because an exception was caught.
    pub(super) fn open_handler(&mut self, decision: Node) {
        self.open(decision, Link::Control, None);
        if let Some(region) = self.thread.regions.last_mut().filter(|_| decision != NONE) {
            region.join = EXIT;
        }
    }

    fn open(&mut self, decision: Node, link: Link, other: Option<u32>) -> Option<()> {
        let frame = self.thread.frames.last().filter(|_| decision != NONE)?;
        let (method, at, first) = (frame.method, frame.at, frame.regions);
        let join = method.shape(self.code).join(at);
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
            link,
            join,
            other: other.unwrap_or(EXIT),
            meets: std::iter::successors(other, skip).last(),
            outlook: other.map_or_else(Outlook::default, |other| self.look_ahead(other, join)),
            height: thread.stack.len(),
            stores: thread.stores.len(),
            writes: thread.writes.len(),
            time: self.heap.time,
        };
        if let Some(place) = thread.regions[first..]
            .iter()
            .position(|open| open.at == at)
        {
            let last = self.thread.regions.remove(first + place);
            self.other_side(&last);
            region.earlier = last.earlier;
            let [unknown, known] = &mut region.earlier;
            let yields = last.outlook.yields;
            let group = if yields.is_some() && (known.1 == NONE || known.0 == yields) {
                known.0 = yields;
                known
            } else {
                unknown
            };
            group.1 = self.graph.also(last.decision, group.1, Link::Copy);
            (region.stores, region.writes, region.time) = (last.stores, last.writes, last.time);
        }
        self.thread.regions.push(region);
        Some(())
    }

    /// After a jump backwards, coming to a region's other side is another turn's doing.
    pub(super) fn note_loop(&mut self) {
        let first = self.thread.frames.last().map_or(0, |frame| frame.regions);
        self.thread.regions[first..]
            .iter_mut()
            .for_each(|region| region.meets = None);
    }

    pub(super) fn close_arrived(&mut self) {
        let Some(frame) = self.thread.frames.last() else {
            return;
        };
        let at = frame.at;
        for place in (frame.regions..self.thread.regions.len()).rev() {
            let Region { join, meets, .. } = self.thread.regions[place];
            if join == at || meets == Some(at) {
                let region = self.thread.regions.remove(place);
                self.close(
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

    /// Closes the top frame's regions, and gives the ending with what they add to it.
    pub(super) fn close_all(&mut self, mut ending: Ending) -> Ending {
        let first = self.thread.frames.last().map_or(0, |frame| frame.regions);
        while self.thread.regions.len() > first
            && let Some(region) = self.thread.regions.pop()
        {
            ending = self.close(&region, ending);
        }
        ending
    }

    fn close(&mut self, region: &Region, ending: Ending) -> Ending {
        let earlier = self
            .graph
            .also(region.earlier[0].1, region.earlier[1].1, Link::Copy);
        let decisions = self.graph.also(region.decision, earlier, Link::Copy);
        let mut had_effect = self.mark_writes(region, decisions);
        if matches!(ending, Ending::Joined | Ending::Met) {
            had_effect |= self.mark_stores(region, decisions);
        }
        if !matches!(ending, Ending::Met) && region.operand_of.is_none() {
            had_effect |= self.other_side(region);
        }
        if had_effect && region.link == Link::Control {
            self.graph.end(region.decision, Sink::Branch);
        }
        if matches!(ending, Ending::Returned(_)) {
            self.graph.end(region.decision, Sink::Exit);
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
                let link = if region.outlook.fails.is_some() {
                    Link::Unlikely
                } else {
                    Link::Copy
                };
                let decision = self.graph.also(decision, region.decision, link);
                Ending::Threw(self.graph.also(decision, earlier, Link::Even))
            }
            _ => ending,
        }
    }

    /// The value that the region gives, where its other side would have given another.
    fn chosen(&mut self, region: &Region, mut value: Value) -> Value {
        for (yields, decision) in region
            .earlier
            .into_iter()
            .chain([(region.outlook.yields, region.decision)])
        {
            if yields != Some(value.bits) {
                let link = if yields.is_some() {
                    Link::Copy
                } else {
                    Link::Control
                };
                value = self.replaced(value, yields, decision, link);
            }
        }
        if region.outlook.yields == Some(value.bits) {
            value = self.replaced(value, None, region.outlook.source, Link::Control);
        }
        value
    }

    /// `value`, which the decision would turn into `bits`, if those are known.
    fn replaced(&mut self, value: Value, bits: Option<i32>, decision: Node, link: Link) -> Value {
        let nulled_by = if bits == Some(0) { decision } else { NONE };
        Value {
            bits: value.bits,
            node: self.graph.vary(value, decision, link, bits),
            nulled_by: self.graph.also(value.nulled_by, nulled_by, Link::Copy),
        }
    }

    /// These two say whether anything is left changed.
    fn mark_stores(&mut self, region: &Region, decisions: Node) -> bool {
        let (mut seen, mut changed) = (0u128, false);
        for at in region.stores..self.thread.stores.len() {
            let (slot, old) = self.thread.stores[at];
            let (bit, value) = (1 << (slot % 128), self.thread.locals[slot]);
            if seen & bit == 0 && value.bits != old {
                let other = region.outlook.local(slot).unwrap_or(Some(old));
                if other != Some(value.bits) {
                    self.thread.locals[slot] = self.replaced(value, other, decisions, region.link);
                    changed = true;
                }
            }
            seen |= bit;
        }
        changed
    }

    fn mark_writes(&mut self, region: &Region, decisions: Node) -> bool {
        let (mut seen, mut changed) = (FxHashSet::default(), false);
        let count = self.thread.writes.len();
        for at in region.writes.max(count.saturating_sub(MAX_WRITES))..count {
            let (place, old) = self.thread.writes[at];
            // An object made in the region is reached only through a value that the region gives.
            if self.heap.object(place.0).born > region.time || !seen.insert(place) {
                continue;
            }
            let value = self.heap.cell(place).unwrap_or_default().value;
            let other = region.outlook.place(place).unwrap_or(Some(old));
            if value.bits != old && other != Some(value.bits) {
                let other = other.filter(|_| place.1 < FILLED);
                self.heap.cell_mut(place).value =
                    self.replaced(value, other, decisions, region.link);
                changed = true;
            }
        }
        if changed {
            self.graph.end(decisions, Sink::Store);
        }
        changed
    }

    /// Says whether the other side would, or might, do anything.
    fn other_side(&mut self, region: &Region) -> bool {
        let (outlook, decision) = (&region.outlook, region.decision);
        if let Some(end) = outlook.fails {
            self.graph.end(decision, end);
            return true;
        }
        for &(slot, bits) in &outlook.locals {
            let value = self.thread.locals[slot];
            if bits != Some(value.bits) {
                self.thread.locals[slot] = self.replaced(value, bits, decision, Link::Control);
            }
        }
        for &(place, bits) in &outlook.places {
            let known = self.heap.cell(place).map(|cell| cell.value);
            let blank = self.heap.bits(place).or((place.1 >= FILLED).then_some(0));
            if let Some(value) = known.or(blank.map(|bits| Value::new(bits, NONE)))
                && bits != Some(value.bits)
            {
                self.heap.cell_mut(place).value =
                    self.replaced(value, bits, decision, Link::Control);
                self.graph.end(decision, Sink::Store);
            }
        }
        if !outlook.is_whole {
            self.unknown_side(region);
        }
        !outlook.is_whole || !outlook.locals.is_empty() || !outlook.places.is_empty()
    }

    /// Falls back on what the other side's code could do.
    fn unknown_side(&mut self, region: &Region) -> Option<()> {
        let (frame, decision) = (self.thread.frames.last()?, region.decision);
        let (method, locals) = (frame.method, frame.locals);
        let side = method
            .shape(self.code)
            .side(method, region.at, region.other, self.code)?;
        for (end, applies) in [
            (Sink::UnknownCode, true),
            (Sink::PossibleThrow, side.may_throw),
            (Sink::Loop, side.repeats),
        ] {
            self.graph.end(if applies { decision } else { NONE }, end);
        }
        for local in &side.objects {
            let object = self.thread.locals[locals + local].bits;
            if object != 0 {
                let content = &mut self.heap.cell_mut((object, CONTENT)).value.node;
                *content = self.graph.also(*content, decision, Link::Omission);
            }
        }
        for local in &side.locals {
            let value = &mut self.thread.locals[locals + local];
            value.node = self.graph.vary(*value, decision, Link::Omission, None);
        }
        for field in &side.fields {
            let (decisions, time) = self.heap.omitted.entry(*field).or_default();
            *decisions = self.graph.also(decision, *decisions, Link::Likely);
            *time = self.heap.time;
        }
        Some(())
    }
}
