//! Guesses what a library's method does from its name, because the code of libraries is not logged.

use super::callee::{Callee, Kind};

/// No method of these classes counts as changing its receiver.
const IMMUTABLE: [&str; 6] = [
    "java/lang/Object",
    "java/lang/String",
    "java/lang/Class",
    "java/lang/Thread",
    "java/math/BigInteger",
    "java/math/BigDecimal",
];
/// Methods with these prefixes change their receiver.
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
/// Methods with these prefixes move their receiver's position.
const ADVANCES: [&str; 8] = [
    "next", "previous", "read", "skip", "poll", "pop", "find", "take",
];
/// Methods with these prefixes return a view of another object.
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
/// Methods with these prefixes take an index or a size.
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
/// Methods with these names return one element of their receiver.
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

/// What a library's method is taken to do.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct Behaviour {
    /// The method changes its receiver, and what that wraps.
    pub changes: bool,
    /// The method returns its receiver.
    pub chains: bool,
    /// The method changes only its receiver's position.
    pub advances: bool,
    /// The index of the argument that the method writes into, counting the receiver.
    pub fills: Option<usize>,
    /// The result is a view of the first object that the method is given.
    pub wraps: bool,
    pub takes_index: bool,
    /// The method returns one element of its receiver.
    pub looks_up: bool,
    pub gives_length: bool,
    pub is_equals: bool,
    pub clones: bool,
    pub rejects_null: bool,
    /// The method throws if its first argument is false, as a check of a precondition does.
    pub rejects_false: bool,
    /// The number that the method takes only says how much room to reserve.
    pub takes_capacity: bool,
}

impl Behaviour {
    pub(super) fn guess(callee: &Callee, owner: &str, name: &str) -> Self {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let mutable = callee.has_receiver && name != "<init>" && !IMMUTABLE.contains(&owner);
        let array = callee
            .arguments
            .iter()
            .position(|argument| argument.kind == Kind::Array);
        let takes_number = callee
            .arguments
            .get(1)
            .is_some_and(|second| second.kind == Kind::Integer);
        let is_utility = matches!(owner, "java/util/Arrays" | "java/util/Collections");
        Self {
            changes: mutable
                && (starts(&CHANGES) || callee.result == Kind::Void && name != "forEach"),
            chains: matches!(name, "append" | "insert"),
            advances: mutable && starts(&ADVANCES),
            fills: match name {
                "arraycopy" => Some(2),
                "read" | "readFully" | "getChars" | "nextBytes" | "toArray" | "get" => array,
                _ if is_utility => (callee.result == Kind::Void || name == "addAll").then_some(0),
                _ if name == "<init>" || callee.has_receiver && starts(&CHANGES) => None,
                _ => callee
                    .arguments
                    .iter()
                    .rposition(|argument| argument.kind == Kind::Stream),
            },
            wraps: starts(&VIEWS) || name == "<init>" && owner.starts_with("java/io/"),
            takes_index: starts(&INDEXED)
                || takes_number
                    && matches!(name, "get" | "set" | "remove")
                    && !owner.ends_with("Calendar")
                || array.is_some() && callee.arguments.len() > 3,
            looks_up: callee.has_receiver && (LOOK_UPS.contains(&name) || name == "charAt"),
            gives_length: matches!(name, "length" | "size") && callee.popped == 1,
            is_equals: matches!(
                name,
                "equals" | "equalsIgnoreCase" | "deepEquals" | "compare" | "compareTo"
            ),
            clones: name == "clone",
            rejects_null: matches!(name, "requireNonNull" | "checkNotNull" | "notNull"),
            rejects_false: !callee.has_receiver
                && callee.result == Kind::Void
                && callee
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
