//! The arguments that a build gives its test JVM, from every place where a JVM reads them.

use crate::project::Project;

/// The JVM reads this variable after its command line, which it therefore overrides.
pub(super) const OVERRIDES: &str = "_JAVA_OPTIONS";

/// Files can name further files, but a JVM follows no longer a chain than this.
const MAX_NESTING: u32 = 2;

/// Each list has the contents of the files that it names in their place.
pub(crate) struct Given {
    /// The JVM reads these first, and the `java` launcher does not see them.
    pub(super) tool_options: Vec<String>,
    pub(super) command_line: Vec<String>,
    pub(super) overrides: Vec<String>,
}

impl Given {
    pub(crate) fn of(project: &Project) -> Self {
        let variable = |name| words(&project.test_variable(name).unwrap_or_default(), false);
        let command_line = [variable("JDK_JAVA_OPTIONS"), project.jvm_arguments.clone()];
        let [tool_options, command_line, overrides] = [
            variable("JAVA_TOOL_OPTIONS"),
            command_line.concat(),
            variable(OVERRIDES),
        ]
        .map(|arguments| expanded(arguments, project, MAX_NESTING));
        Self {
            tool_options,
            command_line,
            overrides,
        }
    }

    /// All arguments, of which a later one overrides an earlier one.
    pub(crate) fn all(&self) -> impl Iterator<Item = &String> {
        let first = self.tool_options.iter();
        first.chain(&self.command_line).chain(&self.overrides)
    }
}

fn expanded(arguments: Vec<String>, project: &Project, nesting: u32) -> Vec<String> {
    let expand = |argument: String| {
        let read = |prefix: &str| {
            let name = argument.strip_prefix(prefix).filter(|_| nesting > 0)?;
            let bytes = std::fs::read(project.working_directory.join(name)).ok()?;
            Some(words(&String::from_utf8_lossy(&bytes), prefix == "@"))
        };
        if let Some(inner) = read("@").or_else(|| read("-XX:VMOptionsFile=")) {
            expanded(inner, project, nesting - 1)
        } else if let Some(flags) = read("-XX:Flags=") {
            flags.iter().map(|flag| format!("-XX:{flag}")).collect()
        } else {
            vec![argument]
        }
    };
    arguments.into_iter().flat_map(expand).collect()
}

/// Splits at the white space outside quotes. Only an argument file has comments and escapes.
fn words(text: &str, is_argument_file: bool) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), String::new(), None);
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        match (letter, quote) {
            ('"' | '\'', None) => quote = Some(letter),
            _ if quote == Some(letter) => quote = None,
            ('\\', Some(_)) if is_argument_file => word.extend(letters.next()),
            ('#', None) if is_argument_file => {
                letters.find(|letter| *letter == '\n');
                word.clear();
            }
            (_, None) if letter.is_whitespace() => words.push(std::mem::take(&mut word)),
            _ => word.push(letter),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_and_files_are_read_in_the_jvms_order() {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("outer", "# -Dno\n\"-Dc=\\\"3\\\"\" -XX:VMOptionsFile=inner"),
            ("inner", "-Dd=#4"),
            ("flags", "+UseG1GC"),
        ] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let variables = [
            (OVERRIDES, "-XX:Flags=flags"),
            ("JDK_JAVA_OPTIONS", "-Db=2"),
            ("JAVA_TOOL_OPTIONS", " -Da='1 1' "),
        ];
        let project = Project {
            working_directory: folder.path().into(),
            jvm_arguments: vec!["@outer".into(), "@absent".into()],
            environment: variables.map(|(a, b)| (a.into(), b.into())).into(),
            ..Project::default()
        };
        assert_eq!(
            Vec::from_iter(Given::of(&project).all().cloned()).join("|"),
            "-Da=1 1|-Db=2|-Dc=\"3\"|-Dd=#4|@absent|-XX:+UseG1GC"
        );
    }
}
