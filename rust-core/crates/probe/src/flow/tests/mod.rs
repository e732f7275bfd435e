//! Tests of the flow analysis that need no JVM. Each writes a small program in the language of
//! `syntax`, and states how surely an infection in it reaches a sink.
//!
//! The probabilities are spelled out rather than taken from `weights`, because stored models depend
//! on them. A test that fails after a change to the analysis means that a feature changed meaning.

mod concrete;
mod control;
mod data;
mod drift;
mod libraries;
mod program;
mod scopes;
mod syntax;

use super::{Flow, Sink};
use program::Program;
use syntax::Ops;
use witness_mutate::Mutant;

/// Analyses a program that has one test, with this body.
fn analyse(test: &[Ops]) -> Flow {
    Program::default().test(test).analyse()
}

fn mutant(site: u32, variant: u8) -> Mutant {
    Mutant {
        site,
        variant,
        ..Mutant::example()
    }
}

/// Asserts that variant 0 of the site is infected, and reaches each sink with that probability.
#[track_caller]
fn reaches(flow: &Flow, site: u32, sinks: &[(Sink, f32)]) {
    variant_reaches(flow, (site, 0), sinks);
}

#[track_caller]
fn variant_reaches(flow: &Flow, (site, variant): (u32, u8), sinks: &[(Sink, f32)]) {
    let (_, strengths) = flow.of(&mutant(site, variant))[0];
    for (sink, probability) in sinks {
        let expected = (255.0 * probability.sqrt()).ceil() as u8;
        assert_eq!(strengths[*sink as usize], expected, "{sink:?}");
    }
}
