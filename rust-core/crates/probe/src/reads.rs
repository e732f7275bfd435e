//! What the tests read besides code: variables, properties, files and the shapes of classes. Only
//! names are noted, and never a value.

use crate::Test;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use witness_base::error::{FileContext, Result};
use witness_base::{files, names};
use witness_jvm::java_data::Reader;
use witness_jvm::project::Project;
use witness_jvm::table::ClassTable;

/// The system property that names the folder of logs, and so turns the noting on.
const PROPERTY: &str = "witness.reads";

/// These tell of the machine and not of the project, and differ in every container.
const OF_THE_MACHINE: [&str; 7] = [
    "/proc",
    "/sys",
    "/dev",
    "/run",
    "/etc/hosts",
    "/etc/hostname",
    "/etc/resolv.conf",
];

/// The twin of Java's `ReadLog.Kind`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Variable,
    VariableNames,
    AllVariables,
    Property,
    PropertyNames,
    AllProperties,
    Content,
    Presence,
    Listing,
    JarEntry,
    Class,
    Loaded,
    Written,
    Hooked,
    Missed,
}

const KINDS: [Kind; 15] = {
    use Kind::*;
    [
        Variable,
        VariableNames,
        AllVariables,
        Property,
        PropertyNames,
        AllProperties,
        Content,
        Presence,
        Listing,
        JarEntry,
        Class,
        Loaded,
        Written,
        Hooked,
        Missed,
    ]
};

#[derive(Default)]
pub struct Reads {
    /// Whether every JVM could note all that it read. If not, anything may have been read.
    pub is_complete: bool,
    pub variables: Keys,
    pub properties: Keys,
    /// The files and folders that the tests did not make themselves, by their absolute paths.
    pub files: BTreeMap<(PathBuf, Use), Readers>,
    /// The names that were looked for in jars.
    pub jar_entries: BTreeMap<String, Readers>,
    /// The project's classes that were looked at by reflection or read as files. One that was only
    /// loaded has no readers.
    pub classes: BTreeMap<String, Readers>,
}

/// The part of the environment, or of the system properties, that was read.
#[derive(Serialize, Deserialize, Default, Clone, Debug, PartialEq)]
pub struct Keys {
    pub names: BTreeSet<String>,
    pub lists_names: bool,
    pub reads_all: bool,
}

/// What was learnt of a file or folder.
#[derive(Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Content,
    Presence,
    Listing,
}

/// The places from which one thing was read.
#[derive(Default, Clone)]
pub struct Readers(pub BTreeSet<Stack>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stack {
    /// It is empty for a read before the first test class.
    pub test_class: String,
    /// The project's methods on the stack, each as `class#name`.
    pub methods: Vec<String>,
}

impl Reads {
    /// Readies the work directory, and gives the arguments that make a probed JVM note its reads.
    pub(crate) fn prepare(project: &Project) -> Result<Vec<String>> {
        let folder = folder(project);
        if folder.exists() {
            std::fs::remove_dir_all(&folder).writing(&folder)?;
        }
        std::fs::create_dir_all(&folder).writing(&folder)?;
        Ok(vec![format!("-D{PROPERTY}={}", folder.display())])
    }

    /// Gathers what all the probed JVMs since [`Self::prepare`] have noted.
    pub(crate) fn collect(project: &Project) -> Result<Self> {
        let mut logs = Vec::new();
        let mut is_cut = false;
        for path in files::find(&folder(project), "")? {
            is_cut |= path.extension().is_some();
            logs.push(std::fs::read(&path).reading(&path)?);
        }
        let mut reads = Self::of_logs(&logs, project);
        reads.is_complete &= !is_cut;
        let _ = std::fs::remove_dir_all(folder(project));
        Ok(reads)
    }

    fn of_logs(logs: &[Vec<u8>], project: &Project) -> Self {
        let (mut reads, mut missed) = (Self::default(), false);
        let places = Places::of(project);
        for log in logs {
            let (mut reader, mut written) = (Reader(log), BTreeSet::new());
            let mut files = Vec::new();
            while !reader.0.is_empty() {
                let Some((kind, name, stack)) = record(&mut reader) else {
                    missed = true;
                    break;
                };
                let mut file = |how| {
                    let path = normal(name);
                    if !is_below(&path, &written) {
                        files.push((path, how, stack.clone()));
                    }
                };
                match kind {
                    Kind::Variable => _ = reads.variables.names.insert(name.into()),
                    Kind::VariableNames => reads.variables.lists_names = true,
                    Kind::AllVariables => reads.variables.reads_all = true,
                    Kind::Property => _ = reads.properties.names.insert(name.into()),
                    Kind::PropertyNames => reads.properties.lists_names = true,
                    Kind::AllProperties => reads.properties.reads_all = true,
                    Kind::Content => file(Use::Content),
                    Kind::Presence => file(Use::Presence),
                    Kind::Listing => file(Use::Listing),
                    Kind::JarEntry => add(&mut reads.jar_entries, name.into(), stack),
                    Kind::Class => add(&mut reads.classes, name.into(), stack),
                    Kind::Loaded => _ = reads.classes.entry(name.into()).or_default(),
                    Kind::Written => _ = written.insert(normal(name)),
                    Kind::Hooked => reads.is_complete = true,
                    Kind::Missed => missed = true,
                }
            }
            for (path, how, stack) in files {
                // A test often asks whether a file is there just before it writes it.
                let is_output = how == Use::Presence && is_below(&path, &written);
                if let Some(class) = places.class_at(&path) {
                    add(&mut reads.classes, class, stack);
                } else if !is_output && places.is_input(&path, how) {
                    add(&mut reads.files, (path, how), stack);
                }
            }
        }
        reads.is_complete &= !missed;
        reads
    }
}

fn folder(project: &Project) -> PathBuf {
    project.work_directory.join("reads")
}

fn record<'a>(reader: &mut Reader<'a>) -> Option<(Kind, &'a str, Stack)> {
    let (kind, name) = (*KINDS.get(usize::from(reader.u8()?))?, reader.text()?);
    let stack = Stack {
        test_class: reader.text()?.into(),
        methods: reader.list(|reader| Some(reader.text()?.into()))?,
    };
    Some((kind, name, stack))
}

