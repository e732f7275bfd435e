//! The command line of a test JVM: the build's own, with our agent.

use super::given::{Given, OVERRIDES};
use super::{argument_file, tuning};
use crate::host::Host;
use crate::project::Project;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::files;

/// This jar holds what instrumented code calls. It goes on the boot class path, where every loader finds it.
const HOOKS: &str = "witness-runtime-hooks.jar";
/// The paths of a longer command line go through a file. Windows allows 32,767 characters.
const MAX_COMMAND_BYTES: usize = 16_000;

const MAIN_CLASS: &str = "dev.witness.worker.Worker";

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
        let given = Given::of(project);
        let mut command = Command::new(&project.test_java);
        command.current_dir(&project.working_directory);
        for name in &project.removed_environment {
            command.env_remove(name);
        }
        command.envs(&project.environment);
        command.args(self.jvm_arguments(&given, marker));
        if self.allowances.stack_doublings > 0 {
            let stack = tuning::larger_stack(&given, self.allowances.stack_doublings);
            if let Some(overrides) = project.test_variable(OVERRIDES) {
                command.env(OVERRIDES, format!("{overrides} {stack}"));
            }
            command.arg(stack);
        }
        // Only the paths go into a file, because any other argument may be secret.
        let paths = self.paths()?;
        let all = command.get_args().chain(paths.iter().map(AsRef::as_ref));
        let length: usize = all.map(|argument| argument.len() + 1).sum();
        if length > MAX_COMMAND_BYTES && !is_java_8(&project.test_java) {
            let file = self.file("arguments");
            files::write(&file, &argument_file::contents(&paths))?;
            command.arg(prefixed("@", &file));
        } else {
            command.args(paths);
        }
        command.arg(MAIN_CLASS);
        Ok(command)
    }

    fn jvm_arguments(&self, given: &Given, marker: &str) -> Vec<OsString> {
        let project = self.project;
        let mut arguments = Vec::from_iter(tuning::flags(given).map(OsString::from));
        arguments.push("-XX:CompileCommand=quiet".into());
        arguments.push(out_of_line("*::mutated").into());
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
        arguments.extend(without_jacoco(&project.jvm_arguments).map(OsString::from));
        arguments
    }

    /// The arguments that give the module path and the class path.
    fn paths(&self) -> Result<Vec<OsString>> {
        let project = self.project;
        let mut arguments = Vec::new();
        if !project.module_path.is_empty() {
            arguments.extend(["--module-path".into(), joined(&project.module_path)?]);
        }
        // Even in last place, the jar supplies a class that only the instrumented copy has, or that
        // a build deletes during the run.
        let runtime = project.runtime_jar();
        let mut classpath = Vec::from_iter(project.engine_classpath.iter().chain(self.classpath()));
        classpath.extend([&runtime, &self.jar]);
        if self.allowances.copy_first {
            classpath.rotate_right(1);
        }
        arguments.extend(["-cp".into(), joined(classpath)?]);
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

    fn command(project: &Project, allowances: Allowances) -> (Command, Vec<String>) {
        let launch = Launch {
            project,
            jar: "copy.jar".into(),
            name: "jvm".into(),
            arguments: Vec::new(),
            allowances,
        };
        let command = launch.command("marker").unwrap();
        let arguments = command.get_args().map(|it| it.to_str().unwrap().to_owned());
        let arguments = arguments.collect();
        (command, arguments)
    }

    #[test]
    fn allowances_override_the_builds_stack_and_class_path() {
        let project = Project {
            jvm_arguments: vec!["-Xss3m".into()],
            test_classpath: vec!["classes".into()],
            environment: [(OVERRIDES.into(), "-Xss4m".into())].into(),
            removed_environment: vec!["GONE".into()],
            ..Project::default()
        };
        let (_, plain) = command(&project, Allowances::default());
        let [.., stack, _, classpath, _] = &plain[..] else {
            panic!("{plain:?}");
        };
        assert!(stack == "-Xss3m" && classpath.starts_with("classes"));
        let allowances = Allowances {
            stack_doublings: 2,
            copy_first: true,
        };
        let (command, allowed) = command(&project, allowances);
        let [.., stack, _, classpath, _] = &allowed[..] else {
            panic!("{allowed:?}");
        };
        assert!(stack == "-Xss16384k" && classpath.starts_with("copy.jar"));
        let variables = command.get_envs().map(|(_, value)| value?.to_str());
        assert_eq!(Vec::from_iter(variables), [None, Some("-Xss4m -Xss16384k")]);
    }

    #[test]
    fn an_argument_file_holds_only_paths() {
        let folder = tempfile::tempdir().unwrap();
        let project = Project {
            jvm_arguments: vec!["-Dtoken=hidden".into()],
            test_classpath: vec!["long".repeat(MAX_COMMAND_BYTES).into()],
            ..Project::example(folder.path())
        };
        let (_, arguments) = command(&project, Allowances::default());
        let file = arguments.iter().find_map(|it| it.strip_prefix('@'));
        let text = std::fs::read_to_string(file.unwrap()).unwrap();
        assert!(text.starts_with("\"-cp\"\n\"long") && !text.contains("hidden"));
        assert!(arguments.contains(&project.jvm_arguments[0]));
    }

    #[test]
    fn java_has_the_main_class_and_reads_each_property() {
        assert!(JavaSource::of(MAIN_CLASS).text.contains(" void main("));
        let (_, arguments) = command(&Project::default(), Allowances::default());
        let own = arguments
            .iter()
            .filter_map(|it| Some(it.strip_prefix("-D")?.split_once('=')?.0));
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
