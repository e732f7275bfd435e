//! These tests fail when Java's side of the code file or the flow log drifts from ours.

use crate::flow::callee::{Callee, Probe, RUNTIME, Role};
use crate::flow::code::kind;
use crate::flow::events;
use crate::flow::operation::Constructs;
use crate::tests::{assert_constants, public_methods};
use java_source::JavaSource;

fn role(class: &str, method: &str) -> Role {
    Callee::new(&format!("{RUNTIME}{class}"), method, "(III)I", false, None).role
}

#[test]
fn the_code_file_has_the_same_operations_on_both_sides() {
    let java = JavaSource::of("weave.Operation");
    let kinds = assert_constants!(java, kind: CONSTANT LOAD STORE INCREMENT SHUFFLE RESIZE COMPUTE
        READ WRITE READ_ELEMENT WRITE_ELEMENT CALL JUMP SWITCH RETURN THROW CAUGHT PARAMETER);
    assert_eq!(java.captures(r"static final char (\w+)"), kinds);
    let constructs =
        ["NOTHING", "NEW", "THIS"].map(|name| Constructs::ALL[java.int(name) as usize]);
    assert!(constructs == [Constructs::Nothing, Constructs::New, Constructs::This]);
}

#[test]
fn the_flow_log_has_the_same_events_on_both_sides() {
    let java = JavaSource::of("WitnessFlow");
    assert_constants!(java, events: ENTER FIRST_SITE CAUGHT);
    assert_constants!(JavaSource::of("Recorder"), events: UNKNOWN);
    assert_eq!(java.captures(r"out\.write(\w*)\("), ["Boolean", "Int", ""]);
}

#[test]
fn the_calls_that_log_no_result_are_those_that_the_interpreter_does_not_wait_for() {
    let java = JavaSource::of("weave.Operation");
    let silent = java.captures(r"(?s)boolean silent =(.*?);").concat();
    assert_eq!(silent.matches(".equals(").count(), 4, "{silent}");
    for name in ["WitnessSwitch", "TRACE", "WitnessLogic", "held"] {
        assert!(silent.contains(name), "{name}: {silent}");
    }
    assert!(role("Switch", "keeps") == Role::Switch { answer: true });
    assert!(role("Trace", "step") == Role::Hook);
    assert!(role("Logic", "held") == Role::Switch { answer: false });
}

#[test]
fn each_integer_operator_has_the_variant_number_that_the_runtime_gives_it() {
    for class in ["Arithmetic", "Bits", "Shift"] {
        let java = JavaSource::of(&format!("Witness{class}"));
        for method in public_methods(&java) {
            let Role::Probe(Probe::Arithmetic(operator)) = role(class, &method) else {
                panic!("{class}.{method} is not known as an operator");
            };
            let variant = java.int(&method.to_uppercase()) as usize;
            assert!(operator.family()[variant] == operator, "{class}.{method}");
        }
    }
}

#[test]
fn the_probes_that_are_told_apart_by_name_exist() {
    for method in public_methods(&JavaSource::of("WitnessComparison")) {
        assert!(
            matches!(role("Comparison", &method), Role::Probe(Probe::Compare(_))),
            "{method}"
        );
    }
    let named = [
        (
            "Logic",
            &["held", "same", "different", "andRight", "orRight"][..],
        ),
        ("Value", &["value", "stored"]),
    ];
    for (class, names) in named {
        let methods = public_methods(&JavaSource::of(&format!("Witness{class}")));
        assert!(
            names.iter().all(|name| methods.contains(&name.to_string())),
            "{methods:?}"
        );
    }
}
