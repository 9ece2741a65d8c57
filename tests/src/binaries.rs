//! Runs the two binaries as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use tempfile::TempDir;

/// The top folder of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Cargo gives a test no binaries of other packages, so they are built here, in the same profile.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let executable = std::env::current_exe().unwrap();
    let folder = executable.ancestors().nth(2).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root()).args(["build", "--quiet", "--workspace", "--bins"]);
    let profile = folder.file_name().filter(|&name| name != "debug").unwrap_or("test".as_ref());
    cargo.arg("--profile").arg(profile);
    assert!(cargo.status().unwrap().success(), "the binaries do not build");
    folder.to_owned()
});

/// The path of `twinstack` or `twinstack-check`.
pub fn binary(name: &str) -> PathBuf {
    FOLDER.join(name)
}

/// What a finished command left behind.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        Ran {
            status: output.status.code().unwrap_or(-1),
            out: String::from_utf8_lossy(&output.stdout).into_owned(),
            err: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Asserts the exit status, and that the text appears on standard output or error.
    #[track_caller]
    pub fn expect(&self, status: i32, text: &str) -> &Ran {
        let has_text = self.out.contains(text) || self.err.contains(text);
        assert!(self.status == status && has_text, "expected {status} and {text:?}: {self:#?}");
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("not JSON: {self:#?}"))
    }
}

/// A scratch folder in which commands run.
pub struct Desk(TempDir);

impl Default for Desk {
    fn default() -> Desk {
        Desk(TempDir::new().unwrap())
    }
}

impl Desk {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Desk {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, name: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(binary(name));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub fn twinstack(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command("twinstack", arguments))
    }

    pub fn check(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command("twinstack-check", arguments))
    }
}
