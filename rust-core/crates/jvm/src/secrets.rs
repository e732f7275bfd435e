//! Keeps the values of the test JVM's settings out of all that is shown or stored.

use crate::project::Project;
use crate::test_jvm::given::Given;
use aho_corasick::AhoCorasick;
use std::collections::BTreeMap;
use std::path::Path;
use witness_base::names;

/// A value of this many characters may be a token, whatever its name.
const TOKEN_LENGTH: usize = 8;
const MESSAGE_LENGTH: usize = 300;
/// Only so many characters of a long secret are also sought in pieces, which bounds the search's size.
const MAX_PIECES: usize = 4096;

/// A name looks secret if one of its words ends with one of these, or with its plural.
const SECRET_WORDS: [&str; 12] = [
    "auth",
    "authorization",
    "cookie",
    "credential",
    "key",
    "pass",
    "passphrase",
    "passwd",
    "password",
    "pin",
    "secret",
    "token",
];

/// The values of a module's system properties, JVM arguments and environment variables, in all its
/// suites. Each is replaced by the name of its setting, as in `${API_TOKEN}`.
pub struct Secrets {
    values: AhoCorasick,
    /// The setting that each of the values comes from.
    names: Vec<String>,
}

impl Secrets {
    pub fn of(project: &Project) -> Self {
        let mut found = Found {
            names: BTreeMap::new(),
            directory: &project.working_directory,
        };
        for suite in project.suites() {
            let settings = [
                &suite.system_properties,
                &suite.platform_parameters,
                &suite.environment,
            ];
            for (name, value) in settings.into_iter().flatten() {
                found.setting(name, value);
            }
            Given::of(suite).all().for_each(|it| found.argument(it));
        }
        (project.build_command.iter()).for_each(|it| found.argument(it));
        for (name, value) in std::env::vars_os() {
            found.setting(&name.to_string_lossy(), &value.to_string_lossy());
        }
        Self {
            values: AhoCorasick::new(found.names.keys()).expect("the settings fit in memory"),
            names: found.names.into_values().collect(),
        }
    }

    /// Masks a message, and only then cuts it to a few lines' length, so that no value is cut in half.
    pub fn mask(&self, message: &str) -> String {
        let masked = self.mask_whole(message);
        match masked.char_indices().nth(MESSAGE_LENGTH) {
            Some((end, _)) => format!("{}...", &masked[..end]),
            None => masked,
        }
    }

    pub fn mask_whole(&self, text: &str) -> String {
        // A short value counts only as a word of its own, since its letters occur everywhere.
        let is_word = |start: usize, end: usize| {
            !text[..start].ends_with(char::is_alphanumeric)
                && !text[end..].starts_with(char::is_alphanumeric)
        };
        let found = self.values.find_overlapping_iter(text);
        let found = found.filter(|it| it.len() >= TOKEN_LENGTH || is_word(it.start(), it.end()));
        let mut found = Vec::from_iter(found);
        found.sort_by_key(|it| (it.start(), std::cmp::Reverse(it.end())));
        let (mut masked, mut done) = (String::new(), 0);
        for value in found {
            if value.start() >= done {
                masked += &text[done..value.start()];
                masked += &format!("${{{}}}", self.names[value.pattern().as_usize()]);
            }
            done = done.max(value.end());
        }
        masked + &text[done..]
    }
}

/// The name of the first setting that has each value.
struct Found<'a> {
    names: BTreeMap<String, String>,
    /// Relative paths start here.
    directory: &'a Path,
}

