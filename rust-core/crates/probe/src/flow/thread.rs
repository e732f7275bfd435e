//! The interpreter's shadow of one Java thread: its frames, operand stack and local variables.

use super::code::Method;
use super::control_dependence::Region;
use super::graph::Node;
use super::heap::{Place, Value};
use super::operation::Op;

pub(super) struct Frame<'c> {
    pub method: &'c Method,
    /// The index of the current operation.
    pub at: u32,
    /// The indices at which the frame starts in the lists of the same names in the [`Thread`].
    pub locals: usize,
    pub stack: usize,
    pub regions: usize,
    pub stores: usize,
    /// The state of the call that the frame waits for, if it is at one.
    pub call: Call,
}

#[derive(Default)]
pub(super) struct Call {
    /// Whether the call went straight to a method of the project, rather than to a library.
    pub is_direct: bool,
    /// The result of the last method of the project that ran during the call.
    pub returned: Option<Value>,
    /// The node of all that the project's methods returned or threw to the library that was called.
    pub from_callbacks: Node,
    /// The node of the arguments and their contents, once that is worked out.
    pub inputs: Option<Node>,
}

#[derive(Default)]
pub(super) struct Thread<'c> {
    pub frames: Vec<Frame<'c>>,
    /// A `long` or a `double` is in both of its slots.
    pub stack: Vec<Value>,
    pub locals: Vec<Value>,
    pub regions: Vec<Region>,
    /// The local variables written within the current regions, with their earlier bits.
    pub stores: Vec<(usize, i32)>,
    /// The places of the heap written within the current regions, with their earlier bits.
    pub writes: Vec<(Place, i32)>,
    /// The site and variants of the probe that is about to return.
    pub infected: Option<(u32, u16)>,
}

impl Thread<'_> {
    pub(super) fn is_idle(&self) -> bool {
        self.frames.is_empty()
    }

    /// The index in `regions` at which those of the top frame start.
    pub(super) fn first_region(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.regions)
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

    /// The value in the slot at `depth`, where the top of the stack is at 1.
    pub(super) fn peek(&self, depth: usize) -> Value {
        let at = self.stack.len().checked_sub(depth);
        at.and_then(|at| self.stack.get(at))
            .copied()
            .unwrap_or_default()
    }
}

impl Frame<'_> {
    pub(super) fn op(&self) -> Op {
        self.method
            .ops
            .get(self.at as usize)
            .copied()
            .unwrap_or(Op::Throw)
    }

    pub(super) fn awaits(&self, tag: u16) -> bool {
        self.method.tags.get(self.at as usize) == Some(&tag)
    }

    pub(super) fn is_in_library(&self) -> bool {
        matches!(self.op(), Op::Call { .. }) && !self.call.is_direct
    }
}
