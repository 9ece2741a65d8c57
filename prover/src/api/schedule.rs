//! Chooses the methods for a class, races them, and has the checker judge what they find.
//!
//! Turns are counted in steps, so the same input always gives the same certificate.

use super::outcome::{Error, Options, Outcome, Proof, kind_of};
use super::progress::Progress;
use crate::analysis::class::Class;
use crate::analysis::powers::Abbreviated;
use crate::engines::{Method, Task};
use crate::run::race::{Ending, Judge, Tally, Turn, race};
use crate::run::tuning::schedule::*;
use crate::run::{AgreedRounds, Budget, Limits, Run, Stop};
use crate::silent::{Folded, Halt};
use num_bigint::BigUint;
use std::ops::ControlFlow;
use std::time::Instant;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::limits::{Limit, MAX_WORD_LENGTH};
use twinstack_certs::{Additions, Envelope, Problem, Side, Verdict};
use twinstack_checker::{Fault, Rejection};

/// How much is expected of a method, which decides its share of the steps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It answers every question of the class at hand.
    Decides,
    /// It is the best hope, since nothing decides the class.
    Leads,
    /// It often wins where the first choice is slow, so its share grows with each turn.
    Seconds,
    /// It may be quicker on this one question.
    Helps,
}

struct Entrant {
    method: Method,
    role: Role,
    /// The steps that it has taken in the turns that were judged.
    steps: u64,
    is_out: bool,
}

struct Schedule<'a> {
    folded: &'a Folded<'a>,
    task: &'a Task<'a>,
    abbreviated: Option<&'a Abbreviated>,
    progress: &'a Progress,
    class: Class,
    entrants: Vec<Entrant>,
    /// The user named the engine, so no other may replace its evidence.
    is_named: bool,
    first_fuel: u64,
    /// The first stated limit that a method or its certificate passed.
    refusal: Option<Limit>,
    started: Instant,
}

pub fn prove(
    problem: &Problem,
    options: &Options,
    progress: &Progress,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let started = Instant::now();
    let ended = match Folded::new(problem, budget) {
        Ok(folded) => take_turns(&folded, options, progress, budget, started),
        Err(Halt::Stopped(stop)) => Err(stop),
        Err(Halt::Refused(unsettled)) => return Err(Error::Unsettled(unsettled)),
    };
    match ended {
        Ok(proof) => proof.map(Outcome::Proved),
        Err(Stop::Exhausted(resource)) => Ok(Outcome::Unknown(progress.status().unknown(resource))),
        Err(Stop::Limit(limit)) => Err(Error::Limit(limit)),
        Err(Stop::Fuel) => unreachable!("only a tactic has limited fuel"),
    }
}

fn take_turns(
    folded: &Folded,
    options: &Options,
    progress: &Progress,
    budget: &Budget,
    started: Instant,
) -> Run<Result<Proof, Error>> {
    let problem = folded.problem();
    let task = &Task::new(problem, budget);
    let class = match problem.model().is_finite() {
        true => Class::of_finite_system(problem),
        false => Class::of_pushdown_system(problem, task.heads()?),
    };
    progress.status().class = Some(class);
    log::info!("class: {class}");
    // A counter keeps its power in binary anyway.
    let may_abbreviate =
        options.engine.map_or(!class.one_counter, |engine| Method::of(engine)[0].takes_towers());
    let abbreviated = match may_abbreviate && !problem.model().is_finite() {
        true => Abbreviated::of(problem, task.heads()?),
        false => None,
    };
    let roles = match options.engine {
        Some(engine) => Method::of(engine).iter().map(|&each| (each, Role::Decides)).collect(),
        None if abbreviated.is_some() => roles_for_powers(task)?,
        None => roles_for(task, class)?,
    };
    let methods: Vec<Method> = roles.iter().map(|entry| entry.0).collect();
    if methods.len() > 1 {
        // Otherwise the first thread to ask would pay for them.
        task.heads()?;
    }
    let written = abbreviated.as_ref().map_or(problem, |abbreviated| &abbreviated.problem);
    let size = written.model().size() + expanded_length(written).unwrap_or(0);
    let entrant = |(method, role)| Entrant { method, role, steps: 0, is_out: false };
    let mut schedule = Schedule {
        folded,
        task,
        abbreviated: abbreviated.as_ref(),
        progress,
        class,
        entrants: roles.into_iter().map(entrant).collect(),
        is_named: options.engine.is_some(),
        first_fuel: FIRST_FUEL + FUEL_PER_TARGET * size as u64,
        refusal: None,
        started,
    };
    let shared = task.shared();
    let run = |runner: usize, budget: &Budget| match (&abbreviated, methods[runner]) {
        // The heads of the towers may be costly, so no method waits for them but those that use them.
        (Some(short), method) if method.takes_towers() => {
            method.run(&Task::new(&short.problem, budget))
        }
        (_, method) => method.run(&shared.task(problem, budget)),
    };
    let decision = race(task.budget, (methods.len(), options.jobs), run, &mut schedule)?;
    decision.unwrap_or(Ok(Err(match (schedule.refusal, options.engine) {
        (None, Some(engine)) => Error::Unsuited(engine),
        // The search gives up only when its depth passes this limit.
        (refusal, _) => Error::Limit(refusal.unwrap_or(Limit::WordLength)),
    })))
}

