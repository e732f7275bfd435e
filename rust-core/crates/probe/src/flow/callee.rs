//! Classifies the method that a call names as one of our runtime's, an assertion or a library's,
//! from its name and descriptor.

use super::library::Behaviour;
use super::operation::Comparison;
use xxhash_rust::xxh3::xxh3_64;

/// The names of the runtime classes that instrumented code calls start with this prefix.
pub(super) const RUNTIME: &str = "dev/witness/runtime/Witness";
/// A class outside `java.util` with one of these endings is taken for a [`Kind::Stream`].
const STREAMS: [&str; 7] = [
    "Stream;",
    "Writer;",
    "Reader;",
    "Appendable;",
    "StringBuilder;",
    "StringBuffer;",
    "Output;",
];

/// A binary operator on integers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    Remainder,
    Multiply,
    Add,
    Subtract,
    Divide,
    And,
    Xor,
    Or,
    ShiftLeft,
    ShiftRight,
    ShiftUnsigned,
}

impl Arithmetic {
    /// The operators that stand in for this one, indexed by their variant numbers in the runtime.
    pub(super) fn family(self) -> &'static [Self] {
        use Arithmetic::*;
        match self {
            And | Xor | Or => &[And, Xor, Or],
            ShiftLeft | ShiftRight | ShiftUnsigned => &[ShiftLeft, ShiftRight, ShiftUnsigned],
            _ => &[Remainder, Multiply, Add, Subtract, Divide],
        }
    }

    /// Gives `None` if the operation throws.
    pub(super) fn apply(self, a: i32, b: i32) -> Option<i32> {
        Some(match self {
            Self::Remainder | Self::Divide if b == 0 => return None,
            Self::Remainder => a.wrapping_rem(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Divide => a.wrapping_div(b),
            Self::And => a & b,
            Self::Xor => a ^ b,
            Self::Or => a | b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => a.wrapping_shr(b as u32),
            Self::ShiftUnsigned => (a as u32).wrapping_shr(b as u32) as i32,
        })
    }
}

/// One of our runtime's methods that stands for an operator or a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Probe {
    Compare(Comparison),
    Arithmetic(Arithmetic),
    OtherOperator,
    Literal,
    /// The probe returns the argument at this index, unless a mutant is on.
    Passes(usize),
    /// The probe returns its argument, if it has one. The mutant is in the guard around it.
    Observes,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A method of `WitnessTrace`, which only counts steps or entries.
    Hook,
    /// A question about the active mutant, which has a fixed answer while probing.
    Switch {
        answer: bool,
    },
    Probe(Probe),
    Assert,
    AssertNotNull,
    Fail,
    /// Any other method. The behaviour applies unless the call enters a method of the project.
    Library(Behaviour),
}

/// The type of an argument or a result, as far as the analysis cares.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Void,
    Boolean,
    /// An integer of any size. Of a `long`, only the low 32 bits are logged.
    Integer,
    Float,
    String,
    Array,
    /// An object that is there to be read from or written to.
    Stream,
    Object,
}

impl Kind {
    pub(super) fn is_reference(self) -> bool {
        self == Self::String || self.has_content()
    }

