//! Files that a later run reads back: a header that names the format and checks the body, then
//! bincode. They are caches, so a release may change their format and rebuild them.

use crate::error::Result;
use crate::files;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::path::Path;

const MAGIC: &[u8; 8] = b"WITNESSC";
/// Raise it with any change to a stored type.
const VERSION: u32 = 2;
/// Keeps a wrong length in the body from becoming a huge allocation.
const MAX_BYTES: usize = u32::MAX as usize;

pub fn write(path: &Path, value: &impl Serialize) -> Result<()> {
    files::write_with(path, |out| {
        let body = bincode::serde::encode_to_vec(value, bincode::config::standard())
            .map_err(std::io::Error::other)?;
        out.write_all(
            &[
                &MAGIC[..],
                &VERSION.to_le_bytes(),
                &crc32fast::hash(&body).to_le_bytes(),
            ]
            .concat(),
        )?;
        out.write_all(&body)
    })
}

/// `Ok(None)` if there is no file. The error completes the sentence "The file ...".
pub fn read<T: DeserializeOwned>(path: &Path) -> std::result::Result<Option<T>, String> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|cause| format!("cannot be read ({cause})"))?,
    };
    let damaged = || "is damaged".to_owned();
    let (version, rest) = bytes
        .strip_prefix(MAGIC)
        .and_then(<[u8]>::split_first_chunk)
        .ok_or_else(damaged)?;
    if u32::from_le_bytes(*version) != VERSION {
        return Err("is from another version of WITNESS".to_owned());
    }
    let (_, body) = rest
        .split_first_chunk()
        .filter(|(sum, body)| u32::from_le_bytes(**sum) == crc32fast::hash(body))
        .ok_or_else(damaged)?;
    let decoded = bincode::serde::decode_from_slice(
        body,
        bincode::config::standard().with_limit::<MAX_BYTES>(),
    );
    decoded.map(|(value, _)| Some(value)).map_err(|_| damaged())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cut_or_flipped_byte_is_noticed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        assert_eq!(read::<Vec<String>>(&path), Ok(None));
        let value = vec!["one".to_owned(), "two".to_owned()];
        write(&path, &value).unwrap();
        assert_eq!(read(&path), Ok(Some(value)));

        let whole = std::fs::read(&path).unwrap();
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for bytes in [&whole[..at], &flipped] {
                std::fs::write(&path, bytes).unwrap();
                assert!(read::<Vec<String>>(&path).is_err());
            }
        }
    }
}
