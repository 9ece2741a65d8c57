//! The names in an archive, and the form of its JSON.

use serde::Serialize;
use serde_json::json;
use std::collections::BTreeMap;

pub const MARKER: &str = "TWINSTACK-ARCHIVE";
pub const MARKER_TEXT: &[u8] = b"twinstack archive 1\n";
pub const MANIFEST: &str = "manifest.json";
pub const SUMS: &str = "SHA256SUMS";
pub const ENTRIES: &str = "entries";
/// Where files are written before their rename. Whoever takes the lock and finds it, removes it.
pub const STAGE: &str = "unfinished";
pub const RECORD: &str = "entry.json";
pub const CERTIFICATE: &str = "proof.cert";

/// The bytes of some files, by name.
pub type Contents = BTreeMap<String, Vec<u8>>;

/// The one layout of JSON in an archive.
pub fn layout(value: &impl Serialize) -> Vec<u8> {
    format!("{:#}\n", json!(value)).into_bytes()
}

pub fn is_signature(name: &str) -> bool {
    name.strip_prefix(SUMS).is_some_and(|rest| rest.starts_with('.'))
}

/// A name that may stand anywhere in an archive, and is no part of it.
pub fn is_bystander(name: &str) -> bool {
    let of_git = [".git", ".gitattributes", ".gitignore"].contains(&name);
    let of_file_manager = [".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name);
    is_signature(name) || of_git || of_file_manager || name.starts_with("._")
}
