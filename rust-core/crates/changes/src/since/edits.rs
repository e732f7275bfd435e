//! Compares the old and the new sources member by member, and tells which test code has changed and
//! which may check less than it did.

use super::code::{Code, Id, Role};
use crate::members::{Kind, Member};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use witness_base::names::simple_name;

#[derive(Default)]
pub(super) struct Edits {
    /// Today's test members that are new or changed, or that name a changed field.
    pub changed: BTreeSet<Id>,
    /// Today's main members that name a changed field.
    pub field_users: BTreeSet<Id>,
    pub losses: BTreeSet<Loss>,
    /// The classes without tests whose users have been looked for, each with the changed member.
    followed: BTreeSet<(Id, Id)>,
}

/// A test that may check less than it did.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Loss {
    /// The test as it was, and then the other code that it ran and that has changed.
    pub before: Vec<Id>,
    /// The test as it is, unless it is gone.
    pub now: Option<Id>,
    /// The simple name of the class that ran the test, if that inherited it.
    pub heir: Option<String>,
    /// If this is off, the edit only added to the test, and nothing is lost so long as it still runs.
    pub is_weakened: bool,
}

impl Edits {
    /// Each pair has the units of a changed file as it was and as it is.
    pub(super) fn find(code: &Code, pairs: &[(Option<usize>, Option<usize>)]) -> Self {
        let (mut edits, mut removed) = (Self::default(), Vec::new());
        for &(old, new) in pairs {
            let ids = |unit: Option<usize>| unit.into_iter().flat_map(|unit| code.ids(unit));
            let mut added = FxHashMap::from_iter(ids(new).map(|id| (&code[id].key, id)));
            let is_test = |id: Id| code.units[id.0].is_test;
            for before in ids(old) {
                match added.remove(&code[before].key) {
                    Some(now) if is_test(now) => edits.compare(code, before, now),
                    Some(now) if code[before].pieces != code[now].pieces => {
                        for field in fields_set_by(code, now) {
                            edits.spread(code, before, field);
                        }
                    }
                    None if is_test(before) => removed.push((before, new)),
                    _ => {}
                }
            }
            for now in added.into_values().filter(|id| is_test(*id)) {
                edits.changed.insert(now);
                if old.is_some() && code.role(now) == Role::SetUp && code[now].kind != Kind::Header
                {
                    let is_guard = code[now].pieces.iter().any(|piece| piece.is_guard);
                    edits.change_class(code, now, now, is_guard);
                }
            }
        }
        let is_test = |id: &&Id| code.role(**id) == Role::Test;
        let tests = edits.changed.iter().filter(is_test);
        let by_body = FxHashMap::from_iter(tests.map(|id| (&code[*id].pieces, *id)));
        for (before, file) in removed {
            // A test that was renamed or moved has kept its body.
            let now = by_body.get(&code[before].pieces).copied();
            match code.role(before) {
                Role::Test => {
                    let is_weakened = now.is_none_or(|now| !only_adds(&code[before], &code[now]));
                    edits.lose(code, vec![before], now, is_weakened);
                }
                Role::SetUp if code[before].kind == Kind::Header => {
                    edits.lose_inherited(code, before, before, true);
                }
                Role::SetUp => {
                    let header = code.header(before).map(|header| &code[header].key);
                    let mut members = file.into_iter().flat_map(|unit| code.ids(unit));
                    if let Some(now) = members.find(|id| Some(&code[*id].key) == header) {
                        edits.change_class(code, before, now, true);
                    }
                }
                Role::Helper => {}
            }
        }
        edits
    }

    fn compare(&mut self, code: &Code, before: Id, now: Id) {
        let (old, new) = (&code[before], &code[now]);
        let imports_differ = means_something_else(code, before, now);
        if old.digest() == new.digest() && !imports_differ {
            // Under another name or in another package, the build may no longer choose the class.
            if code.role(now) == Role::Test && code.units[before.0].path != code.units[now.0].path {
                self.lose(code, vec![before], Some(now), false);
            }
            return;
        }
        self.changed.insert(now);
        let is_weakened = imports_differ || !only_adds(old, new);
        match (code.role(before), code.role(now)) {
            (Role::Test, _) => self.lose(code, vec![before], Some(now), is_weakened),
            (Role::SetUp, _) | (_, Role::SetUp) => {
                self.change_class(code, before, now, is_weakened);
            }
            _ if is_weakened || new.kind == Kind::Field => self.spread(code, before, now),
            _ => {}
        }
    }

    /// Follows a changed field or helper to the members that use it. Main code passes the change on
    /// only through its fields, or one constant would bring in all the callers of its users.
    fn spread(&mut self, code: &Code, before: Id, start: Id) {
        let (mut unvisited, mut seen) = (vec![start], BTreeSet::from([start]));
        while let Some(used) = unvisited.pop() {
            for user in code.users(used).into_iter().filter(|it| seen.insert(*it)) {
                if !code.units[user.0].is_test {
                    (self.field_users).extend((code[user].kind != Kind::Header).then_some(user));
                    unvisited.extend((code[user].kind == Kind::Field).then_some(user));
                    continue;
                }
                // The probes show which tests run a helper, but not which read a field.
                (self.changed).extend((code[used].kind == Kind::Field).then_some(user));
                match code.role(user) {
                    Role::Test => self.lose(code, vec![user, before], Some(user), true),
                    Role::SetUp => self.change_class(code, before, user, true),
                    Role::Helper => unvisited.push(user),
                }
            }
        }
    }

