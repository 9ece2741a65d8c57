//! The folder of an archive.
//!
//! An entry appears by one rename, so it is whole or absent. The index is a function of the entries,
//! so runs may come in any order. All writing happens under a lock, and deletes no file of the user's.

use super::disk::{all_names_in, is_plain_file, is_plain_folder, names_in};
use super::disk::{remove, sync_folder, write_folder};
use super::entry::Record;
use super::index;
use super::inputs::Inputs;
use super::layout::is_signature;
use super::layout::{Contents, ENTRIES, MANIFEST, MARKER, MARKER_TEXT, RECORD, STAGE, SUMS};
use super::revision::FIRST_REVISION;
use crate::api::failure::Failure;
use crate::job::{self, Answer};
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use twinstack_certs::{Digest, Source, read_file};

pub struct Archive {
    root: PathBuf,
}

/// An archive whose index is up to date.
pub struct Sealed {
    pub entries: usize,
    /// What was dropped or set aside, and what will keep the archive from verifying.
    pub warnings: Vec<String>,
}

/// Adds the proof of an answer to the archive in `root`, which is begun if need be.
///
/// It returns the folder of the entry, and any warnings about the archive.
pub fn add_proof(root: &Path, answer: &Answer) -> Result<(PathBuf, Vec<String>), Failure> {
    let input = &answer.input;
    let name = |file: &PathBuf| file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let sources: Vec<String> = input.files.iter().map(name).collect();
    let entry = Inputs::read(input, &sources, answer.engine)?.into_entry(answer);
    let (record, contents) = entry.ok_or_else(|| Failure::new("there is no verdict to archive"))?;
    let is_unchanged = match answer.compilation() {
        Some(compiled) => {
            let now = job::compile::programs(input)?;
            now.iter().map(|it| &it.text).eq(compiled.programs.iter().map(|it| &it.text))
        }
        None => input.problem()?.digest().to_string() == record.model_sha256,
    };
    if !is_unchanged {
        return Err(Failure::new("the model has changed since it was proved"));
    }
    let archive = Archive::begin(root, &input.files)?;
    let mended = archive.add(&record.name, &contents)?;
    Ok((archive.folder_of(&record.name), [mended, archive.seal(input.strict)?.warnings].concat()))
}

impl Archive {
    /// An archive to read. Nothing in it is changed.
    pub fn open(root: &Path) -> Result<Archive, Failure> {
        let (archive, marker) = (Archive { root: root.to_owned() }, root.join(MARKER));
        if !is_plain_file(&marker) {
            return Err(archive.failure(format!("this is not an archive: it has no {MARKER}")));
        }
        archive.require_format(&read_file(&marker)?)?;
        Ok(archive)
    }

    /// An archive to add these models to, which is begun if the folder is absent or empty.
    pub fn begin(root: &Path, models: &[PathBuf]) -> Result<Archive, Failure> {
        let archive = Archive { root: root.to_owned() };
        fs::create_dir_all(root).map_err(|cause| archive.unwritable(cause))?;
        // In this order, because another shard may begin the archive at any moment.
        if !names_in(root)?.is_empty() && !is_plain_file(&root.join(MARKER)) {
            return Err(archive.failure("this folder is not an archive; name a new or empty one"));
        }
        let inside = root.canonicalize().map_err(|cause| archive.unwritable(cause))?;
        let mut inputs = models.iter().flat_map(|model| Source::files(model));
        if inputs.any(|input| input.canonicalize().is_ok_and(|input| input.starts_with(&inside))) {
            return Err(archive.failure("an input lies in this archive; name another folder"));
        }
        if root.join(ENTRIES).is_symlink() {
            return Err(archive.failure(format!("{ENTRIES} is a link, which no archive holds")));
        }
        let marker = archive.locked(|marker| {
            let mut text = Vec::new();
            marker.read_to_end(&mut text)?;
            if text.len() < MARKER_TEXT.len() && MARKER_TEXT.starts_with(&text) {
                text = MARKER_TEXT.to_vec();
                marker.rewind()?;
                marker.write_all(&text)?;
                marker.sync_all()?;
            }
            Ok(text)
        })?;
        archive.require_format(&marker)?;
        Ok(archive)
    }