/// The symbols in the question, unless there are too many to write out.
fn expanded_length(problem: &Problem) -> Option<usize> {
    let powers = [Side::Left, Side::Right].into_iter().flat_map(|side| &problem.side(side).stack);
    let length: BigUint = powers.map(|(_, exponent)| exponent).sum();
    usize::try_from(length).ok().filter(|&length| length <= 2 * MAX_WORD_LENGTH)
}

/// The search goes first, since a near difference needs no abbreviation.
fn roles_for_powers(task: &Task) -> Run<Vec<(Method, Role)>> {
    let mut roles = vec![(Method::Search, Role::Seconds)];
    roles.extend(task.heads()?.are_grammar().then_some((Method::Grammar, Role::Decides)));
    roles.extend([(Method::Conjectures, Role::Leads), (Method::Lemmas, Role::Helps)]);
    roles.push((Method::Tactics, Role::Seconds));
    Ok(roles)
}

fn roles_for(task: &Task, class: Class) -> Run<Vec<(Method, Role)>> {
    if task.problem.model().is_finite() {
        return Ok(vec![(Method::Finite, Role::Decides)]);
    }
    let is_grammar = task.heads()?.are_grammar();
    let is_long = expanded_length(task.problem).is_none_or(|length| length > LONG_QUESTION);
    let decisions = [
        (class.one_counter && is_long, Method::Counter),
        (class.grammar, Method::Grammar),
        (class.visibly, Method::Visibly),
        (class.one_counter && !is_long, Method::Counter),
        (is_grammar && !class.grammar, Method::Grammar),
    ];
    let decisions = decisions.into_iter().filter(|entry| entry.0);
    let mut roles: Vec<(Method, Role)> = decisions.map(|entry| (entry.1, Role::Decides)).collect();
    if class.finite {
        // The configurations may be finite and still far too many, so a subclass goes first.
        roles.push((Method::Finite, if roles.is_empty() { Role::Decides } else { Role::Helps }));
    }
    // Forcing may meet very many contexts, where conjectures need only those of their witnesses.
    let is_forced = matches!(roles[..], [(Method::Visibly, _), ..]);
    let conjectures = if roles.is_empty() || is_forced { Role::Leads } else { Role::Seconds };
    let tactics = if roles.is_empty() { Role::Seconds } else { Role::Helps };
    roles.push((Method::Conjectures, conjectures));
    roles.extend((!is_forced).then_some((Method::Lemmas, Role::Helps)));
    roles.extend([(Method::Tactics, tactics), (Method::Search, Role::Helps)]);
    Ok(roles)
}

