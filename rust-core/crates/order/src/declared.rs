//! Finds the tests that source files declare. This needs no compiler, so it works before one has
//! run.

use std::collections::BTreeSet;
use witness_base::source::SourceFile;
use witness_changes::FileChange;
use witness_mutate::syntax::Syntax;
use witness_results::Test;

pub(crate) struct DeclaredMethod {
    /// The method as `binary.Class#method`.
    pub name: String,
    pub last_line: u32,
    /// Whether the method looks like an enabled test, in a class that can run.
    pub is_test: bool,
}

pub(crate) fn declared_methods(text: &str) -> Vec<DeclaredMethod> {
    let syntax = Syntax::parse(text);
    let methods = syntax.member_methods().into_iter().map(|(class, method)| {
        let name = syntax.word(method, "name");
        let mut annotations = syntax
            .modifiers(method)
            .map(|word| syntax.field(word, "name"));
        let is_marked = annotations.any(|name| {
            name.contains("Test") && !name.contains("Before") && !name.contains("After")
        });
        let is_junit3 = name.starts_with("test")
            && syntax.has_modifier(method, "public")
            && syntax.field(method, "parameters") == "()";
        let holder = method.parent().and_then(|body| body.parent());
        let can_run = holder.is_some_and(|class| {
            class.kind() != "interface_declaration" && !syntax.has_modifier(class, "abstract")
        });
        let is_disabled = syntax
            .modifiers(method)
            .any(|word| matches!(syntax.field(word, "name"), "Disabled" | "Ignore"));
        DeclaredMethod {
            name: format!("{class}#{name}"),
            last_line: syntax.line(method.end_byte()) as u32,
            is_test: (is_marked || is_junit3) && can_run && !is_disabled,
        }
    });
    methods.collect()
}

/// The test's [`DeclaredMethod::name`], which for an inherited test is not its id.
pub(crate) fn declared_name(test: &Test) -> String {
    format!("{}#{}", test.declaring_class, test.method)
}

/// The methods of the test files that have changed, before and after.
pub(crate) struct ChangedTests {
    before: BTreeSet<String>,
    after: Vec<DeclaredMethod>,
}

impl ChangedTests {
    pub(crate) fn of_changes(
        changes: &[FileChange],
        old: &[SourceFile],
        new: &[SourceFile],
    ) -> Self {
        let methods = |file: Option<&SourceFile>| {
            file.filter(|file| file.is_test)
                .map_or(Vec::new(), |file| declared_methods(&file.text))
        };
        let before = changes
            .iter()
            .flat_map(|change| methods(change.old.map(|index| &old[index])));
        let after = changes
            .iter()
            .flat_map(|change| methods(change.new.map(|index| &new[index])));
        Self {
            before: before.map(|method| method.name).collect(),
            after: after.collect(),
        }
    }

    /// The tests that the changes added, and that are not among the `known` ones.
    pub(crate) fn added(&self, known: &[Test]) -> Vec<String> {
        let known: BTreeSet<String> = known.iter().map(Test::id).collect();
        let is_new = |method: &&DeclaredMethod| {
            method.is_test && !self.before.contains(&method.name) && !known.contains(&method.name)
        };
        self.after
            .iter()
            .filter(is_new)
            .map(|method| method.name.clone())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The ids of the `known` tests that the changes deleted.
    pub(crate) fn removed(&self, known: &[Test]) -> BTreeSet<String> {
        let after: BTreeSet<&String> = self.after.iter().map(|method| &method.name).collect();
        let is_gone = |test: &&Test| {
            let name = declared_name(test);
            self.before.contains(&name) && !after.contains(&name)
        };
        known.iter().filter(is_gone).map(Test::id).collect()
    }
}
