//! Conjectures, what each rests on, and the order in which they get attention.
//!
//! A *conjecture* is the tops of a pair that looks bisimilar, over variables. That pair is its
//! *witness*. Its conditions only grow, and each is true of the witness as far as the oracle knew.
//! When something that it rests on turns out false, it is withdrawn as a whole.

use super::substitution::Substitution;
use crate::support::{Map, OrderedMap};
use crate::terms::Schema;
use std::collections::VecDeque;
use std::ops::{Index, IndexMut};
use std::rc::Rc;
use twinstack_certs::evidence::{Pair, TermId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ConjectureId(u32);

/// An equation in the proof of one conjecture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EquationId {
    pub owner: ConjectureId,
    pub position: u32,
}

pub enum Inference {
    /// The equation is a condition, or follows from its premises by transitivity.
    Direct,
    Congruence,
    /// An instance of a conjecture, the first `met` of whose conditions are among the premises.
    Apply {
        conjecture: ConjectureId,
        values: Rc<[TermId]>,
        met: usize,
    },
}

pub struct Equation {
    pub inference: Inference,
    /// Positions in the same proof. One that leads back here lies below a head, which is sound.
    pub premises: Vec<u32>,
    /// No premise may be taller than this.
    pub ceiling: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConjectureStage {
    Unplayed,
    Played,
    Withdrawn,
}

pub struct Conjecture {
    pub schema: Schema,
    /// The variables that have a condition, in the order in which they got it.
    pub bound: Vec<usize>,
    /// A closed term for each variable.
    pub witness: Substitution,
    pub proof: OrderedMap<Pair, Equation>,
    /// The positions of the equations that Defender needs.
    pub answers: Vec<u32>,
    /// The equations that apply it, or once did.
    pub users: Vec<EquationId>,
    pub stage: ConjectureStage,
    /// The question may rest on it.
    is_live: bool,
    has_news: bool,
}

#[derive(Default)]
pub struct Conjectures {
    list: Vec<Conjecture>,
    /// Those that stand, by their tops, oldest first.
    about: Map<Pair, Vec<ConjectureId>>,
    unplayed: VecDeque<ConjectureId>,
    /// Those whose users have yet to hear of a condition or a withdrawal.
    news: VecDeque<ConjectureId>,
    live: Vec<ConjectureId>,
}

impl Conjectures {
    /// The new conjecture waits until it is woken.
    pub fn add(&mut self, pair: Pair, witness: Vec<TermId>) -> ConjectureId {
        let id = ConjectureId(self.list.len() as u32);
        self.list.push(Conjecture {
            schema: Schema { pair, conditions: vec![None; witness.len()] },
            bound: Vec::new(),
            witness: Substitution::new(witness),
            proof: OrderedMap::default(),
            answers: Vec::new(),
            users: Vec::new(),
            stage: ConjectureStage::Unplayed,
            is_live: false,
            has_news: false,
        });
        id
    }

    /// Adds a conjecture that other equations may apply too.
    pub fn offer(&mut self, tops: Pair, witness: Vec<TermId>) -> ConjectureId {
        let id = self.add(tops, witness);
        self.about.entry(tops).or_default().push(id);
        id
    }

    pub fn about(&self, tops: Pair) -> &[ConjectureId] {
        self.about.get(&tops).map_or(&[], Vec::as_slice)
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn live_count(&self) -> usize {
        self.live.len()
    }

    pub fn pair_of(&self, id: EquationId) -> Pair {
        *self[id.owner].proof.get_index(id.position as usize).expect("its owner stands").0
    }

    pub fn bind(&mut self, id: ConjectureId, variable: usize, condition: TermId) {
        let earlier = self[id].schema.conditions[variable].replace(condition);
        debug_assert!(earlier.is_none(), "a variable is replaced by its condition first");
        self[id].bound.push(variable);
        self.announce(id);
    }

    pub fn apply(&mut self, user: EquationId, conjecture: ConjectureId, values: Rc<[TermId]>) {
        self[user].inference = Inference::Apply { conjecture, values, met: 0 };
        self[user].premises.clear();
        self[conjecture].users.push(user);
        if self[user.owner].is_live {
            self.wake(conjecture);
        }
    }

    pub fn applies(&self, user: EquationId, id: ConjectureId) -> bool {
        self[user.owner].stage != ConjectureStage::Withdrawn
            && matches!(self[user].inference, Inference::Apply { conjecture, .. } if conjecture == id)
    }

    pub fn withdraw(&mut self, id: ConjectureId) {
        let entry = &mut self[id];
        (entry.stage, entry.proof, entry.witness) =
            (ConjectureStage::Withdrawn, Default::default(), Default::default());
        let tops = entry.schema.pair;
        self.about.entry(tops).or_default().retain(|&other| other != id);
        self.announce(id);
    }

    /// Makes a conjecture live, with all that it rests on.
    pub fn wake(&mut self, id: ConjectureId) {
        let mut pending = smallvec::SmallVec::<[ConjectureId; 4]>::from_slice(&[id]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut self[id].is_live, true) {
                self.live.push(id);
                if self[id].stage == ConjectureStage::Unplayed {
                    self.unplayed.push_back(id);
                }
                pending.extend(self[id].proof.values().filter_map(|each| match each.inference {
                    Inference::Apply { conjecture, .. } => Some(conjecture),
                    _ => None,
                }));
            }
        }
    }

    /// Puts to sleep the conjectures that only withdrawn ones needed. The others keep their order.
    pub fn sweep(&mut self, question: ConjectureId) {
        for id in std::mem::take(&mut self.live) {
            self[id].is_live = false;
        }
        let waiting = self.unplayed.len();
        self.wake(question);
        self.unplayed.make_contiguous()[waiting..].sort_by_key(|id| id.0);
        self.unplayed.drain(..waiting);
    }

    pub fn next_news(&mut self) -> Option<ConjectureId> {
        let id = self.news.pop_front()?;
        self[id].has_news = false;
        Some(id)
    }

    /// Breadth first, which keeps the witnesses low.
    pub fn next_unplayed(&mut self) -> Option<ConjectureId> {
        let mut queue = std::iter::from_fn(|| self.unplayed.pop_front());
        queue.find(|id| self.list[id.0 as usize].stage == ConjectureStage::Unplayed)
    }

    /// Has a conjecture played next, if it is live and still waits.
    pub fn hasten(&mut self, id: ConjectureId) {
        if self[id].is_live {
            self.unplayed.push_front(id);
        }
    }

    fn announce(&mut self, id: ConjectureId) {
        if !std::mem::replace(&mut self[id].has_news, true) {
            self.news.push_back(id);
        }
    }
}

impl Index<ConjectureId> for Conjectures {
    type Output = Conjecture;

    fn index(&self, id: ConjectureId) -> &Conjecture {
        &self.list[id.0 as usize]
    }
}

impl IndexMut<ConjectureId> for Conjectures {
    fn index_mut(&mut self, id: ConjectureId) -> &mut Conjecture {
        &mut self.list[id.0 as usize]
    }
}

impl Index<EquationId> for Conjectures {
    type Output = Equation;

    fn index(&self, id: EquationId) -> &Equation {
        &self[id.owner].proof[id.position as usize]
    }
}

impl IndexMut<EquationId> for Conjectures {
    fn index_mut(&mut self, id: EquationId) -> &mut Equation {
        &mut self[id.owner].proof[id.position as usize]
    }
}
