//! The folder that `batch --archive` writes (`spec/archive.md`).
//!
//! An entry appears by one rename, so it is whole or absent. The manifest and `SHA256SUMS` are a
//! function of the entries, so runs may come in any order. All writing happens under a lock.

pub mod cases;
pub mod entry;
pub mod parallel;

use crate::api::failure::Failure;
use crate::job::input::Input;
use cases::Case;
use entry::{Contents, Inputs, RECORD, Record, is_plain_file, is_plain_folder, layout};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use twinstack_certs::{Digest, Source, read_file};

pub const MARKER: &str = "TWINSTACK-ARCHIVE";
const MARKER_TEXT: &[u8] = b"twinstack archive 1\n";
const MANIFEST: &str = "manifest.json";
const SUMS: &str = "SHA256SUMS";
const ENTRIES: &str = "entries";
/// Where files are written before their rename. Whoever takes the lock and finds it, removes it.
const STAGE: &str = "unfinished";

pub struct Archive {
    root: PathBuf,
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

    /// An archive to add to, which is begun if the folder is absent or empty.
    pub fn begin(root: &Path, cases: &[Case]) -> Result<Archive, Failure> {
        let archive = Archive { root: root.to_owned() };
        fs::create_dir_all(root).map_err(|cause| archive.unwritable(cause))?;
        // In this order, because another shard may begin the archive at any moment.
        if !names_in(root)?.is_empty() && !is_plain_file(&root.join(MARKER)) {
            return Err(archive.failure("this folder is not an archive; name a new or empty one"));
        }
        let inside = root.canonicalize().map_err(|cause| archive.unwritable(cause))?;
        let mut inputs = cases.iter().flat_map(|case| &case.files).flat_map(|f| Source::files(f));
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
        });
        archive.require_format(&marker.map_err(|cause| archive.unwritable(cause))?)?;
        Ok(archive)
    }

    pub fn folder_of(&self, name: &str) -> PathBuf {
        self.root.join(ENTRIES).join(name)
    }

    /// The names of the entries, in order.
    pub fn names(&self) -> Result<Vec<String>, Failure> {
        let entries = self.root.join(ENTRIES);
        if is_plain_folder(&entries) { names_in(&entries) } else { Ok(Vec::new()) }
    }

    /// The question that an entry's own files ask.
    pub fn input_of(&self, record: &Record) -> Input {
        let files = record.models.iter().map(|model| self.folder_of(&record.name).join(model));
        let mut input = Input::of_files(files);
        input.reading = record.options.into();
        input
    }

    /// The entry for these inputs, if it is there and the checker accepts it.
    pub fn find(&self, inputs: &Inputs) -> Result<Option<Record>, Failure> {
        let folder = self.folder_of(&inputs.name());
        let record = Record::read(&folder).ok();
        let Some(record) = record.filter(|record| record.check_files(&folder).is_ok()) else {
            return Ok(None);
        };
        if !inputs.are_those_of(&record) {
            let clash = format!("{} holds another question; remove it", record.name);
            return Err(self.failure(clash));
        }
        let problem = self.input_of(&record).problem()?;
        let bytes = read_file(&folder.join(&record.certificate))?;
        let holds = twinstack_checker::check(&problem, &bytes).is_ok_and(|claim| {
            (claim.verdict(), claim.question()) == (record.verdict, &record.question)
                && claim.model().to_string() == record.model_sha256
        });
        Ok(holds.then_some(record))
    }

    /// Adds an entry, in place of a damaged one if need be.
    pub fn add(&self, record: &Record, contents: &Contents) -> Result<(), Failure> {
        let (stage, folder) = (self.root.join(STAGE), self.folder_of(&record.name));
        let added = self.locked(|_| {
            let same = |found: Record| layout(&found) == layout(record);
            if Record::read(&folder).is_ok_and(same) && record.check_files(&folder).is_ok() {
                return Ok(());
            }
            write_folder(&stage, contents)?;
            fs::create_dir_all(self.root.join(ENTRIES))?;
            remove(&folder)?;
            fs::rename(&stage, &folder)?;
            sync_folder(&self.root.join(ENTRIES))
        });
        added.map_err(|cause| self.unwritable(cause))
    }

    /// Brings the manifest and `SHA256SUMS` up to date, and returns the number of entries.
    pub fn seal(&self) -> Result<usize, Failure> {
        let stage = self.root.join(STAGE);
        let sealed = self.locked(|_| {
            let records = self.records().map_err(|damage| io::Error::other(damage.to_string()))?;
            let index = index(&records);
            write_folder(&stage, &index)?;
            index.keys().try_for_each(|name| fs::rename(stage.join(name), self.root.join(name)))?;
            sync_folder(&self.root).map(|()| records.len())
        });
        sealed.map_err(|cause| self.unwritable(cause))
    }

    /// The records of an archive whose manifest and `SHA256SUMS` are what sealing would write.
    pub fn sealed_records(&self) -> Result<Vec<Record>, Failure> {
        let records = self.records()?;
        if records.is_empty() {
            return Err(self.failure("the archive has no entry"));
        }
        let index = index(&records);
        for (name, bytes) in &index {
            let path = self.root.join(name);
            if !is_plain_file(&path) || read_file(&path)? != *bytes {
                return Err(self.failure(format!("{name} is missing, or does not fit the entries")));
            }
        }
        let belongs = |name: &String| [MARKER, MANIFEST, SUMS, ENTRIES].contains(&&**name);
        match names_in(&self.root)?.into_iter().find(|name| !belongs(name)) {
            Some(name) => Err(self.failure(format!("{name} is unlisted"))),
            None => Ok(records),
        }
    }

    fn records(&self) -> Result<Vec<Record>, Failure> {
        self.names()?.iter().map(|name| Record::read(&self.folder_of(name))).collect()
    }

    /// Runs `work` on the marker file while no other thread or process writes to the archive.
    fn locked<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let mut marker = options.open(self.root.join(MARKER))?;
        marker.lock()?;
        let result = work(&mut marker);
        let cleared = remove(&self.root.join(STAGE));
        result.and_then(|value| cleared.map(|()| value))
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

/// The manifest and `SHA256SUMS`. The digests are the recorded ones, so that later damage shows.
fn index(records: &[Record]) -> Contents {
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

fn names_in(folder: &Path) -> Result<Vec<String>, Failure> {
    let name = |item: io::Result<fs::DirEntry>| Ok(item?.file_name().to_string_lossy().into());
    let names: io::Result<Vec<String>> = folder.read_dir().and_then(|all| all.map(name).collect());
    let unreadable = |cause| Failure::new(format!("{}: cannot list: {cause}", folder.display()));
    let mut names = names.map_err(unreadable)?;
    names.sort();
    Ok(names)
}

fn write_folder(folder: &Path, contents: &Contents) -> io::Result<()> {
    remove(folder)?;
    fs::create_dir(folder)?;
    for (name, bytes) in contents {
        let mut file = File::create_new(folder.join(name))?;
        file.write_all(bytes)?;
        file.sync_all()?;
    }
    sync_folder(folder)
}

/// Removes whatever is there, without following a link.
fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// Only Unix can open a folder, and needs to for its names to outlast a power cut.
fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
