//! What the user chose to mutate.

use crate::Mutators;
use witness_base::patterns::{ClassFilter, Patterns};

const LOGGERS: [&str; 8] = [
    "java.util.logging",
    "java.lang.System$Logger",
    "org.apache.log4j",
    "org.apache.logging.log4j",
    "org.apache.commons.logging",
    "org.slf4j",
    "org.jboss.logging",
    "com.google.common.flogger",
];

#[derive(Clone)]
pub struct Settings {
    pub classes: ClassFilter,
    pub excluded_methods: Patterns,
    /// Calls into these packages and classes are not mutated.
    pub avoid_calls_to: Vec<String>,
    pub mutators: Mutators,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            classes: ClassFilter::default(),
            excluded_methods: Patterns::default(),
            avoid_calls_to: LOGGERS.map(str::to_owned).into(),
            mutators: Mutators::default(),
        }
    }
}
