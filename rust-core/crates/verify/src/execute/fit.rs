//! How the workers' JVMs are fitted to the tests at hand: their compiler, and their copy.

use std::path::PathBuf;
use std::sync::Arc;
use witness_jvm::project::Project;
use witness_jvm::test_jvm::Launch;
use witness_mutate::ReducedCopy;
use witness_probe::Analysis;

const QUICK_COMPILER_ONLY: &str = "-XX:TieredStopAtLevel=1";

#[derive(Clone, Default)]
pub struct Fit {
    /// Whether they have the optimising compiler.
    pub optimised: bool,
    /// It takes the place of the whole copy.
    pub narrow: Option<Arc<ReducedCopy>>,
}

impl Fit {
    /// Whether a copy with so many sites repays its compile and new JVMs over so many steps.
    pub fn gains_by_narrowing(&self, analysis: &Analysis, sites: usize, steps: u64) -> bool {
        let all = u64::from(analysis.mutation.sites);
        self.optimised && 2 * sites as u64 <= all && steps > 1_000_000_000 + 500_000 * all
    }

    pub fn has_site(&self, site: u32) -> bool {
        (self.narrow.as_ref()).is_none_or(|copy| copy.sites.contains(&site))
    }

    pub fn jar(&self, project: &Project) -> PathBuf {
        (self.narrow.as_ref()).map_or_else(|| project.instrumented_jar(), |copy| copy.jar.clone())
    }

    pub fn launch<'a>(&self, name: &str, analysis: &Analysis, project: &'a Project) -> Launch<'a> {
        let narrow = self.narrow.as_ref();
        let whole = analysis.mutation.table.methods.len();
        let methods = narrow.map_or(whole, |copy| copy.methods.len());
        let mut arguments = vec![format!("-Dwitness.methods={methods}")];
        let sites = narrow.and_then(|copy| copy.checked.keys().max());
        arguments.extend(sites.map(|last| format!("-Dwitness.sites={}", last + 1)));
        // A mutant that fills the heap should not take minutes over it.
        let megabytes = (analysis.probed.heap_bytes >> 19).max(512);
        arguments.extend((megabytes <= 2048).then(|| format!("-Xmx{megabytes}m")));
        arguments.extend((!self.optimised).then(|| QUICK_COMPILER_ONLY.to_owned()));
        Launch {
            project,
            jar: self.jar(project),
            name: name.to_owned(),
            arguments,
        }
    }

    /// Takes the numbers of methods as a JVM lists them, and gives those of the analysis.
    pub fn methods(&self, numbers: &str) -> Vec<u32> {
        let known = |method: u32| match &self.narrow {
            Some(copy) => *copy.methods.get(method as usize)?,
            None => Some(method),
        };
        listed(numbers).filter_map(known).collect()
    }

    /// Takes sites as a JVM lists them, and gives each with the variant that it checks.
    pub fn checked(&self, sites: &str) -> Vec<(u32, u8)> {
        let checked = |site| Some((site, *self.narrow.as_ref()?.checked.get(&site)?));
        listed(sites).filter_map(checked).collect()
    }
}

fn listed(numbers: &str) -> impl Iterator<Item = u32> {
    numbers.split(' ').filter_map(|number| number.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_narrow_copy_reports_is_put_in_the_terms_of_the_analysis() {
        let fit = Fit {
            optimised: true,
            narrow: Some(Arc::new(ReducedCopy {
                jar: "narrow.jar".into(),
                sites: [5, 8].into(),
                checked: [(8, 4)].into_iter().collect(),
                methods: vec![Some(0), None, Some(3)],
            })),
        };
        assert_eq!(fit.methods("0 1 2 "), [0, 3]);
        assert_eq!(Fit::default().methods("0 1 2 "), [0, 1, 2]);
        assert_eq!(fit.checked("8 "), [(8, 4)]);
        assert_eq!([5, 6].map(|site| fit.has_site(site)), [true, false]);
    }
}
