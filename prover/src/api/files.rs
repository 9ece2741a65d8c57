//! Writing files: all or nothing, and never over an input.

use crate::api::failure::Failure;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use twinstack_certs::Source;

/// Refuses an output that is a file of one of the inputs, under any name, or that cannot be created.
pub fn check_output(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let refuse = |why: &str| Err(Failure::new(format!("{}: {why}", output.display())));
    let is_output = |input: PathBuf| same_file::is_same_file(output, input).unwrap_or(false);
    if output.is_file() && inputs.iter().flat_map(|input| Source::files(input)).any(is_output) {
        return refuse("this is an input, and will not be overwritten; choose another name");
    }
    if output.is_dir() {
        return refuse("this is a folder; name a file");
    }
    if !folder_of(output).is_dir() {
        return refuse("its folder does not exist; create it first");
    }
    Ok(())
}

/// Whether two outputs, which need not exist yet, would be one file.
pub fn coincide(first: &Path, second: &Path) -> bool {
    let same =
        |first: &Path, second: &Path| same_file::is_same_file(first, second).unwrap_or(false);
    same(first, second)
        || first.file_name() == second.file_name() && same(folder_of(first), folder_of(second))
}

/// Replaces the file in one step, so that a crash or a full disk leaves the old content.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let failure = |cause| Failure::new(format!("{}: cannot write: {cause}", path.display()));
    replace(path, bytes).map_err(failure)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe is written to, not replaced; a link is followed.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut builder = tempfile::Builder::new();
    builder.prefix(".twinstack-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder_of(&path))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
