//! One round at a pair, given which pairs of its successors count as black.

use super::automaton::{Automaton, Pair, Top};
use super::tools::Count;
use crate::game::round::{Move, Weights};
use crate::run::Run;
use crate::support::{DisjointSets, Map};
use twinstack_certs::evidence::Attack;

/// A pair of successors: a position among the left side's steps, and one among the right's.
pub type Branch = [u32; 2];

pub type Tops = [Top; 2];

pub fn tops<N: Count>([left, right]: &Pair<N>) -> Tops {
    [left.top(), right.top()]
}

/// Every pair of successors.
pub fn branches<N: Count>(
    automaton: &Automaton,
    pair: &Pair<N>,
) -> impl Iterator<Item = Branch> + use<N> {
    let [left, right] = tops(pair).map(|top| automaton.options(top).steps.len() as u32);
    (0..left).flat_map(move |own| (0..right).map(move |other| [own, other]))
}

/// The successors of `pair` along a branch.
pub fn follow<N: Count>(automaton: &Automaton, pair: &Pair<N>, branch: Branch) -> Pair<N> {
    [0, 1].map(|side| {
        pair[side].after(automaton.options(pair[side].top()).steps[branch[side] as usize])
    })
}

/// Classes of the left successors and then the right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matching {
    tops: Tops,
    left_count: u32,
    sets: DisjointSets,
}

impl Matching {
    pub fn new(automaton: &Automaton, tops: Tops) -> Matching {
        let [left, right] = tops.map(|top| automaton.options(top).steps.len());
        Matching { tops, left_count: left as u32, sets: DisjointSets::new(left + right) }
    }

    /// Whether the two successors were in different classes until now.
    pub fn unite(&mut self, [left, right]: Branch) -> bool {
        self.sets.unite(left as usize, (self.left_count + right) as usize)
    }
}

/// Attacker's round, and the branches that must be white for it to win.
pub type WinningRound = (Attack, Vec<Branch>);

/// Judges rounds. The same few matchings recur at every counter value, so it remembers them.
pub struct RoundJudge<'a> {
    automaton: &'a Automaton<'a>,
    weights: Weights,
    survivals: Map<Matching, bool>,
    attacks: Map<Matching, WinningRound>,
}

impl<'a> RoundJudge<'a> {
    pub fn new(automaton: &'a Automaton) -> RoundJudge<'a> {
        let weights = Weights::new(automaton.model);
        RoundJudge { automaton, weights, survivals: Map::default(), attacks: Map::default() }
    }

    /// Whether Defender survives under the equivalence that the black branches generate.
    pub fn survives(&mut self, tops: Tops, black: impl Iterator<Item = Branch>) -> Run<bool> {
        let matching = self.matching(tops, black)?;
        if let Some(&survives) = self.survivals.get(&matching) {
            return Ok(survives);
        }
        let [left, right] = self.moves(&matching).map(|moves| {
            self.weights
                .offers(moves.iter().map(|each| each.map(|&m| matching.sets.name(m as usize))))
        });
        let survives = left? == right?;
        self.survivals.insert(matching, survives);
        Ok(survives)
    }

    /// A winning round that needs none of the `black` branches, where Defender does not survive.
    pub fn attack(&mut self, tops: Tops, black: impl Iterator<Item = Branch>) -> Run<WinningRound> {
        let matching = self.matching(tops, black)?;
        if let Some(winning) = self.attacks.get(&matching) {
            return Ok(winning.clone());
        }
        let [left, right] = self.moves(&matching);
        self.automaton.budget.tick(left.len() * right.len())?;
        let plan =
            self.weights.find_attack(&left, &right, |&m| Ok(matching.sets.name(m as usize)))?;
        let plan = plan.expect("Attacker advances where Defender does not survive");
        let white = plan.pairs.iter().map(|&(left, right)| [left, right - matching.left_count]);
        let mut white: Vec<Branch> = white.collect();
        white.sort_unstable();
        white.dedup();
        Ok(self.attacks.entry(matching).or_insert((plan.attack, white)).clone())
    }

    fn matching(&self, tops: Tops, black: impl Iterator<Item = Branch>) -> Run<Matching> {
        let mut matching = Matching::new(self.automaton, tops);
        let unions = black.map(|branch| matching.unite(branch)).count();
        matching.sets.flatten();
        self.automaton.budget.tick(1 + (matching.sets.len() + unions) / 8)?;
        Ok(matching)
    }

    /// The moves of both sides, over the members of the matching.
    fn moves(&self, matching: &Matching) -> [Vec<Move<u32>>; 2] {
        [(matching.tops[0], 0), (matching.tops[1], matching.left_count)].map(|(top, first)| {
            let moves = &self.automaton.options(top).moves;
            self.automaton.budget.charge(2 * moves.len());
            moves.iter().map(|each| each.map(|&step| first + step as u32)).collect()
        })
    }
}
