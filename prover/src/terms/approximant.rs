//! The classes of `~k` on terms, and the plain strategy that tells two classes apart.

use super::{Node, Terms};
use crate::game::round::{Move, Weights};
use crate::run::Run;
use crate::support::{Map, Set, deep};
use smallvec::SmallVec;
use twinstack_certs::Id;
use twinstack_certs::evidence::{
    Evidence, Functor, HeadId, Lemma, Pair, Refutation, TermId, VariableId,
};

/// A class of `~k`. Compare only classes of the same `k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(u32);

#[derive(PartialEq, Eq, Hash)]
enum Behaviour {
    /// A variable behaves as if it had an action of its own.
    Variable(VariableId),
    Offers(Vec<Move<ClassId>>),
}

/// Remembers every class that it has worked out for one [`Terms`].
pub struct Approximants {
    pub weights: Weights,
    of_terms: Map<(TermId, u32), ClassId>,
    /// `~k` is a congruence, so the classes of the arguments decide the class of a term.
    of_applications: Map<(HeadId, u32, SmallVec<[ClassId; 4]>), ClassId>,
    of_behaviours: Map<Behaviour, ClassId>,
}

impl Approximants {
    pub fn new(terms: &Terms) -> Self {
        Approximants {
            weights: Weights::new(terms.problem.model()),
            of_terms: Map::default(),
            of_applications: Map::default(),
            of_behaviours: Map::default(),
        }
    }

    pub fn class(&mut self, terms: &mut Terms, term: TermId, rounds: u32) -> Run<ClassId> {
        if rounds == 0 {
            return Ok(ClassId(0));
        }
        terms.budget.tick(1)?;
        if let Some(&class) = self.of_terms.get(&(term, rounds)) {
            return Ok(class);
        }
        let Node { functor, arguments } = terms.node(term).clone();
        let class = deep(|| match functor {
            Functor::Variable(variable) => Ok(self.number(Behaviour::Variable(variable))),
            Functor::Head(head) => self.class_by_arguments(terms, term, head, &arguments, rounds),
            Functor::Dead | Functor::Defined(_) => self.class_by_moves(terms, term, rounds),
        })?;
        self.of_terms.insert((term, rounds), class);
        Ok(class)
    }

    pub fn agree(&mut self, terms: &mut Terms, (left, right): Pair, rounds: u32) -> Run<bool> {
        Ok(left == right || self.class(terms, left, rounds)? == self.class(terms, right, rounds)?)
    }

    /// The plain strategy for a question, cut at `depth`, that differs within `rounds`.
    pub fn strategy(
        &mut self,
        terms: &mut Terms,
        question: Pair,
        depth: u32,
        rounds: u32,
    ) -> Run<Evidence> {
        let mut lemma = Lemma::default();
        self.refute(terms, question, rounds, &mut Set::default(), &mut lemma.steps)?;
        Ok(terms.export_strategy(depth, Vec::new(), vec![lemma]))
    }

    /// Appends rounds that win from a pair which differs within `rounds`, unless it is `done`.
    /// No variable or definition may come to the top within that many moves.
    pub fn refute(
        &mut self,
        terms: &mut Terms,
        pair: Pair,
        rounds: u32,
        done: &mut Set<Pair>,
        steps: &mut Vec<Refutation>,
    ) -> Run<()> {
        if done.contains(&pair) {
            return Ok(());
        }
        let agreed = self.agreed_rounds(terms, pair, rounds)?;
        let (left, right) = (terms.moves(pair.0), terms.moves(pair.1));
        let mut classes: Map<TermId, ClassId> = Map::default();
        for &next in left.iter().chain(&right).flat_map(Move::states) {
            classes.insert(next, self.class(terms, next, agreed)?);
        }
        let plan = self.weights.find_attack(&left, &right, |next| Ok(classes[next]))?;
        let plan = plan.expect("the pair differs in the next round");
        for next in plan.pairs {
            deep(|| self.refute(terms, next, agreed, done, steps))?;
        }
        done.insert(pair);
        let attack = plan.attack;
        steps.push(Refutation::Round { pair, attack });
        Ok(())
    }

    /// The greatest `k` with the pair in `~k`, given that it differs within `rounds`.
    fn agreed_rounds(&mut self, terms: &mut Terms, pair: Pair, rounds: u32) -> Run<u32> {
        // Along a longest play, each pair differs exactly one round sooner than its parent.
        if self.agree(terms, pair, rounds - 1)? {
            return Ok(rounds - 1);
        }
        let (mut agreed, mut differs) = (0, rounds - 1);
        while differs - agreed > 1 {
            let middle = agreed + (differs - agreed) / 2;
            if self.agree(terms, pair, middle)? {
                agreed = middle;
            } else {
                differs = middle;
            }
        }
        Ok(agreed)
    }

    fn class_by_arguments(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        head: HeadId,
        arguments: &[TermId],
        rounds: u32,
    ) -> Run<ClassId> {
        let mut classes = SmallVec::new();
        for (&argument, &distance) in
            arguments.iter().zip(&terms.heads.exit_distances[head.index()])
        {
            let visible = u64::from(rounds).saturating_sub(distance) as u32;
            classes.push(self.class(terms, argument, visible)?);
        }
        let key = (head, rounds, classes);
        if let Some(&class) = self.of_applications.get(&key) {
            return Ok(class);
        }
        let class = self.class_by_moves(terms, term, rounds)?;
        self.of_applications.insert(key, class);
        Ok(class)
    }

    fn class_by_moves(&mut self, terms: &mut Terms, term: TermId, rounds: u32) -> Run<ClassId> {
        let mut moves: Vec<Move<ClassId>> = Vec::new();
        for each in terms.moves(term) {
            moves.push(each.try_map(|&next| self.class(terms, next, rounds - 1))?);
        }
        let offers = self.weights.offers(moves)?;
        Ok(self.number(Behaviour::Offers(offers)))
    }

    fn number(&mut self, behaviour: Behaviour) -> ClassId {
        let fresh = ClassId(self.of_behaviours.len() as u32 + 1);
        *self.of_behaviours.entry(behaviour).or_insert(fresh)
    }
}