    pub fn folder_of(&self, name: &str) -> PathBuf {
        self.root.join(ENTRIES).join(name)
    }

    /// The entry for these inputs, if it is there with all its files.
    pub(super) fn find(&self, inputs: &Inputs) -> Result<Option<Record>, Failure> {
        let folder = self.folder_of(&inputs.name());
        match Record::read(&folder).ok().filter(|record| record.check_files(&folder).is_ok()) {
            Some(record) if !inputs.are_those_of(&record) => {
                Err(self.failure(format!("{} holds another question; remove it", record.name)))
            }
            found => Ok(found),
        }
    }

    /// Adds an entry, or mends the one of that name and says what it did.
    pub fn add(&self, name: &str, contents: &Contents) -> Result<Vec<String>, Failure> {
        let (stage, folder) = (self.root.join(STAGE), self.folder_of(name));
        self.locked(|_| {
            write_folder(&stage, contents)?;
            if is_plain_folder(&folder) {
                return self.mend(name, contents);
            }
            fs::create_dir_all(self.root.join(ENTRIES))?;
            if folder.is_symlink() {
                remove(&folder)?;
            }
            fs::rename(&stage, &folder)?;
            sync_folder(&self.root.join(ENTRIES)).map(|()| Vec::new())
        })
    }

    /// Moves the staged files into an entry that exists, and leaves all others where they are.
    fn mend(&self, name: &str, contents: &Contents) -> io::Result<Vec<String>> {
        let (folder, mut notes) = (self.folder_of(name), Vec::new());
        let mut files: Vec<(&String, &Vec<u8>)> = contents.iter().collect();
        files.sort_by_key(|(file, _)| *file == RECORD);
        for (file, bytes) in files {
            let path = folder.join(file);
            let what = match is_plain_file(&path).then(|| fs::read(&path)).transpose()? {
                Some(old) if old == *bytes => continue,
                Some(old) => {
                    format!("the old one is {}", self.set_aside(name, file, &old)?.display())
                }
                None => "it was missing".to_owned(),
            };
            fs::rename(self.root.join(STAGE).join(file), &path)?;
            notes.push(format!("{} is written anew; {what}", path.display()));
        }
        sync_folder(&folder).map(|()| notes)
    }

    /// What differs from an entry's file may be someone's edit, so it is kept beside the archive.
    fn set_aside(&self, entry: &str, file: &str, bytes: &[u8]) -> io::Result<PathBuf> {
        let folder = self.root.canonicalize()?.with_added_extension("replaced").join(entry);
        fs::create_dir_all(&folder)?;
        let path = folder.join(format!("{file}.{:.8}", Digest::of(bytes).to_string()));
        crate::api::files::write(&path, bytes).map_err(io::Error::other)?;
        Ok(path)
    }

    /// Brings the index up to date. If `is_strict`, it does not forget an entry that is gone.
    pub fn seal(&self, is_strict: bool) -> Result<Sealed, Failure> {
        let stage = self.root.join(STAGE);
        let (records, mut warnings, is_new) = self.locked(|_| {
            let records = self.records().map_err(io::Error::other)?;
            let [dropped, changed] = index::losses(&index::listed(&self.root), &records);
            if is_strict && !dropped.is_empty() {
                let gone = dropped.join(", ");
                return Err(io::Error::other(format!(
                    "--strict keeps listing what is missing: {gone}"
                )));
            }
            let dropped = dropped
                .iter()
                .map(|name| format!("the entry {name} is missing, and is no longer listed"));
            let changed = changed
                .iter()
                .map(|name| format!("the record of {name} has changed since it was listed"));
            let index = index::of(&records);
            let is_new = fs::read(self.root.join(SUMS)).ok().as_ref() != index.get(SUMS);
            write_folder(&stage, &index)?;
            index.keys().try_for_each(|name| fs::rename(stage.join(name), self.root.join(name)))?;
            sync_folder(&self.root)?;
            Ok((records, dropped.chain(changed).collect::<Vec<String>>(), is_new))
        })?;
        let signatures = all_names_in(&self.root)?.into_iter().filter(|name| is_signature(name));
        let stale = signatures.filter(|_| is_new);
        warnings.extend(stale.map(|name| format!("{SUMS} has changed, so {name} is out of date")));
        warnings.extend(corrections(&records));
        // Another shard may be filling the stage.
        let strangers = self.strangers(&records)?.into_iter().filter(|path| path != STAGE);
        warnings.extend(strangers.map(|path| {
            format!("{path} is unlisted; it is left in place, and the checker will object to it")
        }));
        let warnings = warnings.iter().map(|text| self.failure(text).to_string()).collect();
        Ok(Sealed { entries: records.len(), warnings })
    }

