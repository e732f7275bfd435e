//! The operations of every woven method, as Java's `CodeFile` wrote them. Sizes are in stack slots.

use super::callee::{Callee, Role, signature};
use super::control_flow::Shape;
use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};
use witness_jvm::java_data::Reader;
use witness_mutate::Mutation;
use witness_mutate::site::{Skips, boolean};

/// The JVM's opcodes that the replay tells apart.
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
    number: u16,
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
    /// False for a static field.
    pub of_object: bool,
    pub reference: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Constructs {
    Nothing,
    New,
    This,
}

/// In the order of the JVM's conditional jumps.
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
    const ALL: [Self; 6] = [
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
    /// From `POP` to `SWAP`, counting from 0.
    Shuffle(u8),
    /// A conversion that keeps the logged bits.
    Resize {
        from: u8,
        to: u8,
    },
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
    Answer {
        popped: u8,
        bits: i32,
    },
    Jump(u32),
    Branch {
        comparison: Comparison,
        operands: Operands,
        target: u32,
    },
    /// A place in [`Method::switches`].
    Switch(u32),
    /// The original goes to `on`, and the site's mutant to `off`.
    Guard {
        site: u32,
        on: u32,
        off: u32,
    },
    /// These variants of the site leave out what comes before its next probe.
    Skippable {
        site: u32,
        variants: u16,
        on: u32,
    },
    Return {
        size: u8,
    },
    Throw,
    Caught,
    Parameter {
        local: usize,
    },
}

pub(super) struct Switch {
    keys: Vec<i32>,
    /// The default, then one for each key.
    pub targets: Vec<u32>,
}

impl Switch {
    pub(super) fn target(&self, key: i32) -> u32 {
        self.targets[self.keys.binary_search(&key).map_or(0, |at| at + 1)]
    }
}

#[derive(Default)]
pub(super) struct Method {
    /// Empty if the method logs nothing.
    pub ops: Vec<Op>,
    /// What each operation's result is logged under.
    pub tags: Vec<u16>,
    pub switches: Vec<Switch>,
    pub locals: usize,
    pub signature: u64,
    pub is_test: bool,
    pub is_constructor: bool,
    shape: OnceCell<Shape>,
}

pub(super) struct Code {
    pub methods: Vec<Method>,
    pub callees: Vec<Callee>,
}

impl Code {
    /// `None` if the file is not whole.
    pub(super) fn read(bytes: &[u8], mutation: &Mutation) -> Option<Self> {
        let replaced: FxHashSet<u32> = mutation
            .mutants
            .iter()
            .filter(|mutant| mutant.operator.replaces_whole())
            .map(|mutant| mutant.site)
            .collect();
        let mut skipping: FxHashMap<u32, u16> = FxHashMap::default();
        for mutant in &mutation.mutants {
            if matches!(mutant.skips, Skips::Effects | Skips::RightEffects) {
                *skipping.entry(mutant.site).or_default() |= 1 << mutant.variant;
            }
        }
        let (reader, mut callees, mut methods) = (&mut Reader(bytes), Vec::new(), Vec::new());
        for (number, entry) in (0..).zip(&mutation.table.methods) {
            let mut method = Method {
                signature: signature(&entry.name, &entry.descriptor),
                is_test: mutation.table.is_test(number),
                is_constructor: entry.name == "<init>",
                ..Method::default()
            };
            for _ in 0..reader.u32()? {
                method.read_op(reader, &mut callees)?;
                method.fold_guard(&replaced, &skipping);
            }
            method.ops.shrink_to_fit();
            method.tags.shrink_to_fit();
            methods.push(method);
        }
        Some(Self { methods, callees })
    }

    pub(super) fn callee(&self, number: u32) -> &Callee {
        &self.callees[number as usize]
    }

    /// The method that the call names, if it is the project's and has code.
    pub(super) fn target(&self, callee: &Callee) -> Option<&Method> {
        self.methods
            .get(callee.target? as usize)
            .filter(|method| !method.ops.is_empty())
    }
}

impl Method {
    pub(super) fn shape(&self, code: &Code) -> &Shape {
        self.shape.get_or_init(|| Shape::of(self, code))
    }