impl Judge<Option<Evidence>> for Schedule<'_> {
    type Decision = Run<Result<Proof, Error>>;

    fn begin(&mut self, turn: Turn) -> u64 {
        let Entrant { method, role, .. } = self.entrants[turn.runner];
        let mut status = self.progress.status();
        status.engine = Some(method.engine());
        status.add_steps(method.engine(), 0);
        self.fuel(turn).saturating_mul(match role {
            Role::Decides | Role::Leads => FULL_SHARE,
            Role::Seconds => 2u64.saturating_pow(turn.number).min(MOST_SECOND_SHARE),
            Role::Helps => 1,
        })
    }

    fn end(
        &mut self,
        turn: Turn,
        Tally { steps, entries }: Tally,
        ending: Ending<Option<Evidence>>,
    ) -> ControlFlow<Self::Decision> {
        let entrant = &mut self.entrants[turn.runner];
        let (method, before) = (entrant.method, std::mem::replace(&mut entrant.steps, steps));
        entrant.is_out = matches!(ending, Ending::Finished(_));
        self.progress.status().add_steps(method.engine(), steps - before);
        let number = turn.number + 1;
        log::info!("turn {number}, {method}: {steps} steps, {entries} entries; {}", why(&ending));
        let refusal = match ending {
            Ending::Paused | Ending::Finished(Ok(None)) => None,
            Ending::Finished(Ok(Some(evidence))) => match self.plainest(method, evidence) {
                Err(Error::Limit(limit)) => Some(limit),
                judged => return ControlFlow::Break(Ok(judged)),
            },
            Ending::Finished(Err(Stop::Limit(limit))) => Some(limit),
            Ending::Finished(Err(stop)) => return ControlFlow::Break(Err(stop)),
        };
        // One engine's table may be too large where another needs none, so the others go on.
        if matches!(self.refusal, None | Some(Limit::Entries)) {
            self.refusal = refusal.or(self.refusal);
        }
        let has_decider = self.entrants.iter().any(|e| e.role == Role::Decides && !e.is_out);
        match self.refusal.filter(|&limit| limit != Limit::Entries) {
            Some(limit) if !has_decider && self.fuel(turn) > FUEL_AFTER_REFUSAL => {
                ControlFlow::Break(Ok(Err(Error::Limit(limit))))
            }
            _ => ControlFlow::Continue(()),
        }
    }
}

fn why(ending: &Ending<Option<Evidence>>) -> String {
    match ending {
        Ending::Paused | Ending::Finished(Err(Stop::Fuel)) => "paused".into(),
        Ending::Finished(Ok(Some(evidence))) => format!("found: {}", kind_of(evidence)),
        Ending::Finished(Ok(None)) => "cannot answer".into(),
        Ending::Finished(Err(Stop::Limit(limit))) => limit.to_string(),
        Ending::Finished(Err(Stop::Exhausted(resource))) => format!("out of {resource}"),
    }
}

impl Schedule<'_> {
    fn fuel(&self, turn: Turn) -> u64 {
        self.first_fuel.saturating_mul(FUEL_GROWTH.saturating_pow(turn.number))
    }

    /// A near difference is easiest to follow as a plain tree of the least depth.
    fn plainest(&self, method: Method, evidence: Evidence) -> Result<Proof, Error> {
        let is_plain = self.is_named || matches!(method, Method::Search | Method::Finite);
        if !is_plain && evidence.verdict() == Verdict::NotBisimilar {
            // The pass is short, and free of the run's limits, so that they cannot change a proof.
            let budget = Budget::new(Limits::default(), AgreedRounds::default());
            let task = self.task.shared().task(self.task.problem, &budget);
            let tree = budget.within(FUEL_FOR_PLAIN_TREE, || Method::Search.run(&task));
            let tree = tree.unwrap_or_default().flatten();
            match tree.map(|tree| self.certify(Method::Search, tree)) {
                None | Some(Err(Error::Limit(_))) => {}
                Some(judged) => return judged,
            }
        }
        self.certify(method, evidence)
    }

    fn certify(&self, method: Method, evidence: Evidence) -> Result<Proof, Error> {
        let (problem, kind) = (self.folded.original, kind_of(&evidence));
        let (engine, mut envelope) = (method.engine(), self.folded.envelope(evidence));
        if let Some(short) = self.abbreviated.filter(|_| method.takes_towers()) {
            envelope.additions.get_or_insert_default().abbreviations =
                Some(short.abbreviations.clone());
        }
        let search_time = self.started.elapsed();
        let judge = |envelope: &Envelope| {
            let bytes = envelope.to_bytes().map_err(Error::Limit)?;
            log::info!("checking the {engine} engine's certificate of {} bytes", bytes.len());
            match twinstack_checker::check(problem, &bytes) {
                Ok(claim) => Ok((claim, bytes)),
                Err(Rejection { fault: Fault::Limit(limit), .. }) => Err(Error::Limit(limit)),
                Err(rejection) => Err(Error::Rejected(engine, rejection)),
            }
        };
        let (claim, bytes) = match judge(&envelope) {
            // Only in format 2 does a long question earn the checker's work.
            Err(Error::Limit(Limit::Work)) if envelope.additions.is_none() => {
                judge(&Envelope { additions: Some(Additions::default()), ..envelope })
            }
            judged => judged,
        }?;
        Ok(Proof { claim, class: self.class, engine, kind, bytes, search_time })
    }
}
