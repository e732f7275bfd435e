//! The crates form the layers that `CONTRIBUTING.md` shows, and none outgrows the rest.

use std::path::Path;
use witness_base::files;

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// The crates in the map's first table, from the bottom layer up.
fn mapped_crates() -> Vec<String> {
    let page = read("../CONTRIBUTING.md");
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| `base`"));
    let name = |row: &str| Some(row.strip_prefix("| `")?.split('`').next()?.to_owned());
    rows.map_while(name).collect()
}

#[test]
fn each_crate_is_on_the_map_and_depends_only_on_earlier_ones() {
    let crates = mapped_crates();
    assert_eq!(crates.len(), std::fs::read_dir("crates").unwrap().count());
    for (layer, name) in crates.iter().enumerate() {
        let manifest = read(format!("crates/{name}/Cargo.toml"));
        let used = manifest
            .lines()
            .filter_map(|line| line.strip_prefix("witness-")?.split('.').next());
        for other in used {
            assert!(
                crates[..layer].iter().any(|it| it == other),
                "{name} uses {other}"
            );
        }
    }
}

#[test]
fn no_crate_holds_over_a_third_of_the_shipped_rust() {
    let lines = |folder: String| -> usize {
        let sources = files::find(folder.as_ref(), "rs").unwrap();
        sources.iter().map(|path| read(path).lines().count()).sum()
    };
    let all = lines("crates".into()) + lines("src".into());
    for name in mapped_crates() {
        assert!(3 * lines(format!("crates/{name}")) <= all, "Split {name}.");
    }
}
