//! Tells whether an edit of a build file changes which tests run.

use regex::Regex;
use std::sync::LazyLock;

/// The settings of Surefire and Failsafe that choose tests.
const CHOOSING: &str = "includes excludes includesFile excludesFile groups excludedGroups test \
    skip skipTests skipExec skipITs suiteXmlFiles includeJUnit5Engines excludeJUnit5Engines \
    dependenciesToScan testSourceDirectory testClassesDirectory configurationParameters";

/// The properties that choose tests, and the settings of other plugins that do.
const CHOOSING_ELSEWHERE: &str = "test it.test groups excludedGroups skipTests skipITs \
    maven.test.skip maven.test.skip.exec surefire.includes surefire.excludes \
    surefire.includesFile surefire.excludesFile testIncludes testExcludes testSourceDirectory";

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is well formed")
}

pub(super) fn is_build_file(name: &str) -> bool {
    [
        "pom.xml",
        "maven.config",
        "gradle.properties",
        "junit-platform.properties",
    ]
    .contains(&name)
        || name.ends_with(".gradle")
        || name.ends_with(".gradle.kts")
        || name.starts_with("testng") && name.ends_with(".xml")
}

/// The parts of a build file that choose tests, in a form that ignores their layout.
pub(super) fn choice_of_tests(name: &str, text: &str) -> Vec<String> {
    static COMMENT: LazyLock<Regex> = LazyLock::new(|| regex(r"(?s)<!--.*?-->"));
    static SETTING: LazyLock<Regex> = LazyLock::new(|| {
        regex(r"(?i)skip\w*test|test\.skip|\btest=|groups|tags|includes|excludes|conditions")
    });
    let mut parts = if name == "pom.xml" {
        of_maven(&COMMENT.replace_all(text, ""))
    } else if name.ends_with(".xml") {
        vec![COMMENT.replace_all(text, "").into()]
    } else if name.ends_with(".gradle") || name.ends_with(".kts") {
        of_gradle(text)
    } else {
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        Vec::from_iter(lines.filter(|it| SETTING.is_match(it)).map(String::from))
    };
    // JUnit 4's tests are passed over in silence once their engine is gone.
    parts.extend(text.contains("vintage").then(|| "vintage".into()));
    parts
        .iter_mut()
        .for_each(|it| it.retain(|letter| !letter.is_whitespace()));
    parts.sort();
    parts
}

fn of_maven(text: &str) -> Vec<String> {
    static PROPERTY: LazyLock<Regex> = LazyLock::new(|| regex(r"\$\{([^}]+)\}"));
    let settings = |text, names: &str| {
        let named = |name| {
            elements(text, name)
                .into_iter()
                .map(move |it| format!("{name}={it}"))
        };
        Vec::from_iter(names.split(' ').flat_map(named))
    };
    let mut parts = settings(text, CHOOSING_ELSEWHERE);
    for plugin in elements(text, "plugin") {
        if plugin.contains("maven-surefire-plugin") || plugin.contains("maven-failsafe-plugin") {
            parts.extend(settings(plugin, CHOOSING));
        }
    }
    let all = parts.concat();
    for property in PROPERTY.captures_iter(&all) {
        parts.extend(settings(text, &property[1]));
    }
    parts
}

/// The contents of the elements of that name.
fn elements<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let (open, close) = (format!("<{name}"), format!("</{name}>"));
    let content = |rest: &'a str| {
        let (attributes, rest) = rest.split_once('>')?;
        let is_it = attributes.is_empty() || attributes.starts_with(char::is_whitespace);
        (is_it && !attributes.ends_with('/')).then_some(rest.split_once(&close)?.0)
    };
    text.split(&open).skip(1).filter_map(content).collect()
}

/// The statements about tests that filter or switch something, each with the lines that continue it.
fn of_gradle(text: &str) -> Vec<String> {
    static CHOOSES: LazyLock<Regex> = LazyLock::new(|| {
        regex(
            r"(?i)\b(set)?(include|exclude)|\b(onlyIf|(is)?enabled|useJUnit\w*|useTestNG|suites|suiteXml\w*|scanForTestClasses|srcDirs?)\b",
        )
    });
    static ABOUT_TESTS: LazyLock<Regex> = LazyLock::new(|| regex(r"\btest|Test"));
    static OTHER: LazyLock<Regex> =
        LazyLock::new(|| regex(r"(?i)dependencies|configurations|jacoco|testLogging|pitest"));
    let (mut blocks, mut parts) = (Vec::<(&str, bool)>::new(), Vec::new());
    let mut continues = false;
    for line in text
        .lines()
        .map(str::trim)
        .filter(|it| !it.starts_with("//"))
    {
        let context = String::from_iter(blocks.iter().map(|(line, _)| *line)) + " " + line;
        let chooses =
            CHOOSES.is_match(line) && ABOUT_TESTS.is_match(&context) && !OTHER.is_match(&context);
        let chooses = chooses || continues || blocks.iter().any(|(_, chooses)| *chooses);
        if chooses && !line.is_empty() && line != "}" {
            parts.push(line.to_owned());
        }
        continues = chooses && line.ends_with([',', '(', '[']);
        for brace in line.matches(['{', '}']) {
            match brace {
                "{" => blocks.push((line, chooses)),
                _ => _ = blocks.pop(),
            }
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(name: &str, text: &str, edits: &[(&str, &str, bool)]) {
        for (from, to, matters) in edits {
            assert!(text.contains(from));
            let edited = choice_of_tests(name, &text.replace(from, to));
            assert_eq!(edited != choice_of_tests(name, text), *matters, "{to}");
        }
    }

    #[test]
    fn only_surefires_choice_of_tests_matters_in_a_pom() {
        let pom = "<properties><slow>db</slow></properties><plugins>
            <plugin><artifactId>maven-jar-plugin</artifactId><excludes>a.txt</excludes></plugin>
            <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.1</version>
              <configuration><excludedGroups>${slow}</excludedGroups></configuration></plugin></plugins>";
        let edits = [
            ("a.txt", "b.txt", false),
            ("3.1", "3.2", false),
            ("${slow}", "\n ${slow} <!-- why -->", false),
            (">db<", ">db,net<", true),
            (
                "<configuration>",
                "<configuration><excludes><exclude>A</exclude></excludes>",
                true,
            ),
            (
                "<properties>",
                "<properties><skipTests>true</skipTests>",
                true,
            ),
        ];
        check("pom.xml", pom, &edits);
    }

    #[test]
    fn only_the_filters_of_test_tasks_matter_in_a_gradle_script() {
        let script = "dependencies {\n testImplementation('a:b:1') {\n exclude group: 'c'\n }\n}
            jar {\n exclude 'x'\n}\ntasks.named('test') {\n maxHeapSize = '1g'\n excludeTags('db',\n 'net')\n}";
        let edits = [
            ("'c'", "'d'", false),
            ("'x'", "'y'", false),
            ("1g", "2g", false),
            ("'net'", "'disk'", true),
            (
                "maxHeapSize = '1g'",
                "filter { excludeTestsMatching '*A' }",
                true,
            ),
            ("jar {", "test.enabled = false\njar {", true),
        ];
        check("build.gradle", script, &edits);
    }
}
