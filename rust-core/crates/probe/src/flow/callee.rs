//! What a call is for. The code of libraries is not followed, so their names must tell.

use super::code::Comparison;
use xxhash_rust::xxh3::xxh3_64;

const RUNTIME: &str = "dev/witness/runtime/Witness";

const IMMUTABLE: [&str; 6] = [
    "java/lang/Object",
    "java/lang/String",
    "java/lang/Class",
    "java/lang/Thread",
    "java/math/BigInteger",
    "java/math/BigDecimal",
];
const CHANGES: [&str; 19] = [
    "format",
    "print",
    "add",
    "append",
    "put",
    "remove",
    "set",
    "insert",
    "delete",
    "push",
    "offer",
    "retain",
    "replace",
    "reverse",
    "compute",
    "merge",
    "increment",
    "decrement",
    "getAnd",
];
const ADVANCES: [&str; 8] = [
    "next", "previous", "read", "skip", "poll", "pop", "find", "take",
];
const VIEWS: [&str; 11] = [
    "iterator",
    "listIterator",
    "keySet",
    "entrySet",
    "values",
    "subList",
    "asList",
    "wrap",
    "stream",
    "unmodifiable",
    "synchronized",
];
const INDEXED: [&str; 13] = [
    "charAt",
    "codePointAt",
    "substring",
    "subSequence",
    "subList",
    "arraycopy",
    "copyOf",
    "getChars",
    "setLength",
    "setCharAt",
    "delete",
    "insert",
    "allocate",
];
const STREAMS: [&str; 7] = [
    "Stream;",
    "Writer;",
    "Reader;",
    "Appendable;",
    "StringBuilder;",
    "StringBuffer;",
    "Output;",
];
const LOOK_UPS: [&str; 8] = [
    "get",
    "remove",
    "next",
    "poll",
    "peek",
    "pop",
    "getValue",
    "getOrDefault",
];

/// Each family is in the order of its variants in the runtime.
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
    pub(super) fn family(self) -> &'static [Self] {
        use Arithmetic::*;
        match self {
            And | Xor | Or => &[And, Xor, Or],
            ShiftLeft | ShiftRight | ShiftUnsigned => &[ShiftLeft, ShiftRight, ShiftUnsigned],
            _ => &[Remainder, Multiply, Add, Subtract, Divide],
        }
    }

    /// `None` if it throws.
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
    /// Gives this argument back, unless a mutant is on.
    Passes(usize),
    /// Gives its argument back, if it has one. The mutant is at the guard around it.
    Watches,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Counts steps or entries.
    Hook,
    Switch {
        answer: bool,
    },
    Probe(Probe),
    Assert,
    AssertNotNull,
    Fail,
    Other(Traits),
}

/// What a call does if no method of the project answers it.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct Traits {
    /// Changes its receiver, and what that wraps.
    pub changes: bool,
    /// Gives its receiver back.
    pub chains: bool,
    /// Changes only its receiver's position.
    pub advances: bool,
    /// The argument, counting the receiver, that it writes into.
    pub fills: Option<usize>,
    /// The result is a view of the first object that it is given.
    pub wraps: bool,
    pub takes_index: bool,
    /// Gives one element of its receiver.
    pub looks_up: bool,
    pub gives_length: bool,
    pub is_equals: bool,
    pub clones: bool,
    pub rejects_null: bool,
    pub rejects_false: bool,
    /// Its number only says how much room to keep.
    pub takes_capacity: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Void,
    Boolean,
    /// `long` too, of which the low bits are logged.
    Whole,
    Fraction,
    Text,
    Array,
    /// An object that is there to be read from or written to.
    Stream,
    Object,
}

impl Kind {
    pub(super) fn is_reference(self) -> bool {
        self == Self::Text || self.has_content()
    }

