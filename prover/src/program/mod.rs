//! The front end for Python: two sides of a question become one `.ppda` model with silent steps.
//!
//! The checker sees only that model, so a misread here is a wrong verdict that nothing catches.
//! Whatever is not implemented exactly is therefore refused. `docs/internals/compiler.md` has the
//! design, and `.ci/cpython` compares the models with CPython.

mod code;
mod event;
mod library;
mod literal;
mod lower;
mod machine;
mod model;
mod names;
mod origin;
mod question;
mod skip;
mod source;
mod value;

pub use event::{Event, OWN_STEP};
pub use origin::{Origin, is_compiled, listing};
pub use source::{ProgramFile, is_program};

use crate::run::{Budget, Stop};
use code::Line;
use library::Library;
use model::{Behaviour, Failure, Named};
use question::Asked;
use source::{Script, Text};
use std::fmt::Write;
use std::path::Path;
use twinstack_certs::InputError;

/// Syntax and values are walked by recursion, to depths that are limited to fit this.
const STACK_BYTES: usize = 64 << 20;

/// A question about one Python file, or about two.
#[derive(Clone, Debug, Default)]
pub struct Programs {
    /// The left side belongs to the first, and the right side to the last.
    pub files: Vec<ProgramFile>,
    /// An expression. If there is none, a `# twinstack:` comment gives it, or the file is a script.
    pub left: Option<String>,
    pub right: Option<String>,
    /// The lines that `input` may receive, if not those of a `# twinstack inputs:` comment.
    pub inputs: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Compiled {
    /// The model, with its `check` line.
    pub text: String,
    /// The expression of each side, or the name of its script.
    pub sides: [String; 2],
    /// Signs that the question is not the one meant.
    pub warnings: Vec<InputError>,
    /// What was skipped.
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub enum CompileError {
    Refused(InputError),
    Stopped(Stop),
}

impl From<InputError> for CompileError {
    fn from(error: InputError) -> Self {
        CompileError::Refused(error)
    }
}

pub fn compile(programs: &Programs, budget: &Budget) -> Result<Compiled, CompileError> {
    assert!(matches!(programs.files.len(), 1 | 2), "a question has one file or two");
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || compile_on_this_stack(programs, budget))
}

fn compile_on_this_stack(programs: &Programs, budget: &Budget) -> Result<Compiled, CompileError> {
    let texts: Vec<_> = programs.files.iter().map(ProgramFile::normal_text).collect();
    let scripts =
        programs.files.iter().zip(&texts).map(|(file, text)| Script::parse(&file.name, text));
    let scripts = scripts.collect::<Result<Vec<_>, _>>()?;
    let asked = question::sides(programs, &scripts)?;
    let labels = labels(&scripts);
    let label = |side: usize| &labels[side.min(labels.len() - 1)];
    let sides = [0, 1]
        .map(|side| asked[side].expression.as_ref().map_or(&**label(side), |it| it.0).to_owned());
    let warnings = scripts.iter().flat_map(question::unread_comments).collect();
    let mut compiled = Compiled { text: String::new(), sides, warnings, notes: Vec::new() };
    let inputs = question::inputs(programs, &scripts, &mut compiled.warnings)?;
    let library = Library::parse();
    let mut behaviour = |side| behaviour(&asked[side], &library, &inputs, &mut compiled, budget);
    let ((left, skipped_left), (right, skipped_right)) = (behaviour(0)?, behaviour(1)?);
    let [left_file, right_file] = [0, 1].map(|side| asked[side].script.name);
    compiled.notes = skip::notes([(left_file, &skipped_left), (right_file, &skipped_right)]);
    let behaviours = [left, right];
    compiled.text = heading(&compiled.sides);
    scripts
        .iter()
        .zip(&labels)
        .for_each(|(script, label)| origin::quote(label, &script.text, &mut compiled.text));
    let named = |side| Named {
        behaviour: &behaviours[side],
        file: label(side),
        question_line: asked[side].line(),
    };
    model::write([named(0), named(1)], &mut compiled.text, budget)
        .map_err(CompileError::Stopped)?;
    Ok(compiled)
}

/// Also returns the lines of the top level that the side skips.
fn behaviour(
    asked: &Asked,
    library: &Library,
    inputs: &[String],
    compiled: &mut Compiled,
    budget: &Budget,
) -> Result<(Behaviour, Vec<u32>), CompileError> {
    let script = asked.script;
    let expression =
        asked.expression.as_ref().map(|(text, expr)| (Text::all_on(text, Line::Side), expr));
    let stem = Path::new(script.name).file_stem().unwrap_or_default().to_string_lossy();
    let mut side = lower::Side {
        file: &script.text,
        whole: script.statements(),
        statements: script.statements().iter().collect(),
        expression: expression.as_ref().map(|(text, expr)| (text, *expr)),
        module_name: "__main__",
    };
    let (mut warnings, mut skipped) = (Vec::new(), Vec::new());
    if let Some((_, expr)) = side.expression {
        side.module_name = &stem;
        let selection = skip::select(script, expr, library, &side);
        skipped = selection.skipped;
        (side.statements, warnings) = (selection.kept, selection.warnings);
    }
    let (program, main) = lower::lower(library, &side);
    let mut behaviour =
        Behaviour::of(&program, main, inputs, budget).map_err(|failure| match failure {
            Failure::Refused(refusal) => {
                CompileError::Refused(asked.fault(refusal.line, refusal.message))
            }
            Failure::Stopped(stop) => CompileError::Stopped(stop),
            Failure::Restart => unreachable!("the explorer restarts itself"),
        })?;
    warnings.append(&mut behaviour.warnings);
    add_once(
        &mut compiled.warnings,
        warnings.into_iter().map(|(line, message)| asked.fault(line, message)),
    );
    Ok((behaviour, skipped))
}

/// Both sides of one file give the same messages.
fn add_once<T: PartialEq>(known: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for item in more {
        if !known.contains(&item) {
            known.push(item);
        }
    }
}

/// What the model calls each file. It has no folder, so the model is the same from everywhere.
fn labels(scripts: &[Script]) -> Vec<String> {
    let base = |script: &Script| {
        origin::file_label(
            &Path::new(script.name).file_name().unwrap_or_default().to_string_lossy(),
        )
    };
    match &scripts.iter().map(base).collect::<Vec<_>>()[..] {
        [first, second] if first == second => {
            vec![format!("left/{first}"), format!("right/{second}")]
        }
        labels => labels.to_vec(),
    }
}

fn heading(sides: &[String; 2]) -> String {
    let mut text = format!("{}\n", origin::HEADING);
    text.push_str(
        "# A certificate is about this model: the compiler is outside the trusted part.\n",
    );
    for (name, side) in ["left", "right"].into_iter().zip(sides) {
        let _ = writeln!(text, "# {name} side: {}", origin::visible(side));
    }
    text
}
