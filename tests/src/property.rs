//! Seeded quickcheck properties, and the one that every engine must have.

use crate::random::Dice;
use crate::{AMPLE_STEPS, attempt, naive, problem};
use quickcheck::{Arbitrary, Gen, QuickCheck};
use twinstack::{Engine, Verdict};

/// The depth to which a "bisimilar" is compared with the naive definition.
pub const NAIVE_DEPTH: usize = 6;

/// What a failing property prints, and what `Dice::new` takes to repeat it.
#[derive(Clone, Copy, Debug)]
pub struct Seed(pub u64);

impl Arbitrary for Seed {
    fn arbitrary(source: &mut Gen) -> Seed {
        Seed((0..64).fold(0, |seed, _| seed << 1 | u64::from(bool::arbitrary(source))))
    }
}

impl Seed {
    pub fn dice(self) -> Dice {
        Dice::new(self.0)
    }
}

/// Runs a property on the same seeds every time. `TWINSTACK_ROUNDS` multiplies their number.
pub fn for_seeds(count: u64, property: fn(Seed)) {
    let rounds = std::env::var("TWINSTACK_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let runner = QuickCheck::new().rng(Gen::from_size_and_seed(100, 0));
    runner.tests(count * rounds).max_tests(count * rounds).quickcheck(property);
}

/// Proves the model's question, holds the verdict to the naive definition, and returns it.
pub fn verdict_held_to_naive(text: &str, engine: Option<Engine>, steps: u64) -> Option<Verdict> {
    let problem = problem(text);
    let verdict = attempt(&problem, engine, steps)?.verdict();
    match (verdict, naive::first_difference(&problem, NAIVE_DEPTH)) {
        (Verdict::Bisimilar, Some(depth)) => panic!("bisimilar, but apart at {depth}:\n{text}"),
        (Verdict::NotBisimilar, None) => assert!(differs_deeper(text), "no difference:\n{text}"),
        _ => {}
    }
    Some(verdict)
}

/// Past the naive depth, the general engine must find a difference too.
fn differs_deeper(text: &str) -> bool {
    let second_opinion = attempt(&problem(text), Some(Engine::General), AMPLE_STEPS);
    second_opinion.is_some_and(|proof| proof.verdict() == Verdict::NotBisimilar)
}
