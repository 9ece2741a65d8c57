//! Grammars: systems in which no head has more than one exit (`docs/internals/grammars.md`).
//!
//! A goal-directed search over the decompositions of the paper's Section 4.3 decides them all.
//! If it does not end soon, it starts again with the
//! prime factors of the normed symbols, which settle a normed grammar in polynomial time.

mod base;
mod goals;
mod guesses;
mod normed;
mod popping;
mod respelt;
mod search;
mod sieve;
mod strategy;
mod supports;
mod words;

use super::Task;
use crate::run::tuning::grammar::{FIRST_FUEL, FUEL_GROWTH, FUEL_PER_ITEM, SHARE_OF_PRIMES};
use crate::run::{Run, with_growing_fuel};
use crate::terms::distance::Distances;
use normed::{MODULI, Modulus, Primes};
use search::{Decision, GoalSearch};
use sieve::Sieve;
use twinstack_certs::evidence::Evidence;
use words::Words;

pub fn run(task: &Task) -> Run<Option<Evidence>> {
    if !task.heads()?.are_grammar() {
        return Ok(None);
    }
    let fuel = |depth: u32| {
        FIRST_FUEL + FUEL_PER_ITEM * (task.problem.model().size() as u64 + u64::from(depth))
    };
    decide(task, fuel, &MODULI).map(Some)
}

fn decide(task: &Task, first_fuel: impl Fn(u32) -> u64, mut moduli: &[Modulus]) -> Run<Evidence> {
    let mut terms = task.terms()?;
    let (question, depth) = terms.whole_question()?;
    let to_dead = Distances::new(&mut terms, None)?;
    let words = &mut Words::new(terms, &to_dead)?;
    let sieve = &mut Sieve::new(&words.terms, to_dead);
    let (coupler, mut respells) = (&task.coupler()?, true);
    with_growing_fuel((first_fuel(depth), FUEL_GROWTH), |fuel| {
        log::debug!("grammar: goals, on {fuel} steps");
        let search = || GoalSearch::new(words, sieve, coupler, None).decide(question, depth);
        if let Some(Decision::Proved(evidence)) = task.budget.within(fuel, search)? {
            return Ok(Some(*evidence));
        }
        sieve.measure_actions(&mut words.terms)?;
        while let [modulus, others @ ..] = moduli {
            log::debug!("grammar: goals with prime factors");
            let search = || {
                let primes = Primes::new(words, &mut sieve.approximants.weights, *modulus)?;
                let search = GoalSearch::new(words, sieve, coupler, Some(&primes));
                if respells { search.respelling() } else { search }.decide(question, depth)
            };
            match task.budget.within(fuel.saturating_mul(SHARE_OF_PRIMES), search)? {
                Some(Decision::Proved(evidence)) => return Ok(Some(*evidence)),
                Some(Decision::Misled) if respells => respells = false,
                Some(Decision::Misled) => moduli = others,
                None => break,
            }
        }
        Ok(None)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Budget;
    use twinstack_certs::Envelope;
    use twinstack_certs::{Model, Problem, ReadOptions, Source, Verdict};

    /// No input is known to collide under the real moduli, so this uses tiny ones.
    #[test]
    fn collisions_change_no_verdict_and_spoil_no_certificate() {
        let rules = "kind bpa\nA -a-> 1/2 eps + 1/2 A A\nB -a-> 1/3 eps + 2/3 B B
            C -a-> 1/2 B + 1/2 A A B\nD -a-> 1/3 A + 2/3 B B A\nE -a-> 1/2 B C + 1/2 A C C
            F -a-> 1/2 eps + 1/2 A B\nG -a-> 1/2 B + 1/2 C B\nU -b-> U";
        let words = ["A B A B", "C C", "E", "A D B", "F D B", "G C", "F B C", "C D", "A B B A"];
        let class = |word: usize| [0, 0, 0, 0, 1, 1, 1, 2, 2][word];
        for (left, right) in (0..words.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            for (modulus, tail) in [5, 7, 11].into_iter().flat_map(|m| [(m, ""), (m, "U")]) {
                let text =
                    format!("{rules}\ncheck A {} {tail} ~ A {} {tail}", words[left], words[right]);
                let source = Source::from_text("model.ppda", &text);
                let model = Model::read(&source, ReadOptions::default()).unwrap();
                let question = model.question().unwrap();
                let problem = Problem::new(model, &question).unwrap();
                let budget = Budget::new(Default::default(), Default::default());
                let evidence = decide(&Task::new(&problem, &budget), |_| 1, &[Modulus(modulus)]);
                let bytes = Envelope::new(&problem, evidence.unwrap()).to_bytes().unwrap();
                let verdict = twinstack_checker::check(&problem, &bytes).unwrap().verdict();
                assert_eq!(verdict == Verdict::Bisimilar, class(left) == class(right), "{text}");
            }
        }
    }
}
