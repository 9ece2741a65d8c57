//! Verifies every entry of an archive, and names all that is wrong with it (`spec/archive.md`).
//!
//! The folder is listed first, and a name from a record is used only once it is found in that
//! list. So no name can lead out of the folder.

use super::outcome::{Failure, Verified};
use super::single::{self, Checked};
use serde_json::{Value, from_value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use twinstack_certs::{Digest, Reading, printable, read_file};
use twinstack_checker::Asker;

const MARKER: &str = "TWINSTACK-ARCHIVE";
const MARKER_TEXT: &[u8] = b"twinstack archive 1\n";
const MANIFEST: &str = "manifest.json";
const SUMS: &str = "SHA256SUMS";
const MISSING: &str = "the file is missing from the archive";
const INTERRUPTED: &str = "it is interrupted: its index is missing or does not list every entry \
    yet; run the same `twinstack batch` again";

#[derive(Default)]
struct Audit {
    root: PathBuf,
    /// The SHA-256 of each file that is not accounted for yet, by its path within the archive.
    files: BTreeMap<String, String>,
    /// The first fault found at each place.
    faults: BTreeMap<String, String>,
    /// Why some file or entry could not be judged.
    error: Option<String>,
    ignored: Vec<String>,
    has_link: bool,
}

pub fn verify(root: &Path) -> Result<Verified, Failure> {
    let mut audit = Audit { root: root.to_owned(), ..Audit::default() };
    audit.list()?;
    let has_index = audit.files.contains_key(SUMS) || audit.files.contains_key(MANIFEST);
    let (sums, all_files) = (audit.take(SUMS), audit.files.clone());
    let is_known = audit.take(MARKER).is_some_and(|text| text == MARKER_TEXT);
    audit.require(is_known, MARKER, "this archive format is unknown to this checker");
    let manifest = audit.take_json(MANIFEST).unwrap_or_default();
    let records = manifest.as_array().map_or(&[][..], Vec::as_slice);
    audit.require(!records.is_empty(), MANIFEST, "the archive has no entry");
    let entries: Vec<_> = records.iter().filter_map(|record| audit.entry(record)).collect();

    // The places at which a writer that was stopped leaves faults.
    let mut unfinished = audit.whole_entries_left();
    unfinished.push("unfinished/".into());
    unfinished.extend([SUMS, MANIFEST].map(String::from).into_iter().filter(|_| !has_index));
    if let Some(sums) = sums {
        audit.check_sums(&String::from_utf8_lossy(&sums), all_files);
    }
    for path in std::mem::take(&mut audit.files).keys() {
        audit.require(false, path, "the file belongs to no entry");
    }
    let (expected, mut faults): (Vec<_>, Vec<_>) = std::mem::take(&mut audit.faults)
        .into_iter()
        .partition(|(place, _)| unfinished.iter().any(|start| place.starts_with(start)));
    faults.extend((!faults.is_empty()).then(|| ("the archive".into(), "it is damaged".into())));
    faults.extend(expected.first().map(|_| ("the archive".into(), INTERRUPTED.into())));
    match audit.error {
        _ if !faults.is_empty() => Err(Failure::Rejected(faults)),
        Some(message) => Err(Failure::Error(message)),
        None => Ok(describe(entries, &audit.ignored)),
    }
}

/// Each method that returns nothing has recorded a fault or an error.
impl Audit {
    /// Lists all below the root, which must be plain files in folders that are not empty.
    fn list(&mut self) -> Result<(), Failure> {
        let mut folders = vec![String::new()];
        while let Some(prefix) = folders.pop() {
            let folder = self.root.join(&prefix);
            let failed = |why| Failure::Error(format!("{}: cannot list: {why}", folder.display()));
            let items = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
            let items = items.map_err(failed)?;
            self.require(!items.is_empty(), &format!("{prefix}."), "the folder is empty");
            for item in items {
                let name = item.file_name().to_string_lossy().into_owned();
                let (path, kind) = (format!("{prefix}{name}"), item.file_type().map_err(failed)?);
                let is_plain =
                    |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
                if is_bystander(&name) {
                    self.ignored.push(path);
                } else if !name.chars().all(is_plain) {
                    self.require(false, &path, "the name is not one an archive uses");
                } else if kind.is_dir() {
                    folders.push(path + "/");
                } else if kind.is_file() {
                    self.files.insert(path, Digest::of(&read_file(&item.path())?).to_string());
                } else {
                    self.has_link = true;
                    self.require(false, &path, "this is a link or a device, not a plain file");
                }
            }
        }
        self.ignored.sort();
        Ok(())
    }

    /// The lines name each file once, with its digest.
    fn check_sums(&mut self, sums: &str, mut unlisted: BTreeMap<String, String>) {
        for line in sums.split_terminator('\n') {
            let (digest, path) = line.split_once("  ").unwrap_or(("", SUMS));
            self.require(path != SUMS, SUMS, "a line is malformed");
            let actual = unlisted.remove(path);
            self.require(actual.is_some(), path, &format!("{MISSING}, or listed twice"));
            self.require(actual.as_deref() == Some(digest), path, "the file is altered");
        }
        for path in unlisted.keys() {
            self.require(false, path, "the file is unlisted: SHA256SUMS does not name it");
        }
    }

    /// Checks the entries that the manifest does not list, and returns the folders of the whole.
    fn whole_entries_left(&mut self) -> Vec<String> {
        let mut folders = Vec::new();
        for path in self.files.clone().keys().filter(|path| path.ends_with("/entry.json")) {
            let record = read_file(&self.root.join(path)).map(|bytes| parse(&bytes));
            if path.starts_with("entries/")
                && let Ok(Some(record)) = record
                && let Some((name, ..)) = self.entry(&record)
            {
                self.require(false, path, "the manifest does not list the entry");
                let own = record.get("files").and_then(Value::as_object).into_iter().flatten();
                folders.extend(own.map(|(file, _)| format!("entries/{name}/{file}")));
                folders.push(path.clone());
            }
        }
        folders
    }

    /// Checks one record, and takes its files off the list.
    fn entry(&mut self, record: &Value) -> Option<(String, Reading, Checked)> {
        let field = |key: &str| record.get(key).unwrap_or(&Value::Null);
        let name: String = self.field(record, "name")?;
        let folder = format!("entries/{name}");
        let own: BTreeMap<String, String> = self.field(record, "files")?;
        let copy = format!("{folder}/entry.json");
        let is_copy = self.take_json(&copy).as_ref() == Some(record);
        let mut whole = self.require(is_copy, &copy, "the file differs from the manifest");
        for (file, digest) in &own {
            let path = format!("{folder}/{file}");
            let actual = self.files.remove(&path);
            self.require(actual.is_some(), &path, MISSING);
            whole = whole.and(self.require(
                actual.as_ref() == Some(digest),
                &path,
                "the file is altered",
            ));
        }
        // A link in the folder could be opened as a side file.
        whole.filter(|()| !self.has_link)?;
        let models: Vec<String> = self.field(record, "models")?;
        let certificate: String = self.field(record, "certificate")?;
        let are_own = models.iter().chain([&certificate]).all(|file| own.contains_key(file));
        self.require(are_own, &folder, "a model or certificate is not among its files")?;
        let reading: Reading = self.field(record, "options")?;
        let asked = from_value(field("question").clone()).ok().filter(|_| field("asked") == true);
        let inside = self.root.join(format!("{folder}/"));
        let models: Vec<PathBuf> = models.iter().map(|model| inside.join(model)).collect();
        let checked = single::verify(&models, &inside.join(certificate), &reading, asked);
        let mut checked = checked.map_err(|failure| self.record(&folder, failure)).ok()?;
        for (key, proved) in [
            ("question", json!(checked.claim.question())),
            ("verdict", json!(checked.claim.verdict())),
            ("model_sha256", json!(checked.claim.model().to_string())),
            ("options", json!(reading)),
        ] {
            let reason = format!("its `{key}` is not what was proved");
            self.require(*field(key) == proved, &folder, &reason)?;
        }
        for warning in &mut checked.warnings {
            *warning = warning.replace(&*inside.to_string_lossy(), "");
        }
        let mut recorded: Vec<String> = from_value(field("warnings").clone()).unwrap_or_default();
        recorded.retain(|text| !checked.warnings.iter().any(|own| text.starts_with(own)));
        checked.warnings.extend(recorded.iter().map(|text| format!("recorded: {text}")));
        Some((name, reading, checked))
    }

    fn field<T: serde::de::DeserializeOwned>(&mut self, record: &Value, key: &str) -> Option<T> {
        let value = record.get(key).and_then(|value| T::deserialize(value).ok());
        self.require(value.is_some(), MANIFEST, &format!("an entry has no valid `{key}`"))?;
        value
    }

    /// Reads a listed file, and takes it off the list.
    fn take(&mut self, path: &str) -> Option<Vec<u8>> {
        let is_listed = self.files.remove(path).is_some();
        self.require(is_listed, path, MISSING)?;
        read_file(&self.root.join(path)).map_err(|error| self.record(path, error.into())).ok()
    }

    fn take_json(&mut self, path: &str) -> Option<Value> {
        let value = parse(&self.take(path)?);
        self.require(value.is_some(), path, "the file is not JSON in the archive's layout")?;
        value
    }

    fn require(&mut self, condition: bool, place: &str, reason: &str) -> Option<()> {
        if !condition {
            self.faults.entry(place.to_owned()).or_insert(reason.to_owned());
        }
        condition.then_some(())
    }

    fn record(&mut self, place: &str, failure: Failure) {
        match failure {
            Failure::Rejected(faults) => {
                let placed =
                    faults.into_iter().map(|(step, why)| (format!("{place}, {step}"), why));
                self.faults.extend(placed);
            }
            Failure::Error(message) => self.error = Some(format!("{place}: {message}")),
        }
    }
}

/// A signature of the checksums, or what git or a file manager leaves in a folder.
fn is_bystander(name: &str) -> bool {
    let known = [".git", ".gitattributes", ".gitignore", ".DS_Store", "Thumbs.db", "desktop.ini"];
    known.contains(&name) || name.starts_with("._") || name.starts_with("SHA256SUMS.")
}

/// Only one layout is taken, so that a repeated key cannot show a reader another value.
fn parse(bytes: &[u8]) -> Option<Value> {
    let value: Value = serde_json::from_slice(bytes).ok()?;
    (format!("{value:#}\n").as_bytes() == bytes).then_some(value)
}

fn describe(entries: Vec<(String, Reading, Checked)>, ignored: &[String]) -> Verified {
    let mut text = format!("verified archive\nentries: {}", entries.len());
    let mut footer = String::from("\nasked by: each entry's files");
    let (mut rows, mut warnings): (Vec<Value>, Vec<String>) = (Vec::new(), Vec::new());
    for (name, reading, checked) in entries {
        let question = printable(&checked.claim.question().to_string());
        text += &format!("\n{}\t{name}\t{question}", checked.claim.verdict());
        text.extend(reading.flags().iter().map(|flag| format!("\t{}", printable(flag))));
        if checked.asker != Asker::Files {
            footer += &format!("\n  except {name}: {}", checked.asker);
        }
        let result = checked.describe(&reading);
        warnings.extend(result.warnings.iter().map(|warning| format!("{name}: {warning}")));
        rows.push(json!({"name": name, "result": result.json, "warnings": result.warnings}));
    }
    footer.extend(ignored.iter().map(|path| format!("\nignored: {}", printable(path))));
    let json = json!({"status": "verified", "entries": rows, "ignored": ignored});
    Verified { text: text + &footer, json, warnings }
}