    pub(super) fn has_content(self) -> bool {
        matches!(self, Self::Array | Self::Stream | Self::Object)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Argument {
    /// The offset on the stack from the first argument.
    pub slot: usize,
    pub kind: Kind,
}

pub(super) struct Callee {
    pub role: Role,
    pub signature: u64,
    pub has_receiver: bool,
    /// The arguments, starting with the receiver. An assertion's message is left out.
    pub arguments: Vec<Argument>,
    /// The number of stack slots that all arguments take.
    pub popped: usize,
    pub result: Kind,
    pub result_size: u8,
    /// The number of the project's method that the call resolves to, if there is one.
    pub target: Option<u32>,
}

/// Hashes a method's name and descriptor, which an overriding method shares.
pub(super) fn signature(name: &str, descriptor: &str) -> u64 {
    xxh3_64(name.as_bytes()) ^ xxh3_64(descriptor.as_bytes()).rotate_left(1)
}

impl Callee {
    pub(super) fn new(
        owner: &str,
        name: &str,
        descriptor: &str,
        has_receiver: bool,
        target: Option<u32>,
    ) -> Self {
        let (parameters, result) = descriptor.split_once(')').unwrap_or_default();
        let receiver = has_receiver.then_some((Kind::Object, 1));
        let (mut arguments, mut popped) = (Vec::new(), 0);
        for (kind, size) in receiver
            .into_iter()
            .chain(types(parameters.trim_start_matches('(')))
        {
            arguments.push(Argument { slot: popped, kind });
            popped += usize::from(size);
        }
        let (result, result_size) = types(result).next().unwrap_or((Kind::Void, 0));
        let mut callee = Self {
            role: Role::Hook,
            signature: signature(name, descriptor),
            has_receiver,
            arguments,
            popped,
            result,
            result_size,
            target,
        };
        callee.role = match owner.strip_prefix(RUNTIME) {
            Some(class) => runtime_role(class, name, result_size),
            None => assertion_role(name)
                .filter(|_| target.is_none())
                .unwrap_or_else(|| Role::Library(Behaviour::guess(&callee, owner, name))),
        };
        let compares_texts = descriptor.starts_with("(Ljava/lang/String;Ljava/lang/String;");
        if callee.role == Role::Assert && callee.arguments.len() > 1 && !compares_texts {
            callee
                .arguments
                .retain(|argument| argument.kind != Kind::String);
        }
        callee
    }
}

/// The role of a method of our runtime. `class` is the name of its class without `Witness`.
fn runtime_role(class: &str, name: &str, result_size: u8) -> Role {
    Role::Probe(match (class, name) {
        ("Trace", _) => return Role::Hook,
        ("Switch", _) => return Role::Switch { answer: true },
        (_, "held") => return Role::Switch { answer: false },
        (_, "eq" | "same") => Probe::Compare(Comparison::Equal),
        (_, "ne" | "different") => Probe::Compare(Comparison::Unequal),
        (_, "lt") => Probe::Compare(Comparison::Less),
        (_, "le") => Probe::Compare(Comparison::AtMost),
        (_, "gt") => Probe::Compare(Comparison::Greater),
        (_, "ge") => Probe::Compare(Comparison::AtLeast),
        (_, "rem") => Probe::Arithmetic(Arithmetic::Remainder),
        (_, "mul") => Probe::Arithmetic(Arithmetic::Multiply),
        (_, "add") => Probe::Arithmetic(Arithmetic::Add),
        (_, "sub") => Probe::Arithmetic(Arithmetic::Subtract),
        (_, "div") => Probe::Arithmetic(Arithmetic::Divide),
        (_, "and") => Probe::Arithmetic(Arithmetic::And),
        (_, "xor") => Probe::Arithmetic(Arithmetic::Xor),
        (_, "or") => Probe::Arithmetic(Arithmetic::Or),
        // The low bits of a `long` do not say what a shift brings into them.
        ("Shift", _) if result_size == 2 => Probe::OtherOperator,
        (_, "shl") => Probe::Arithmetic(Arithmetic::ShiftLeft),
        (_, "shr") => Probe::Arithmetic(Arithmetic::ShiftRight),
        (_, "ushr") => Probe::Arithmetic(Arithmetic::ShiftUnsigned),
        (_, "andRight" | "orRight") => Probe::Passes(1),
        (_, "value" | "stored") => Probe::Observes,
        ("Logic", _) => Probe::Passes(0),
        ("Value", _) => Probe::Literal,
        _ => Probe::OtherOperator,
    })
}

fn assertion_role(name: &str) -> Option<Role> {
    match name {
        "fail" => Some(Role::Fail),
        "assertNotNull" => Some(Role::AssertNotNull),
        // These assertions pass for nearly any value, or only run their argument.
        "assertNotEquals" | "assertNotSame" | "assertAll" | "assertDoesNotThrow" => None,
        _ if name.contains("Throw") || name.starts_with("assertTimeout") => None,
        _ => (name.starts_with("assert") || name.starts_with("verify")).then_some(Role::Assert),
    }
}

/// The kind and size of each type in a run of descriptors.
fn types(mut text: &str) -> impl Iterator<Item = (Kind, u8)> {
    std::iter::from_fn(move || {
        let element = text.trim_start_matches('[');
        let length = match element.chars().next()? {
            'L' => element.find(';')? + 1,
            letter => letter.len_utf8(),
        };
        let (this, rest) = text.split_at(text.len() - element.len() + length);
        text = rest;
        Some(match this {
            "V" => (Kind::Void, 0),
            "Z" => (Kind::Boolean, 1),
            "B" | "C" | "S" | "I" => (Kind::Integer, 1),
            "J" => (Kind::Integer, 2),
            "F" => (Kind::Float, 1),
            "D" => (Kind::Float, 2),
            "Ljava/lang/String;" => (Kind::String, 1),
            _ if this.starts_with('[') => (Kind::Array, 1),
            _ if !this.starts_with("Ljava/util/")
                && STREAMS.iter().any(|end| this.ends_with(end)) =>
            {
                (Kind::Stream, 1)
            }
            _ => (Kind::Object, 1),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assertions_message_is_not_checked() {
        let callee = Callee::new(
            "org/junit/Assert",
            "assertEquals",
            "(Ljava/lang/String;JJ)V",
            false,
            None,
        );
        let slots: Vec<usize> = callee
            .arguments
            .iter()
            .map(|argument| argument.slot)
            .collect();
        assert!(callee.role == Role::Assert);
        assert_eq!((slots, callee.popped), (vec![1, 3], 5));
    }

    #[test]
    fn a_builder_changes_and_a_string_does_not() {
        let changes = |owner| {
            let callee = Callee::new(owner, "replace", "([[IC)Ljava/lang/String;", true, None);
            matches!(callee.role, Role::Library(Behaviour { changes: true, .. }))
        };
        assert!(changes("java/lang/StringBuilder") && !changes("java/lang/String"));
    }
}