    pub(super) fn has_content(self) -> bool {
        matches!(self, Self::Array | Self::Stream | Self::Object)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Argument {
    /// From the first argument's slot.
    pub slot: usize,
    pub kind: Kind,
}

pub(super) struct Callee {
    pub role: Role,
    pub signature: u64,
    pub has_receiver: bool,
    /// The receiver first. An assertion's message is left out.
    pub arguments: Vec<Argument>,
    pub popped: usize,
    pub result: Kind,
    pub result_size: u8,
    pub target: Option<u32>,
}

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
                .unwrap_or_else(|| Role::Other(callee.traits(owner, name))),
        };
        let compares_texts = descriptor.starts_with("(Ljava/lang/String;Ljava/lang/String;");
        if callee.role == Role::Assert && callee.arguments.len() > 1 && !compares_texts {
            callee
                .arguments
                .retain(|argument| argument.kind != Kind::Text);
        }
        callee
    }

    fn traits(&self, owner: &str, name: &str) -> Traits {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let mutable = self.has_receiver && name != "<init>" && !IMMUTABLE.contains(&owner);
        let array = self
            .arguments
            .iter()
            .position(|argument| argument.kind == Kind::Array);
        let takes_number = self
            .arguments
            .get(1)
            .is_some_and(|second| second.kind == Kind::Whole);
        let is_utility = matches!(owner, "java/util/Arrays" | "java/util/Collections");
        Traits {
            changes: mutable
                && (starts(&CHANGES) || self.result == Kind::Void && name != "forEach"),
            chains: matches!(name, "append" | "insert"),
            advances: mutable && starts(&ADVANCES),
            fills: match name {
                "arraycopy" => Some(2),
                "read" | "readFully" | "getChars" | "nextBytes" | "toArray" | "get" => array,
                _ if is_utility => (self.result == Kind::Void || name == "addAll").then_some(0),
                _ if name == "<init>" || self.has_receiver && starts(&CHANGES) => None,
                _ => self
                    .arguments
                    .iter()
                    .rposition(|argument| argument.kind == Kind::Stream),
            },
            wraps: starts(&VIEWS) || name == "<init>" && owner.starts_with("java/io/"),
            takes_index: starts(&INDEXED)
                || takes_number
                    && matches!(name, "get" | "set" | "remove")
                    && !owner.ends_with("Calendar")
                || array.is_some() && self.arguments.len() > 3,
            looks_up: self.has_receiver && (LOOK_UPS.contains(&name) || name == "charAt"),
            gives_length: matches!(name, "length" | "size") && self.popped == 1,
            is_equals: matches!(
                name,
                "equals" | "equalsIgnoreCase" | "deepEquals" | "compare" | "compareTo"
            ),
            clones: name == "clone",
            rejects_null: matches!(name, "requireNonNull" | "checkNotNull" | "notNull"),
            rejects_false: !self.has_receiver
                && self.result == Kind::Void
                && self
                    .arguments
                    .first()
                    .is_some_and(|first| first.kind == Kind::Boolean),
            takes_capacity: takes_number
                && (name == "ensureCapacity"
                    || name == "<init>"
                        && [
                            "Builder",
                            "Buffer",
                            "List",
                            "Map",
                            "Set",
                            "Writer",
                            "OutputStream",
                        ]
                        .iter()
                        .any(|kind| owner.ends_with(kind))),
        }
    }
}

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
        (_, "value" | "stored") => Probe::Watches,
        ("Logic", _) => Probe::Passes(0),
        ("Value", _) => Probe::Literal,
        _ => Probe::OtherOperator,
    })
}

fn assertion_role(name: &str) -> Option<Role> {
    match name {
        "fail" => Some(Role::Fail),
        "assertNotNull" => Some(Role::AssertNotNull),
        // These pass for nearly any value, or only run their argument.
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
            "B" | "C" | "S" | "I" => (Kind::Whole, 1),
            "J" => (Kind::Whole, 2),
            "F" => (Kind::Fraction, 1),
            "D" => (Kind::Fraction, 2),
            "Ljava/lang/String;" => (Kind::Text, 1),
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
            matches!(callee.role, Role::Other(Traits { changes: true, .. }))
        };
        assert!(changes("java/lang/StringBuilder") && !changes("java/lang/String"));
    }
}
