//! EVR: a stored or returned value becomes its type's default.

use super::is_literal;
use crate::Operator;
use crate::facts::{Flag, Kind};
use crate::place::Place;
use crate::site::{Schema, Site, Variant};

/// The caller has checked that the statement got no other mutant.
pub(crate) fn site<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let fact = place.fact();
    let eligible = fact.is(Flag::Replaceable) && !fact.is(Flag::Frozen) && !is_literal(fact);
    if !eligible || place.node.kind() == "array_initializer" || fact.own.kind == Kind::Void {
        return None;
    }
    let kind = match (fact.own.is_primitive(), fact.target.is_primitive()) {
        (true, _) => fact.own.kind,
        (false, true) => fact.target.kind,
        (false, false) => Kind::Reference,
    };
    let keyword = kind.keyword();
    let default = match kind {
        Kind::Boolean => "false".to_owned(),
        Kind::Reference => "null".to_owned(),
        Kind::Long => "0L".to_owned(),
        Kind::Float => "0.0F".to_owned(),
        Kind::Double => "0.0".to_owned(),
        Kind::Int => "0".to_owned(),
        _ if fact.target.is_primitive() => "0".to_owned(),
        _ => format!("({keyword}) 0"),
    };
    let schema = if kind == Kind::Reference {
        // Passing a reference through a method could change how its type is inferred.
        Schema::around(place.node, "(WitnessSwitch.keeps(#) ? (", ") : null)")
    } else if fact.own.is_primitive() {
        let open = format!(
            "(WitnessSwitch.enters(#, 0) ? ({keyword}) WitnessValue.value(({}) (",
            kind.widest().keyword()
        );
        Schema::around(place.node, open, format!("), #) : ({keyword}) {default})"))
    } else {
        Schema::around(
            place.node,
            "(WitnessSwitch.keeps(#) ? (",
            format!(") : ({keyword}) {default})"),
        )
    };
    let variant = Variant {
        change: format!("{keyword} DEFAULT"),
        ..place.constant(0, Operator::Evr, &default, "")
    };
    Some(Site {
        schema,
        variants: vec![variant],
    })
}
