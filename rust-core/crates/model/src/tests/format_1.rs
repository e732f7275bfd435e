//! The released format 1 of the model file. The tests of `witness-predict` include this file too.

/// A file of format version 1, spelled out so that no change to the code can change it.
pub(super) fn version_1() -> Vec<u8> {
    let fields: &[&[u8]] = &[
        b"WITNESSM\x01\0\0\0\xbd\x5e\x14\x31",
        // Two columns. "n" is numeric with one cut, and has importance 0.25.
        b"\x02\x01n\x00\x01",
        &10f32.to_le_bytes(),
        &0.25f32.to_le_bytes(),
        // "c" knows category 7 as code 1, gives others code 0, and has importance 0.75.
        b"\x01c\x01\x01",
        &7f32.to_le_bytes(),
        b"\x01\x01\x00",
        &0.75f32.to_le_bytes(),
        // One forest tree of three nodes, asking whether the code of "n" is below 1.
        b"\x01\x03\x01\x00\x00\x01",
        b"\x00",
        &0.25f64.to_le_bytes(),
        b"\x00",
        &0.75f64.to_le_bytes(),
        // One boosted tree of three nodes, asking whether the code of "c" is one of [1].
        b"\x01\x03\x01\x01\x01\x01\x01",
        b"\x00",
        &0f64.to_le_bytes(),
        b"\x00",
        &50f64.to_le_bytes(),
        // The threshold.
        &0.35f32.to_le_bytes(),
    ];
    fields.concat()
}
