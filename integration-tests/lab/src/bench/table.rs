//! Formats the rows of the benchmark's table. Each is printed as soon as it is known.

use super::watch::Measurement;

pub(super) const HEADER: &str =
    "| Subject | What | Measured | Against | Ratio | Target |\n|---|---|---|---|---|---|";

/// Returns the median, and leaves the values sorted.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// A median, and its text with the least and the greatest value.
pub(super) struct Figure {
    pub value: f64,
    pub text: String,
}

impl Figure {
    pub(super) fn of(values: impl IntoIterator<Item = f64>, unit: &str) -> Self {
        let mut values = Vec::from_iter(values);
        let value = median(&mut values);
        let digits = [100.0, 10.0, 1.0]
            .iter()
            .filter(|limit| value < **limit)
            .count();
        let spread = match values[..] {
            [least, .., most] => format!(" ({least:.digits$} to {most:.digits$})"),
            _ => String::new(),
        };
        let text = format!("{value:.digits$} {unit}{spread}");
        Self { value, text }
    }

    pub(super) fn seconds(runs: &[Measurement]) -> Self {
        Self::of(runs.iter().map(|run| run.seconds), "s")
    }

    pub(super) fn called(self, name: &str) -> Self {
        Self {
            text: format!("{name}, {}", self.text),
            ..self
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    None,
    /// Our figure may be at most this many times the one that it is compared with.
    AtMost(f64),
    TimesAsFast(Option<f64>),
}

pub(super) fn compare(subject: &str, what: &str, ours: &Figure, theirs: &Figure, target: Target) {
    let ratio = ours.value / theirs.value;
    let verdict = |met: bool| if met { "met" } else { "missed" };
    let (ratio, target) = match target {
        Target::None => (format!("{ratio:.2}"), String::new()),
        Target::AtMost(most) => (
            format!("{ratio:.2}"),
            format!("at most {most}: {}", verdict(ratio <= most)),
        ),
        Target::TimesAsFast(least) => (
            format!("{:.1} times as fast", ratio.recip()),
            least.map_or(String::new(), |least| {
                format!("at least {least}: {}", verdict(ratio.recip() >= least))
            }),
        ),
    };
    println!(
        "| {subject} | {what} | {} | {} | {ratio} | {target} |",
        ours.text, theirs.text
    );
}

/// Prints the medians of each stage of a goal, in the order in which the stages ran.
pub(super) fn stages(subject: &str, goal: &str, runs: &[Measurement]) {
    let middle = |measure: &dyn Fn(&Measurement) -> f64| {
        median(&mut Vec::from_iter(runs.iter().map(measure)))
    };
    let mut told = Vec::new();
    for name in runs[0].stages.iter().map(|stage| &stage.name) {
        let seconds = middle(&|run| run.stage(name).seconds);
        told.push(format!(
            "{name} {seconds:.2} s, {:.0} MB",
            middle(&|run| run.stage(name).megabytes)
        ));
    }
    println!(
        "| {subject} | The stages of {goal}, with the peak so far | {}; Maven's own work {:.2} s | Peaks: our processes {:.0} MB, a test JVM {:.0} MB | | |",
        told.join("; "),
        middle(&|run| run.seconds - run.stage_seconds()),
        middle(&|run| run.own_megabytes),
        middle(&|run| run.test_megabytes)
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_is_the_median_with_the_extremes() {
        assert_eq!(
            Figure::of([30.0, 10.0, 12.0], "s").text,
            "12.0 s (10.0 to 30.0)"
        );
        assert_eq!(Figure::of([1.0, 2.0], "s").value, 1.5);
        assert_eq!(Figure::of([0.25], "s").text, "0.250 s");
    }
}
