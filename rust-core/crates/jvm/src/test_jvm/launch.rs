//! The command line of a test JVM: the build's own, with our agent.

use crate::host::Host;
use crate::project::Project;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::files;

/// This jar holds what instrumented code calls. It goes on the boot class path, where every loader finds it.
const HOOKS: &str = "witness-runtime-hooks.jar";
/// Longer command lines go through a file. Windows allows 32,767 characters.
const MAX_COMMAND_BYTES: usize = 16_000;

const MAIN_CLASS: &str = "dev.witness.worker.Worker";

const TUNING: [&str; 6] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    // Probes push some methods past the size that the JIT takes by default.
    "-XX:-DontCompileHugeMethods",
    // Hooks would use up the JIT's limit on what it inlines into one method.
    "-XX:-ClipInlining",
    // A killed JVM would leave its file of counters behind, and a full disk crashes a JVM that has one.
    "-XX:-UsePerfData",
    // Most of a short-lived JVM's heap is touched once, and small pages make that slow.
    "-XX:+UseTransparentHugePages",
    "-XX:CompileCommand=quiet",
];

/// The garbage collector, unless the build names one. With these sizes, new objects stay in the
/// processor's cache, and loading classes starts no collection.
const COLLECTOR: [&str; 3] = ["-XX:+UseSerialGC", "-Xmn16m", "-XX:MetaspaceSize=256m"];

/// Departures from the build's own set-up, which a JVM gets only if its tests need them.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Allowances {
    /// How many times the build's stack size is doubled, since instrumented frames are larger.
    pub stack_doublings: u32,
    /// Whether the instrumented jar leads the class path, for loaders that read and rewrite class files.
    pub copy_first: bool,
}

/// Describes a test JVM that is to be started.
pub struct Launch<'a> {
    pub project: &'a Project,
    /// The jar of instrumented classes.
    pub jar: PathBuf,
    /// The JVM's log file takes this name.
    pub name: String,
    /// These JVM arguments go before the project's, which can override them.
    pub arguments: Vec<String>,
    pub allowances: Allowances,
}

/// Puts in the work directory what test JVMs need besides the runtime jar.
pub fn prepare(project: &Project, host: &dyn Host) -> Result<()> {
    files::write(&project.work_directory.join(HOOKS), &host.resource(HOOKS)?)
}

/// Keeps the JIT from inlining a slow path of the hooks, which at every site would swamp it.
pub fn out_of_line(method: &str) -> String {
    format!("-XX:CompileCommand=dontinline,dev.witness.runtime.{method}")
}

impl Launch<'_> {
    pub fn log(&self) -> PathBuf {
        self.file("log")
    }

    /// The class path as the build's tests would see it, without our additions.
    pub(super) fn own_classpath(&self) -> Result<OsString> {
        joined(self.classpath())
    }

    /// The JVM will start each of its replies with `marker`.
    pub(super) fn command(&self, marker: &str) -> Result<Command> {
        let project = self.project;
        let arguments = self.jvm_arguments(marker)?;
        let mut command = Command::new(&project.test_java);
        let length: usize = arguments.iter().map(|argument| argument.len() + 1).sum();
        if length > MAX_COMMAND_BYTES && !is_java_8(&project.test_java) {
            let (nested, plain): (Vec<_>, Vec<_>) = arguments
                .iter()
                .partition(|argument| argument.as_encoded_bytes().starts_with(b"@"));
            let path = self.file("arguments");
            let lines: String = plain.into_iter().map(quoted).collect();
            files::write(&path, lines.as_bytes())?;
            command.arg(prefixed("@", &path)).args(nested);
        } else {
            command.args(arguments);
        }
        command
            .arg(MAIN_CLASS)
            .current_dir(&project.working_directory)
            .envs(&project.environment);
        Ok(command)
    }

    fn jvm_arguments(&self, marker: &str) -> Result<Vec<OsString>> {
        let project = self.project;
        let theirs = &project.jvm_arguments;
        let mut arguments: Vec<OsString> = TUNING.map(OsString::from).into();
        arguments.push(out_of_line("*::mutated").into());
        if !theirs
            .iter()
            .any(|argument| argument.starts_with("-XX:+Use") && argument.ends_with("GC"))
        {
            arguments.extend(COLLECTOR.map(OsString::from));
        }
        // An agent's path ends at the first `=`, and the shorter one is less likely to have one.
        let runtime = project.runtime_jar();
        let agent = runtime.strip_prefix(&project.working_directory);
        arguments.extend([
            prefixed("-javaagent:", agent.unwrap_or(&runtime)),
            prefixed("-Xbootclasspath/a:", &project.work_directory.join(HOOKS)),
            prefixed("-Dwitness.classes=", &self.jar),
            format!("-Dwitness.marker={marker}").into(),
        ]);
        arguments.extend(self.arguments.iter().map(OsString::from));
        arguments.extend(without_jacoco(theirs).map(OsString::from));
        if !project.module_path.is_empty() {
            arguments.extend(["--module-path".into(), joined(&project.module_path)?]);
        }
        // The jar comes last. It supplies a class that only the instrumented copy has, or that a
        // build deletes during the run.
        let classpath = project.engine_classpath.iter().chain(self.classpath());
        arguments.extend([
            "-cp".into(),
            joined(classpath.chain([&runtime, &self.jar]))?,
        ]);
        Ok(arguments)
    }

    fn classpath(&self) -> impl Iterator<Item = &PathBuf> {
        let entries = self.project.test_classpath.iter();
        entries.filter(|entry| !self.project.module_path.contains(entry))
    }

    fn file(&self, extension: &str) -> PathBuf {
        let name = format!("{}.{extension}", self.name);
        self.project.work_directory.join(name)
    }
}

