//! The relevant distributions, sets and numbers of a model, and the size of its standard system.
//!
//! A probabilistic move becomes three plain ones: to its distribution, by a weight to a set of
//! outcomes that is at least so heavy, and to a member of that set.

use crate::support::merge;
use crate::support::{OrderedSet, id};
use std::fmt;
use twinstack_certs::limits::Limit;
use twinstack_certs::{ActionId, Id, Model, Probabilities, ProbabilityId, Rule};
use twinstack_certs::{StateId, SymbolId, WordId};

/// Where the standard system keeps the distribution or set at hand.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Version {
    /// In a new stack symbol, so that a grammar stays a grammar
    Stack,
    /// In a new control state, so that a counter stays a counter
    State,
}

/// The next state, and the word that replaces the top symbol.
pub type Outcome = (StateId, WordId);
/// Increasing, with each outcome once.
pub type Distribution = Vec<(Outcome, ProbabilityId)>;

/// A position in [`Reduction::distributions`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DistributionId(pub usize);

/// A position in [`Reduction::sets`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SetId(pub usize);

/// The symbol that stays on top during the three moves, in the control-state version.
pub type Top = Option<SymbolId>;

pub struct Reduction {
    pub probabilities: Probabilities,
    pub distributions: OrderedSet<Distribution>,
    pub sets: OrderedSet<Vec<Outcome>>,
    /// Increasing.
    pub weights: Vec<ProbabilityId>,
    /// For each distribution: its sets, each with the number of `weights` that it reaches.
    pub subsets: Vec<Vec<(SetId, usize)>>,
    pub first_moves: OrderedSet<(StateId, SymbolId, ActionId, DistributionId)>,
    pub weighed: OrderedSet<(DistributionId, Top)>,
    pub picked: OrderedSet<(SetId, Top)>,
}

/// Why a model is not reduced.
pub enum Refusal {
    /// The sets alone need this many rules, which is too many to count the rest.
    AtLeast {
        rules: u128,
        widest: usize,
    },
    Limit(Limit),
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Refusal {
        Refusal::Limit(limit)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::AtLeast { rules, widest } => write!(
                f,
                "the result would have at least {rules} rules \
                 (the widest distribution has {widest} outcomes, so 2^{widest} - 1 sets)"
            ),
            Refusal::Limit(limit) => limit.fmt(f),
        }
    }
}

impl Reduction {
    /// Takes time and memory in proportion to `max_rules` at most, however large the result is.
    pub fn new<'a>(
        model: &Model,
        rules: impl Iterator<Item = &'a Rule>,
        version: Version,
        max_rules: u32,
    ) -> Result<Reduction, Refusal> {
        let mut reduction = Reduction {
            probabilities: model.probabilities().clone(),
            distributions: OrderedSet::default(),
            sets: OrderedSet::default(),
            weights: Vec::new(),
            subsets: Vec::new(),
            first_moves: OrderedSet::default(),
            weighed: OrderedSet::default(),
            picked: OrderedSet::default(),
        };
        for rule in rules {
            let distribution = reduction.merged(model, rule)?;
            let distribution = DistributionId(reduction.distributions.insert_full(distribution).0);
            reduction.first_moves.insert((rule.state, rule.symbol, rule.action, distribution));
            let top = (version == Version::State).then_some(rule.symbol);
            reduction.weighed.insert((distribution, top));
        }
        reduction.refuse_explosion(max_rules)?;
        reduction.list_subsets()?;
        for &(distribution, top) in &reduction.weighed {
            let sets = reduction.subsets[distribution.0].iter();
            reduction.picked.extend(sets.map(|&(set, _)| (set, top)));
        }
        Ok(reduction)
    }

    /// The exact number of rules of the standard system.
    pub fn rule_count(&self) -> u64 {
        let subsets = self.weighed.iter().flat_map(|(weighed, _)| &self.subsets[weighed.0]);
        let second_moves = subsets.map(|&(_, weights)| weights as u64);
        let third_moves = self.picked.iter().map(|(set, _)| self.sets[set.0].len() as u64);
        self.first_moves.len() as u64 + second_moves.chain(third_moves).sum::<u64>()
    }

    /// A model keeps a target that is named twice as two; the construction needs the support.
    fn merged(&mut self, model: &Model, rule: &Rule) -> Result<Distribution, Limit> {
        let targets = model.targets(rule).iter();
        let outcomes = targets.map(|target| ((target.state, target.word), target.probability));
        Ok(merge(outcomes.collect(), |&a, &b| self.probabilities.add(a, b))?.into_vec())
    }

    /// Each set of each distribution takes a rule at least.
    fn refuse_explosion(&self, max_rules: u32) -> Result<(), Refusal> {
        let widths = self.weighed.iter().map(|(weighed, _)| self.distributions[weighed.0].len());
        let rules: u128 = widths.clone().map(|width| (1 << width.min(64)) - 1).sum();
        if rules > max_rules.into() {
            return Err(Refusal::AtLeast { rules, widest: widths.max().unwrap_or(0) });
        }
        Ok(())
    }

    fn list_subsets(&mut self) -> Result<(), Limit> {
        let mut weighed_sets: Vec<Vec<(SetId, ProbabilityId)>> = Vec::new();
        for distribution in &self.distributions {
            let mut sets: Vec<(SetId, ProbabilityId)> = Vec::new();
            for &(outcome, probability) in distribution {
                let without_outcome = sets.len();
                sets.push((SetId(self.sets.insert_full(vec![outcome]).0), probability));
                for position in 0..without_outcome {
                    let (smaller, weight) = sets[position];
                    let members = [&self.sets[smaller.0][..], &[outcome]].concat();
                    let weight = self.probabilities.add(weight, probability)?;
                    sets.push((SetId(self.sets.insert_full(members).0), weight));
                }
            }
            weighed_sets.push(sets);
        }
        let values = self.probabilities.values();
        let mut reached = vec![0; values.len()];
        weighed_sets.iter().flatten().for_each(|(_, weight)| reached[weight.index()] = 1);
        self.weights = (0..values.len()).filter(|&index| reached[index] > 0).map(id).collect();
        self.weights.sort_by(|a, b| {
            let (a, b) = (&values[a.index()], &values[b.index()]);
            (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
        });
        for (position, weight) in self.weights.iter().enumerate() {
            reached[weight.index()] = position + 1;
        }
        let ranked = |(set, weight): (SetId, ProbabilityId)| (set, reached[weight.index()]);
        self.subsets =
            weighed_sets.into_iter().map(|sets| sets.into_iter().map(ranked).collect()).collect();
        Ok(())
    }
}
