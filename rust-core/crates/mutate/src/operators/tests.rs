//! Checks that hold for every operator in the registry. `OperatorExamplesTest` in the Java API runs
//! each one's example through javac.

use super::{arithmetic, bitwise, shift, unary};
use crate::schemata::comparison::{CONSTANT, Comparison, FIRST_LITERAL};
use crate::site::{MAX_VARIANTS, boolean};
use crate::syntax::GRAMMAR;
use crate::{Mutators, Operator};
use java_source::JavaSource;

const PAGE: &str = "../../../docs/manual/operators.md";
const TABLE_START: &str = "<!-- `make operators` writes this table from the registry. -->\n";

fn row(operator: Operator) -> String {
    let (name, manual) = (operator.0.name, &operator.0.manual);
    let mutants = manual.mutants.join("`, `");
    let example = format!("`{}` to `{mutants}`", manual.example);
    let cells = [
        &format!("`{name}`"),
        manual.changes,
        &example,
        manual.infected_when,
    ];
    format!(
        "| {} |\n",
        cells.map(|cell| cell.replace('|', "\\|")).join(" | ")
    )
}

#[test]
fn the_manual_has_a_row_for_each_operator() {
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (before, rest) = page.split_once(TABLE_START).unwrap();
    let (_, after) = rest.trim_start().split_once("\n\n").unwrap();
    let heading = "| Name | Changes | Example | Infected when |\n|---|---|---|---|\n";
    let rows: String = Operator::all().map(row).collect();
    let current = format!("{before}{TABLE_START}\n{heading}{rows}\n{after}");
    if std::env::var_os("WITNESS_UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, current).unwrap();
    } else {
        assert!(
            page == current,
            "The manual's table of operators is stale. Run make operators."
        );
    }
}

#[test]
fn each_operator_has_a_name_of_its_own_a_manual_and_real_node_kinds() {
    for operator in Operator::all() {
        let (name, manual, nodes) = (operator.0.name, &operator.0.manual, operator.0.nodes);
        let is_plain = name.chars().all(|c| c.is_ascii_uppercase() || c == '_');
        assert!(
            is_plain && !["", "ALL", "DEFAULTS"].contains(&name),
            "'{name}' cannot name an operator"
        );
        assert_eq!(
            Operator::all().filter(|other| other.is(name)).count(),
            1,
            "{name}"
        );
        let texts = [manual.changes, manual.example, manual.infected_when];
        assert!(
            !texts.contains(&"") && !manual.mutants.is_empty(),
            "{name} lacks a part of its manual"
        );
        assert!(!nodes.is_empty(), "{name} names no kind of node");
        for kind in nodes {
            assert_ne!(
                GRAMMAR.id_for_node_kind(kind, true),
                0,
                "{name}: the grammar has no {kind}"
            );
        }
    }
}

#[test]
fn released_operators_keep_their_positions_and_the_defaults_stay_the_papers() {
    let released = [
        "AOR", "LOR", "COR", "ROR", "SOR", "ORU", "LVR", "STD", "EVR", "JUMPS",
    ];
    let operators = released.map(|name| Operator::named(name).unwrap());
    assert_eq!(operators.map(u32::from), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    assert_eq!(Mutators::default().0, operators[..8]);
    assert!(Operator::try_from(Operator::all().count() as u32).is_err());
}

#[test]
fn variants_have_the_numbers_that_the_java_runtime_switches_on() {
    let assert_variant = |class: &str, name: &str, number: u8| {
        let runtime = JavaSource::of(&format!("Witness{class}"));
        assert_eq!(
            runtime.int(&name.to_uppercase()),
            i64::from(number),
            "{class}.{name}"
        );
    };
    for family in [
        arithmetic::FAMILY,
        bitwise::FAMILY,
        shift::FAMILY,
        unary::FAMILY,
    ] {
        for (number, (_, method)) in (0..).zip(family.members) {
            assert_variant(family.class, method, number);
        }
    }
    for comparison in ["!=", "<", "<=", "==", ">", ">="].map(|it| Comparison::named(it).unwrap()) {
        assert_variant("Comparison", comparison.method, comparison.variant);
    }
    assert_variant("Comparison", "CONSTANT", CONSTANT);
    assert_variant("Comparison", "FIRST_LITERAL", FIRST_LITERAL);
    assert_variant("Comparison", "SECOND_LITERAL", MAX_VARIANTS as u8 - 1);
    use boolean::*;
    for (name, number) in [
        ("FALSE", FALSE),
        ("TRUE", TRUE),
        ("LEFT", LEFT),
        ("RIGHT", RIGHT),
        ("EAGER", EAGER),
    ] {
        assert_variant("Logic", name, number);
    }
}
