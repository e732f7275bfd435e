//! The flags that we add to a test JVM. Each gives way to whatever the build says on its subject.

use super::given::Given;

const TUNING: [&str; 9] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    // Probes push some methods past the size that the JIT takes by default.
    "-XX:-DontCompileHugeMethods",
    // Hooks would use up the JIT's limit on what it inlines into one method.
    "-XX:-ClipInlining",
    // A killed JVM would leave its file of counters behind, and a full disk crashes a JVM that has one.
    "-XX:-UsePerfData",
    // Most of a short-lived JVM's heap is touched once, and small pages make that slow.
    "-XX:+UseTransparentHugePages",
    // A crash report lists the JVM's arguments and environment, which may be secret.
    "-XX:+SuppressFatalErrorMessage",
    "-XX:+UseSerialGC",
    // With this size, new objects stay in the processor's cache.
    "-Xmn16m",
    // With this size, loading classes starts no collection.
    "-XX:MetaspaceSize=256m",
];

/// A smaller heap would be left with too little room for old objects by our size for new ones.
const ROOMY_HEAP: u64 = 64 << 20;
const DEFAULT_STACK: u64 = if cfg!(target_arch = "x86_64") { 1 } else { 2 } << 20;
/// A JVM does not start with a larger stack than this.
const MAX_STACK: u64 = 1 << 30;

pub(super) fn flags(given: &Given) -> impl Iterator<Item = &'static str> {
    let is_free = |ours: &&str| !given.all().any(|theirs| rules_out(theirs, ours));
    TUNING.into_iter().filter(is_free)
}

fn rules_out(theirs: &str, ours: &str) -> bool {
    let (name, value) = setting(theirs);
    let is_collector = name.starts_with("Use") && name.ends_with("GC") || name == "AggressiveHeap";
    match setting(ours).0 {
        same if same == name => true,
        "UseTransparentHugePages" => name.contains("LargePage"),
        "SuppressFatalErrorMessage" => name.starts_with("ErrorFile") || name == "OnError",
        "UseSerialGC" => is_collector,
        "MetaspaceSize" => is_collector || name == "MaxMetaspaceSize",
        "NewSize" => match name {
            "MaxHeapSize" | "InitialHeapSize" => bytes(value).is_none_or(|it| it < ROOMY_HEAP),
            "MaxNewSize" | "NewRatio" | "OldSize" => true,
            _ => is_collector || name.starts_with("MaxRAM"),
        },
        _ => false,
    }
}

/// The flag for a stack that is the build's own, doubled so many times.
pub(super) fn larger_stack(given: &Given, doublings: u32) -> String {
    let size = |argument: &String| match setting(argument) {
        ("ss", value) => bytes(value),
        ("ThreadStackSize", kilobytes) => bytes(kilobytes)?.checked_mul(1 << 10),
        _ => None,
    };
    // The launcher sizes the main thread from the command line alone, and the JVM sizes the others.
    let main = given.command_line.iter().filter_map(size).next_back();
    let others = given.all().filter_map(size).last();
    let [main, others] = [main, others].map(|it| it.filter(|it| *it > 0).unwrap_or(DEFAULT_STACK));
    let doubled = main
        .max(others)
        .saturating_mul(2u64.saturating_pow(doublings));
    format!("-Xss{}k", doubled.min(MAX_STACK) >> 10)
}

/// The name and the value of a flag. A short form for the heap gets the name of its long form.
fn setting(argument: &str) -> (&str, &str) {
    if let Some(flag) = argument.strip_prefix("-XX:") {
        let flag = flag.trim_start_matches(['+', '-']);
        return flag.split_once('=').unwrap_or((flag, ""));
    }
    match argument.split_at_checked(4) {
        Some(("-Xmx", value)) => ("MaxHeapSize", value),
        Some(("-Xms", value)) => ("InitialHeapSize", value),
        Some(("-Xmn", value)) => ("NewSize", value),
        Some(("-Xss", value)) => ("ss", value),
        _ => ("", ""),
    }
}

fn bytes(size: &str) -> Option<u64> {
    let digits = size.trim_end_matches(char::is_alphabetic);
    let units = ["", "k", "m", "g", "t"].iter();
    let mut units = units.map(|unit| unit.eq_ignore_ascii_case(&size[digits.len()..]));
    let power = units.position(|is_it| is_it)?;
    digits.parse::<u64>().ok()?.checked_mul(1 << (10 * power))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn given(tool_options: &str, command_line: &str) -> Given {
        let list = |text: &str| text.split(' ').map(str::to_owned).collect();
        Given {
            tool_options: list(tool_options),
            command_line: list(command_line),
            overrides: Vec::new(),
        }
    }

    #[test]
    fn a_flag_of_ours_gives_way_to_the_builds() {
        let collector = "-XX:+UseSerialGC -Xmn16m -XX:MetaspaceSize=256m";
        for (theirs, dropped) in [
            ("-ea -Xmx512m -Xms1G -XX:+UseGCOverheadLimit", ""),
            ("-XX:+UseG1GC", collector),
            ("-XX:-UseSerialGC", collector),
            ("-XX:+AggressiveHeap", collector),
            ("-Xmx16m", "-Xmn16m"),
            ("-XX:NewRatio=1", "-Xmn16m"),
            ("-XX:MaxMetaspaceSize=64m", "-XX:MetaspaceSize=256m"),
            ("-XX:+UsePerfData", "-XX:-UsePerfData"),
        ] {
            let kept = Vec::from_iter(flags(&given(theirs, "")));
            let gone = TUNING.into_iter().filter(|flag| !kept.contains(flag));
            assert_eq!(Vec::from_iter(gone).join(" "), dropped, "{theirs}");
        }
    }

    #[test]
    fn no_threads_stack_is_less_than_doubled() {
        let usual = format!("-Xss{}k", DEFAULT_STACK >> 9);
        for (tool_options, command_line, doublings, flag) in [
            ("", "", 1, usual.as_str()),
            ("-Xss256k", "", 1, &usual),
            ("-Xss8m", "", 1, "-Xss16384k"),
            ("-Xss8m", "-Xss1m -XX:ThreadStackSize=300", 2, "-Xss1200k"),
            ("", "-Xss600M", 70, "-Xss1048576k"),
        ] {
            let given = given(tool_options, command_line);
            assert_eq!(larger_stack(&given, doublings), flag);
        }
    }
}
