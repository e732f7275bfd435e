//! The registry of mutation operators. Each has a file here with its [`Definition`], and
//! `CONTRIBUTING.md` has the steps for adding one.

#[cfg(test)]
mod tests;

use crate::operator::Definition;

/// Declares each operator's module, and lists its `DEFINITION`.
macro_rules! registry {
    ($($module:ident,)*) => {
        $(mod $module;)*
        pub(crate) static REGISTRY: &[&Definition] = &[$(&$module::DEFINITION),*];
    };
}

// Stored results hold an operator's position in this list, so a new one goes at the end.
registry! {
    arithmetic,
    bitwise,
    conditional,
    relational,
    shift,
    unary,
    literal,
    deletion,
    default_value,
    jump,
}
