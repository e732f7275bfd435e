//! Files that a later run reads back: a header that names the format, a body in bincode, and its
//! checksum. They are caches, so a release may change their format and rebuild them. A body can be
//! hundreds of megabytes, so it is streamed both ways.

use crate::error::Result;
use crate::files;
use bincode::de::{Decode, Decoder, DecoderImpl};
use bincode::serde::Compat;
use flate2::{CrcReader, CrcWriter};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::File;
use std::io::{BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

const MAGIC: [u8; 8] = *b"WITNESSC";
/// Any change to the layout of a stored type needs a higher version.
const VERSION: u32 = 3;
const HEADER_BYTES: u64 = 12;
const CHECKSUM_BYTES: u64 = 4;
const BUFFER_BYTES: usize = 1 << 16;
const DAMAGED: &str = "is damaged";

pub fn write(path: &Path, value: &impl Serialize) -> Result<()> {
    files::write_with(path, |out| {
        out.write_all(&MAGIC)?;
        out.write_all(&VERSION.to_le_bytes())?;
        let mut body = BufWriter::with_capacity(BUFFER_BYTES, CrcWriter::new(&mut *out));
        bincode::serde::encode_into_std_write(value, &mut body, bincode::config::standard())
            .map_err(|error| match error {
                bincode::error::EncodeError::Io { inner, .. } => inner,
                other => std::io::Error::other(other),
            })?;
        body.flush()?;
        let checksum = body.get_ref().crc().sum();
        drop(body);
        out.write_all(&checksum.to_le_bytes())
    })
}

/// Gives `Ok(None)` if there is no file. The error completes the sentence "The file ...".
pub fn read<T: DeserializeOwned>(path: &Path) -> std::result::Result<Option<T>, String> {
    let read = File::open(path).and_then(|file| {
        let length = check(&file)?;
        decode(&file, length)
    });
    match read {
        Ok(value) => Ok(Some(value)),
        Err(error) => match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Ok(None),
            ErrorKind::InvalidData => Err(error.to_string()),
            ErrorKind::UnexpectedEof => Err(DAMAGED.to_owned()),
            _ => Err(format!("cannot be read ({error})")),
        },
    }
}

/// Checks the header and the checksum, and gives the length of the body.
fn check(file: &File) -> std::io::Result<u64> {
    if array(file)? != MAGIC {
        return Err(invalid(DAMAGED));
    }
    if array(file)? != VERSION.to_le_bytes() {
        return Err(invalid("is from another version of WITNESS"));
    }
    let whole = file.metadata()?.len();
    let length = whole.saturating_sub(HEADER_BYTES + CHECKSUM_BYTES);
    let mut body = CrcReader::new(file.take(length));
    std::io::copy(&mut body, &mut std::io::sink())?;
    if array(file)? != body.crc().sum().to_le_bytes() {
        return Err(invalid(DAMAGED));
    }
    Ok(length)
}

fn decode<T: DeserializeOwned>(mut file: &File, length: u64) -> std::io::Result<T> {
    file.seek(SeekFrom::Start(HEADER_BYTES))?;
    let mut body = BufReader::with_capacity(BUFFER_BYTES, file.take(length));
    // bincode allocates the length that a string claims, up to its limit, and a failed allocation
    // aborts the build's JVM. The limit is a constant, so all that this file cannot need is used up
    // first. A number of one byte counts as up to eight.
    let config = bincode::config::standard().with_limit::<{ usize::MAX }>();
    let needed = usize::try_from(length.saturating_mul(8)).unwrap_or(usize::MAX);
    let mut decoder = DecoderImpl::new(&mut body, config, ());
    let decoded = decoder
        .claim_bytes_read(usize::MAX - needed)
        .and_then(|()| Compat::<T>::decode(&mut decoder));
    match decoded {
        Ok(Compat(value)) if body.read(&mut [0])? == 0 => Ok(value),
        _ => Err(invalid(DAMAGED)),
    }
}

fn array<const N: usize>(mut file: &File) -> std::io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

fn invalid(why: &str) -> std::io::Error {
    std::io::Error::new(ErrorKind::InvalidData, why)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_compact_body_is_read_and_one_of_another_type_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        let value = vec![7u64; 100];
        write(&path, &value).unwrap();
        assert_eq!(read(&path), Ok(Some(value)));
        assert_eq!(read::<u64>(&path), Err(DAMAGED.to_owned()));
    }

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
