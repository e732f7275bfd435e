//! Times whole Maven commands side by side, on projects that are already compiled.

use crate::jdk;
use crate::subject::{PLUGIN, Subject};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use witness_core::error::{Error, FileContext, Result};
use witness_core::files;

pub const PARTS: [&str; 4] = ["predict", "prioritize", "verify", "since"];
const REPEATS: usize = 3;
const PIT: &str = "<plugin><groupId>org.pitest</groupId><artifactId>pitest-maven</artifactId><version>1.30.2</version><dependencies><dependency><groupId>org.pitest</groupId><artifactId>pitest-junit5-plugin</artifactId><version>1.2.3</version></dependency></dependencies></plugin>";
/// For each subject, a one-line edit that keeps its behaviour: the file, the old text and the new.
const EDITS: [(&str, &str, &str, &str); 2] = [
    (
        "commons-cli",
        "src/main/java/org/apache/commons/cli/Option.java",
        "return argCount > 0 || argCount == UNLIMITED_VALUES;",
        "return argCount >= 1 || argCount == UNLIMITED_VALUES;",
    ),
    (
        "commons-csv",
        "src/main/java/org/apache/commons/csv/CSVRecord.java",
        "return 0 <= index && index < values.length;",
        "return index >= 0 && index < values.length;",
    ),
];

#[derive(Default)]
struct Sample {
    seconds: Vec<f64>,
    /// The most resident megabytes of Maven's JVM, which holds WITNESS, and of any forked JVM.
    megabytes: [u64; 2],
    output: String,
}

struct Bench {
    name: String,
    folder: PathBuf,
}

pub fn run(subjects: &[&Subject], parts: &[String]) -> Result<()> {
    let wanted = |part: &str| parts.iter().any(|name| name == part);
    println!(
        "| Subject | Command | Median seconds (least to most) | Against | Peak MB: Maven, forked JVM |\n|---|---|---|---|---|"
    );
    for subject in subjects.iter().filter(|_| !parts.is_empty()) {
        let bench = Bench {
            name: subject.name.clone(),
            folder: subject.prepare()?,
        };
        let [predict, prioritize, verify] =
            ["predict", "prioritize", "verify"].map(|goal| format!("{PLUGIN}:{goal}"));
        let commands = [
            ("predict", vec![&*predict]),
            ("prioritize", vec![&prioritize, "test"]),
        ];
        let commands: Vec<_> = commands
            .into_iter()
            .filter(|(part, _)| wanted(part))
            .collect();
        if !commands.is_empty() {
            // Fetches and compiles, and stores the matrix.
            bench.maven(&[&predict], &mut Sample::default())?;
            bench.against_tests(&commands, || Ok(()))?;
        }
        if wanted("since") {
            bench.one_line_edit(&verify)?;
        }
        if wanted("verify") {
            bench.against_pit(&verify)?;
        }
    }
    Ok(())
}

impl Bench {
    /// Takes turns with `mvn test`, so that a slow spell of the machine hits both.
    fn against_tests(
        &self,
        commands: &[(&str, Vec<&str>)],
        before_each: impl Fn() -> Result<()>,
    ) -> Result<()> {
        let mut tests = Sample::default();
        let mut ours: Vec<Sample> = commands.iter().map(|_| Sample::default()).collect();
        for _ in 0..REPEATS {
            before_each()?;
            self.maven(&["test"], &mut tests)?;
            for ((_, arguments), sample) in commands.iter().zip(&mut ours) {
                before_each()?;
                self.maven(arguments, sample)?;
            }
        }
        let floor = self.print("mvn test", &mut tests, |_| String::new());
        for ((name, _), sample) in commands.iter().zip(&mut ours) {
            self.print(name, sample, |seconds| {
                format!("{:.2} times mvn test", seconds / floor)
            });
        }
        Ok(())
    }

    /// Each command meets the edit afresh, so each compiles it.
    fn one_line_edit(&self, verify: &str) -> Result<()> {
        let Some((_, file, old, new)) = EDITS.iter().find(|edit| self.name.starts_with(edit.0))
        else {
            return Ok(());
        };
        let path = self.folder.join(file);
        let original = std::fs::read_to_string(&path).reading(&path)?;
        if !original.contains(old) {
            return Err(Error(format!("{} has no line '{old}'.", path.display())));
        }
        for arguments in [
            &["init", "-q"][..],
            &["add", "src"],
            &[
                "-c",
                "user.name=bench",
                "-c",
                "user.email=bench@example.org",
                "commit",
                "-q",
                "--allow-empty",
                "-m",
                "Base",
            ],
        ] {
            jdk::run(
                Command::new("git")
                    .args(arguments)
                    .current_dir(&self.folder),
            )?;
        }
        let outcome = self.against_tests(
            &[(
                "verify since a one-line edit",
                vec![
                    verify,
                    "-Dwitness.since=HEAD",
                    "-Dwitness.historyDirectory=target/no-history",
                ],
            )],
            || {
                let _ = std::fs::remove_dir_all(self.folder.join("target/no-history"));
                files::write(&path, original.replace(old, new).as_bytes())
            },
        );
        files::write(&path, original.as_bytes())?;
        let _ = std::fs::remove_dir_all(self.folder.join(".git"));
        outcome.and_then(|()| self.maven(&["test-compile"], &mut Sample::default()))
    }

