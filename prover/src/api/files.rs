//! Writing files: all or nothing, and never over an input. The name `-` is standard output.

use crate::api::failure::Failure;
use crate::program::is_compiled;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use twinstack_certs::{Format, Source, format_of};

/// Files with these extensions are read along with a model, so a new one would change it.
const SIDE_FILES: [&str; 4] = ["lab", "srew", "trew", "rew"];
/// Besides models, these are what users give to the commands.
const OTHER_INPUTS: [&str; 2] = ["py", "tsv"];

/// Whether an output of this name goes to standard output.
pub fn is_stdout(output: &Path) -> bool {
    [Path::new("-"), Path::new("/dev/stdout")].contains(&output)
}

/// Refuses an output that is a file of one of the inputs, under any name, or that cannot be created.
pub fn check_output(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    if is_stdout(output) {
        return Ok(());
    }
    let refuse = |why: &str| Err(refusal(output, why));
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

/// [`check_output`] for a certificate, which must not take the place of any model.
pub fn check_proof_output(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    check_output(output, inputs)?;
    if is_stdout(output) && io::stdout().is_terminal() {
        return Err(refusal(output, "a certificate is binary; redirect it, or name a file"));
    }
    if holds_certificate(output) { Ok(()) } else { check_no_model(output) }
}

/// The place for the model of a program, beside its certificate, unless that goes to a device.
pub fn model_beside(certificate: &Path) -> Result<Option<PathBuf>, Failure> {
    if is_stdout(certificate) || certificate.metadata().is_ok_and(|file| !file.is_file()) {
        return Ok(None);
    }
    let model = certificate.with_extension("ppda");
    if coincide(&model, certificate) {
        return Err(refusal(certificate, "the compiled model goes there; name a .cert file"));
    }
    check_compiled_output(&model, "give the certificate another name")?;
    Ok(Some(model))
}

/// A compiled model may take the place of an earlier one, but not of one that a person wrote.
pub fn check_compiled_output(model: &Path, remedy: &str) -> Result<(), Failure> {
    let is_replaceable = |old: Source| old.text().is_empty() || is_compiled(old.text());
    if model.exists() && !Source::read(model).is_ok_and(is_replaceable) {
        return Err(refusal(model, &format!("the compiled model would replace this; {remedy}")));
    }
    Ok(())
}

/// [`check_output`] for a report, which must not take the place of any model or certificate.
pub fn check_page_output(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    check_output(output, inputs)?;
    if holds_certificate(output) {
        return Err(refusal(output, "this is a certificate, and will not be overwritten"));
    }
    check_no_model(output)
}

/// A link is followed when the file is written, so the name that it leads to counts too.
fn check_no_model(output: &Path) -> Result<(), Failure> {
    check_name(output)?;
    let target = output.is_symlink().then(|| output.canonicalize().ok()).flatten();
    target.map_or(Ok(()), |target| check_name(&target))
}

fn check_name(output: &Path) -> Result<(), Failure> {
    let extension = output.extension().unwrap_or_default();
    let is_among = |list: &[&str]| list.iter().any(|known| extension.eq_ignore_ascii_case(known));
    let is_input = Format::of(output).is_some() || is_among(&OTHER_INPUTS);
    if is_among(&SIDE_FILES) || is_input && output.metadata().is_ok_and(|file| file.len() > 0) {
        let why =
            "this name is that of a model's file, which will not be overwritten; choose another";
        return Err(refusal(output, why));
    }
    Ok(())
}

fn holds_certificate(path: &Path) -> bool {
    let mut start = [0; 12];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && format_of(&start).is_ok()
}

fn refusal(output: &Path, why: &str) -> Failure {
    Failure::new(format!("{}: {why}", output.display()))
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
    if is_stdout(path) {
        return write_stdout(bytes);
    }
    replace(path, bytes).map_err(|cause| refusal(path, &format!("cannot write: {cause}")))
}

/// A closed pipe is no failure: its reader has all that it wants.
pub fn write_stdout(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe is written to, not replaced; a link is followed.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    Draft::new(path, bytes)?.persist()
}

/// A file that is on the disk, but not yet under its name. If it is dropped, it is removed.
#[derive(Debug)]
pub struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    pub fn new(path: &Path, bytes: &[u8]) -> io::Result<Draft> {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut builder = tempfile::Builder::new();
        builder.prefix(".twinstack-");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(folder_of(&path))?;
        if let Ok(old) = path.metadata() {
            // A private file stays private. Not every file system has permissions to set.
            let _ = file.as_file().set_permissions(old.permissions());
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        Ok(Draft { file, path })
    }

    pub fn persist(self) -> io::Result<()> {
        self.file.persist(self.path)?;
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
