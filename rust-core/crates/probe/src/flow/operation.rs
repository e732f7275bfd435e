//! The operations that the flow analysis interprets: JVM instructions, reduced to how they move
//! values. Sizes count stack slots, and a jump's target is an index into its method's operations.

/// The JVM's opcodes that the analysis tells apart.
pub(super) mod opcode {
    pub(crate) const LDC: u8 = 18;
    pub(crate) const IADD: u8 = 96;
    pub(crate) const ISUB: u8 = 100;
    pub(crate) const IDIV: u8 = 108;
    pub(crate) const LDIV: u8 = 109;
    pub(crate) const IREM: u8 = 112;
    pub(crate) const LREM: u8 = 113;
    pub(crate) const IFEQ: u8 = 153;
    pub(crate) const IF_ICMPEQ: u8 = 159;
    pub(crate) const IF_ACMPNE: u8 = 166;
    pub(crate) const NEWARRAY: u8 = 188;
    pub(crate) const ANEWARRAY: u8 = 189;
    pub(crate) const ARRAYLENGTH: u8 = 190;
    pub(crate) const INSTANCEOF: u8 = 193;
    pub(crate) const MULTIANEWARRAY: u8 = 197;
    pub(crate) const IFNULL: u8 = 198;
    pub(crate) const IFNONNULL: u8 = 199;
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    pub number: u16,
    pub size: u8,
    pub reference: bool,
}

impl Local {
    pub(super) fn number(self) -> usize {
        self.number.into()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub number: i32,
    pub size: u8,
    /// Whether it is an instance field rather than a static one.
    pub of_object: bool,
    pub reference: bool,
}

/// What a call initialises: nothing, a new object, or the calling constructor's `this`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Constructs {
    Nothing,
    New,
    This,
}

impl Constructs {
    /// The code file gives an index into this list.
    pub(super) const ALL: [Self; 3] = [Self::Nothing, Self::New, Self::This];
}

/// The comparisons, in the order of the JVM's conditional jumps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtLeast,
    Greater,
    AtMost,
}

impl Comparison {
    pub(super) const ALL: [Self; 6] = [
        Self::Equal,
        Self::Unequal,
        Self::Less,
        Self::AtLeast,
        Self::Greater,
        Self::AtMost,
    ];

    pub(super) fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        [a == b, a != b, a < b, a >= b, a > b, a <= b][self as usize]
    }

    pub(super) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal)
    }
}

/// What a conditional jump compares.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operands {
    WithZero,
    WithNull,
    Two,
}

#[derive(Clone, Copy)]
pub(super) enum Op {
    /// A placeholder for a dropped operation, which keeps the targets of jumps valid.
    Nothing,
    Constant {
        bits: i32,
        size: u8,
    },
    Load(Local),
    Store(Local),
    Increment {
        local: usize,
        by: i32,
    },
    /// A stack instruction from `POP` to `SWAP`, given as its distance from `POP`.
    Shuffle(u8),
    /// A conversion that keeps the logged bits.
    Resize {
        from: u8,
        to: u8,
    },
    /// Any other instruction that makes a value from its operands. The flow log has the result.
    Compute {
        opcode: u8,
        popped: u8,
        size: u8,
    },
    Read(Field),
    Write(Field),
    ReadElement {
        size: u8,
    },
    WriteElement {
        size: u8,
    },
    Call {
        callee: u32,
        constructs: Constructs,
    },
    /// A call to our runtime that always gives `bits` while probing.
    KnownResult {
        popped: u8,
        bits: i32,
    },
    Jump(u32),
    Branch {
        comparison: Comparison,
        operands: Operands,
        target: u32,
    },
    /// A switch, given as an index into `Method::switches`.
    Switch(u32),
    /// The choice between a site's original code, at `on`, and its only mutant, at `off`.
    Guard {
        site: u32,
        on: u32,
        off: u32,
    },
    /// The start of an operand that these variants leave out. It ends at the site's next probe.
    Skippable {
        site: u32,
        variants: u16,
        on: u32,
    },
    Return {
        size: u8,
    },
    Throw,
    /// The start of an exception handler.
    Caught,
    /// A parameter's arrival in its local variable. The flow log has its value.
    Parameter {
        local: usize,
    },
}

pub(super) struct Switch {
    pub keys: Vec<i32>,
    /// The target of the default comes first, and then one for each key.
    pub targets: Vec<u32>,
}

impl Switch {
    pub(super) fn target(&self, key: i32) -> u32 {
        self.targets[self.keys.binary_search(&key).map_or(0, |at| at + 1)]
    }
}

/// Applies an [`Op::Shuffle`]. A stack that is too low for it is left alone.
pub(super) fn shuffle<T: Copy>(stack: &mut Vec<T>, kind: u8) {
    let (kind, height) = (usize::from(kind), stack.len());
    match kind {
        0 | 1 => stack.truncate(height.saturating_sub(kind + 1)),
        2..8 => {
            let (copied, passed) = ((kind + 1) / 3, (kind + 1) % 3);
            if let Some(bottom) = height.checked_sub(copied + passed) {
                stack.extend_from_within(height - copied..);
                stack[bottom..].rotate_right(copied);
            }
        }
        _ => stack[height.saturating_sub(2)..].reverse(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shuffles_follow_the_instruction_set() {
        let after = [
            "abc", "ab", "abcdd", "abdcd", "adbcd", "abcdcd", "acdbcd", "cdabcd", "abdc",
        ];
        for (kind, expected) in (0..).zip(after) {
            let mut stack = b"abcd".to_vec();
            shuffle(&mut stack, kind);
            assert_eq!(stack, expected.as_bytes());
        }
    }
}