impl Found<'_> {
    fn argument(&mut self, argument: &str) {
        // These name only modules and packages.
        if argument.starts_with("--add-") {
            return;
        }
        if let Some((name, value)) = argument.split_once('=') {
            let name = name.strip_prefix("-D").unwrap_or(name);
            let name = name.trim_start_matches('-');
            self.setting(name.split([':', '/']).next().unwrap_or(name), value);
        }
    }

    /// Adds the value, and the parts of it that may be seen alone.
    fn setting(&mut self, name: &str, value: &str) {
        value.lines().for_each(|line| self.add(name, line));
        for part in value.split([' ', '\t', '\n', ',', ';', '&', '?']) {
            if let Some((inner, value)) = part.split_once('=') {
                let inner = inner.strip_prefix("-D").unwrap_or(inner);
                // Only a secret-looking name is shown, because any other text may be a token's start.
                self.add(if looks_secret(inner) { inner } else { name }, value);
            }
            let user = part.split_once("://").and_then(|it| it.1.split_once('@'));
            if let Some((user, _)) = user {
                let password = user.split_once(':').map(|it| it.1);
                self.add(name, user);
                self.add(&format!("{name}:password"), password.unwrap_or_default());
            }
        }
    }

    fn add(&mut self, name: &str, value: &str) {
        let value = value.trim().trim_matches(['"', '\'']);
        let (is_secret, length) = (looks_secret(name), value.chars().count());
        let is_switch = ["", "true", "false", "0", "1"].contains(&value);
        if is_switch || length < TOKEN_LENGTH && !is_secret || self.is_path(value) {
            return;
        }
        let mut keep = |text: &str| _ = self.names.entry(text.into()).or_insert(name.into());
        keep(value);
        if is_secret {
            // Assertion libraries abbreviate a value, and put brackets into it.
            let starts = value.char_indices().map(|(at, _)| at).chain([value.len()]);
            let starts = Vec::from_iter(starts.take(MAX_PIECES));
            for piece in starts.windows(TOKEN_LENGTH + 1) {
                keep(&value[piece[0]..piece[TOKEN_LENGTH]]);
            }
        }
    }

    /// A token may start with a slash too, so a path must lie in a folder that exists.
    fn is_path(&self, value: &str) -> bool {
        let is_real = |path: &Path| {
            let mut folders = path.ancestors().filter(|it| it.file_name().is_some());
            folders.any(|folder| self.directory.join(folder).exists())
        };
        let entries = Vec::from_iter(std::env::split_paths(value));
        !value.contains(['=', '@'])
            && !value.contains(" -")
            && entries.iter().any(|entry| is_real(entry))
            && (entries.iter()).all(|it| it.has_root() || it.as_os_str().is_empty() || is_real(it))
    }
}

fn looks_secret(name: &str) -> bool {
    // The shell's `PWD` is a path, which is never masked.
    names::words(name).iter().any(|word| {
        let ends = |end: &&str| word.ends_with(end) || word.ends_with(&format!("{end}s"));
        word == "pwd" || SECRET_WORDS.iter().any(ends)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_properties(pairs: &[(&str, &str)]) -> Secrets {
        let pairs = pairs.iter().map(|&(a, b)| (a.to_owned(), b.to_owned()));
        Secrets::of(&Project {
            system_properties: pairs.collect(),
            ..Project::default()
        })
    }

    #[test]
    fn each_kind_of_setting_of_each_suite_is_replaced_by_its_name() {
        let suite = Project {
            environment: [
                ("DEPLOY".into(), "qqqq-1111".into()),
                ("JAVA_TOOL_OPTIONS".into(), "-ea -Dtool=wwww-2222".into()),
            ]
            .into(),
            jvm_arguments: vec![
                "-Dplain=eeee-3333".into(),
                "-javaagent:/a.jar=on,licence=rrrr-4444".into(),
            ],
            ..Project::default()
        };
        let secrets = Secrets::of(&Project {
            more_suites: vec![suite],
            build_command: vec!["-Dgiven=tttt-5555".into()],
            ..Project::default()
        });
        assert_eq!(
            secrets.mask("qqqq-1111 wwww-2222 xeeee-3333x rrrr-4444 tttt-5555"),
            "${DEPLOY} ${JAVA_TOOL_OPTIONS} x${plain}x ${javaagent} ${given}"
        );
        // Cargo sets this variable for tests, which stands for any that is inherited.
        assert!(
            secrets
                .mask(env!("CARGO_PKG_DESCRIPTION"))
                .starts_with("${")
        );
    }

    #[test]
    fn a_short_value_is_masked_only_as_a_word_under_a_secret_name() {
        let secrets = with_properties(&[
            ("db.password", "sa"),
            ("USE_TOKENS", "true"),
            ("author", "me"),
            ("url", "db://bob:pw@host/x?apiKey=k9"),
        ]);
        assert_eq!(
            secrets.mask("sa says true to me: pw, k9"),
            "${db.password} says true to me: ${url:password}, ${apiKey}"
        );
    }

    #[test]
    fn a_path_stays_unless_it_only_looks_like_one() {
        let path = std::env::temp_dir().join("not-yet-made");
        let path = path.to_str().unwrap();
        let secrets = with_properties(&[("keyFile", path), ("random", "/x9Qz/7Lm+a")]);
        assert_eq!(secrets.mask(path), path);
        assert_eq!(secrets.mask("/x9Qz/7Lm+a"), "${random}");
    }

    #[test]
    fn parts_of_a_value_are_masked_too() {
        let secrets = with_properties(&[
            ("token", "Bearer zyxwvutsrqponml"),
            ("lines", "1st-line-é\n2nd-line-é"),
        ]);
        assert_eq!(
            secrets.mask("<...wvutsrqpon[X]> 2nd-line-é"),
            "<...${token}[X]> ${lines}"
        );
    }

    #[test]
    fn a_long_message_is_cut_after_it_is_masked() {
        let start = "é".repeat(MESSAGE_LENGTH - 5);
        let masked = with_properties(&[("n", "zyxwvutsr")]).mask(&format!("{start}zyxwvutsr and"));
        assert_eq!(masked, start + "${n} ...");
    }
}
