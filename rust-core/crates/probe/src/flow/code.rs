//! Reads the code file, in which Java's `CodeFile` lists the operations of every woven method.
//! Calls of our own hooks are dropped, and the switches around sites are folded into one operation.

use super::callee::{Callee, Role, signature};
use super::control_flow::ControlFlow;
use super::operation::{Comparison, Constructs, Field, Local, Op, Operands, Switch, opcode};
use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};
use witness_jvm::java_data::Reader;
use witness_mutate::Mutation;
use witness_mutate::site::{Skips, boolean};

/// The letter that opens each kind of operation, under its name in Java's `Operation`.
pub(super) mod kind {
    pub(crate) const CONSTANT: u8 = b'K';
    pub(crate) const LOAD: u8 = b'L';
    pub(crate) const STORE: u8 = b'S';
    pub(crate) const INCREMENT: u8 = b'I';
    pub(crate) const SHUFFLE: u8 = b'D';
    pub(crate) const RESIZE: u8 = b'Z';
    pub(crate) const COMPUTE: u8 = b'C';
    pub(crate) const READ: u8 = b'f';
    pub(crate) const WRITE: u8 = b'F';
    pub(crate) const READ_ELEMENT: u8 = b'a';
    pub(crate) const WRITE_ELEMENT: u8 = b'A';
    pub(crate) const CALL: u8 = b'M';
    pub(crate) const JUMP: u8 = b'J';
    pub(crate) const SWITCH: u8 = b'W';
    pub(crate) const RETURN: u8 = b'R';
    pub(crate) const THROW: u8 = b'T';
    pub(crate) const CAUGHT: u8 = b'H';
    pub(crate) const PARAMETER: u8 = b'P';
}

#[derive(Default)]
pub(super) struct Method {
    /// The list is empty if the method has no flow hooks.
    pub ops: Vec<Op>,
    /// For each operation, the tag under which the flow log gives its result.
    pub tags: Vec<u16>,
    pub switches: Vec<Switch>,
    /// The number of slots for local variables.
    pub locals: usize,
    pub signature: u64,
    pub is_test: bool,
    pub is_constructor: bool,
    control_flow: OnceCell<ControlFlow>,
}

pub(super) struct Code {
    pub methods: Vec<Method>,
    pub callees: Vec<Callee>,
}

impl Code {
    /// Gives `None` if the file is cut short or damaged.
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
    pub(super) fn control_flow(&self, code: &Code) -> &ControlFlow {
        self.control_flow
            .get_or_init(|| ControlFlow::of(self, code))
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
        if matches!(
            kind,
            kind::LOAD | kind::STORE | kind::INCREMENT | kind::PARAMETER
        ) {
            self.locals = self.locals.max(local.number() + 2);
        }
        let op = match kind {
            kind::CONSTANT => Op::Constant {
                bits: a,
                size: b as u8,
            },
            kind::LOAD => Op::Load(local),
            kind::STORE => Op::Store(local),
            kind::INCREMENT => Op::Increment {
                local: local.number(),
                by: b,
            },
            kind::SHUFFLE => Op::Shuffle(a as u8),
            kind::RESIZE => Op::Resize {
                from: a as u8,
                to: b as u8,
            },
            kind::COMPUTE => Op::Compute {
                opcode: a as u8,
                popped: b as u8,
                size: c as u8,
            },
            kind::READ => Op::Read(field),
            kind::WRITE => Op::Write(field),
            kind::READ_ELEMENT => Op::ReadElement { size: a as u8 },
            kind::WRITE_ELEMENT => Op::WriteElement { size: a as u8 },
            kind::CALL => self.read_call(reader, callees, a)?,
            kind::JUMP => jump(a as u8, *targets.first()?),
            kind::SWITCH if targets.len() == operands.len() + 1 => {
                self.switches.push(Switch {
                    keys: operands,
                    targets,
                });
                Op::Switch(self.switches.len() as u32 - 1)
            }
            kind::RETURN => Op::Return { size: a as u8 },
            kind::THROW => Op::Throw,
            kind::CAUGHT => Op::Caught,
            kind::PARAMETER => Op::Parameter {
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
                // A hook's argument, if it has one, is the constant before it.
                self.ops
                    .iter_mut()
                    .rev()
                    .take(callee.popped)
                    .for_each(|op| *op = Op::Nothing);
                Op::Nothing
            }
            Role::Switch { answer } => Op::KnownResult {
                popped: callee.popped as u8,
                bits: answer.into(),
            },
            _ => Op::Call {
                callee: number,
                constructs: *Constructs::ALL.get(constructs as usize)?,
            },
        })
    }

    /// If the last operations are a call of `WitnessSwitch` with its constants and the branch on
    /// its result, turns them into one guard. `replaced` has the sites whose mutant replaces all
    /// the guarded code, and `skipping` has each site's variants that leave out an operand with
    /// effects.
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
        let Op::KnownResult { popped, bits: 1 } = earlier[call] else {
            return None;
        };
        let first = call.checked_sub(popped.into())?;
        let Op::Constant { bits: site, .. } = earlier[first] else {
            return None;
        };
        let named = match earlier[call - 1] {
            // The two constant variants leave out the right operand as well.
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
