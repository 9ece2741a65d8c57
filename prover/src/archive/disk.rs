//! Folders on the disk: listed without following links, and written to outlast a power cut.

use super::layout::{Contents, is_bystander};
use crate::api::failure::Failure;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

pub fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

pub fn is_plain_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

/// Every name in a folder, in order.
pub fn all_names_in(folder: &Path) -> Result<Vec<String>, Failure> {
    let name = |item: io::Result<fs::DirEntry>| Ok(item?.file_name().to_string_lossy().into());
    let names: io::Result<Vec<String>> = folder.read_dir().and_then(|all| all.map(name).collect());
    let unreadable = |cause| Failure::new(format!("{}: cannot list: {cause}", folder.display()));
    let mut names = names.map_err(unreadable)?;
    names.sort();
    Ok(names)
}

/// The names in a folder that an archive has to account for, in order.
pub fn names_in(folder: &Path) -> Result<Vec<String>, Failure> {
    Ok(all_names_in(folder)?.into_iter().filter(|name| !is_bystander(name)).collect())
}

pub fn write_folder(folder: &Path, contents: &Contents) -> io::Result<()> {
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
pub fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// Only Unix can open a folder, and needs to for its names to outlast a power cut.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
