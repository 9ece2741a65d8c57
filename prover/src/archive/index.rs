//! The manifest and `SHA256SUMS`, which are a function of an archive's records.

use super::entry::Record;
use super::layout::{Contents, ENTRIES, MANIFEST, MARKER, MARKER_TEXT, RECORD, SUMS, layout};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use twinstack_certs::{Digest, read_file};

/// The digests are the recorded ones, so that later damage shows.
pub fn of(records: &[Record]) -> Contents {
    let manifest = layout(&records);
    let mut digests = BTreeMap::from([
        (MARKER.to_owned(), Digest::of(MARKER_TEXT).to_string()),
        (MANIFEST.to_owned(), Digest::of(&manifest).to_string()),
    ]);
    for record in records {
        let own = (RECORD.to_owned(), Digest::of(&layout(record)).to_string());
        for (file, digest) in record.files.clone().into_iter().chain([own]) {
            digests.insert(format!("{ENTRIES}/{}/{file}", record.name), digest);
        }
    }
    let sums: String = digests.iter().map(|(path, sum)| format!("{sum}  {path}\n")).collect();
    Contents::from([(MANIFEST.to_owned(), manifest), (SUMS.to_owned(), sums.into_bytes())])
}

/// The digest of each entry's record, by the index on the disk. Either of its files may be gone.
pub fn listed(root: &Path) -> BTreeMap<String, String> {
    let read = |name| read_file(&root.join(name)).unwrap_or_default();
    let records: Vec<Record> = serde_json::from_slice(&read(MANIFEST)).unwrap_or_default();
    let digest = |record: Record| (record.name.clone(), Digest::of(&layout(&record)).to_string());
    let mut listed: BTreeMap<String, String> = records.into_iter().map(digest).collect();
    for line in String::from_utf8_lossy(&read(SUMS)).lines() {
        if let Some((digest, path)) = line.split_once("  ")
            && let [ENTRIES, name, RECORD] = path.split('/').collect::<Vec<&str>>()[..]
        {
            listed.insert(name.to_owned(), digest.to_owned());
        }
    }
    listed
}

/// What an index of `records` would drop from the one that was `listed`, and what it would change.
pub fn losses(listed: &BTreeMap<String, String>, records: &[Record]) -> [Vec<String>; 2] {
    let present: BTreeSet<&String> = records.iter().map(|record| &record.name).collect();
    let is_changed = |record: &&Record| {
        listed.get(&record.name).is_some_and(|old| *old != Digest::of(&layout(record)).to_string())
    };
    let dropped = listed.keys().filter(|name| !present.contains(name));
    let changed = records.iter().filter(is_changed).map(|record| &record.name);
    [dropped.cloned().collect(), changed.cloned().collect()]
}
