//! The model file: magic, format version, checksum, then the body in bincode.
//!
//! The header is the same in every version, so that any release can tell a newer file from a
//! damaged one. A new version keeps the older versions' types, and converts them in [`decode`].

use super::ModelError;
use super::stored::StoredModel;

const MAGIC: &[u8; 8] = b"WITNESSM";
const VERSION: u32 = 1;

pub fn encode(model: &StoredModel) -> Vec<u8> {
    let body = bincode::serde::encode_to_vec(model, bincode::config::standard())
        .expect("plain data always encodes into memory");
    seal(VERSION, &body)
}

/// Puts the header before a body.
pub fn seal(version: u32, body: &[u8]) -> Vec<u8> {
    let checksum = checksum(version, body);
    [
        MAGIC,
        &version.to_le_bytes()[..],
        &checksum.to_le_bytes(),
        body,
    ]
    .concat()
}

/// Reads a file. The result is still to be validated.
pub fn decode(bytes: &[u8]) -> Result<StoredModel, ModelError> {
    let rest = bytes
        .strip_prefix(MAGIC)
        .ok_or_else(|| damaged("it does not begin as a WITNESS model does"))?;
    let (version, rest) = split_u32(rest)?;
    let (expected, body) = split_u32(rest)?;
    if checksum(version, body) != expected {
        return Err(damaged(
            "its checksum is wrong, so it was cut short or altered",
        ));
    }
    match version {
        0 => Err(damaged("its format version is 0")),
        VERSION => decode_body(body),
        found => Err(ModelError::NewerVersion {
            found,
            supported: VERSION,
        }),
    }
}

fn decode_body(body: &[u8]) -> Result<StoredModel, ModelError> {
    match bincode::serde::decode_from_slice(body, bincode::config::standard()) {
        Ok((model, length)) if length == body.len() => Ok(model),
        Ok(_) => Err(damaged("it goes on after the model's end")),
        Err(_) => Err(damaged("its contents do not follow the format")),
    }
}

fn split_u32(bytes: &[u8]) -> Result<(u32, &[u8]), ModelError> {
    let (first, rest) = bytes
        .split_first_chunk()
        .ok_or_else(|| damaged("it ends inside its header"))?;
    Ok((u32::from_le_bytes(*first), rest))
}

fn checksum(version: u32, body: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&version.to_le_bytes());
    hasher.update(body);
    hasher.finalize()
}

fn damaged(cause: &str) -> ModelError {
    ModelError::Damaged(cause.to_owned())
}
