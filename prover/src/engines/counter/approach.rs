//! Colours the question, point by point until it reaches the charted modes.

use super::automaton::Pair;
use super::belts::Belts;
use super::plane::{Plane, Region, Strand};
use super::rounds::{Branch, RoundJudge, branches, follow, tops};
use super::strands::StrandId;
use super::tools::Count;
use crate::run::Run;
use crate::support::{OrderedMap, deep};
use num_bigint::BigUint;

/// A point of the approach.
pub struct Judged {
    is_black: bool,
    pub black_branches: Vec<Branch>,
}

/// The colours that have been worked out.
pub struct Solution<'a> {
    pub plane: &'a Plane<'a>,
    pub belts: Belts<'a>,
    /// Each point comes after its successors.
    pub approach: OrderedMap<Pair<BigUint>, Judged>,
    judge: RoundJudge<'a>,
}

impl<'a> Solution<'a> {
    pub fn new(plane: &'a Plane) -> Solution<'a> {
        let (belts, judge) = (Belts::new(plane), RoundJudge::new(plane.automaton));
        Solution { plane, belts, approach: OrderedMap::default(), judge }
    }

    pub fn is_black(&mut self, pair: &Pair<BigUint>) -> Run<bool> {
        let words = pair.iter().map(|config| config.count.iter_u64_digits().len());
        self.plane.automaton.budget.tick(2 + words.sum::<usize>() / 4)?;
        Ok(match self.plane.region(pair) {
            Region::Shallow(_) | Region::Distant => false,
            Region::Diagonal | Region::Background => true,
            Region::Belt(strand, lap) => {
                let strand = self.belts.solve(strand, &mut self.judge)?;
                self.belts.is_black(strand, &lap)
            }
            Region::Approach => match self.approach.get(pair) {
                Some(judged) => judged.is_black,
                None => deep(|| self.judge(pair))?,
            },
        })
    }

    fn judge(&mut self, pair: &Pair<BigUint>) -> Run<bool> {
        let automaton = self.plane.automaton;
        let mut black_branches = Vec::new();
        for branch in branches(automaton, pair) {
            if self.is_black(&follow(automaton, pair, branch))? {
                black_branches.push(branch);
            }
        }
        let is_black = self.judge.survives(tops(pair), black_branches.iter().copied())?;
        self.approach.insert(pair.clone(), Judged { is_black, black_branches });
        Ok(is_black)
    }

    /// The position of a point that a judged point leads to.
    pub fn approach_position<N: Count>(&self, pair: &Pair<N>) -> usize {
        let pair = pair.each_ref().map(|config| config.widened());
        self.approach.get_index_of(&pair).expect("the successors of a judged point are judged")
    }

    /// The id of a strand that a coloured point relies on.
    pub fn strand_id(&self, strand: &Strand) -> StrandId {
        self.belts.strands.find(strand).expect("a strand is coloured before it is relied on")
    }
}
