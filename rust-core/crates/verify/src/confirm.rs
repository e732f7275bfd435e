//! Settles the doubts about a survivor by running its tests as the build would: from a clean start,
//! in one request and in their own order, with the tests that share their state, and with nothing
//! reset in between.

use crate::doubts::Doubts;
use crate::jvm::{Loader, Run};
use crate::pool::lock;
use crate::profile::Isolation;
use crate::worker::Worker;
use std::collections::BTreeSet;
use witness_base::error::Result;
use witness_mutate::Mutant;
use witness_results::matrix::Outcome;

pub(crate) enum Confirmation {
    /// Every test passed, and together they entered these methods.
    Survived(BTreeSet<u32>),
    KilledBy(u32, Outcome),
    /// The tests do not pass in this way even without the mutant, or not every time.
    Unknown,
}

/// The tests of one suite that run in one request, and the ids that select them.
struct Request {
    tests: Vec<u32>,
    selected: Vec<String>,
}

pub(crate) fn confirm(
    worker: &mut Worker,
    mutant: &Mutant,
    doubts: &Doubts,
) -> Result<Confirmation> {
    let requests = requests(worker, doubts);
    let in_initialiser = worker.program.initialiser_sites.contains(&mutant.site);
    let least = match doubts {
        _ if doubts.needs_jvm => Isolation::Jvm,
        _ if doubts.needs_classes || in_initialiser => Isolation::Mutant,
        _ => Isolation::Shared,
    };
    let tests = || requests.iter().flat_map(|request| &request.tests);
    let needed = tests().map(|test| worker.profile(*test, |it| it.isolation(least)));
    let mut isolation = needed.max().unwrap_or(least);
    loop {
        let (at, run) = match run_all(worker, Some(mutant), &requests, isolation)? {
            Ok(methods) => return Ok(Confirmation::Survived(methods)),
            Err(failure) => failure,
        };
        let so_far = &requests[..=at];
        let control_passes = run_all(worker, None, so_far, isolation)?.is_ok();
        if let Some(outcome) = run.outcome
            && control_passes
            && run_all(worker, Some(mutant), so_far, isolation)?.is_err()
        {
            let own = &requests[at].tests;
            let named =
                (own.iter()).find(|test| worker.program.test(**test).id() == run.failed_test);
            let doubted = own.iter().find(|test| doubts.tests.contains(test));
            return Ok(Confirmation::KilledBy(
                *named.or(doubted).unwrap_or(&own[0]),
                outcome,
            ));
        }
        if isolation == Isolation::Jvm {
            return Ok(Confirmation::Unknown);
        }
        isolation = Isolation::Jvm;
    }
}

fn requests(worker: &Worker, doubts: &Doubts) -> Vec<Request> {
    let (program, profiles) = (worker.program, lock(worker.profiles));
    let profile = |test: &u32| &profiles.tests[*test as usize];
    let mut tests = doubts.tests.clone();
    tests.extend(program.users_of(&doubts.fields));
    let class = |test: &u32| {
        let place = &program.test(*test).place;
        (place.suite, &place.class_id)
    };
    let coupled = tests
        .iter()
        .filter(|it| program.test(**it).place.is_coupled);
    let companies = tests.iter().flat_map(|test| &profile(test).company);
    let mut whole = BTreeSet::from_iter(coupled.chain(companies).map(class));
    let all = 0..program.tests.len() as u32;
    tests.extend(all.filter(|test| whole.contains(&class(test))));
    // A class cannot run whole if it has a test that fails anyway.
    for test in tests
        .iter()
        .filter(|test| profile(test).set_aside.is_some())
    {
        whole.remove(&class(test));
    }
    whole.retain(|(_, id)| !program.classes_with_failures.contains(*id));
    let mut tests = Vec::from_iter(
        tests
            .into_iter()
            .filter(|it| profile(it).set_aside.is_none()),
    );
    tests.sort_by_key(|test| program.test(*test).place.position);
    let select = |own: &[u32]| match whole.contains(&class(&own[0])) {
        true => program.class_ids(own),
        false => (own
            .iter()
            .flat_map(|it| program.test(*it).unique_ids.clone()))
        .collect(),
    };
    let request = |own: &[u32]| Request {
        tests: own.to_vec(),
        selected: own
            .chunk_by(|a, b| class(a) == class(b))
            .flat_map(select)
            .collect(),
    };
    tests
        .chunk_by(|a, b| class(a).0 == class(b).0)
        .map(request)
        .collect()
}

/// Gives the methods that the requests entered, or else the index and the run of the first that did
/// not pass.
fn run_all(
    worker: &mut Worker,
    mutant: Option<&Mutant>,
    requests: &[Request],
    isolation: Isolation,
) -> Result<std::result::Result<BTreeSet<u32>, (usize, Run)>> {
    let loader = match isolation {
        Isolation::Shared | Isolation::Jvm => Loader::System,
        Isolation::Mutant | Isolation::Run => Loader::Mutant,
    };
    let start_anew = |worker: &mut Worker| match isolation {
        Isolation::Jvm => worker.jvm.new_jvm(),
        _ => worker.jvm.new_loader(),
    };
    start_anew(worker);
    let mut result = Ok(BTreeSet::new());
    for (at, request) in requests.iter().enumerate() {
        let command = worker.command(mutant, &request.tests, &request.selected, loader);
        let run = worker.jvm.run(&command)?;
        match &mut result {
            Ok(methods) if run.passed() => methods.extend(run.methods),
            _ => {
                result = Err((at, run));
                break;
            }
        }
    }
    // What was set up under a mutant must not serve another.
    if mutant.is_some() {
        start_anew(worker);
    }
    Ok(result)
}