fn joined<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<OsString> {
    std::env::join_paths(paths).map_err(|cause| {
        Error::new(ErrorKind::Setup, format!(
            "The test class path cannot be passed to Java ({cause}). Move the project to a plainer path."
        ))
    })
}

fn prefixed(option: &str, path: &Path) -> OsString {
    let mut argument = OsString::from(option);
    argument.push(path);
    argument
}

/// Java 8 cannot read argument files. It is the last release whose runtime library is a jar.
fn is_java_8(java: &Path) -> bool {
    let java = java.canonicalize().unwrap_or_else(|_| java.to_owned());
    let has = |jar: &&str| java.with_file_name(jar).exists();
    ["../lib/rt.jar", "../jre/lib/rt.jar"].iter().any(has)
}

/// Quotes an argument as one line of an argument file.
fn quoted(argument: &OsString) -> String {
    let escaped = argument
        .to_string_lossy()
        .replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('\n', r"\n")
        .replace('\r', r"\r");
    format!("\"{escaped}\"\n")
}

/// Drops JaCoCo's agent, which would record the instrumented classes into the user's coverage data.
/// Before 0.8.9 the agent opens `java.lang` to the tests, and some rely on that, so it stays open.
pub fn without_jacoco(arguments: &[String]) -> impl Iterator<Item = &str> {
    arguments.iter().filter_map(|argument| {
        let path = argument.strip_prefix("-javaagent:").unwrap_or_default();
        let jar = path.split('=').next()?.rsplit(['/', '\\']).next()?;
        if !jar.contains("jacoco") {
            return Some(argument.as_str());
        }
        let is_old = (0..9).any(|patch| jar.contains(&format!("-0.8.{patch}-")));
        is_old.then_some("--add-opens=java.base/java.lang=ALL-UNNAMED")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    #[test]
    fn java_has_the_main_class_and_reads_each_property() {
        assert!(JavaSource::of(MAIN_CLASS).text.contains(" void main("));
        let launch = Launch {
            project: &Project::default(),
            jar: "copy.jar".into(),
            name: String::new(),
            arguments: Vec::new(),
            allowances: Allowances::default(),
        };
        let arguments = launch.jvm_arguments("marker").unwrap();
        let own = arguments
            .iter()
            .filter_map(|it| Some(it.to_str()?.strip_prefix("-D")?.split_once('=')?.0));
        let read = ["worker.Swapper", "worker.Channel"]
            .map(|class| JavaSource::of(class).captures(r#"Property\("(witness\.\w+)""#));
        assert_eq!(Vec::from_iter(own), read.concat());
    }

    #[test]
    fn jacoco_goes_and_leaves_open_what_it_would_have_opened() {
        let arguments = [
            "-javaagent:/jacoco/mockito.jar",
            "-javaagent:/m/org.jacoco.agent-0.8.12-runtime.jar=destfile=a",
            "-javaagent:/m/org.jacoco.agent-0.8.8-runtime.jar=destfile=a",
            "-ea",
        ]
        .map(String::from);
        let kept: Vec<&str> = without_jacoco(&arguments).collect();
        let opens = "--add-opens=java.base/java.lang=ALL-UNNAMED";
        assert_eq!(kept, [&arguments[0], opens, "-ea"]);
    }
}
