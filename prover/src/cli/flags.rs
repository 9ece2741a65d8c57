//! The flags that several commands share.

use crate::job::input::Input;
use crate::{Engine, Options, Resource};
use std::path::PathBuf;
use std::time::Duration;
use twinstack_certs::{Keep, Question, Reading};

/// The flags of every command that reads a model.
#[derive(clap::Args, Clone, Default)]
pub struct ReadFlags {
    /// Make the action names of Storm's and PRISM's files observable
    #[arg(long)]
    actions: bool,
    /// Read a long decimal or a double in those files as the simplest fraction within its rounding
    #[arg(long)]
    rationalise: bool,
    /// Divide each row of those files by its sum
    #[arg(long)]
    normalise: bool,
    /// Observe only these labels and reward models
    #[arg(long, value_name = "NAME,...")]
    keep: Option<Keep>,
    #[command(flatten)]
    program: ProgramFlags,
}

/// Those of them that a program takes.
#[derive(clap::Args, Clone, Default)]
pub struct ProgramFlags {
    /// The lines that a program's `input()` may receive
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    inputs: Option<String>,
    /// Make every warning an error
    #[arg(long)]
    strict: bool,
}

impl ProgramFlags {
    pub fn input(&self, files: impl IntoIterator<Item = PathBuf>) -> Input {
        let mut input = Input::of_files(files);
        input.inputs = self.inputs.as_ref().map(|list| list.split(',').map(Into::into).collect());
        input.strict = self.strict;
        input
    }
}

impl ReadFlags {
    pub fn reading(&self) -> Reading {
        let mut reading = Reading::default();
        (reading.options.actions, reading.options.rationalise) = (self.actions, self.rationalise);
        (reading.normalise, reading.keep) = (self.normalise, self.keep.clone());
        reading
    }

    pub fn input(&self, files: impl IntoIterator<Item = PathBuf>) -> Input {
        let mut input = self.program.input(files);
        input.reading = self.reading();
        input
    }
}

#[derive(clap::Args, Clone, Default)]
pub struct QuestionFlags {
    /// The left side of the question, in place of the files' own; for a program, an expression
    #[arg(long, value_name = "CONFIG", requires = "right", allow_hyphen_values = true)]
    left: Option<String>,
    /// The right side of the question
    #[arg(long, value_name = "CONFIG", requires = "left", allow_hyphen_values = true)]
    right: Option<String>,
}

impl QuestionFlags {
    pub fn ask(&self, mut input: Input) -> Input {
        let sides = self.left.clone().zip(self.right.clone());
        input.question = sides.map(|(left, right)| Question { left, right });
        input
    }
}

#[derive(clap::Args, Clone)]
pub struct LimitFlags {
    #[command(flatten)]
    resources: ResourceFlags,
    /// Run this engine alone
    #[arg(long)]
    engine: Option<Engine>,
}

#[derive(clap::Args, Clone)]
pub struct ResourceFlags {
    /// Give up on a question after this long; 0 for never
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Give up when the search has taken this much memory; 0 for never
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    memory: u64,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|value| Duration::try_from_secs_f64(value).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".to_owned())
}

impl LimitFlags {
    pub fn options(&self) -> Options {
        self.resources.options(self.engine)
    }
}

impl ResourceFlags {
    pub fn options(&self, engine: Option<Engine>) -> Options {
        Options {
            timeout: Some(self.timeout).filter(|timeout| !timeout.is_zero()),
            memory: Some(self.memory.saturating_mul(1 << 20)).filter(|&bytes| bytes > 0),
            steps: None,
            engine,
            ..Options::default()
        }
    }
}

/// What ran out, and the flag that gives more of it.
pub fn shortage(resource: Resource) -> String {
    resource.shortage() + remedy(resource)
}

pub fn remedy(resource: Resource) -> &'static str {
    match resource {
        Resource::Memory if crate::run::memory::was_refused() => "; the system refused more",
        Resource::Memory => "; raise --memory",
        _ => "; raise --timeout",
    }
}