    fn read_op(&mut self, reader: &mut Reader, callees: &mut Vec<Callee>) -> Option<()> {
        let kind = reader.u8()?;
        self.tags.push(reader.u16()?);
        let (operands, targets) = (reader.u16()?, reader.u16()?);
        let operands: Vec<i32> = (0..operands)
            .map(|_| reader.array().map(i32::from_be_bytes))
            .collect::<Option<_>>()?;
        let targets: Vec<u32> = (0..targets).map(|_| reader.u32()).collect::<Option<_>>()?;
        let [a, b, c, d] = std::array::from_fn(|at| operands.get(at).copied().unwrap_or(0));
        let local = Local {
            number: a as u16,
            size: b as u8,
            reference: c != 0,
        };
        let field = Field {
            number: a,
            size: b as u8,
            of_object: c != 0,
            reference: d != 0,
        };
        if b"LSIP".contains(&kind) {
            self.locals = self.locals.max(local.number() + 2);
        }
        let op = match kind {
            b'K' => Op::Constant {
                bits: a,
                size: b as u8,
            },
            b'L' => Op::Load(local),
            b'S' => Op::Store(local),
            b'I' => Op::Increment {
                local: local.number(),
                by: b,
            },
            b'D' => Op::Shuffle(a as u8),
            b'Z' => Op::Resize {
                from: a as u8,
                to: b as u8,
            },
            b'C' => Op::Compute {
                opcode: a as u8,
                popped: b as u8,
                size: c as u8,
            },
            b'f' => Op::Read(field),
            b'F' => Op::Write(field),
            b'a' => Op::ReadElement { size: a as u8 },
            b'A' => Op::WriteElement { size: a as u8 },
            b'M' => self.read_call(reader, callees, a)?,
            b'J' => jump(a as u8, *targets.first()?),
            b'W' if targets.len() == operands.len() + 1 => {
                self.switches.push(Switch {
                    keys: operands,
                    targets,
                });
                Op::Switch(self.switches.len() as u32 - 1)
            }
            b'R' => Op::Return { size: a as u8 },
            b'T' => Op::Throw,
            b'H' => Op::Caught,
            b'P' => Op::Parameter {
                local: local.number(),
            },
            _ => return None,
        };
        self.ops.push(op);
        Some(())
    }

    fn read_call(
        &mut self,
        reader: &mut Reader,
        callees: &mut Vec<Callee>,
        constructs: i32,
    ) -> Option<Op> {
        let number = reader.u32()?;
        if number as usize == callees.len() {
            let (owner, name, descriptor) = (reader.text()?, reader.text()?, reader.text()?);
            let (has_receiver, target) = (reader.u8()? != 0, reader.u32()?);
            let target = Some(target).filter(|target| *target != u32::MAX);
            callees.push(Callee::new(owner, name, descriptor, has_receiver, target));
        }
        let callee = callees.get(number as usize)?;
        Some(match callee.role {
            Role::Hook => {
                // Its argument, if it has one, is the constant before it.
                self.ops
                    .iter_mut()
                    .rev()
                    .take(callee.popped)
                    .for_each(|op| *op = Op::Nothing);
                Op::Nothing
            }
            Role::Switch { answer } => Op::Answer {
                popped: callee.popped as u8,
                bits: answer.into(),
            },
            _ => Op::Call {
                callee: number,
                constructs: *[Constructs::Nothing, Constructs::New, Constructs::This]
                    .get(constructs as usize)?,
            },
        })
    }

    /// Turns a switch's constants, call and jump, if they were the last to be read, into one operation.
    fn fold_guard(
        &mut self,
        replaced: &FxHashSet<u32>,
        skipping: &FxHashMap<u32, u16>,
    ) -> Option<()> {
        let (
            Op::Branch {
                comparison, target, ..
            },
            earlier,
        ) = self.ops.split_last()?
        else {
            return None;
        };
        let call = earlier.iter().rposition(|op| !matches!(op, Op::Nothing))?;
        let Op::Answer { popped, bits: 1 } = earlier[call] else {
            return None;
        };
        let first = call.checked_sub(popped.into())?;
        let Op::Constant { bits: site, .. } = earlier[first] else {
            return None;
        };
        let named = match earlier[call - 1] {
            // The right operand is left out by the constants as well.
            Op::Constant { bits, .. } if bits == i32::from(boolean::LEFT) => {
                1 << boolean::FALSE | 1 << boolean::TRUE | 1 << boolean::LEFT
            }
            Op::Constant { bits, .. } => 1u16.wrapping_shl(bits as u32),
            _ => 0,
        };
        let (site, next) = (site as u32, self.ops.len() as u32);
        let (on, off) = if comparison.holds(1, 0) {
            (*target, next)
        } else {
            (next, *target)
        };
        self.ops[first..].fill(Op::Nothing);
        *self.ops.last_mut()? = match skipping.get(&site).unwrap_or(&0) & named {
            _ if replaced.contains(&site) => Op::Guard { site, on, off },
            0 => Op::Jump(on),
            variants => Op::Skippable { site, variants, on },
        };
        Some(())
    }
}

fn jump(code: u8, target: u32) -> Op {
    let (place, operands) = match code {
        opcode::IFNULL | opcode::IFNONNULL => (code - opcode::IFNULL, Operands::WithNull),
        opcode::IF_ICMPEQ..=opcode::IF_ACMPNE => (code - opcode::IF_ICMPEQ, Operands::Two),
        opcode::IFEQ..opcode::IF_ICMPEQ => (code - opcode::IFEQ, Operands::WithZero),
        _ => return Op::Jump(target),
    };
    Op::Branch {
        comparison: Comparison::ALL[usize::from(place) % Comparison::ALL.len()],
        operands,
        target,
    }
}

/// Does `POP`, `DUP`, `SWAP` or one of their kin. A stack that is too low is left alone.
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
