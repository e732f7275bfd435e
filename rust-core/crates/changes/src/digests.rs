//! Hashes the source of compiled methods. javac leaves out the code that a constant guards, so a
//! method's bytecode does not show all that its mutants can run.

use crate::members::{Kind, Member, Unit};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use witness_base::source::SourceFile;
use witness_jvm::spans::{Span, spans};
use witness_jvm::table::ClassTable;
use xxhash_rust::xxh3::xxh3_64;

/// Gives a hash for each method of the table. It covers the tokens of the method's member, its imports,
/// and the constants that it names. It is 0 for test code, which has no mutants.
pub fn method_digests(sources: &[SourceFile], table: &ClassTable) -> Vec<u64> {
    let parse = |file: &SourceFile| match file.is_test {
        true => Unit::default(),
        false => Unit::parse(&file.path, &file.text, false),
    };
    let units: Vec<Unit> = sources.par_iter().map(parse).collect();
    let digests = member_digests(&units);
    let of_span = |span: Span| {
        let file = span.file as usize;
        // A constructor's lines also take in the fields' values, and skip the methods between them.
        let is_part = |member: &Member| match member.kind {
            Kind::Header => false,
            Kind::Method => member.lines.contains(&span.first_line),
            _ => *member.lines.start() <= span.last_line && span.first_line <= *member.lines.end(),
        };
        let members = units[file].members.iter().zip(&digests[file]);
        let own = members.filter(|(member, _)| is_part(member));
        own.fold(0u64, |sum, (_, digest)| sum.wrapping_add(*digest))
    };
    let spans = spans(table, sources).into_par_iter();
    spans.map(|span| span.map_or(0, of_span)).collect()
}

fn member_digests(units: &[Unit]) -> Vec<Vec<u64>> {
    let mut constants = FxHashMap::<&str, Vec<(&Member, u64)>>::default();
    let members = units.iter().flat_map(|unit| &unit.members);
    for member in members.filter(|member| member.is_constant()) {
        (constants.entry(&member.name).or_default()).push((member, member.digest()));
    }
    let digest = |unit: &Unit, member: &Member| {
        let imports = unit.imports_of(member).filter(|it| !it.ends_with('*'));
        let imports = imports.map(|import| xxh3_64(import.as_bytes()));
        let mut sum = imports.fold(member.digest(), u64::wrapping_add);
        let (mut unvisited, mut seen) = (vec![member], FxHashSet::default());
        while let Some(user) = unvisited.pop() {
            let named = user
                .words
                .iter()
                .filter_map(|it| constants.get_key_value(&**it));
            for (_, all) in named.filter(|(name, _)| seen.insert(**name)) {
                unvisited.extend(all.iter().map(|(constant, _)| *constant));
                sum = all.iter().fold(sum, |sum, it| sum.wrapping_add(it.1));
            }
        }
        sum
    };
    let of_unit = |unit: &Unit| unit.members.iter().map(|it| digest(unit, it)).collect();
    units.par_iter().map(of_unit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = r#"import static p.B.clip;
        class A {
          static final int LOW = 1, HIGH = LOW + 8, OTHER = 3;
          int f(int x) { if (false) { log("a b"); x = clip(x, HIGH); } return x; }
          int g() { return 2; }
        }"#;

    #[test]
    fn a_digest_covers_the_tokens_and_what_they_mean_but_not_the_layout() {
        let digest = |text: &str| {
            let units = [Unit::parse("A.java", text, false)];
            let at = units[0].members.iter().position(|it| it.name == "f");
            member_digests(&units)[0][at.unwrap()]
        };
        for (from, to, is_same) in [
            ("x = clip", "x = /* note */\n clip", true),
            ("return 2", "return 3", true),
            ("OTHER = 3", "OTHER = 4", true),
            ("x = clip", "x += clip", false),
            ("a b", "a  b", false),
            ("x = clip(x, HIGH); }", "} x = clip(x, HIGH);", false),
            ("LOW = 1", "LOW = 2", false),
            ("p.B", "p.C", false),
        ] {
            assert_eq!(
                digest(&TEXT.replace(from, to)) == digest(TEXT),
                is_same,
                "{to}"
            );
        }
    }
}
