//! The model file: magic, format version, checksum, then the body in bincode.
//!
//! The header is the same in every version, so that any release can tell a newer file from a
//! damaged one. A body of version 1 is one model. Later versions hold several, and
//! `witness-predict` defines their bodies.

use super::stored::StoredModel;
use super::{ModelError, limits};
use bincode::error::DecodeError;
use serde::Serialize;
use serde::de::DeserializeOwned;

const MAGIC: &[u8; 8] = b"WITNESSM";
const VERSION: u32 = 1;
const NEWEST_VERSION: u32 = 2;

pub(super) fn encode(model: &StoredModel) -> Vec<u8> {
    seal(VERSION, &encode_body(model))
}

pub fn encode_body(body: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(body, bincode::config::standard())
        .expect("plain data always encodes into memory")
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

/// Decodes a file of format 1. The caller must validate the model.
pub(super) fn decode(bytes: &[u8]) -> Result<StoredModel, ModelError> {
    match unseal(bytes)? {
        (VERSION, body) => decode_body(body),
        _ => Err(damaged("it holds several models in the place of one")),
    }
}

/// Checks the header, and gives the version and the body.
pub fn unseal(bytes: &[u8]) -> Result<(u32, &[u8]), ModelError> {
    limits::check_size(bytes)?;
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
        VERSION..=NEWEST_VERSION => Ok((version, body)),
        found => Err(ModelError::NewerVersion {
            found,
            supported: NEWEST_VERSION,
        }),
    }
}

pub fn decode_body<T: DeserializeOwned>(body: &[u8]) -> Result<T, ModelError> {
    match bincode::serde::decode_from_slice(body, bincode::config::standard()) {
        Ok((model, length)) if length == body.len() => Ok(model),
        Ok(_) => Err(damaged("it goes on after the model's end")),
        Err(DecodeError::OtherString(cause)) if limits::is_exceeded(&cause) => {
            Err(ModelError::TooLarge(cause))
        }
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
