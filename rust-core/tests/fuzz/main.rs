//! Feeds damaged and oversized input to every parser that we wrote. Each must give a value or an
//! error, within a cap on memory and time.
//!
//! This command makes a longer run, on other cases:
//!
//! ```sh
//! PROPTEST_CASES=100000 PROPTEST_RNG_SEED=2 cargo test --release --test fuzz
//! ```

mod caps;
mod damage;
mod diffs;
mod major;
mod model;
mod probe;
mod store;

/// Makes a value whose numbers are 0 and whose lists are empty, for types that have no default.
fn blank<T: serde::de::DeserializeOwned>() -> T {
    let decoded = bincode::serde::decode_from_slice(&[0; 1024], bincode::config::standard());
    decoded.unwrap().0
}

/// Makes a large file that takes no room on the disk.
fn sparse_file(path: &std::path::Path, megabytes: u64) {
    let file = std::fs::File::create(path).unwrap();
    file.set_len(megabytes << 20).unwrap();
}
