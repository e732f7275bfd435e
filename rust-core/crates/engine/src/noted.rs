//! The variables, properties and files that the tests read. The history keeps their names and one
//! digest of all their values together, so that no value is stored.

use crate::inputs::hash_text;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use witness_base::files;
use witness_jvm::project::Project;
use witness_probe::reads::{Keys, Reads, Use};
use witness_results::history::History;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

const FILE: &str = "reads";

#[derive(Serialize, Deserialize, Default)]
pub(crate) struct Noted {
    pub(crate) is_complete: bool,
    pub(crate) variables: Keys,
    properties: Keys,
    /// A path within the build is relative to its root, so that the history can move.
    files: BTreeSet<(String, Use)>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    noted: Noted,
    digest: Option<u64>,
    /// This number stays the same from run to run until something that was read changes.
    epoch: u64,
}

impl Noted {
    fn of(reads: &Reads, project: &Project) -> Self {
        let both = |path: &PathBuf| std::iter::once(path.clone()).chain(path.canonicalize());
        let roots = Vec::from_iter(both(&project.root_directory));
        let class_path = project.suites().flat_map(|suite| &suite.test_classpath);
        let class_path = Vec::from_iter(class_path.flat_map(both));
        // The resources on the class path are hashed whether or not they are read.
        let files = reads.files.keys().filter(|(path, how)| {
            *how == Use::Listing || !class_path.iter().any(|entry| path.starts_with(entry))
        });
        let name = |path: &Path| match roots.iter().find(|root| path.starts_with(root)) {
            Some(root) => files::relative(path, root),
            None => path.to_string_lossy().into_owned(),
        };
        Self {
            is_complete: reads.is_complete,
            variables: reads.variables.clone(),
            properties: reads.properties.clone(),
            files: files.map(|(path, how)| (name(path), *how)).collect(),
        }
    }

    /// What the tests read in the last run that executed mutants.
    pub(crate) fn load(history: &History) -> Option<Self> {
        history.load(FILE).map(|stored: Stored| stored.noted)
    }

    pub(crate) fn files(&self, project: &Project) -> impl Iterator<Item = (PathBuf, Use)> {
        (self.files.iter()).map(|(name, how)| (project.root_directory.join(name), *how))
    }

    /// Hashes the names with their present values. There is no hash if not all reads are known.
    pub(crate) fn digest(&self, project: &Project) -> Option<u64> {
        if !self.is_complete {
            return None;
        }
        let mut text = format!(
            "{:?} {:?} {:?}",
            self.variables, self.properties, self.files
        );
        for suite in project.suites() {
            text += &values(&self.variables, variables(suite), variable_name);
            text += &values(&self.properties, properties(suite), str::to_owned);
        }
        text.extend(self.files(project).map(|(path, how)| state(&path, how)));
        Some(hash_text(&text, project))
    }
}

/// Stores what this run's tests read. Gives the same number as the last run did, unless something that
/// the last run read has changed.
pub(crate) fn renew(reads: &Reads, project: &Project, history: &History) -> u64 {
    if !reads.is_complete {
        log::warn!(
            "What the tests read could not be noted in this test JVM, so no outcome is reused."
        );
    }
    let noted = Noted::of(reads, project);
    let digest = noted.digest(project);
    let holds = |last: &Stored| {
        digest.and(last.digest).is_some() && last.noted.digest(project) == last.digest
    };
    let epoch = match history.load::<Stored>(FILE) {
        Some(last) if holds(&last) => last.epoch,
        last => {
            // Unknown reads differ from all others, also if the history cannot be written.
            let clock = digest.is_none().then(std::time::SystemTime::now);
            xxh3_64(format!("{:?} {digest:?} {clock:?}", last.map(|it| it.epoch)).as_bytes())
        }
    };
    let stored = Stored {
        noted,
        digest,
        epoch,
    };
    history.save(FILE, &stored);
    epoch
}

/// The digest as [`renew`] stored it, before any mutant ran.
pub(crate) fn digest_at_last_run(history: &History) -> Option<u64> {
    history.load::<Stored>(FILE)?.digest
}

/// The environment of a suite's test JVM.
pub(crate) fn variables(suite: &Project) -> BTreeMap<String, String> {
    let inherited = std::env::vars_os().map(|(name, value)| {
        let [name, value] = [name, value].map(|text| text.to_string_lossy().into_owned());
        (variable_name(&name), value)
    });
    let mut all = BTreeMap::from_iter(inherited);
    for name in &suite.removed_environment {
        all.remove(&variable_name(name));
    }
    let set = suite.environment.iter();
    all.extend(set.map(|(name, value)| (variable_name(name), value.clone())));
    all
}

fn variable_name(name: &str) -> String {
    if cfg!(windows) {
        name.to_uppercase()
    } else {
        name.to_owned()
    }
}

/// The system properties that the build gives a suite's test JVM, by whatever means.
pub(crate) fn properties(suite: &Project) -> BTreeMap<String, String> {
    let arguments = suite.jvm_arguments.iter().filter_map(|it| property_of(it));
    let set = suite.system_properties.iter();
    let mut all = BTreeMap::<String, String>::new();
    // The JVM may see one value as it starts and the tests another, so both count.
    for (name, value) in arguments.chain(set.map(|(name, value)| (&**name, &**value))) {
        all.entry(name.into()).or_default().extend([value, "\0"]);
    }
    all
}

