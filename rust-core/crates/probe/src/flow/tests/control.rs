//! Control dependences: branches, loops, exceptions and deleted code.

use super::Sink::*;
use super::syntax::*;
use super::{Program, analyse, reaches, variant_reaches};
use crate::flow::control_flow::EXIT;
use witness_mutate::site::boolean;

#[test]
fn what_the_taken_arm_changes_depends_on_the_branch() {
    for (write, read) in [(set(0, int(5)), get(0)), (set_global(int(5)), global())] {
        let flow = analyse(&[when(infected(1, 1), &[write]), check(read)]);
        reaches(
            &flow,
            1,
            &[(Assertion, 0.0), (AssertionByControl, 0.8), (Branch, 1.0)],
        );
    }
}

#[test]
fn what_the_untaken_arm_would_change_depends_on_the_branch() {
    let in_callee = discard(call(&[int(4)], &[set_global(plus(get(0), int(1)))]));
    for (write, read) in [(set(0, int(5)), get(0)), (in_callee, global())] {
        let flow = analyse(&[
            set_global(int(3)),
            when(infected(1, 0), &[write]),
            check(read),
        ]);
        reaches(&flow, 1, &[(AssertionByControl, 0.8), (UnknownCode, 0.0)]);
    }
}

#[test]
fn a_write_of_the_same_value_depends_on_neither_arm() {
    for taken in [0, 1] {
        let writes = || [set(0, int(5)), set_global(int(5))].concat();
        let flow = analyse(&[
            writes(),
            when(infected(1, taken), &[writes()]),
            check(get(0)),
            check(global()),
        ]);
        reaches(&flow, 1, &[(AssertionByOmission, 0.0)]);
    }
}

#[test]
fn code_after_the_arms_join_does_not_depend_on_the_branch() {
    let flow = analyse(&[
        when(infected(1, 1), &[increment(1)]),
        set(0, int(5)),
        check(get(0)),
    ]);
    reaches(&flow, 1, &[(AssertionByOmission, 0.0), (Branch, 1.0)]);
}

#[test]
fn what_an_unknown_arm_might_change_depends_weakly_on_the_branch() {
    let in_callee = discard(call(&[], &[set_global(int(5))]));
    for (write, read) in [(set(0, int(5)), get(0)), (in_callee, global())] {
        let flow = analyse(&[
            when(infected(1, 0), &[when(unknown(), &[write])]),
            check(read),
        ]);
        reaches(
            &flow,
            1,
            &[
                (AssertionByControl, 0.0),
                (AssertionByOmission, 0.45),
                (UnknownCode, 1.0),
            ],
        );
    }
}

#[test]
fn speculation_gives_up_on_a_long_arm_and_on_deep_calls() {
    let long = |ops: usize| vec![increment(0); ops - 1].concat();
    let deep = |calls| (0..calls).fold(vec![], |body, _| discard(call(&[], &[body])));
    for (arm, unknown) in [
        (long(400), 0.0),
        (long(401), 1.0),
        (deep(3), 0.0),
        (deep(4), 1.0),
    ] {
        reaches(
            &analyse(&[when(infected(1, 0), &[arm])]),
            1,
            &[(UnknownCode, unknown)],
        );
    }
}

#[test]
fn a_chosen_value_depends_on_the_branch_if_the_arms_differ() {
    let flow = analyse(&[
        check(choose(infected(1, 1), int(3), int(4))),
        check(choose(infected(2, 1), int(3), int(3))),
        check(call(
            &[],
            &[when(infected(3, 1), &[ret(int(3))]), ret(int(4))],
        )),
    ]);
    reaches(&flow, 1, &[(Assertion, 1.0), (Exit, 0.0)]);
    reaches(&flow, 2, &[(AssertionByOmission, 0.0)]);
    reaches(&flow, 3, &[(Assertion, 1.0), (Exit, 1.0)]);
}

#[test]
fn an_untaken_arm_that_would_throw_fails_the_test() {
    let flow = analyse(&[
        set(0, new_array(7, int(2))),
        when(infected(1, 0), &[throw()]),
        when(infected(2, 0), &[discard(element(get(0), int(2)))]),
        when(infected(3, 0), &[discard(element(get(0), int(1)))]),
        when(infected(4, 0), &[discard(field(int(0)))]),
        when(infected(5, 0), &[when(unknown(), &[throw()])]),
    ]);
    reaches(&flow, 1, &[(Throw, 1.0), (Failure, 0.95)]);
    reaches(&flow, 2, &[(Throw, 1.0)]);
    reaches(&flow, 3, &[(Failure, 0.0)]);
    reaches(&flow, 4, &[(NullDereference, 1.0)]);
    reaches(&flow, 5, &[(Throw, 0.0), (PossibleThrow, 1.0)]);
}