fn add<K: Ord>(all: &mut BTreeMap<K, Readers>, key: K, stack: Stack) {
    all.entry(key).or_default().0.insert(stack);
}

fn is_below(path: &Path, folders: &BTreeSet<PathBuf>) -> bool {
    path.ancestors().any(|above| folders.contains(above))
}

fn normal(path: &str) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in Path::new(path).components() {
        if part != Component::ParentDir || !normal.pop() {
            normal.push(part);
        }
    }
    normal
}

/// The folders that decide whether a file is an input. A JVM may know each by its real path.
struct Places {
    root: Vec<PathBuf>,
    work: Vec<PathBuf>,
    class_path: Vec<PathBuf>,
    temporary: Vec<PathBuf>,
}

impl Places {
    fn of(project: &Project) -> Self {
        let both = |path: &PathBuf| std::iter::once(path.clone()).chain(path.canonicalize());
        let entries = project.suites().flat_map(|suite| {
            (suite.test_classpath.iter())
                .chain(&suite.engine_classpath)
                .chain(&suite.module_path)
        });
        let temporary = [std::env::temp_dir(), "/tmp".into()];
        Self {
            root: both(&project.root_directory).collect(),
            work: both(&project.work_directory).collect(),
            class_path: entries.flat_map(both).collect(),
            temporary: temporary.iter().flat_map(both).collect(),
        }
    }

    /// The name of the class whose file this is, if it lies in a folder of the class path.
    fn class_at(&self, path: &Path) -> Option<String> {
        let folder = self.class_path.iter().find(|it| path.starts_with(it))?;
        let name = files::relative(path, folder);
        Some(name.strip_suffix(".class")?.replace('/', "."))
    }

    fn is_input(&self, path: &Path, how: Use) -> bool {
        let is_in = |folders: &[PathBuf]| folders.iter().any(|folder| path.starts_with(folder));
        let is_entry = self.class_path.iter().any(|entry| entry == path);
        if is_in(&self.work) || is_entry && how != Use::Listing {
            false
        } else if is_in(&self.root) || is_in(&self.class_path) {
            true
        } else if is_in(&self.temporary) {
            let is_top = self.temporary.iter().any(|folder| folder == path);
            how != Use::Presence && !is_top && path.exists()
        } else {
            !OF_THE_MACHINE.iter().any(|it| path.starts_with(it))
                && path.extension().is_none_or(|kind| kind != "jar")
        }
    }
}

/// Finds the tests that may depend on a read.
pub struct Attribution<'a> {
    tests: &'a [Test],
    /// The tests that run some method of each class.
    users: BTreeMap<&'a str, Vec<u32>>,
    /// The tests that a framework manages. It may read something once for them all.
    managed: BTreeSet<u32>,
}

impl<'a> Attribution<'a> {
    pub fn new(tests: &'a [Test], table: &'a ClassTable) -> Self {
        let (mut users, mut managed) = (BTreeMap::<_, Vec<u32>>::new(), BTreeSet::new());
        for (number, test) in (0..).zip(tests) {
            let owners = BTreeSet::from_iter(test.methods.iter().map(|it| table.owner(*it)));
            for class in owners.into_iter().map(|it| &table.classes[it as usize]) {
                users.entry(&*class.name).or_default().push(number);
                managed.extend(class.managed.then_some(number));
            }
        }
        Self {
            tests,
            users,
            managed,
        }
    }