/// The name and the value of the property that a JVM argument sets.
pub(crate) fn property_of(argument: &str) -> Option<(&str, &str)> {
    let setting = argument.strip_prefix("-D")?;
    Some(setting.split_once('=').unwrap_or((setting, "")))
}

fn values(keys: &Keys, all: BTreeMap<String, String>, spelling: fn(&str) -> String) -> String {
    let read = Vec::from_iter(keys.names.iter().map(|name| all.get(&spelling(name))));
    let names = keys.lists_names.then(|| all.keys());
    format!("{read:?} {names:?} {:?}", keys.reads_all.then_some(&all))
}

fn state(path: &Path, how: Use) -> String {
    match how {
        Use::Presence => format!("{} {};", path.is_file(), path.is_dir()),
        Use::Listing => {
            let entries = std::fs::read_dir(path).into_iter().flatten().flatten();
            let mut names = BTreeSet::from_iter(entries.map(|entry| entry.file_name()));
            // The history itself comes into being between two runs.
            names.retain(|name| name != ".witness");
            format!("{} {names:?};", path.is_dir())
        }
        // Opening anything else, such as a pipe, could wait for ever.
        Use::Content => format!("{:?};", path.is_file().then(|| content(path))),
    }
}

fn content(path: &Path) -> Option<u64> {
    let (mut file, mut hash) = (std::fs::File::open(path).ok()?, Xxh3::new());
    let mut buffer = [0; 1 << 14];
    loop {
        match file.read(&mut buffer).ok()? {
            0 => return Some(hash.digest()),
            length => hash.update(&buffer[..length]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inputs;

    fn reads(project: &Project) -> Reads {
        let keys = |name: &str| Keys {
            names: [name.to_owned()].into(),
            ..Keys::default()
        };
        let file = |name, how| ((project.resolve(name), how), Default::default());
        Reads {
            is_complete: true,
            variables: keys("READ_BY_A_TEST"),
            properties: keys("read"),
            files: [
                file("data.txt", Use::Content),
                file("flag", Use::Presence),
                file("cases", Use::Listing),
            ]
            .into(),
            ..Reads::default()
        }
    }

    /// Whether outcomes and whole results outlast the change.
    fn outlasts(change: impl Fn(&mut Project)) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let mut project = Project::example(folder.path());
        project.more_suites.push(project.clone());
        write(&project, "data.txt", "old");
        write(&project, "cases/one", "old");
        let history = History::of(&project, None);
        let hashes = |project: &Project| {
            let environment = inputs::environment(project).unwrap();
            let all = inputs::everything(environment, project, None, "").unwrap();
            let epoch = renew(&reads(project), project, &history);
            (
                environment ^ epoch,
                all ^ digest_at_last_run(&history).unwrap(),
            )
        };
        let before = hashes(&project);
        change(&mut project);
        let after = hashes(&project);
        assert_eq!(before.0 == after.0, before.1 == after.1);
        let stored = std::fs::read(history.path(FILE)).unwrap();
        assert!(!String::from_utf8_lossy(&stored).contains("fresh"));
        before == after
    }

    fn write(project: &Project, name: &str, text: &str) {
        files::write(&project.resolve(name), text.as_bytes()).unwrap();
    }

    #[test]
    fn a_setting_counts_only_if_a_test_or_the_jvm_reads_it() {
        let set =
            |map: &mut BTreeMap<_, _>, name: &str| _ = map.insert(name.into(), "fresh".into());
        for (name, is_read) in [("READ_BY_A_TEST", true), ("TZ", true), ("TOKEN", false)] {
            assert_eq!(outlasts(|it| set(&mut it.environment, name)), !is_read);
            let in_suite = |it: &mut Project| set(&mut it.more_suites[0].environment, name);
            assert_eq!(outlasts(in_suite), !is_read);
        }
        for (name, is_read) in [("read", true), ("user.language", true), ("token", false)] {
            assert_eq!(
                outlasts(|it| set(&mut it.system_properties, name)),
                !is_read
            );
            let argument = |it: &mut Project| it.jvm_arguments.push(format!("-D{name}=fresh"));
            assert_eq!(outlasts(argument), !is_read);
        }
        assert!(!outlasts(|it| it.jvm_arguments.push("-Xss1m".into())));
        assert!(outlasts(|it| it.build_command.push("-Dtoken=fresh".into())));
    }

    #[test]
    fn a_file_counts_as_far_as_it_was_read() {
        for (name, is_read) in [
            ("data.txt", true),
            ("flag", true),
            ("cases/two", true),
            ("cases/one", false),
            ("other.txt", false),
        ] {
            assert_eq!(outlasts(|it| write(it, name, "fresh")), !is_read, "{name}");
        }
    }

    #[test]
    fn a_newly_read_name_keeps_the_outcomes_and_unknown_reads_never_do() {
        let folder = tempfile::tempdir().unwrap();
        let project = Project::example(folder.path());
        let history = History::of(&project, None);
        let mut reads = reads(&project);
        let first = renew(&reads, &project, &history);
        reads.variables.names.insert("ANOTHER".into());
        assert_eq!(renew(&reads, &project, &history), first);
        reads.is_complete = false;
        let later = [(); 2].map(|()| renew(&reads, &project, &history));
        assert!(later[0] != first && later[0] != later[1]);
    }
}
