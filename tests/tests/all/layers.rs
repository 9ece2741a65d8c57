//! The prover's imports run one way, as `ARCHITECTURE.md` says.

use std::path::{Path, PathBuf};
use twinstack_tests::binaries::root;

/// The folders of each row of the table, from the top.
fn layers() -> Vec<Vec<String>> {
    let page = std::fs::read_to_string(root().join("ARCHITECTURE.md")).unwrap();
    let table = page.split("## Inside `prover/src`").nth(1).unwrap().split("\n## ").next().unwrap();
    let cells = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('|').next());
    let name = |cell: &str| cell.trim_matches([' ', '`', '/']).to_owned();
    cells.map(|cell| cell.split(',').map(name).collect()).collect()
}

fn below(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The word after each `prefix` in the Rust code at or below a path.
fn mentions(path: &Path, prefix: &str) -> Vec<String> {
    if path.is_dir() {
        return below(path).iter().flat_map(|path| mentions(path, prefix)).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Vec::new();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let word = |rest: &str| rest.chars().take_while(|letter| letter.is_alphanumeric()).collect();
    code.flat_map(|line| line.split(prefix).skip(1)).map(word).collect()
}

#[test]
fn each_folder_uses_only_those_below_it() {
    let layers = layers();
    let row = |name: &str| layers.iter().position(|row| row.iter().any(|folder| folder == name));
    for folder in below(&root().join("prover/src")).iter().filter(|path| path.is_dir()) {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let own = row(name).unwrap_or_else(|| panic!("ARCHITECTURE.md does not list {name}"));
        for used in mentions(folder, "crate::").iter().filter(|&used| used != name) {
            // What the library exports is above all but the command line.
            assert!(row(used).unwrap_or(1) > own, "{name} uses {used}");
        }
    }
}

#[test]
fn no_engine_uses_another() {
    let engines: Vec<PathBuf> = below(&root().join("prover/src/engines"));
    for engine in engines.iter().filter(|path| path.is_dir()) {
        for used in mentions(engine, "engines::") {
            let other = engine.with_file_name(&used);
            assert!(other == *engine || !other.is_dir(), "{} uses {used}", engine.display());
        }
    }
}
