//! One module as its build tool describes it.

use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// The build tool decides the form of a finding in the log, as `docs/manual/ide.md` shows.
#[derive(Serialize, Deserialize, Clone, Copy, Default)]
#[serde(rename_all = "UPPERCASE")]
pub enum BuildTool {
    Maven,
    Gradle,
    #[default]
    Other,
}

/// The twin of Java's `dev.witness.Project`, which documents the fields. All paths are absolute.
#[derive(Serialize, Deserialize, Default, Clone)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Project {
    pub name: String,
    pub build_tool: BuildTool,
    pub root_directory: PathBuf,
    pub base_directory: PathBuf,
    pub build_directory: PathBuf,
    pub reports_directory: PathBuf,
    pub work_directory: PathBuf,
    pub source_roots: Vec<PathBuf>,
    /// The files under the source roots that the build does not compile.
    pub excluded_sources: BTreeSet<PathBuf>,
    pub test_source_roots: Vec<PathBuf>,
    pub class_directories: Vec<PathBuf>,
    pub test_class_directories: Vec<PathBuf>,
    pub compile_classpath: Vec<PathBuf>,
    pub processor_path: Vec<PathBuf>,
    pub upstream_modules: Vec<PathBuf>,
    pub encoding: String,
    // Without this attribute, serde would take a missing field for `None`.
    #[serde(deserialize_with = "Option::deserialize")]
    pub compiler_home: Option<PathBuf>,
    pub compiler_arguments: Vec<String>,
    pub suite_name: String,
    /// The module's further test suites. Only their settings for the test JVM and their choice of
    /// tests count, and the module's own test folders include theirs.
    pub more_suites: Vec<Project>,
    pub build_command: Vec<String>,
    pub test_classpath: Vec<PathBuf>,
    pub module_path: Vec<PathBuf>,
    pub engine_classpath: Vec<PathBuf>,
    pub test_java: PathBuf,
    pub working_directory: PathBuf,
    pub jvm_arguments: Vec<String>,
    pub system_properties: BTreeMap<String, String>,
    pub environment: BTreeMap<String, String>,
    pub removed_environment: Vec<String>,
    pub test_report_directories: Vec<PathBuf>,
    /// The sorted binary names of the classes that the build would run as tests. Some may hold no
    /// test. The list is empty for a goal that runs no tests.
    pub test_classes: Vec<String>,
    pub included_test_names: Vec<String>,
    pub excluded_test_names: Vec<String>,
    pub included_tags: Vec<String>,
    pub excluded_tags: Vec<String>,
    pub included_engines: Vec<String>,
    pub excluded_engines: Vec<String>,
    pub platform_parameters: BTreeMap<String, String>,
    pub ignores_failures: bool,
}

impl Project {
    /// The test suites, of which the first is the module itself.
    pub fn suites(&self) -> impl Iterator<Item = &Project> {
        std::iter::once(self).chain(&self.more_suites)
    }

    /// Adds the system's `suffix` for programs, such as `.exe`, to each suite's `java` that needs it.
    /// Windows starts a program without it, but has no file of that name by which to know the JDK.
    pub fn complete_programs(&mut self, suffix: &str) {
        let mut whole = self.test_java.clone().into_os_string();
        whole.push(suffix);
        if std::path::Path::new(&whole).is_file() {
            self.test_java = whole.into();
        }
        (self.more_suites.iter_mut()).for_each(|suite| suite.complete_programs(suffix));
    }

    /// The value of an environment variable in the test JVM, whether it is set or inherited.
    pub fn test_variable(&self, name: &str) -> Option<String> {
        let is_inherited = !self.removed_environment.iter().any(|it| it == name);
        let inherited = || std::env::var_os(name).filter(|_| is_inherited);
        let set = self.environment.get(name).cloned();
        set.or_else(|| Some(inherited()?.to_string_lossy().into_owned()))
    }

    /// The absolute form, without `..`, of a path that is relative to the module.
    pub fn resolve(&self, relative: &str) -> PathBuf {
        let mut path = self.base_directory.clone();
        for part in relative.split('/') {
            if part != ".." || !path.pop() {
                path.push(part);
            }
        }
        path
    }

    pub fn runtime_jar(&self) -> PathBuf {
        self.work_directory.join("witness-runtime.jar")
    }

    /// This jar holds the instrumented classes with the hooks that the flow analysis needs.
    pub fn probed_jar(&self) -> PathBuf {
        self.work_directory.join("probed.jar")
    }

    pub fn flow_log(&self) -> PathBuf {
        self.work_directory.join("flow")
    }

    pub fn code_file(&self) -> PathBuf {
        self.work_directory.join("code")
    }

    pub fn instrumented_jar(&self) -> PathBuf {
        self.work_directory.join("instrumented.jar")
    }

    /// A module for tests, in `folder`, with its sources in `main` and `test`.
    pub fn example(folder: &std::path::Path) -> Self {
        let at = |name| folder.join(name);
        Self {
            root_directory: folder.into(),
            base_directory: folder.into(),
            build_directory: at("target"),
            reports_directory: at("target/reports"),
            work_directory: at("target/work"),
            source_roots: vec![at("main")],
            test_source_roots: vec![at("test")],
            test_report_directories: vec![at("target/junit")],
            ..Self::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;
    use serde_json::{Value, from_value, json};

    #[test]
    fn a_missing_or_unknown_field_is_an_error() {
        let Value::Object(whole) = json!(Project::default()) else {
            panic!("a project is an object");
        };
        assert!(from_value::<Project>(json!(whole)).is_ok());
        for field in whole.keys().map(String::as_str).chain(["unknown"]) {
            let mut changed = whole.clone();
            if changed.remove(field).is_none() {
                changed.insert(field.into(), json!([]));
            }
            let error = from_value::<Project>(json!(changed)).err().unwrap();
            assert!(error.to_string().contains(field), "{error}");
        }
    }

    #[test]
    fn java_gets_the_systems_suffix_once() {
        let folder = tempfile::tempdir().unwrap();
        let [short, whole] = ["java", "java.exe"].map(|name| folder.path().join(name));
        std::fs::write(&whole, "").unwrap();
        let with = |test_java| Project {
            test_java,
            ..Project::default()
        };
        let mut project = with(whole.clone());
        project.more_suites.push(with(short));
        project.complete_programs(".exe");
        assert!(project.suites().all(|suite| suite.test_java == whole));
    }

    #[test]
    fn each_of_javas_build_tools_is_known() {
        let tools = JavaSource::of("witness.BuildTool").enum_constants("BuildTool");
        assert_eq!(from_value::<Vec<BuildTool>>(json!(tools)).unwrap().len(), 3);
    }
}