    /// Applies a change in a class's set-up to its tests, and to those of the classes that extend it or
    /// that name it in an annotation.
    fn change_class(&mut self, code: &Code, before: Id, now: Id, is_weakened: bool) {
        let Some(header) = code.header(now) else {
            return;
        };
        // The probes show which tests run a method.
        if matches!(code[now].kind, Kind::Header | Kind::Field) {
            self.changed.insert(header);
        }
        let family = code.descendants(&code[header].class);
        let is_affected = |id: &Id| {
            let other = &code[*id];
            let is_annotated = other.annotations().any(|name| family.contains(name))
                || other
                    .head
                    .windows(3)
                    .any(|it| family.contains(&*it[0]) && it[2] == "class");
            *id == header || is_annotated || other.parents.iter().any(|it| family.contains(&**it))
        };
        let mut has_tests = false;
        let units = (0..code.current).filter(|unit| code.units[*unit].is_test);
        for holder in units.flat_map(|unit| code.ids(unit)).filter(is_affected) {
            let is_inside = |id: &Id| code[holder].lines.contains(code[*id].lines.start());
            let tests = code.ids(holder.0).filter(is_inside);
            for test in tests.filter(|id| code.role(*id) == Role::Test) {
                has_tests = true;
                self.lose(code, vec![test, before], Some(test), is_weakened);
            }
            if code[holder].kind == Kind::Header {
                self.lose_inherited(code, holder, before, is_weakened);
            }
        }
        // A class without tests, such as a fake, is a helper of those that name it.
        if is_weakened && !has_tests && self.followed.insert((header, before)) {
            self.spread(code, before, header);
        }
    }

    /// Notes a loss for each test that the class of this header inherits.
    fn lose_inherited(&mut self, code: &Code, header: Id, cause: Id, is_weakened: bool) {
        let heir = &code[header].class;
        let parents = code.ancestors(heir).into_iter().filter(|it| it != heir);
        let members = parents.flat_map(|class| code.of_class(class));
        let is_test = |id: &Id| code.units[id.0].is_test && code.role(*id) == Role::Test;
        self.losses.extend(members.filter(is_test).map(|test| Loss {
            before: vec![test, header, cause],
            now: (test.0 < code.current).then_some(test),
            heir: Some(heir.clone()),
            is_weakened,
        }));
    }

    fn lose(&mut self, code: &Code, before: Vec<Id>, now: Option<Id>, is_weakened: bool) {
        let is_disabled = |id: Id| code[id].has("@Disabled") || code[id].has("@Ignore");
        let is_old = |id: &Id| id.0 >= code.current;
        // Today's header tells nothing of the old one if it is itself the change.
        let old_header = before
            .iter()
            .copied()
            .find(|id| is_old(id) && code[*id].kind == Kind::Header);
        let header = old_header.or(code.header(before[0]).filter(is_old));
        if !is_disabled(before[0]) && !header.is_some_and(is_disabled) {
            self.losses.insert(Loss {
                before,
                now,
                heir: None,
                is_weakened,
            });
        }
    }
}

/// The field itself, or those of its class that an initialiser names.
fn fields_set_by(code: &Code, id: Id) -> impl Iterator<Item = Id> {
    let member = &code[id];
    let is_named = move |field: &Member| {
        member.kind == Kind::Initialiser
            && field.class == member.class
            && (field.pieces.is_empty() || !field.is_constant())
            && member.words.contains(&field.name)
    };
    let fields = code.ids(id.0).filter(|it| code[*it].kind == Kind::Field);
    fields.filter(move |field| *field == id || is_named(&code[*field]))
}

/// Whether the new member has all that the old one had, and nothing new that could pass some of it by.
fn only_adds(old: &Member, new: &Member) -> bool {
    fn added<'a, T: PartialEq>(old: &[T], new: &'a [T]) -> Option<Vec<&'a T>> {
        let mut old = old.iter().peekable();
        let added = Vec::from_iter(new.iter().filter(|item| old.next_if_eq(item).is_none()));
        old.peek().is_none().then_some(added)
    }
    let expects_failure = |token: &&String| token.starts_with("expected");
    added(&old.head, &new.head).is_some_and(|tokens| !tokens.iter().any(expects_failure))
        && added(&old.pieces, &new.pieces).is_some_and(|it| it.iter().all(|piece| !piece.is_guard))
        && (old.pieces != new.pieces || old.layout == new.layout)
}

/// Whether a name that the member uses is now imported from elsewhere, and not because a class of the
/// project has moved.
fn means_something_else(code: &Code, before: Id, now: Id) -> bool {
    let old = &code.units[before.0].imports;
    let class = |import: &str| {
        import
            .split('.')
            .rfind(|it| it.starts_with(char::is_uppercase))
            .map(str::to_owned)
    };
    code.units[now.0].imports_of(&code[now]).any(|import| {
        let name = simple_name(import);
        let has_moved = |other: &str| {
            class(other) == class(import) && class(import).is_some_and(|it| code.declares(&it))
        };
        let is_rival = |other: &String| simple_name(other) == name && !has_moved(other);
        name != "*" && !old.contains(import) && old.iter().any(is_rival)
    })
}
