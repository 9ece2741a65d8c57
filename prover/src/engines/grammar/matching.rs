//! One round at a goal, with every pair of outcomes taken as bisimilar until it is refuted.

use super::goals::{GoalId, Needs, Objection, Support};
use super::search::Search;
use crate::game::round::{Move, Plan};
use crate::run::Run;
use smallvec::SmallVec;
use twinstack_certs::Side;
use twinstack_certs::evidence::TermId;

/// The outcomes of two moves, grouped by the goals between them that are not refuted.
struct Groups {
    chosen: Move<usize>,
    answer: Move<usize>,
    /// A spanning forest of those goals.
    links: Needs,
}

impl Search<'_, '_> {
    /// Rests the goal on Defender's first answers and the probe, or refutes it.
    pub fn play_round(&mut self, goal: GoalId, probe: Option<GoalId>) -> Run<()> {
        let (left, right) = self.goals[goal].pair;
        let (left, right) = (self.words.terms.moves(left), self.words.terms.moves(right));
        let mut needs = Needs::new();
        // The moves on the right that have served as an answer need none themselves.
        let mut has_answered: SmallVec<[bool; 16]> = SmallVec::from_elem(false, right.len());
        for side in [Side::Left, Side::Right] {
            let others = side.pick(&right, &left);
            for (choice, chosen) in side.pick(&left, &right).iter().enumerate() {
                if side == Side::Right && has_answered[choice] {
                    continue;
                }
                let Some((position, links)) = self.first_answer(chosen, others)? else {
                    return self.attack(goal, Plan::new(side, choice), chosen, others);
                };
                if side == Side::Left {
                    has_answered[position] = true;
                }
                needs.extend(links);
            }
        }
        needs.extend(probe);
        self.goals.assume(goal, Support::Round { has_probe: probe.is_some() }, needs);
        Ok(())
    }

    /// The first move that gives each group the weight that the chosen one does.
    fn first_answer(
        &mut self,
        chosen: &Move<TermId>,
        others: &[Move<TermId>],
    ) -> Run<Option<(usize, Needs)>> {
        self.words.terms.budget.tick(1 + others.len() / 16)?;
        for (position, answer) in others.iter().enumerate() {
            if answer.action == chosen.action {
                let groups = self.group(chosen, answer)?;
                let weights = &mut self.sieve.approximants.weights;
                if weights.merged(groups.chosen)? == weights.merged(groups.answer)? {
                    return Ok(Some((position, groups.links)));
                }
            }
        }
        Ok(None)
    }

    fn attack(
        &mut self,
        goal: GoalId,
        mut plan: Plan<TermId>,
        chosen: &Move<TermId>,
        others: &[Move<TermId>],
    ) -> Run<()> {
        for answer in others.iter().filter(|answer| answer.action == chosen.action) {
            let groups = self.group(chosen, answer)?;
            let cut = self.sieve.approximants.weights.cut(&groups.chosen, &groups.answer)?;
            plan.push(chosen, answer, cut.expect("the answer weighs some group differently"));
        }
        let needs = plan.pairs.into_iter().map(|pair| self.goal(pair)).collect::<Run<_>>()?;
        self.goals.refute(goal, Objection::Round(plan.attack), needs);
        Ok(())
    }

    fn group(&mut self, chosen: &Move<TermId>, answer: &Move<TermId>) -> Run<Groups> {
        let own_count = chosen.outcomes.len();
        let mut groups: SmallVec<[usize; 8]> = (0..own_count + answer.outcomes.len()).collect();
        let mut links = Needs::new();
        for (own_position, &own) in chosen.states().enumerate() {
            for (position, &other) in (own_count..).zip(answer.states()) {
                let (kept, dropped) = (groups[own_position], groups[position]);
                if kept != dropped {
                    let link = self.goal((own, other))?;
                    if !self.goals.is_refuted(link) {
                        links.push(link);
                        groups.iter_mut().filter(|g| **g == dropped).for_each(|g| *g = kept);
                    }
                }
            }
        }
        let mut groups = groups.into_iter();
        let mut next_group = |_: &TermId| groups.next().expect("each outcome has a group");
        let chosen = chosen.map(&mut next_group);
        Ok(Groups { chosen, answer: answer.map(next_group), links })
    }
}
