//! The mutation operators, and the option that chooses among them.

use serde::{Deserialize, Serialize};
use witness_base::error::{Result, bail};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Operator {
    Aor,
    Lor,
    Cor,
    Ror,
    Sor,
    Oru,
    Lvr,
    Std,
    Evr,
    /// STD of `return`, `break` and `continue`, which the paper's set leaves out.
    Jumps,
}

const NAMES: [&str; 10] = [
    "AOR", "LOR", "COR", "ROR", "SOR", "ORU", "LVR", "STD", "EVR", "JUMPS",
];

impl Operator {
    pub fn deletes(self) -> bool {
        matches!(self, Self::Std | Self::Jumps)
    }

    /// The name in results.
    pub fn name(self) -> &'static str {
        NAMES[if self == Self::Jumps { Self::Std } else { self } as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Mutators(u16);

impl Default for Mutators {
    fn default() -> Self {
        Self(Self::DEFAULTS)
    }
}

impl Mutators {
    const DEFAULTS: u16 = (1 << Operator::Evr as u16) - 1;
    const ALL: u16 = (1 << NAMES.len()) - 1;

    pub fn parse(names: &[String]) -> Result<Self> {
        let mut chosen = if names.is_empty() { Self::DEFAULTS } else { 0 };
        for name in names {
            chosen |= match name.to_uppercase().as_str() {
                "DEFAULTS" => Self::DEFAULTS,
                "ALL" => Self::ALL,
                upper => match NAMES.iter().position(|known| *known == upper) {
                    Some(index) => 1 << index,
                    None => bail!(
                        InvalidOption,
                        "Option mutators has '{name}', which is no operator. Use {}, DEFAULTS or ALL.",
                        NAMES.join(", ")
                    ),
                },
            };
        }
        Ok(Self(chosen))
    }

    pub fn has(self, operator: Operator) -> bool {
        self.0 >> operator as u16 & 1 != 0
    }
}
