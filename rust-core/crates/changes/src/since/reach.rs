//! Estimates what old test code could have reached, since it cannot be run any more. A member counts
//! if reached code uses its name and also names its class.

use super::code::{Code, Id, Role};
use crate::members::{Kind, Member, Unit};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// These libraries run only the project's code that a test names.
const PLAIN_LIBRARIES: &str = "java. javax.annotation. org.junit. junit. junitparams. org.opentest4j. \
    org.testng. org.mockito. org.easymock. org.assertj. org.hamcrest. com.google.common. net.jqwik. \
    org.apache.commons. org.awaitility. org.slf4j. org.jspecify. lombok. io.qameta.";

/// Code that has one of these words may call what it does not name.
const REFLECTION: &str = "forName ServiceLoader newInstance getMethods getDeclaredMethods \
    Introspector ObjectInputStream ObjectOutputStream ProcessBuilder hasFieldOrPropertyWithValue \
    extracting hasProperty";

pub(super) struct Reach<'a> {
    code: &'a Code,
    pub members: BTreeSet<Id>,
    words: FxHashSet<&'a str>,
    calls: FxHashSet<&'a str>,
    /// The project's classes that are named, with their supertypes.
    classes: FxHashSet<&'a str>,
    /// Whether reflection or a library may call any member of those classes, or of their subtypes.
    is_open: bool,
}

impl<'a> Reach<'a> {
    pub(super) fn from(code: &'a Code, seeds: impl IntoIterator<Item = Id>) -> Self {
        let mut reach = Self {
            code,
            members: BTreeSet::new(),
            words: FxHashSet::default(),
            calls: FxHashSet::default(),
            classes: FxHashSet::default(),
            is_open: false,
        };
        let mut found = Vec::from_iter(seeds);
        while !found.is_empty() {
            found.into_iter().for_each(|id| reach.add(id));
            let candidates = reach.classes.iter().flat_map(|class| code.of_class(class));
            found = Vec::from_iter(candidates.filter(|id| reach.is_newly_reached(*id)));
        }
        reach
    }

    pub(super) fn has_main_code(&self) -> bool {
        let is_main = |id: &Id| !self.code.units[id.0].is_test;
        self.members.iter().any(is_main)
    }

    /// Whether the code hands control to a library or to reflection.
    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    fn add(&mut self, id: Id) {
        let (code, member) = (self.code, &self.code[id]);
        let unit = &code.units[id.0];
        self.members.insert(id);
        self.words.extend(member.words.iter().map(String::as_str));
        self.calls.extend(member.calls.iter().map(String::as_str));
        if unit.is_test {
            // A parameterised test may take its arguments from a method of its own name, and a
            // framework makes the objects that annotated fields hold.
            self.calls.extend(
                (member.annotations().any(|it| it == "MethodSource")).then_some(&*member.name),
            );
            if member.kind == Kind::Field && member.has("@InjectMocks") {
                self.calls.extend(member.words.iter().map(String::as_str));
            }
            self.is_open |= unit.is_opaque
                || uses_library(code, id)
                || REFLECTION
                    .split(' ')
                    .any(|word| member.words.contains(word));
        }
        let named = member
            .words
            .iter()
            .chain([&member.class, &member.outermost]);
        for class in named.filter(|word| code.declares(word)) {
            let is_made = self.calls.contains(&**class);
            let ancestors = code.ancestors(class);
            // Making an object runs the constructors of its supertypes.
            self.calls.extend(ancestors.iter().filter(|_| is_made));
            self.classes.extend(ancestors);
            if self.is_open {
                self.classes.extend(code.descendants(class));
            }
        }
    }

    fn is_newly_reached(&self, id: Id) -> bool {
        let (code, member) = (self.code, &self.code[id]);
        if self.members.contains(&id) || !self.classes.contains(&*member.outermost) {
            return false;
        }
        let is_named = match member.kind {
            Kind::Header | Kind::Initialiser => true,
            Kind::Field => self.words.contains(&*member.name) || self.is_enum_constant(member),
            Kind::Method | Kind::Constructor => self.calls.contains(&*member.name),
        };
        if code.units[id.0].is_test {
            let role = code.role(id);
            return role == Role::SetUp || role == Role::Helper && is_named;
        }
        is_named || self.is_open || self.is_called_back(member)
    }

    fn is_enum_constant(&self, member: &Member) -> bool {
        member.head.is_empty()
            && ["values", "valueOf"]
                .iter()
                .any(|it| self.calls.contains(it))
    }

    /// Whether the JDK or a library may call the method through a supertype of its own.
    fn is_called_back(&self, member: &Member) -> bool {
        let (code, class) = (self.code, &*member.class);
        let is_foreign = |parent: &&str| {
            !code.declares(parent) && !["Serializable", "Cloneable"].contains(parent)
        };
        let marks_overrides = || code.of_class(class).any(|id| code[id].has("@Override"));
        member.kind == Kind::Method
            && self.calls.contains(class)
            && !["equals", "hashCode", "toString"].contains(&&*member.name)
            && (member.has("@Override")
                || !member.has("private") && !member.has("static") && !marks_overrides())
            && code.ancestors(class).iter().any(is_foreign)
    }
}

fn is_library(code: &Code, import: &str) -> bool {
    let is_own = |unit: &Unit| {
        import
            .strip_suffix(".*")
            .is_some_and(|it| unit.path.contains(&it.replace('.', "/")))
    };
    !PLAIN_LIBRARIES.split(' ').any(|it| import.starts_with(it))
        && !import.split('.').any(|part| code.declares(part))
        && !code.units.iter().any(is_own)
}

fn uses_library(code: &Code, id: Id) -> bool {
    let mut imports = code.units[id.0].imports_of(&code[id]);
    imports.any(|import| is_library(code, import))
}

/// Whether a framework such as Spring runs the test, and so may call any code for it. That shows in the
/// annotations and supertypes of its class, which may be the project's own and lead to further ones.
pub(super) fn is_driven_by_framework(code: &Code, test: Id) -> bool {
    let is_set_up = |id: &Id| {
        code.units[id.0].is_test
            && code.role(*id) == Role::SetUp
            && matches!(code[*id].kind, Kind::Header | Kind::Field)
    };
    let mut unvisited = vec![&code[test].class, &code[test].outermost];
    let mut seen = FxHashSet::default();
    while let Some(class) = unvisited.pop() {
        if seen.insert(class) {
            for id in code.of_class(class).filter(is_set_up) {
                let is_plain = code[id].parents.is_empty() && code[id].annotations().count() == 0;
                if !is_plain && uses_library(code, id) {
                    return true;
                }
                unvisited.extend(&code[id].words);
            }
        }
    }
    false
}
