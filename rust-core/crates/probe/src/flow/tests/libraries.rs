//! Calls of libraries, whose behaviour is guessed from their names.

use super::Sink::*;
use super::syntax::*;
use super::{analyse, reaches, variant_reaches};

const ADD: &str = "java/util/List.add(Ljava/lang/Object;)Z";

fn text_of(object: i32) -> Ops {
    invoke(
        "java/lang/Object.toString()Ljava/lang/String;",
        &[int(object)],
        99,
    )
}

#[test]
fn a_result_depends_on_the_arguments() {
    let text = library(
        "java/lang/String.valueOf(I)Ljava/lang/String;",
        &[infected(1, 5)],
        99,
    );
    reaches(
        &analyse(&[check(text)]),
        1,
        &[(Assertion, 0.88), (Argument, 1.0)],
    );
}

#[test]
fn a_container_holds_what_is_added_to_it() {
    let size = invoke("java/util/List.size()I", &[int(7)], 1);
    let first = invoke(
        "java/util/List.get(I)Ljava/lang/Object;",
        &[int(7), int(0)],
        5,
    );
    for (read, probability) in [
        (text_of(7), 0.88),
        (size, 0.55),
        (first, 0.55),
        (text_of(8), 0.0),
    ] {
        let added = deletable(2, discard(invoke(ADD, &[int(7), infected(1, 5)], 1)));
        let flow = analyse(&[added, check(read)]);
        reaches(&flow, 1, &[(Assertion, probability), (Store, 1.0)]);
        reaches(&flow, 2, &[(Assertion, probability)]);
    }
}

#[test]
fn an_untaken_arm_would_change_a_container() {
    let added = when(
        infected(1, 0),
        &[discard(invoke(ADD, &[int(7), int(5)], 1))],
    );
    reaches(
        &analyse(&[added, check(text_of(7))]),
        1,
        &[(AssertionByControl, 0.8 * 0.88)],
    );
}

#[test]
fn a_write_goes_through_two_wrappers_to_the_stream_behind_them() {
    let wrap = |inner, identity| {
        new(
            "java/io/PrintWriter.<init>(Ljava/io/Writer;)V",
            inner,
            identity,
        )
    };
    for (wrappers, probability) in [(2, 0.88), (3, 0.0)] {
        let writer = (8..8 + wrappers).fold(int(7), wrap);
        let write = invoke("java/io/Writer.write(I)V", &[writer, infected(1, 5)], 0);
        reaches(
            &analyse(&[write, check(text_of(7))]),
            1,
            &[(Assertion, probability)],
        );
    }
}

#[test]
fn an_array_depends_on_what_a_library_fills_it_with() {
    let fill = library("java/util/Arrays.fill([II)V", &[int(7), infected(1, 0)], 0);
    reaches(
        &analyse(&[fill, check(element(int(7), int(0)))]),
        1,
        &[(Assertion, 0.88)],
    );
}

#[test]
fn a_clone_has_the_elements_of_its_original() {
    let clone = invoke("[I.clone()Ljava/lang/Object;", &[int(7)], 8);
    let flow = analyse(&[
        set_element(int(7), int(0), infected(1, 0)),
        check(element(clone, int(0))),
    ]);
    reaches(&flow, 1, &[(Assertion, 1.0)]);
}

#[test]
fn values_pass_into_a_callback_and_out_of_it() {
    let map = library(
        "p/Lists.map(Ljava/util/List;)Ljava/util/List;",
        &[infected(1, 7)],
        8,
    );
    let flow = analyse(&[check(calling_back(
        map,
        &[3],
        &[set_global(get(0)), ret(infected(2, 4))],
    ))]);
    reaches(&flow, 1, &[(Store, 0.55)]);
    reaches(&flow, 2, &[(Assertion, 0.88)]);
}

#[test]
fn a_library_may_refuse_its_argument() {
    let takes_object =
        |name: &str, object| library(&format!("p/B.{name}(Ljava/lang/Object;)V"), &[object], 0);
    let flow = analyse(&[
        takes_object("requireNonNull", nullable(1, 7)),
        takes_object("log", nullable(2, 7)),
        library("p/B.checkArgument(Z)V", &[infected(3, 1)], 0),
        library("java/lang/Thread.sleep(I)V", &[literal(4, 2)], 0),
        discard(invoke(
            "java/lang/String.charAt(I)C",
            &[int(7), literal(5, 2)],
            65,
        )),
    ]);
    reaches(&flow, 1, &[(NullDereference, 1.0)]);
    reaches(&flow, 2, &[(NullArgument, 1.0), (Failure, 0.4)]);
    reaches(&flow, 3, &[(Throw, 1.0)]);
    variant_reaches(&flow, (4, 0), &[(Argument, 1.0), (Failure, 0.0)]);
    variant_reaches(&flow, (4, 1), &[(NegativeArgument, 1.0), (Failure, 0.4)]);
    variant_reaches(&flow, (5, 1), &[(Throw, 1.0)]);
}

#[test]
fn a_capacity_does_not_show_in_the_container() {
    let list = new("java/util/ArrayList.<init>(I)V", infected(1, 16), 7);
    reaches(
        &analyse(&[check(list)]),
        1,
        &[(Assertion, 0.0), (Index, 1.0)],
    );
}

#[test]
fn an_assertion_that_passes_for_nearly_any_value_is_no_sink() {
    let differs = library(
        "org/junit/Assert.assertNotEquals(II)V",
        &[int(1), infected(1, 5)],
        0,
    );
    reaches(&analyse(&[differs]), 1, &[(Assertion, 0.0)]);
}