#[test]
fn the_decision_to_throw_matters_however_the_test_expects_the_exception() {
    let throws = || discard(call(&[], &[when(infected(1, 1), &[throw()])]));
    let assert_throws = library("org/junit/Assert.assertThrows()V", &[], 0);
    for test in [
        throws(),
        try_catch(&[throws()], &[]),
        calling_back(assert_throws, &[], &[throws()]),
    ] {
        reaches(
            &analyse(&[test]),
            1,
            &[(ExpectedException, 1.0), (Failure, 0.9)],
        );
    }
}

#[test]
fn what_a_handler_returns_depends_on_the_decision_to_throw() {
    let body = try_catch(&[when(infected(1, 1), &[throw()])], &[ret(int(5))]);
    let flow = analyse(&[check(call(&[], &[body]))]);
    reaches(
        &flow,
        1,
        &[(AssertionByControl, 0.8), (ExpectedException, 0.0)],
    );
}

#[test]
fn a_counter_depends_on_the_bound_of_its_loop() {
    let counts = repeat_while(less(get(0), infected(1, 3)), &[increment(0)]);
    reaches(
        &analyse(&[counts, check(get(0))]),
        1,
        &[(AssertionByControl, 0.55 * 0.8)],
    );
}

#[test]
fn a_loop_remembers_the_decisions_of_its_earlier_turns() {
    let condition = choose(less(get(0), int(1)), infected(1, 1), infected(2, 0));
    let flow = analyse(&[repeat_while(condition, &[increment(0)]), check(get(0))]);
    reaches(&flow, 1, &[(AssertionByControl, 0.8)]);
}

#[test]
fn another_turn_of_an_unknown_loop_may_not_end() {
    let flow = analyse(&[repeat_while(
        infected(1, 0),
        &[when(unknown(), &[increment(0)])],
    )]);
    reaches(&flow, 1, &[(Loop, 1.0), (Failure, 0.1)]);
}

#[test]
fn a_deleted_statement_matters_only_if_it_changes_something() {
    let flow = analyse(&[
        deletable(1, set_global(int(5))),
        deletable(2, set_global(int(5))),
        check(global()),
    ]);
    reaches(&flow, 1, &[(Store, 1.0)]);
    reaches(&flow, 2, &[(Store, 0.0), (AssertionByOmission, 0.0)]);
    let flow = analyse(&[deletable(1, set_global(int(5))), check(global())]);
    reaches(&flow, 1, &[(Assertion, 1.0), (Branch, 0.0)]);
}

#[test]
fn the_effects_of_an_operand_depend_on_the_variant_that_leaves_it_out() {
    let operand = call(&[], &[set_global(int(5)), ret(int(1))]);
    let test = |read| {
        analyse(&[
            discard(and_right(1, operand.clone())),
            set_field(int(7), int(5)),
            check(read),
        ])
    };
    variant_reaches(&test(global()), (1, boolean::LEFT), &[(Assertion, 1.0)]);
    variant_reaches(
        &test(field(int(7))),
        (1, boolean::LEFT),
        &[(Assertion, 0.0)],
    );
}

#[test]
fn post_dominators_pass_over_loops_and_ignore_arms_that_throw() {
    // Each statement starts with a constant and its branch, so the branch is operation 1.
    let joins_at_its_end = |statement: Ops| {
        let end = statement.len() as u32;
        let code = Program::compile(&[statement]);
        let join = code.methods[0].control_flow(&code).post_dominator(1);
        assert!(join == end || join == EXIT, "{join}");
        join == end
    };
    assert!(joins_at_its_end(choose(int(1), increment(0), increment(1))));
    assert!(joins_at_its_end(repeat_while(int(1), &[increment(0)])));
    assert!(joins_at_its_end(when(int(1), &[throw()])));
    assert!(joins_at_its_end(repeat_while(
        int(1),
        &[when(get(0), &[throw()])]
    )));
    assert!(!joins_at_its_end(when(int(1), &[ret(int(1))])));
    assert!(!joins_at_its_end(repeat_while(
        int(1),
        &[when(get(0), &[ret(int(1))])]
    )));
}
