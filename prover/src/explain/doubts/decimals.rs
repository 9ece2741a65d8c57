//! Decimals that are nearly fractions. They are read exactly, so `0.333` differs from `1/3`.
//!
//! To tell whether a difference hangs on them, the question is asked again with the fractions.

use super::all_rules;
use crate::api::builder::{Config, ModelBuilder};
use crate::api::doubt::Doubt;
use crate::api::outcome::{Options, Proof};
use crate::api::progress::Progress;
use crate::api::schedule;
use crate::explain::source::{RuleRef, Sources};
use crate::support::{Map, OrderedMap, id};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::path::Path;
use twinstack_certs::{Format, Kind, Model, ProbabilityId, Problem, ReadOptions, Side, Source};
use twinstack_certs::{StateId, Verdict};

/// A double is reliable to this many places, however many are printed.
const RELIABLE_PLACES: u32 = 15;
const MOST_PLACES: u32 = 40;
/// From this many places, `--rationalise` takes a decimal to be rounded, and so does this module
/// when the second run has no answer.
const SURELY_ROUNDED_PLACES: u32 = 8;
const MOST_TARGETS_FOR_SECOND_RUN: usize = 1 << 16;
const STEPS_FOR_SECOND_RUN: u64 = 1 << 21;

struct Rounded {
    places: u32,
    fraction: BigRational,
}

/// The doubt about a difference between sides that have such decimals.
pub fn doubt(problem: &Problem, sources: &Sources) -> Option<Doubt> {
    let model = problem.model();
    let values = model.probabilities().values().iter().enumerate();
    let mut rounded: Map<ProbabilityId, Rounded> =
        values.filter_map(|(index, value)| Some((id(index), as_rounded(value)?))).collect();
    let mut first_rules: OrderedMap<ProbabilityId, RuleRef> = OrderedMap::default();
    for (at, rule) in all_rules(model).take(if rounded.is_empty() { 0 } else { usize::MAX }) {
        for target in model.targets(rule).iter().filter(|t| rounded.contains_key(&t.probability)) {
            first_rules.entry(target.probability).or_insert(at);
        }
    }
    let places = sources.locate(model, &first_rules.values().copied().collect::<Vec<_>>());
    let written = first_rules.into_keys().zip(places).filter_map(|(p, place)| Some((p, place?)));
    let written =
        written.filter(|(p, place)| is_decimal(model.probabilities().value(*p), &place.text));
    let written: OrderedMap<_, _> = written.collect();
    rounded.retain(|probability, _| written.contains_key(probability));
    let (probability, place) = written.into_iter().rev().max_by_key(|(p, _)| rounded[p].places)?;
    let Rounded { places, fraction } = &rounded[&probability];
    let is_long = *places >= SURELY_ROUNDED_PLACES;
    let effect = match verdict_with_fractions(problem, &rounded) {
        Some(Verdict::Bisimilar) => "with such fractions the sides would be bisimilar",
        None if is_long => "the verdict may hang on that",
        _ => return None,
    };
    let takes_flag = matches!(Format::of(Path::new(&place.file)), Some(Format::Drn | Format::Tra));
    let advice = match takes_flag && is_long && !model.options().rationalise {
        true => "pass --rationalise",
        false => "write the fraction",
    };
    let digits = model.probabilities().value(probability) * BigInt::from(10).pow(*places);
    let decimal = format!("0.{:0>width$}", digits.to_string(), width = *places as usize);
    let message = format!(
        "{decimal} is read exactly, not as {fraction}, and {effect}; if it is rounded, {advice}"
    );
    Some(Doubt { file: place.file, line: Some(place.line), message })
}

/// A number such as 21/64 has a decimal too. It counts if its rule has a point, or if it is a
/// fraction over a large power of ten, as a float that a program has written out.
fn is_decimal(value: &BigRational, rule: &str) -> bool {
    rule.split('#').next().is_some_and(|code| code.contains('.'))
        || value.denom().is_multiple_of(&BigInt::from(5).pow(SURELY_ROUNDED_PLACES))
}

/// The fraction that a decimal is within one last place of, if that is unlikely to be chance.
fn as_rounded(value: &BigRational) -> Option<Rounded> {
    let power = |places: u32| BigInt::from(10).pow(places);
    if !power(MOST_PLACES).is_multiple_of(value.denom()) {
        return None;
    }
    let places = (0..=MOST_PLACES).find(|&places| power(places).is_multiple_of(value.denom()))?;
    let scale = power(places.min(RELIABLE_PLACES));
    // A fraction that is so near is a convergent of the continued fraction.
    let (mut older, mut newer) = ((BigInt::zero(), BigInt::one()), (BigInt::one(), BigInt::zero()));
    let (mut above, mut below) = (value.numer().clone(), value.denom().clone());
    loop {
        let (term, rest) = above.div_rem(&below);
        let next = (&term * &newer.0 + older.0, &term * &newer.1 + older.1);
        if rest.is_zero() || &next.1 * &next.1 * 10 > scale {
            return None;
        }
        let error = (value.numer() * &next.1 - &next.0 * value.denom()).abs();
        if !next.1.is_one() && error * &scale < value.denom() * &next.1 {
            return Some(Rounded { places, fraction: next.into() });
        }
        (older, newer, above, below) = (newer, next, below, rest);
    }
}