    /// Whether some test runs a method of the class.
    pub fn is_run(&self, class: &str) -> bool {
        self.users.contains_key(class)
    }

    /// Gives the test that made the read, or its whole class if the stack does not tell. It adds the
    /// users of each class on the stack that `may_keep` what it read, and those of a framework.
    pub fn tests(&self, stack: &Stack, may_keep: impl Fn(&str) -> bool) -> BTreeSet<u32> {
        let all = || (0u32..).zip(self.tests);
        let class = names::outermost(&stack.test_class);
        let own = all().filter(|(_, test)| names::outermost(&test.class) == class);
        let mut own = Vec::from_iter(own);
        // A suite, or an engine without classes, runs tests that bear other names.
        if own.is_empty() {
            own.extend(all());
        }
        let is_on_stack = |(_, test): &(u32, &Test)| {
            (stack.methods).contains(&format!("{}#{}", test.declaring_class, test.method))
        };
        let is_known = own.iter().any(is_on_stack);
        own.retain(|test| !is_known || is_on_stack(test));
        let mut found = BTreeSet::from_iter(own.into_iter().map(|(number, _)| number));
        let is_private = is_known && self.is_all_test(stack);
        if !is_private && !found.is_disjoint(&self.managed) {
            found.extend(&self.managed);
        }
        for (class, method) in stack.methods.iter().filter_map(|it| it.split_once('#')) {
            if method == "<clinit>" || may_keep(class) {
                found.extend(self.users.get(class).into_iter().flatten());
            }
        }
        found
    }

    /// Whether the test's own class made the read, and no object that a framework may share.
    fn is_all_test(&self, stack: &Stack) -> bool {
        (stack.methods.iter()).all(|method| method.starts_with(&stack.test_class))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    fn log(records: &[(Kind, &str)]) -> Vec<u8> {
        let text = |text: &str| [&(text.len() as u32).to_be_bytes(), text.as_bytes()].concat();
        let record = |(kind, name): &(Kind, &str)| {
            [vec![*kind as u8], text(name), text("p.ATest"), vec![0; 4]].concat()
        };
        records.iter().flat_map(record).collect()
    }

    fn project() -> Project {
        Project {
            test_classpath: vec!["/tmp/app/target/classes".into(), "/tmp/app/a.jar".into()],
            ..Project::example("/tmp/app".as_ref())
        }
    }

    #[test]
    fn java_has_the_same_kinds_and_reads_the_property() {
        let java = JavaSource::of("worker.ReadLog").enum_constants("Kind");
        let java = java.iter().map(|name| name.replace('_', ""));
        assert!(java.eq(KINDS.map(|kind| format!("{kind:?}").to_uppercase())));
        assert!((0..).zip(KINDS).all(|(at, kind)| kind as u8 == at));
        assert!(JavaSource::of("worker.Reads").text.contains(PROPERTY));
    }

    #[test]
    fn only_inputs_are_kept() {
        let records = [
            (Kind::Content, "/tmp/app/./x/../data.csv"),
            (Kind::Content, "/srv/shared.csv"),
            (Kind::Content, "/tmp/app/read-then-written"),
            (Kind::Presence, "/tmp/app/out"),
            (Kind::Written, "/tmp/app/out"),
            (Kind::Written, "/tmp/app/read-then-written"),
            (Kind::Content, "/tmp/app/out/result"),
            (Kind::Content, "/tmp/app/a.jar"),
            (Kind::Content, "/tmp/app/target/work/sites"),
            (Kind::Content, "/tmp/app/target/classes/p/Scanned.class"),
            (Kind::Content, "/tmp/junit-gone/file"),
            (Kind::Content, "/proc/self/status"),
        ];
        let reads = Reads::of_logs(&[log(&records)], &project());
        assert_eq!(
            Vec::from_iter(reads.files.keys().map(|(path, _)| path.to_str().unwrap())),
            [
                "/srv/shared.csv",
                "/tmp/app/data.csv",
                "/tmp/app/read-then-written"
            ]
        );
        assert_eq!(Vec::from_iter(reads.classes.keys()), ["p.Scanned"]);
    }

    #[test]
    fn no_log_or_a_cut_one_or_a_miss_leaves_the_reads_unknown() {
        let is_complete = |logs: &[Vec<u8>]| Reads::of_logs(logs, &project()).is_complete;
        let whole = log(&[(Kind::Hooked, ""), (Kind::Variable, "HOME")]);
        assert!(is_complete(std::slice::from_ref(&whole)));
        assert!(!is_complete(&[]));
        assert!(!is_complete(&[whole[..whole.len() - 1].to_vec()]));
        assert!(!is_complete(&[whole, log(&[(Kind::Missed, "")])]));
    }
}
