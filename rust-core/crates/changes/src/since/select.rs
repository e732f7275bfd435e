//! Chooses the mutants of a change, once the probed run has shown what each test runs and reads.

use super::code::{Id, Role};
use super::edits::Loss;
use super::reach::{Reach, is_driven_by_framework};
use super::{Since, data, is_on};
use crate::members::Kind;
use std::collections::{BTreeMap, BTreeSet};
use witness_base::logging::count;
use witness_base::names;
use witness_base::source::SourceFile;
use witness_jvm::project::Project;
use witness_jvm::spans::{Span, spans};
use witness_jvm::table::ClassTable;
use witness_mutate::{Mutant, Mutation};
use witness_probe::reads::Attribution;
use witness_probe::{Probed, Test};

/// The most causes that the log names.
const CAUSES_SHOWN: usize = 3;

/// The class of each test, and the members that it runs.
pub(super) struct Runs<'a> {
    pub classes: Vec<&'a str>,
    pub members: Vec<BTreeSet<Id>>,
    /// The simple names of the top-level classes that the build takes for tests.
    pub chosen: BTreeSet<&'a str>,
}

/// What counts besides the changed lines.
#[derive(Default)]
pub(super) struct Selection {
    /// The mutants that these tests reach count.
    pub tests: BTreeSet<u32>,
    /// All the mutants of these members count.
    pub members: BTreeSet<Id>,
    /// The changes that brought in more than changed lines and what changed tests reach.
    causes: BTreeSet<String>,
}

impl Runs<'_> {
    fn tests_of(&self, member: Id) -> impl Iterator<Item = u32> {
        let tests = (0..).zip(&self.members);
        tests.filter_map(move |(test, members)| members.contains(&member).then_some(test))
    }
}

impl Since {
    /// Keeps the mutants that the change can affect, and says why if those are more than usual.
    pub fn keep(
        &self,
        mutation: &mut Mutation,
        probed: &Probed,
        sources: &[SourceFile],
        project: &Project,
    ) {
        let runs = self.runs(&mutation.table, probed, sources, project);
        let attribution = Attribution::new(&probed.tests, &mutation.table);
        let readers = data::readers(&self.data, &probed.reads, &attribution, &self.code, project);
        let selection = match self.data.first().filter(|_| !probed.reads.is_complete) {
            Some(file) => Err(format!("it is not known which tests read {}", file.name())),
            None => self.select(&runs, readers),
        };
        let selection = match selection {
            Ok(selection) => selection,
            Err(cause) => return log::info!("Every mutant counts as changed, because {cause}."),
        };
        let edited = self.changed_tests(&runs);
        let lines = self.lines_of(&selection.members);
        let (mut widened, mut mutants) = (0, std::mem::take(&mut mutation.mutants));
        mutants.retain(|mutant: &Mutant| {
            let reaches = probed.coverage.reaches(mutant.site);
            let is_reached =
                |tests: &BTreeSet<u32>| reaches.iter().any(|it| tests.contains(&it.test));
            let is_usual = is_on(&self.lines, mutant, mutation) || is_reached(&edited);
            let is_more =
                !is_usual && (is_on(&lines, mutant, mutation) || is_reached(&selection.tests));
            widened += usize::from(is_more);
            is_usual || is_more
        });
        mutation.mutants = mutants;
        if widened > 0 {
            let mut causes = Vec::from_iter(selection.causes);
            if causes.len() > CAUSES_SHOWN {
                let more = causes.split_off(CAUSES_SHOWN).len();
                causes.push(count(more, "other change"));
            }
            let (mutants, causes) = (count(widened, "more mutant"), causes.join(", "));
            log::info!("The change also takes in {mutants}, because of {causes}.");
        }
    }