    /// One run each, since PIT takes minutes.
    fn against_pit(&self, verify: &str) -> Result<()> {
        let pom = self.folder.join("pom.xml");
        let profile = format!(
            "<profiles><profile><id>pit</id><build><plugins>{PIT}</plugins></build></profile>"
        );
        let text = std::fs::read_to_string(&pom).reading(&pom)?;
        let text = if text.contains("<profiles>") {
            text.replacen("<profiles>", &profile, 1)
        } else {
            text.replace("</project>", &(profile + "</profiles></project>"))
        };
        files::write(&self.folder.join("pit.xml"), text.as_bytes())?;
        let pit_goal = [
            "-f",
            "pit.xml",
            "-Ppit",
            "test-compile",
            "org.pitest:pitest-maven:mutationCoverage",
            "-Dthreads=2",
            "-DtargetTests=org.apache.commons.*",
        ];
        self.maven(
            &[&pit_goal[..], &["-DskipPitest"]].concat(),
            &mut Sample::default(),
        )?;

        let (mut pit, mut ours) = (Sample::default(), Sample::default());
        let _ = std::fs::remove_dir_all(self.folder.join(".witness"));
        self.maven(&[verify, "-Dwitness.threads=2"], &mut ours)?;
        self.maven(&pit_goal, &mut pit)?;
        let word_before = |text: &str, marker: &str| {
            text.rsplit_once(marker)
                .and_then(|(before, _)| before.rsplit(' ').next())
                .unwrap_or("?")
                .to_owned()
        };
        let theirs = self.print(
            &format!(
                "PIT, {} mutants",
                word_before(&pit.output, " mutations Killed")
            ),
            &mut pit,
            |_| String::new(),
        );
        self.print(
            &format!(
                "verify, {} mutants",
                word_before(&ours.output, " mutants: ")
            ),
            &mut ours,
            |seconds| format!("{:.1} times as fast as PIT", theirs / seconds),
        );
        Ok(())
    }

    fn print(&self, command: &str, sample: &mut Sample, against: impl Fn(f64) -> String) -> f64 {
        let seconds = median(&mut sample.seconds);
        let (least, most, [maven, forked]) = (
            sample.seconds[0],
            sample.seconds[sample.seconds.len() - 1],
            sample.megabytes,
        );
        let spread = if sample.seconds.len() > 1 {
            format!(" ({least:.1} to {most:.1})")
        } else {
            String::new()
        };
        println!(
            "| {} | {command} | {seconds:.1}{spread} | {} | {maven}, {forked} |",
            self.name,
            against(seconds)
        );
        seconds
    }

    fn maven(&self, arguments: &[&str], sample: &mut Sample) -> Result<()> {
        let log = self.folder.with_extension("bench.log");
        let file = std::fs::File::create(&log).writing(&log)?;
        let started = Instant::now();
        let mut command = Command::new("mvn");
        command
            .arg("-B")
            .args(arguments)
            .current_dir(&self.folder)
            .env_remove("MAVEN_OPTS")
            .stdin(Stdio::null());
        let mut child = command
            .stderr(file.try_clone().writing(&log)?)
            .stdout(file)
            .spawn()
            .reading(Path::new("mvn"))?;
        let maven = child.id();
        let waiter = std::thread::spawn(move || (child.wait(), started.elapsed()));
        while !waiter.is_finished() {
            for (process, megabytes) in peaks(maven) {
                let peak = &mut sample.megabytes[usize::from(process != maven)];
                *peak = megabytes.max(*peak);
            }
            std::thread::sleep(Duration::from_millis(200));
        }
        let (status, elapsed) = waiter.join().expect("waiting does not panic");
        let status = status.reading(&log)?;
        sample.seconds.push(elapsed.as_secs_f64());
        sample.output = String::from_utf8_lossy(&std::fs::read(&log).reading(&log)?).into_owned();
        if status.success() {
            Ok(())
        } else {
            Err(Error(format!(
                "mvn {arguments:?} failed. See {}.",
                log.display()
            )))
        }
    }
}

/// The peak resident megabytes of a process and of each descendant. Empty without Linux's `/proc`.
fn peaks(root: u32) -> Vec<(u32, u64)> {
    let read = |process: u32| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        let field = |name: &str| {
            status.lines().find_map(|line| {
                line.strip_prefix(name)?
                    .split_whitespace()
                    .next()?
                    .parse::<u64>()
                    .ok()
            })
        };
        Some((process, (field("PPid:")? as u32, field("VmHWM:")? / 1024)))
    };
    let numbers = std::fs::read_dir("/proc")
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    let all: HashMap<u32, (u32, u64)> = numbers.filter_map(read).collect();
    let is_ours = |process: u32| {
        std::iter::successors(Some(process), |at| all.get(at).map(|entry| entry.0))
            .any(|above| above == root)
    };
    all.iter()
        .filter(|(process, _)| is_ours(**process))
        .map(|(process, (_, megabytes))| (*process, *megabytes))
        .collect()
}

/// Sorts the values.
pub fn median(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
