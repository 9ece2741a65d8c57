//! `twinstack reduce`.

use super::flags::{QuestionFlags, ReadFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::convert::transform::reduction::{Reduction, Refusal, Version};
use crate::convert::transform::standard::Standard;
use crate::explain::doubts;
use crate::job::input::Input;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use twinstack_certs::{Configuration, Format, Id, Model, Problem, Question, Side, Source};
use twinstack_certs::{StateId, printable};

/// Turn a probabilistic system into one without probabilities that has the same answers
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The model: a .ppda, .aut, .drn, .tra or .umb file
    model: PathBuf,
    /// A second model to compare with; two models reduced one by one cannot be compared
    other: Option<PathBuf>,
    /// Where to keep the distributions and their subsets; for a finite system both are alike
    #[arg(long, value_name = "VERSION", default_value = "stack")]
    to: Version,
    /// The result: a .ppda file or, for a finite system, an .aut file
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// With an .aut result, which starts on the left side: a copy that starts on the right
    #[arg(long, value_name = "OUT.aut")]
    right_output: Option<PathBuf>,
    /// Refuse a result with more rules
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    max_rules: u32,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    read: ReadFlags,
}

const AFTER_HELP: &str = "\
Examples:
  twinstack reduce examples/session.ppda --to stack -o plain.ppda
  twinstack reduce examples/queue.ppda --to state -o plain.ppda
  twinstack reduce examples/retry.aut examples/retry-flaky.aut -o left.aut --right-output right.aut";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Arguments { output, right_output, max_rules, .. } = arguments;
    let files = [arguments.model].into_iter().chain(arguments.other);
    let input = arguments.question.ask(arguments.read.input(files));
    let as_aut = check_outputs(&output, right_output.as_deref(), &input.files)?;
    let original = Original::read(&input)?;
    terminal::warn(&input.admit(match &original.subject {
        Subject::Asked(problem) => doubts::of_problem(problem, &input.sources()),
        Subject::Unasked(model) => doubts::of_model(model, &input.sources()),
    })?);
    let (model, question) = (original.model(), original.question());
    if model.has_silent_steps() {
        let remedy = "remove the `silent` line, or reduce the quotient that `minimise` writes";
        return Err(Failure::new(format!("a model with silent steps cannot be reduced; {remedy}")));
    }
    if as_aut && !model.is_finite() {
        return Err(Failure::new("only a finite system fits an .aut file; write a .ppda file"));
    }
    if right_output.is_some() && question.is_none() {
        return Err(Failure::new("--right-output needs a question; pass --left and --right"));
    }

    let version = if model.is_finite() { Version::Stack } else { arguments.to };
    let too_large = |why: String| {
        Failure::new(format!("{why}, and the limit is {max_rules}; raise it with --max-rules"))
    };
    let unused = original.unused_starts();
    let rules = model.rules().iter().filter(|rule| !unused.contains(&rule.state));
    let reduction = Reduction::new(model, rules, version, max_rules).map_err(|why| match why {
        Refusal::AtLeast { .. } => too_large(why.to_string()),
        Refusal::Limit(limit) => Failure::new(limit),
    })?;
    let states = model.states().count();
    let ends_unused = unused.iter().any(|state| state.index() + 1 == states);
    let standard = Standard::new(model, &reduction, version, states - usize::from(ends_unused));
    terminal::out(&format!("size: {}", standard.size()));
    if reduction.rule_count() > max_rules.into() {
        return Err(too_large(format!("the result would have {} rules", reduction.rule_count())));
    }

    let init = original.init.as_ref();
    if as_aut {
        let left = question.map(|sides| sides[0]).or(init).map_or(StateId(0), |side| side.state);
        let right = right_output.as_ref().zip(question.map(|sides| sides[1].state));
        for (path, start) in [(&output, left)].into_iter().chain(right) {
            files::write(path, standard.aut(start).map_err(Failure::new)?.as_bytes())?;
        }
    } else {
        files::write(&output, standard.ppda(init, question).map_err(Failure::new)?.as_bytes())?;
    }
    if let Some(sides) = question {
        let spell = |side: &Configuration| match as_aut {
            true => side.state.0.to_string(),
            false => standard.spell(side),
        };
        let [left, right] = sides.map(spell);
        terminal::out(&printable(&format!("question: {left} ~ {right}")));
    }
    for path in [output].into_iter().chain(right_output) {
        terminal::out(&printable(&format!("written to {}", path.display())));
    }
    Ok(ExitCode::SUCCESS)
}

/// Returns whether the result is to be an `.aut` file.
fn check_outputs(output: &Path, right: Option<&Path>, inputs: &[PathBuf]) -> Result<bool, Failure> {
    files::check_output(output, inputs)?;
    let format = Format::of(output).or(files::is_stdout(output).then_some(Format::Ppda));
    if !matches!(format, Some(Format::Ppda | Format::Aut)) {
        return Err(Failure::new(format!("{}: name a .ppda or .aut file", output.display())));
    }
    if let Some(right) = right {
        files::check_output(right, inputs)?;
        if [format, Format::of(right)] != [Some(Format::Aut); 2] || files::coincide(output, right) {
            return Err(Failure::new("-o and --right-output must name two different .aut files"));
        }
    }
    Ok(format == Some(Format::Aut))
}

/// The model, with its question and its start if it has them.
struct Original {
    subject: Subject,
    init: Option<Configuration>,
}

enum Subject {
    Asked(Problem),
    Unasked(Model),
}

impl Original {
    fn read(input: &Input) -> Result<Original, Failure> {
        let mut model = input.model()?;
        let question = input.question.clone().or_else(|| model.question());
        let mut init = None;
        // A model tells its start only as the left side of a comparison with another.
        let any_other = Source::from_text("other.ppda", "kind lts\ninit s");
        if input.files.len() == 1
            && let Some(Question { left, .. }) = model.clone().join(&any_other)?.question()
        {
            let started = Problem::new(model, &Question { right: left.clone(), left })?;
            init = Some(started.side(Side::Left).clone());
            model = started.model().clone();
        }
        let subject = match question {
            Some(question) => Subject::Asked(Problem::new(model, &question)?),
            None => Subject::Unasked(model),
        };
        Ok(Original { subject, init })
    }

    fn model(&self) -> &Model {
        match &self.subject {
            Subject::Asked(problem) => problem.model(),
            Subject::Unasked(model) => model,
        }
    }

    fn question(&self) -> Option<[&Configuration; 2]> {
        match &self.subject {
            Subject::Asked(problem) => Some([Side::Left, Side::Right].map(|s| problem.side(s))),
            Subject::Unasked(_) => None,
        }
    }

    /// The hidden states before the start distributions, where nothing refers to them.
    fn unused_starts(&self) -> Vec<StateId> {
        let named = self.question().into_iter().flatten().chain(&self.init);
        let named: Vec<StateId> = named.map(|configuration| configuration.state).collect();
        let starts = self.model().parts().iter().filter_map(|part| Some(part.start?.0));
        starts.filter(|start| !named.contains(start)).collect()
    }
}