/// The verdict on a copy of the problem with fractions, if a short run finds it.
fn verdict_with_fractions(
    problem: &Problem,
    rounded: &Map<ProbabilityId, Rounded>,
) -> Option<Verdict> {
    let is_small = problem.model().size() <= MOST_TARGETS_FOR_SECOND_RUN;
    let text = is_small.then(|| with_fractions(problem, rounded))??;
    let model = Model::read(&Source::from_text("m.ppda", text), ReadOptions::default()).ok()?;
    let question = model.question()?;
    short_run(&Problem::new(model, &question).ok()?)
}

/// The doubt about a difference that `--rationalise` takes away, be it in a rate, a reward or a
/// double. `reread` gives the problem under that flag.
pub fn doubt_of_reading(
    problem: &Problem,
    sources: &Sources,
    reread: impl FnOnce() -> Option<Problem>,
) -> Option<Doubt> {
    let model = problem.model();
    let file = sources.files().iter().map(|file| file.name()).rfind(|name| {
        matches!(Format::of(Path::new(name)), Some(Format::Drn | Format::Tra | Format::Umb))
    })?;
    let is_worth_trying =
        !model.options().rationalise && model.size() <= MOST_TARGETS_FOR_SECOND_RUN;
    let other = is_worth_trying.then(reread)?.filter(|other| other.digest() != problem.digest())?;
    let message = "the numbers are read exactly, and with --rationalise, which takes them to be \
        rounded fractions, the sides are bisimilar";
    (short_run(&other)? == Verdict::Bisimilar).then(|| Doubt {
        file: file.to_owned(),
        line: None,
        message: message.to_owned(),
    })
}

fn short_run(problem: &Problem) -> Option<Verdict> {
    let steps = Some(STEPS_FOR_SECOND_RUN);
    let options = Options { timeout: None, memory: None, steps, ..Options::default() };
    let progress = Progress::default();
    let outcome = schedule::prove(problem, &options, &progress, &progress.budget(&options));
    outcome.ok()?.proof().map(Proof::verdict)
}

/// The problem as one file in which ids are names. Each distribution is divided by its new sum.
fn with_fractions(problem: &Problem, rounded: &Map<ProbabilityId, Rounded>) -> Option<String> {
    let model = problem.model();
    let mut builder = ModelBuilder::new(if model.is_finite() { Kind::Lts } else { Kind::Pda });
    let state = |state: StateId| Config::state(state.0.to_string());
    let push = |config: Config, symbol: u32, exponent| match model.is_finite() {
        true => config,
        false => config.power(symbol.to_string(), exponent),
    };
    for rule in model.rules() {
        let weight = |p| rounded.get(&p).map_or(model.probabilities().value(p), |r| &r.fraction);
        let sum: BigRational = model.targets(rule).iter().map(|t| weight(t.probability)).sum();
        let outcomes = model.targets(rule).iter().map(|target| {
            let (above, below) = (weight(target.probability) / &sum).into_raw();
            let word = model.word(target.word).iter();
            let config = word.fold(state(target.state), |top, next| push(top, next.0, One::one()));
            ((above.into_parts().1, below.into_parts().1), config)
        });
        let action = rule.action.0.to_string();
        builder
            .rule(&push(state(rule.state), rule.symbol.0, One::one()), &action, outcomes)
            .ok()?;
        if model.silent_rule(rule.state, rule.symbol).is_some() {
            builder.silent(&action).ok()?;
        }
    }
    let [left, right] = [Side::Left, Side::Right].map(|side| problem.side(side)).map(|side| {
        side.stack.iter().fold(state(side.state), |top, (next, n)| push(top, next.0, n.clone()))
    });
    Some(builder.check(&left, &right).ok()?.text())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fraction(places: &str) -> Option<String> {
        let scale = BigInt::from(10).pow(places.len() as u32);
        let value = BigRational::new(places.parse().unwrap(), scale);
        as_rounded(&value).map(|rounded| rounded.fraction.to_string())
    }

    #[test]
    fn only_a_decimal_that_is_very_near_a_simple_fraction_is_rounded() {
        let rounded = [("33", "1/3"), ("334", "1/3"), ("142857", "1/7"), ("0833333333", "1/12")];
        for (places, expected) in rounded.into_iter().chain([("30000000000000004", "3/10")]) {
            assert_eq!(fraction(places).as_deref(), Some(expected));
        }
        for exact in ["3", "5", "49", "125", "999", "001", "0000001", "31830988618"] {
            assert_eq!(fraction(exact), None, "{exact}");
        }
    }
}
