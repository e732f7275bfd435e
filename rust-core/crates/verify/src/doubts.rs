//! The ways in which a mutant's quick runs may have differed from a run of the build. While a mutant
//! has any, its passes do not yet count.

use crate::jvm::Run;
use crate::profile::TestProfile;
use crate::program::Program;
use std::collections::BTreeSet;

#[derive(Default, Clone)]
pub(crate) struct Doubts {
    /// The tests whose passes are in doubt.
    pub tests: BTreeSet<u32>,
    /// The static fields that those tests found changed, or left changed.
    pub fields: BTreeSet<u32>,
    /// Whether state in the project's classes may have played a part.
    pub needs_classes: bool,
    /// Whether state that a library holds may have played a part.
    pub needs_jvm: bool,
}

impl Doubts {
    /// Notes a test's passing run under the mutant. It `is_warm` if it had the shared classes.
    pub(crate) fn note(
        &mut self,
        test: u32,
        run: &Run,
        is_warm: bool,
        profile: &TestProfile,
        program: &Program,
    ) {
        let fields = Vec::from_iter(run.fields.iter().chain(&profile.fields).copied());
        let initialisers = &profile.library_initialisers;
        // A static field accounts for the objects that it keeps, unless a container has them too.
        let has_container = is_warm
            && program.uses_kept_objects(&run.methods)
            && (fields.is_empty() || program.is_managed(test));
        let skips_initialiser = !initialisers.is_empty() && {
            let still_run = program.library_initialisers(&run.methods);
            initialisers.iter().any(|it| !still_run.contains(it))
        };
        let needs_jvm = has_container || skips_initialiser;
        let needs_classes = !fields.is_empty() || !initialisers.is_empty();
        if needs_jvm || needs_classes || program.test(test).place.is_coupled {
            self.tests.insert(test);
            self.fields.extend(fields);
            self.needs_classes |= needs_classes;
            self.needs_jvm |= needs_jvm;
        }
    }

    pub(crate) fn add(&mut self, more: Self) {
        self.tests.extend(more.tests);
        self.fields.extend(more.fields);
        self.needs_classes |= more.needs_classes;
        self.needs_jvm |= more.needs_jvm;
    }
}