    fn runs<'a>(
        &self,
        table: &ClassTable,
        probed: &'a Probed,
        sources: &[SourceFile],
        project: &'a Project,
    ) -> Runs<'a> {
        let code = &self.code;
        let in_other_language = |method: usize| {
            let file = &table.classes[table.owner(method as u32) as usize].source_file;
            let is_it = |unit: &usize| names::file_name(&code.units[*unit].path) == file;
            Vec::from_iter(
                (sources.len()..code.current)
                    .filter(is_it)
                    .map(|unit| (unit, 0)),
            )
        };
        let members_of = |(method, span): (usize, Option<Span>)| {
            let Some(span) = span.filter(|span| (span.file as usize) < code.current) else {
                return in_other_language(method);
            };
            // The fields' values are part of a constructor, which every test of the class runs.
            let initialises = table.methods[method].name.starts_with('<');
            let holds = |id: &Id| {
                code[*id].lines.contains(&span.last_line)
                    && !(initialises && code[*id].kind == Kind::Field)
            };
            code.ids(span.file as usize).filter(holds).collect()
        };
        let spans = spans(table, sources).into_iter().enumerate();
        let by_method: Vec<Vec<Id>> = spans.map(members_of).collect();
        let entered = |test: &Test| {
            let methods = test.methods.iter().filter(|_| self.involves_tests());
            BTreeSet::from_iter(methods.flat_map(|it| &by_method[*it as usize]).copied())
        };
        let chosen = project.suites().flat_map(|suite| &suite.test_classes);
        Runs {
            chosen: chosen
                .map(|it| names::outermost(names::simple_name(it)))
                .collect(),
            classes: probed.tests.iter().map(|test| &*test.class).collect(),
            members: probed.tests.iter().map(entered).collect(),
        }
    }

    fn changed_tests(&self, runs: &Runs) -> BTreeSet<u32> {
        let changed = self.edits.changed.iter();
        changed.flat_map(|id| runs.tests_of(*id)).collect()
    }

    /// `readers` has the tests that read each changed data file. The error says why all mutants count.
    pub(super) fn select(
        &self,
        runs: &Runs,
        readers: Vec<BTreeSet<u32>>,
    ) -> Result<Selection, String> {
        if let Some(cause) = &self.whole {
            return Err(cause.clone());
        }
        let code = &self.code;
        let mut selection = Selection {
            tests: self.changed_tests(runs),
            members: self.edits.field_users.clone(),
            ..Selection::default()
        };
        if !selection.members.is_empty() {
            selection.causes.insert("a field's new value".into());
        }
        for (file, mut tests) in self.data.iter().zip(readers) {
            let name = file.name();
            // A framework reads a file that an annotation names before that test is on the stack.
            let names_it = |id: &Id| {
                code.role(*id) == Role::Test && code[*id].head.iter().any(|it| it.ends_with(&name))
            };
            let is_named_by = |test: &u32| runs.members[*test as usize].iter().any(names_it);
            let naming = Vec::from_iter(
                tests
                    .iter()
                    .filter(|it| is_named_by(it))
                    .map(|it| runs.classes[*it as usize]),
            );
            let mentions = |test: &u32| {
                let stem = name.split('.').next().unwrap_or_default();
                runs.members[*test as usize]
                    .iter()
                    .any(|id| code[*id].kind != Kind::Header && code[*id].words.contains(stem))
            };
            tests.retain(|it| {
                !naming.contains(&runs.classes[*it as usize]) || is_named_by(it) || mentions(it)
            });
            if file.has_lost {
                let entered = tests.iter().flat_map(|test| &runs.members[*test as usize]);
                let seeds = entered.copied().filter(|id| code.units[id.0].is_test);
                selection.members.extend(Reach::from(code, seeds).members);
            }
            (selection.causes)
                .extend((!tests.is_empty()).then(|| format!("the tests that read {name}")));
            selection.tests.extend(tests);
        }
        let mut by_file = BTreeMap::<&str, Vec<&Loss>>::new();
        for loss in &self.edits.losses {
            (by_file
                .entry(&code.units[loss.before[0].0].path)
                .or_default())
            .push(loss);
        }
        for (path, losses) in by_file {
            let name = names::file_name(path);
            let members = self
                .lost_reach(&losses, runs)
                .map_err(|why| format!("tests of {name} are gone or no longer run, and {why}"))?;
            if !members.is_empty() {
                selection
                    .causes
                    .insert(format!("what {name} may have checked before"));
            }
            selection.members.extend(members);
        }
        Ok(selection)
    }

    /// The members that one file's tests may have reached before they changed.
    fn lost_reach(&self, losses: &[&Loss], runs: &Runs) -> Result<BTreeSet<Id>, &'static str> {
        let code = &self.code;
        let (mut gone, mut weakened) = (BTreeSet::new(), BTreeSet::new());
        for loss in losses {
            let is_heir = |test: &u32| {
                let class = runs.classes[*test as usize].rsplit(['.', '$']).next();
                loss.heir.is_none() || class == loss.heir.as_deref()
            };
            let tests = loss.now.into_iter().flat_map(|now| runs.tests_of(now));
            let tests = Vec::from_iter(tests.filter(is_heir));
            let is_opaque = code.units[loss.before[0].0].is_opaque;
            let is_driven = loss
                .before
                .iter()
                .any(|id| is_driven_by_framework(code, *id));
            if tests.is_empty() {
                if self.never_ran(loss, runs) {
                    continue;
                } else if is_driven {
                    return Err("a framework chose what they ran");
                } else if is_opaque {
                    return Err("what they ran cannot be read from their source");
                }
                gone.extend(&loss.before);
            } else if loss.is_weakened {
                weakened.extend(&loss.before);
                // Names do not show where a framework leads, but what the test still runs does.
                let entered = tests.iter().flat_map(|test| &runs.members[*test as usize]);
                let is_main =
                    |id: &&Id| !code.units[id.0].is_test && code[**id].kind == Kind::Method;
                weakened.extend(entered.filter(|_| is_driven || is_opaque).filter(is_main));
            }
        }
        let gone = Reach::from(code, gone);
        if gone.is_open() && !gone.has_main_code() {
            return Err("their source does not name what they ran");
        }
        Ok(&gone.members | &Reach::from(code, weakened).members)
    }

    /// Whether a test that does not run now did not run before the change either, as is usual for an
    /// integration test.
    fn never_ran(&self, loss: &Loss, runs: &Runs) -> bool {
        let (code, test) = (&self.code, loss.before[0]);
        let class = loss.heir.as_ref().unwrap_or(&code[test].outermost);
        let is_failsafes = |class: &str| class.ends_with("IT") || class.ends_with("ITCase");
        if is_failsafes(class) && !runs.chosen.iter().any(|it| is_failsafes(it)) {
            return true;
        }
        let is_old_header = |id: &Id| id.0 >= code.current && code[*id].kind == Kind::Header;
        let has_stayed = |now: &Id| code.units[now.0].path == code.units[test.0].path;
        let Some(now) = loss.now.filter(has_stayed) else {
            return false;
        };
        let heir_is_abstract = loss.heir.is_some() && code[loss.before[1]].has("abstract");
        let is_chosen = code
            .descendants(class)
            .iter()
            .any(|it| runs.chosen.contains(it));
        // No edit of a test's own body can keep the test from being entered.
        let is_body_edit = loss.before.len() == 1
            && now != test
            && !code.units[test.0].is_opaque
            && code[now].key == code[test].key
            && code[now].head == code[test].head
            && code.units[now.0]
                .imports_of(&code[now])
                .filter(|it| it.ends_with(".Test"))
                .eq(code.units[test.0]
                    .imports_of(&code[test])
                    .filter(|it| it.ends_with(".Test")));
        let is_left_out = !is_chosen && loss.heir.is_none() && !code.units[test.0].is_opaque;
        // The heirs of an abstract class have losses of their own.
        is_body_edit || (is_left_out || heir_is_abstract) && !loss.before.iter().any(is_old_header)
    }
}
