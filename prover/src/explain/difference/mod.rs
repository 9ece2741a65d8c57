//! Why two sides differ: the cause, its lines, the way there, and a sequence that a person can test.
//!
//! The checker has verified the verdict, and none of this.

mod cause;
mod colours;
mod edited_line;
mod edits;
mod printing;
mod quotes;
pub mod results;
mod sequences;
mod silent_runs;
mod wording;

pub use cause::Finding;
pub use sequences::Bound;

use super::game::play::{Play, PlayedTurn, play};
use super::game::{At, Attacker};
use super::source::Sources;
use super::stage::{AnyAttacker, Stage};
use super::vocabulary::Vocabulary;
use num_bigint::BigUint;
use num_rational::BigRational;
use sequences::{Searched, Sequences};
use std::time::Instant;
use twinstack_certs::{ActionId, Problem, Side};

/// Why two sides are not bisimilar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// Where the difference arises, unless that is too far away to find quickly.
    pub cause: Option<Cause>,
    /// A sequence of actions whose probability differs, if a bounded search found one.
    pub sequence: Option<Sequence>,
    /// All sequences up to this length are equally likely on both sides; `None` for every length.
    pub equal_up_to: Option<usize>,
    /// No sequence shows the difference that the game shows: the sides differ in when they choose.
    pub is_in_timing: bool,
}

/// A pair of moves that disagree, although the sides can be matched up on the way to them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// What disagrees, with names between backticks.
    pub sentence: String,
    /// At most three lines: one of each side, and perhaps one more.
    pub quotes: Vec<Quote>,
    /// The actions that lead there from the question. A long stretch is one entry, such as
    /// `… 2^20 moves …`.
    pub way: Vec<String>,
    /// The length of the way, if one was found.
    pub moves: Option<BigUint>,
}

/// A line of the user's file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quote {
    /// The side of the question that comes to it.
    pub side: Side,
    /// The name of the file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// The rule, or the line of Python.
    pub text: String,
    /// For a program: the function, and the values of its variables.
    pub context: Option<String>,
}

/// Actions or events, with their exact probability on each side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sequence {
    /// In order.
    pub actions: Vec<String>,
    /// On the left, and on the right.
    pub probabilities: [BigRational; 2],
    /// How choices between moves are made.
    pub bound: Bound,
}

/// How many steps each part of an explanation may take. A step is about a tenth of a microsecond.
#[derive(Clone, Copy)]
pub struct Effort {
    play: u64,
    edits: u64,
    sequences: u64,
}

impl Effort {
    /// Hundredths of a second, and a small share of what a proof of this size has cost.
    pub fn after_proving(stage: &Stage) -> Effort {
        // Each target of a folded model has cost a silent run.
        let folded = stage.problem().model().size() as u64;
        let extra = if stage.original.model().has_silent_steps() { 40 * folded } else { 0 };
        Effort {
            play: 600_000 + stage.size / 4 + extra,
            edits: 400_000 + stage.size,
            sequences: 100_000 + stage.size / 8 + extra,
        }
    }

    /// For someone who has asked for an explanation, and will wait for it.
    pub fn on_request(stage: &Stage) -> Effort {
        let Effort { edits, sequences, .. } = Effort::after_proving(stage);
        Effort { play: 20_000_000 + 20 * stage.size, edits: 10 * edits, sequences: 10 * sequences }
    }
}

/// Explains a certificate that the checker has accepted, unless it proves bisimilarity.
pub fn explain(
    problem: &Problem,
    certificate: &[u8],
    sources: &Sources,
    deadline: Option<Instant>,
) -> Option<Difference> {
    let stage = Stage::new(problem, certificate, deadline)?;
    let (vocabulary, effort) = (Vocabulary::new(&stage, sources), Effort::after_proving(&stage));
    Some(match stage.attacker()? {
        AnyAttacker::Terms(mut attacker) => analyse(&mut *attacker, &vocabulary, effort).difference,
        AnyAttacker::Rays(mut attacker) => analyse(&mut *attacker, &vocabulary, effort).difference,
    })
}

/// A difference, and the play that it was read from.
pub struct Analysis<P> {
    pub difference: Difference,
    pub play: Play<P>,
    pub finding: Option<Finding>,
}

pub fn analyse<'a, A: Attacker<'a>>(
    attacker: &mut A,
    vocabulary: &Vocabulary,
    effort: Effort,
) -> Analysis<At<'a, A>> {
    let (stage, start) = (vocabulary.stage, attacker.start());
    let play = stage.within(effort.play, || play(attacker, start, &stage.budget));
    let finding =
        stage.within(effort.edits, || cause::find(stage, &play.turns, vocabulary.is_program()));
    let finding = finding.or_else(|| {
        let mut positions = play.positions.iter().enumerate();
        let (turn, lead) = positions.find_map(|(turn, at)| Some((turn, attacker.lead(at)?)))?;
        cause::drift(stage, &play.turns[..turn], lead)
    });
    let cause = match &finding {
        Some(finding) => Some(wording::cause(vocabulary, &play.turns, finding)),
        None => attacker.lead(&play.positions[0]).map(|lead| Cause {
            sentence: lead.sentence(),
            quotes: Vec::new(),
            way: Vec::new(),
            moves: None,
        }),
    };
    let word = opening(&play.turns);
    let from = finding.as_ref().and_then(|finding| finding.turn).unwrap_or(word.len());
    let mut searched = Searched::UpTo(Vec::new());
    let witness = Sequences::new(stage).and_then(|mut sequences| {
        let within = |work: &mut dyn FnMut() -> _| stage.budget.within(effort.sequences / 2, work);
        let shortest = within(&mut || sequences.shortest(&mut searched)).ok()?.flatten();
        if shortest.is_some() || matches!(searched, Searched::Everything) || from >= word.len() {
            return shortest;
        }
        within(&mut || sequences.along(&word, from)).ok()??
    });
    let sequence = witness.map(|witness| Sequence {
        actions: vocabulary.visible(&witness.word),
        probabilities: witness.chances,
        bound: witness.bound,
    });
    let (equal_up_to, covers_play) = match &searched {
        Searched::UpTo(longest) => {
            let is_whole = play.is_finished && word.len() == play.turns.len();
            (Some(vocabulary.visible(longest).len()), is_whole && word.len() <= longest.len())
        }
        Searched::Everything => (None, true),
    };
    let is_in_timing = sequence.is_none() && covers_play;
    Analysis {
        difference: Difference { cause, sequence, equal_up_to, is_in_timing },
        play,
        finding,
    }
}

/// The actions of a play, up to the first moves that it skips.
fn opening(turns: &[PlayedTurn]) -> Vec<ActionId> {
    let unbroken =
        (0u32..).zip(turns).take_while(|(count, turn)| turn.moves_before == (*count).into());
    unbroken.map_while(|(_, turn)| Some(turn.round.as_ref()?.action)).collect()
}
