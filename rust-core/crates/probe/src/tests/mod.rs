//! Tests of the probe log, of coverage and of what Java and Rust must agree on, with their helpers.

mod coverage;
mod drift;

use java_source::JavaSource;
use witness_jvm::table::{Class, ClassTable, Method};

/// A table with one method for each owner. Class 0 is a test class, and class 2 extends class 3.
pub(crate) fn table(owners: &[u32]) -> ClassTable {
    let class = |number: u32| Class {
        name: number.to_string(),
        test: number == 0,
        parents: Vec::from_iter((number == 2).then(|| "3".into())),
        ..Class::default()
    };
    let method = |owner: &u32| Method {
        owner: *owner,
        name: "m".into(),
        descriptor: "()V".into(),
        first_line: 1,
        last_line: 1,
        ..Method::default()
    };
    ClassTable {
        classes: (0..4).map(class).collect(),
        methods: owners.iter().map(method).collect(),
    }
}

pub(crate) fn public_methods(java: &JavaSource) -> Vec<String> {
    let methods = java.captures(r"public static \w+ (\w+)\(");
    assert!(!methods.is_empty());
    methods
}

/// Asserts that constants are equal in a Java source and a Rust module, and gives their names.
macro_rules! assert_constants {
    ($java:expr, $module:ident: $($name:ident)+) => {{
        $(assert_eq!($java.int(stringify!($name)), i64::from($module::$name), stringify!($name));)+
        [$(stringify!($name)),+]
    }};
}
pub(crate) use assert_constants;
