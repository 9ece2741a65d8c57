//! Finds reasons to think that a true verdict is not about what the user meant.
//!
//! The readers and the checker find some for themselves. Those here need a search or a guess, so a
//! mistake costs a needless or a missing warning, and never a verdict.

mod carried;
mod decimals;
mod internal;
mod labels;
mod nearness;
mod question;
mod rewards;
mod silent;
mod slips;
mod vocabulary;

pub use carried::as_comment;

use super::source::{RuleRef, Sources};
use crate::api::doubt::Doubt;
use crate::support::OrderedSet;
use twinstack_certs::{Model, Problem, Side, Source, Verdict};
use vocabulary::Vocabulary;

/// What is doubtful whatever the verdict.
pub fn of_problem(problem: &Problem, sources: &Sources) -> Vec<Doubt> {
    let model = problem.model();
    let mut doubts: Vec<Doubt> =
        twinstack_checker::doubts(problem).into_iter().map(Doubt::from).collect();
    let has_ppda = model.parts().iter().any(|part| part.start.is_none());
    if let Some(carried) = has_ppda.then(|| carried::doubts(sources)).flatten() {
        doubts.extend(carried);
    } else if has_ppda {
        let vocabulary = Vocabulary::new(problem, sources);
        question::extend(&mut doubts, problem, &vocabulary);
        doubts.extend(silent::doubts(model, sources));
        doubts.extend(slips::find(problem, &vocabulary, sources));
    }
    doubts.extend(silent::without_action(problem));
    doubts.extend(labels::doubts(model, sources));
    doubts.extend(rewards::unread_files(sources));
    OrderedSet::from_iter(doubts).into_iter().collect()
}

/// What is doubtful in a model that is asked no question.
pub fn of_model(model: &Model, sources: &Sources) -> Vec<Doubt> {
    match from_its_start(model) {
        Some(problem) => of_problem(&problem, sources),
        None => {
            let of_readers = model.doubts().iter().cloned().map(Doubt::from);
            let others = [labels::doubts(model, sources), rewards::unread_files(sources)];
            of_readers.chain(others.into_iter().flatten()).collect()
        }
    }
}

/// Compares the `init` of one `.ppda` file with a stand-in that is beyond doubt.
fn from_its_start(model: &Model) -> Option<Problem> {
    let is_one_ppda = matches!(model.parts(), [only] if only.start.is_none());
    let stand_in = Source::from_text("other.ppda", "kind lts\ninit s\ns -a-> s");
    let joined = is_one_ppda.then(|| model.clone())?.join(&stand_in).ok()?;
    let question = joined.question()?;
    Problem::new(joined, &question).ok()
}

/// What this verdict may hang on. Hiding an action or mending a decimal only ever merges.
/// `rationalised` reads the problem again with `--rationalise`.
pub fn of_verdict(
    problem: &Problem,
    verdict: Verdict,
    sources: &Sources,
    rationalised: impl FnOnce() -> Option<Problem>,
) -> Vec<Doubt> {
    if verdict == Verdict::Bisimilar {
        return Vec::new();
    }
    let rounding = decimals::doubt(problem, sources)
        .or_else(|| decimals::doubt_of_reading(problem, sources, rationalised));
    let naming = rewards::default_name(problem.model(), sources);
    [internal::doubt(problem, sources), rounding, naming].into_iter().flatten().collect()
}

/// Puts each message at the line of its rule.
fn at_rules(model: &Model, sources: &Sources, messages: Vec<(RuleRef, String)>) -> Vec<Doubt> {
    let rules: Vec<RuleRef> = messages.iter().map(|entry| entry.0).collect();
    let places = messages.into_iter().zip(sources.locate(model, &rules));
    let doubts = places.map(|((rule, message), place)| {
        let file = file_name(sources, file_of(model, rule)).to_owned();
        Doubt { file, line: place.map(|place| place.line), message }
    });
    doubts.collect()
}

fn file_of(model: &Model, rule: RuleRef) -> Side {
    model.states().get(rule.state).map_or(Side::Left, |entry| entry.0)
}

fn file_name(sources: &Sources, file: Side) -> &str {
    sources.files().get(file.pick(0, 1)).map_or("", |file| file.name())
}

/// Every rule, in the model's order.
fn all_rules(model: &Model) -> impl Iterator<Item = (RuleRef, &twinstack_certs::Rule)> {
    let heads = model.rules().chunk_by(|a, b| (a.state, a.symbol) == (b.state, b.symbol));
    heads
        .flat_map(|rules| rules.iter().enumerate())
        .map(|(choice, rule)| (RuleRef { state: rule.state, symbol: rule.symbol, choice }, rule))
}