    /// The records of an archive whose index is what sealing would write.
    pub fn sealed_records(&self) -> Result<Vec<Record>, Failure> {
        let records = self.records()?;
        if records.is_empty() {
            return Err(self.failure("the archive has no entry"));
        }
        for (name, bytes) in &index::of(&records) {
            let path = self.root.join(name);
            if !is_plain_file(&path) || read_file(&path)? != *bytes {
                let why = "does not fit the entries; `twinstack-check --archive` says more";
                return Err(self.failure(format!("{name} is missing, or {why}")));
            }
        }
        match self.strangers(&records)?.join(", ") {
            paths if paths.is_empty() => Ok(records),
            paths => Err(self.failure(format!("{paths} is unlisted"))),
        }
    }

    /// The names in `entries`, in order.
    fn names(&self) -> Result<Vec<String>, Failure> {
        let entries = self.root.join(ENTRIES);
        if is_plain_folder(&entries) { names_in(&entries) } else { Ok(Vec::new()) }
    }

    fn records(&self) -> Result<Vec<Record>, Failure> {
        let folders = self.names()?.into_iter().map(|name| self.folder_of(&name));
        folders.filter(|path| !is_plain_file(path)).map(|folder| Record::read(&folder)).collect()
    }

    /// The paths, within the archive, of all that is no part of it.
    fn strangers(&self, records: &[Record]) -> Result<Vec<String>, Failure> {
        let mut paths = names_in(&self.root)?;
        paths.retain(|name| ![MARKER, MANIFEST, SUMS, ENTRIES].contains(&name.as_str()));
        let loose = self.names()?.into_iter().filter(|name| is_plain_file(&self.folder_of(name)));
        paths.extend(loose.map(|name| format!("{ENTRIES}/{name}")));
        for record in records {
            let inside = record.strangers(&self.folder_of(&record.name))?;
            paths.extend(inside.iter().map(|name| format!("{ENTRIES}/{}/{name}", record.name)));
        }
        Ok(paths)
    }

    /// Runs `work` on the marker file while no other thread or process writes to the archive.
    fn locked<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T, Failure> {
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let done = options.open(self.root.join(MARKER)).and_then(|mut marker| {
            marker.lock()?;
            let result = work(&mut marker);
            let cleared = remove(&self.root.join(STAGE));
            result.and_then(|value| cleared.map(|()| value))
        });
        done.map_err(|cause| self.unwritable(cause))
    }

    fn require_format(&self, marker: &[u8]) -> Result<(), Failure> {
        match marker {
            MARKER_TEXT => Ok(()),
            _ => Err(self.failure("the format of this archive is unknown to this version")),
        }
    }

    fn failure(&self, why: impl std::fmt::Display) -> Failure {
        Failure::new(format!("{}: {why}", self.root.display()))
    }

    fn unwritable(&self, cause: io::Error) -> Failure {
        self.failure(format!("cannot write the archive: {cause}"))
    }
}

/// The first release stored no reward files, and read some files otherwise than Storm and PRISM.
fn corrections(records: &[Record]) -> Vec<String> {
    let is_old = |record: &&Record| record.revision() == FIRST_REVISION;
    let model = |record: &Record| -> Vec<_> {
        record.models.iter().map(|name| record.files.get(name).cloned()).collect()
    };
    let old: Vec<&Record> = records.iter().filter(is_old).collect();
    let corrected = records.iter().filter(|record| !is_old(record)).filter_map(|new| {
        let old = old.iter().find(|old| {
            (&old.sources, &old.question, &old.options)
                == (&new.sources, &new.question, &new.options)
                && old.verdict != new.verdict
                && model(old) == model(new)
        })?;
        let why = "which is about the files as an earlier release read them";
        Some(format!("{} has the other verdict than {}, {why}", new.name, old.name))
    });
    corrected.collect()
}
