//! Probes one test suite. Where its tests fail, or escape the probes, for a reason that may be ours,
//! they are run again in a way that is closer to the build's.

use crate::jvm::{Pass, ProbedJvm};
use std::collections::BTreeSet;
use witness_base::error::Result;
use witness_base::logging::{bullets, count};
use witness_jvm::test_jvm::Allowances;

/// Probed frames are a few times their usual size, and more where the JIT has inlined hooks.
const STACK_DOUBLINGS: u32 = 4;

/// `mutated` names the classes that have mutants. Unless `lenient`, a class that fails for good ends
/// the run, so the others are not tried again.
pub(crate) fn probe(
    jvm: &mut ProbedJvm,
    classes: &[String],
    mutated: &BTreeSet<&str>,
    lenient: bool,
    next_scope: &mut u32,
) -> Result<Pass> {
    let mut pass = jvm.run(classes, next_scope)?;
    let overflowed = |(_, why): &(String, String)| why.contains("StackOverflowError");
    let missed = |pass: &Pass| {
        (pass.missed.iter())
            .filter(|class| mutated.contains(class.as_str()))
            .count()
    };
    let wanted = Allowances {
        stack_doublings: STACK_DOUBLINGS * u32::from(pass.log.failed().iter().any(overflowed)),
        copy_first: missed(&pass) > 0,
    };
    if wanted != Allowances::default() {
        jvm.launch.allowances = wanted;
        let again = jvm.run(classes, next_scope)?;
        let faults = |pass: &Pass| (pass.log.failed().len(), missed(pass));
        let helps = faults(&again) < faults(&pass);
        pass = keep_one(pass, again, helps);
        if !helps {
            jvm.launch.allowances = Allowances::default();
        }
    }
    retry_alone(jvm, &mut pass, lenient, next_scope)?;
    // TestNG's groups and suite-wide set-up reach across classes, but only within one request.
    let mut entries = jvm.launch.project.test_classpath.iter();
    let is_testng = |name: &std::ffi::OsStr| name.to_string_lossy().starts_with("testng");
    if !pass.log.failed().is_empty()
        && classes.len() > 1
        && entries.any(|entry| entry.file_name().is_some_and(is_testng))
    {
        let together = jvm.run(&[classes.join(",")], next_scope)?;
        let helps = together.log.failed().is_empty();
        pass = keep_one(pass, together, helps);
    }
    pass.missed.retain(|class| mutated.contains(class.as_str()));
    Ok(pass)
}

fn keep_one(first: Pass, second: Pass, keeps_second: bool) -> Pass {
    let (mut kept, dropped) = if keeps_second {
        (second, first)
    } else {
        (first, second)
    };
    kept.log.disown(&dropped.log);
    kept
}

/// Runs each failed class again in a JVM of its own, since some builds give it one, or run classes
/// in another order.
fn retry_alone(
    jvm: &ProbedJvm,
    pass: &mut Pass,
    lenient: bool,
    next_scope: &mut u32,
) -> Result<()> {
    let mut recovered = Vec::new();
    for class in &pass.failed {
        let again = jvm.run(std::slice::from_ref(class), next_scope)?;
        if again.failed.is_empty() {
            pass.log.replace(class, again.log);
            recovered.push(class.to_string());
            continue;
        }
        pass.log.disown(&again.log);
        if !lenient {
            break;
        }
    }
    if !recovered.is_empty() {
        log::info!(
            "{} failed after others, and passed in a JVM of its own:{}",
            count(recovered.len(), "test class"),
            bullets(recovered)
        );
    }
    Ok(())
}
