//! One module as its build tool describes it.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Decides the form of a finding's line. `docs/manual/ide.md` shows them.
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
#[serde(rename_all = "camelCase", default)]
pub struct Project {
    pub name: String,
    pub build_tool: BuildTool,
    pub root_directory: PathBuf,
    pub base_directory: PathBuf,
    pub build_directory: PathBuf,
    pub reports_directory: PathBuf,
    pub work_directory: PathBuf,
    pub source_roots: Vec<PathBuf>,
    pub source_includes: Vec<String>,
    pub source_excludes: Vec<String>,
    pub test_source_roots: Vec<PathBuf>,
    pub class_directories: Vec<PathBuf>,
    pub test_class_directories: Vec<PathBuf>,
    pub compile_classpath: Vec<PathBuf>,
    pub processor_path: Vec<PathBuf>,
    pub upstream_modules: Vec<PathBuf>,
    pub encoding: String,
    pub compiler_home: Option<PathBuf>,
    pub compiler_arguments: Vec<String>,
    pub test_classpath: Vec<PathBuf>,
    pub module_path: Vec<PathBuf>,
    pub engine_classpath: Vec<PathBuf>,
    pub test_java: PathBuf,
    pub working_directory: PathBuf,
    pub jvm_arguments: Vec<String>,
    pub system_properties: BTreeMap<String, String>,
    pub environment: BTreeMap<String, String>,
    pub test_report_directories: Vec<PathBuf>,
    pub test_includes: Vec<String>,
    pub test_excludes: Vec<String>,
    pub included_test_names: Vec<String>,
    pub excluded_test_names: Vec<String>,
    pub included_tags: Vec<String>,
    pub excluded_tags: Vec<String>,
    pub platform_parameters: BTreeMap<String, String>,
    pub ignores_failures: bool,
}

impl Project {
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

    /// The instrumented classes with the hooks that the flow analysis needs.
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
}

impl Project {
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
