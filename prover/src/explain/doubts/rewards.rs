//! Rewards that are not observed, or not under the name that the user has in mind.

use crate::api::doubt::Doubt;
use crate::explain::source::Sources;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use twinstack_certs::{Format, Model, Source, unpacked_name};

const REWARD_EXTENSIONS: [&str; 3] = ["srew", "trew", "rew"];
/// Storm gives an unnamed reward model this name in a `.umb` file, and none in its other formats.
const STORMS_DEFAULT: &str = "default";

/// A doubt for each reward file that is named after a `.tra`, and that no `.tra` reads.
pub fn unread_files(sources: &Sources) -> Vec<Doubt> {
    let paths = sources.files().iter().filter_map(|file| file.path());
    let models = paths.filter(|path| Format::of(path) == Some(Format::Tra));
    models.flat_map(unread_beside).collect()
}

fn unread_beside(model: &Path) -> Vec<Doubt> {
    let listing = model.with_file_name(".").read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> =
        listing.map(|item| model.with_file_name(item.file_name())).collect();
    paths.sort();
    let stem = unpacked_name(model).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let is_named_after = |path: &&PathBuf| {
        path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&stem))
    };
    let mut unread: Vec<&PathBuf> =
        paths.iter().filter(is_named_after).filter(|path| holds_rewards(path)).collect();
    let others = paths.iter().filter(|path| Format::of(path) == Some(Format::Tra));
    for owner in [model].into_iter().chain(others.map(PathBuf::as_path)) {
        if unread.is_empty() {
            break;
        }
        let read = Source::files(owner);
        unread.retain(|path| !read.contains(path));
    }
    let message = format!(
        "these rewards are not read; if they belong to {}, name its reward files {stem}.srew and \
         {stem}.trew, or {stem}1.srew, {stem}2.srew and so on, with no gap and no {stem}1.tra",
        model.display()
    );
    let doubt = |path: &PathBuf| Doubt {
        file: path.display().to_string(),
        line: None,
        message: message.clone(),
    };
    unread.into_iter().map(doubt).collect()
}

fn holds_rewards(path: &Path) -> bool {
    let extension: OsString =
        unpacked_name(path).extension().unwrap_or_default().to_ascii_lowercase();
    REWARD_EXTENSIONS.iter().any(|known| extension == *known)
}

/// The doubt about a difference between two of Storm's exports of one unnamed reward model.
pub fn default_name(model: &Model, sources: &Sources) -> Option<Doubt> {
    let names = &model.declared().reward_models;
    let mut files = sources.files().iter().map(|file| file.name());
    let file = files.find(|name| Format::of(Path::new(name)) == Some(Format::Umb))?;
    let message = "Storm calls an unnamed reward model `default` in this format alone, so it is \
        not the unnamed one of the other file; give it a name in the model, and export both again";
    (model.parts().len() == 2 && names.contains("") && names.contains(STORMS_DEFAULT))
        .then(|| Doubt { file: file.to_owned(), line: None, message: message.to_owned() })
}
