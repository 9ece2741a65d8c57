//! The pairs of words under study, what each rests on, and the order in which they get a turn.

use super::words::WordCut;
use crate::support::Map;
use crate::terms::length::Length;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use twinstack_certs::evidence::{Attack, LemmaId, Pair, TableId, TermId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GoalId(u32);

pub type Needs = SmallVec<[GoalId; 4]>;

/// Why a pair is bisimilar, if all that it needs is.
pub enum Support {
    /// Both sides are one word.
    Identity,
    /// Both sides have the same prime factors.
    Primes,
    /// It needs the pairs above and below the cut.
    Cut(WordCut),
    /// It needs a pair with the same first symbols, and the tails to equal that pair's.
    Like(Pair),
    /// It needs each side to equal one smaller word.
    Through,
    /// Defender survives a round. It needs his pairs of outcomes, and a probe that proves nothing.
    Round { has_probe: bool },
}

/// Why a pair is apart, given that all it needs is.
pub enum Objection {
    /// It differs within so many rounds.
    Shallow(u32),
    Distance(TableId),
    /// The two sides have different prime factors.
    Primes,
    /// It needs the pair above the cut or the one below.
    Split(WordCut, TableId),
    /// It needs the lemma's leaves, over these tails.
    Forced(LemmaId, [TermId; 2]),
    Round(Attack),
    /// It needs this pair, which has the same first symbols over other spellings of the tails.
    Respelt(Pair),
}

pub enum GoalStatus {
    Undecided,
    Assumed(Support),
    Refuted(Objection),
}

pub struct Goal {
    pub pair: Pair,
    pub size: Length,
    pub status: GoalStatus,
    pub needs: Needs,
    /// How many like pairs it has ruled out, and how many base pairs it may try among them.
    pub likes: Option<(usize, usize)>,
    /// Whether it has had its one try at a smaller word for both sides.
    pub has_tried_through: bool,
    /// The goals that need it, or once did.
    watchers: Needs,
    /// The question may depend on it.
    is_live: bool,
    is_queued: bool,
}

#[derive(Default)]
pub struct Goals {
    list: Vec<Goal>,
    ids: Map<Pair, GoalId>,
    live: Vec<GoalId>,
    /// Every second turn goes to the oldest goal, which makes the search fair.
    oldest: VecDeque<GoalId>,
    /// The others go to the smallest, whose fate many larger ones share.
    smallest: BinaryHeap<(Reverse<Length>, GoalId)>,
    turns: u64,
    current: Option<GoalId>,
    /// The turn from which it pays to find out which goals are still live.
    next_sweep: u64,
    has_withdrawn: bool,
}

impl Goals {
    pub fn find(&self, pair: Pair) -> Option<GoalId> {
        self.ids.get(&pair).copied()
    }

    pub fn add(&mut self, pair: Pair, size: Length, status: GoalStatus) -> GoalId {
        let goal = GoalId(u32::try_from(self.list.len()).expect("memory runs out sooner"));
        self.ids.insert(pair, goal);
        self.list.push(Goal {
            pair,
            size,
            status,
            needs: Needs::new(),
            likes: None,
            has_tried_through: false,
            watchers: Needs::new(),
            is_live: false,
            is_queued: false,
        });
        goal
    }

    pub fn is_refuted(&self, goal: GoalId) -> bool {
        matches!(self[goal].status, GoalStatus::Refuted(_))
    }

    pub fn live(&self) -> &[GoalId] {
        &self.live
    }

    pub fn turns(&self) -> u64 {
        self.turns
    }

    /// Rests a goal on others, none of them refuted.
    pub fn assume(&mut self, goal: GoalId, support: Support, needs: Needs) {
        debug_assert!(needs.iter().all(|&need| !self.is_refuted(need)));
        for &need in &needs {
            self[need].watchers.push(goal);
            self.wake(need);
        }
        (self[goal].status, self[goal].needs) = (GoalStatus::Assumed(support), needs);
    }

    /// Refutes a goal for good. Whatever rested on it needs another support.
    pub fn refute(&mut self, goal: GoalId, objection: Objection, needs: Needs) {
        debug_assert!(needs.iter().all(|&need| self.is_refuted(need)));
        (self[goal].status, self[goal].needs) = (GoalStatus::Refuted(objection), needs);
        self.has_withdrawn = true;
        for watcher in std::mem::take(&mut self[goal].watchers) {
            let entry = &mut self[watcher];
            if matches!(entry.status, GoalStatus::Assumed(_)) && entry.needs.contains(&goal) {
                entry.status = GoalStatus::Undecided;
                self.enqueue(watcher);
            }
        }
    }

    /// Makes a goal live, with all that it rests on.
    pub fn wake(&mut self, goal: GoalId) {
        let mut pending = Needs::from_slice(&[goal]);
        while let Some(goal) = pending.pop() {
            if !self[goal].is_live && !self.is_refuted(goal) {
                self[goal].is_live = true;
                self.live.push(goal);
                self.enqueue(goal);
                pending.extend_from_slice(&self[goal].needs);
            }
        }
    }

    /// The next live goal without a support. If there is none, the question holds.
    pub fn next(&mut self, question: GoalId) -> Option<GoalId> {
        if self.has_withdrawn && self.turns >= self.next_sweep {
            self.sweep(question);
        }
        self.turns += 1;
        loop {
            let goal = match self.turns % 2 {
                0 => self.oldest.pop_front()?,
                _ => self.smallest.pop()?.1,
            };
            let entry = &mut self[goal];
            entry.is_queued = false;
            if entry.is_live && matches!(entry.status, GoalStatus::Undecided) {
                self.current = Some(goal);
                return Some(goal);
            }
        }
    }

    /// Gives the goal of the last turn another, if it still has no support.
    pub fn requeue(&mut self) {
        if let Some(goal) = self.current {
            self.enqueue(goal);
        }
    }

    /// Puts to sleep the goals that only withdrawn supports needed.
    fn sweep(&mut self, question: GoalId) {
        for goal in std::mem::take(&mut self.live) {
            self[goal].is_live = false;
        }
        self.wake(question);
        self.has_withdrawn = false;
        self.next_sweep = self.turns + self.live.len() as u64 / 4;
    }

    fn enqueue(&mut self, goal: GoalId) {
        let entry = &mut self[goal];
        if entry.is_live && !entry.is_queued && matches!(entry.status, GoalStatus::Undecided) {
            entry.is_queued = true;
            let size = entry.size.clone();
            self.oldest.push_back(goal);
            self.smallest.push((Reverse(size), goal));
        }
    }
}

impl std::ops::Index<GoalId> for Goals {
    type Output = Goal;

    fn index(&self, goal: GoalId) -> &Goal {
        &self.list[goal.0 as usize]
    }
}

impl std::ops::IndexMut<GoalId> for Goals {
    fn index_mut(&mut self, goal: GoalId) -> &mut Goal {
        &mut self.list[goal.0 as usize]
    }
}
