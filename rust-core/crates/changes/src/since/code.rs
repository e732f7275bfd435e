//! All the members of the sources, old and new, and how they refer to each other by name. Nothing is
//! typed here, so a name may stand for several members.

use crate::members::{Kind, Member, Unit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Index;

/// A member, by the index of its unit and its index there.
pub(super) type Id = (usize, usize);

#[derive(Default)]
pub(super) struct Code {
    /// Today's sources in their order, and then the old forms of those that changed.
    pub units: Vec<Unit>,
    /// The number of units that are today's.
    pub current: usize,
    by_class: FxHashMap<String, Vec<Id>>,
    children: FxHashMap<String, Vec<String>>,
}

impl Index<Id> for Code {
    type Output = Member;

    fn index(&self, (unit, member): Id) -> &Member {
        &self.units[unit].members[member]
    }
}

impl Code {
    pub(super) fn new(units: Vec<Unit>, current: usize) -> Self {
        let mut code = Self {
            current,
            ..Self::default()
        };
        for (at, unit) in units.iter().enumerate() {
            for (index, member) in unit.members.iter().enumerate() {
                let class = &member.class;
                (code.by_class.entry(class.clone()).or_default()).push((at, index));
                for parent in &member.parents {
                    (code.children.entry(parent.clone()).or_default()).push(class.clone());
                }
            }
        }
        Self { units, ..code }
    }

    pub(super) fn ids(&self, unit: usize) -> impl Iterator<Item = Id> + use<> {
        (0..self.units[unit].members.len()).map(move |member| (unit, member))
    }

    /// The members of all classes of that simple name.
    pub(super) fn of_class(&self, class: &str) -> impl Iterator<Item = Id> + use<'_> {
        self.by_class.get(class).into_iter().flatten().copied()
    }

    pub(super) fn declares(&self, class: &str) -> bool {
        self.by_class.contains_key(class)
    }

    /// The header of the member's class.
    pub(super) fn header(&self, id: Id) -> Option<Id> {
        let mut members = self.of_class(&self[id].class);
        members.find(|it| it.0 == id.0 && self[*it].kind == Kind::Header)
    }

    /// The class and its supertypes, those of libraries included.
    pub(super) fn ancestors<'a>(&'a self, class: &'a str) -> FxHashSet<&'a str> {
        closure(class, |class| {
            self.of_class(class).flat_map(|id| &self[id].parents)
        })
    }

    /// The class and its subtypes.
    pub(super) fn descendants<'a>(&'a self, class: &'a str) -> FxHashSet<&'a str> {
        closure(class, |class| {
            self.children.get(class).into_iter().flatten()
        })
    }

    /// Today's members that name a field or a class, or call a method, and can see its class.
    pub(super) fn users(&self, id: Id) -> BTreeSet<Id> {
        let used = &self[id];
        let family = self.descendants(&used.class);
        let sees = |member: &Member| match used.has("private") {
            true => member.outermost == used.outermost,
            false => {
                family.contains(&*member.class)
                    || family.iter().any(|it| member.words.contains(*it))
            }
        };
        let names = |user: &Id| match used.kind {
            Kind::Field | Kind::Header => self[*user].words.contains(&used.name),
            _ => self[*user].calls.contains(&used.name),
        };
        let seeing = (0..self.current).filter(|unit| self.units[*unit].members.iter().any(sees));
        let users = seeing.flat_map(|unit| self.ids(unit)).filter(names);
        // In a class that has a field of the same name, the name means that field.
        let is_hidden = |user: &Id| {
            let member = &self[*user];
            let is_namesake = |other: Id| {
                other.0 == user.0
                    && self[other].kind == Kind::Field
                    && self[other].name == used.name
            };
            used.kind == Kind::Field
                && used.has("static")
                && member.class != used.class
                && !family
                    .iter()
                    .any(|it| *it != member.class && member.words.contains(*it))
                && self.of_class(&member.class).any(is_namesake)
        };
        users
            .filter(|user| *user != id && !is_hidden(user))
            .collect()
    }

    /// Whether objects of the class, or the class itself, may keep what one test read for another.
    pub(super) fn may_keep(&self, class: &str) -> bool {
        let is_state = |member: &Member| {
            let is_plain = |word: &String| {
                ["Logger", "Log", "Pattern", "Path", "File", "Charset"].contains(&&**word)
            };
            member.kind == Kind::Field
                && member.has("static")
                && !member.is_constant()
                && !member.head.last().is_some_and(is_plain)
        };
        !self.declares(class) || self.of_class(class).any(|id| is_state(&self[id]))
    }
}

fn closure<'a, I: Iterator<Item = &'a String>>(
    start: &'a str,
    next: impl Fn(&'a str) -> I,
) -> FxHashSet<&'a str> {
    let (mut unvisited, mut found) = (vec![start], FxHashSet::default());
    while let Some(class) = unvisited.pop() {
        if found.insert(class) {
            unvisited.extend(next(class).map(String::as_str));
        }
    }
    found
}

/// The part that a member of a test class plays.
#[derive(PartialEq, Clone, Copy)]
pub(super) enum Role {
    Test,
    /// The framework runs or reads it for every test of the class.
    SetUp,
    /// It counts only for the members that name it.
    Helper,
}

impl Code {
    pub(super) fn role(&self, id: Id) -> Role {
        const FOR_ALL: &str =
            "Rule ClassRule RegisterExtension Parameter Parameters Factory Override";
        const INERT: &str = "SuppressWarnings SafeVarargs Deprecated DataProvider Provide Nullable";
        let member = &self[id];
        let is_among = |names: &str, name: &str| names.split(' ').any(|it| it == name);
        let is_for_all = |name: &str| {
            name.starts_with("Before") || name.starts_with("After") || is_among(FOR_ALL, name)
        };
        // TestNG takes every public method of a class that has this annotation.
        let is_in_test = || self.header(id).is_some_and(|it| self[it].has("@Test"));
        match member.kind {
            Kind::Method if member.has("@Test") => Role::Test,
            Kind::Method | Kind::Field if member.annotations().any(is_for_all) => Role::SetUp,
            Kind::Method if is_among("setUp tearDown suite", &member.name) => Role::SetUp,
            Kind::Method if member.annotations().any(|name| !is_among(INERT, name)) => Role::Test,
            Kind::Method if member.has("public") && !member.has("static") => {
                match member.name.starts_with("test") || is_in_test() {
                    true => Role::Test,
                    false => Role::Helper,
                }
            }
            Kind::Method | Kind::Field => Role::Helper,
            Kind::Header | Kind::Constructor | Kind::Initialiser => Role::SetUp,
        }
    }
}
