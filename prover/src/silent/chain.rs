//! The expected visits of a finite Markov chain, solved exactly one component at a time.
//!
//! Within a strongly connected component, states are eliminated fewest neighbours first
//! (Markowitz), which keeps a sparse system sparse. A pivot is the sum of what leaves a state,
//! so nothing is ever subtracted (Grassmann, Taksar and Heyman).

use super::fraction::Fraction;
use crate::run::{Budget, Run};
use crate::support::components;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use twinstack_certs::limits::{Limit, MAX_DIGITS};

/// A state's position in a [`Chain`], or within one of its components.
pub type Node = usize;

/// No number with more bits fits a certificate.
const MOST_BITS: u64 = MAX_DIGITS as u64 * 3321 / 1000;

/// Steps between states, each state's together. A state with none absorbs.
#[derive(Default)]
pub struct Chain {
    steps: Vec<(Node, Fraction)>,
    ends: Vec<usize>,
}

/// What becomes of one state.
#[derive(Clone)]
pub struct Traffic {
    /// All the weight that arrives: the expected visits, or the chance of ending here.
    pub inflow: Fraction,
    /// The state has steps, but none that ever leads out of its component.
    pub is_endless: bool,
    /// The number of its component.
    pub component: usize,
}

impl Chain {
    pub fn add_state(&mut self, steps: impl IntoIterator<Item = (Node, Fraction)>) {
        self.steps.extend(steps);
        self.ends.push(self.steps.len());
    }

    pub fn state_count(&self) -> usize {
        self.ends.len()
    }

    fn steps_of(&self, node: Node) -> &[(Node, Fraction)] {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.steps[start..self.ends[node]]
    }

    /// The traffic at each state, when the chain starts in this distribution.
    pub fn solve(&self, start: &[(Node, Fraction)], budget: &Budget) -> Run<Vec<Traffic>> {
        let quiet = Traffic { inflow: Fraction::ZERO, is_endless: false, component: 0 };
        let mut traffic = vec![quiet; self.state_count()];
        for (node, weight) in start {
            add_product(&mut traffic[*node].inflow, weight, &Fraction::ONE, budget)?;
        }
        let edges = (0..self.state_count())
            .flat_map(|from| self.steps_of(from).iter().map(move |step| (from, step.0)));
        let components = components(self.state_count(), edges);
        for (number, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| traffic[member].component = number);
        }
        for members in components.iter().rev() {
            self.pass_through(members, &mut traffic, budget)?;
        }
        Ok(traffic)
    }

    /// Turns the weight that enters a component into visits, and sends on what leaves it.
    fn pass_through(&self, members: &[Node], traffic: &mut [Traffic], budget: &Budget) -> Run<()> {
        let component = traffic[members[0]].component;
        let steps = || members.iter().flat_map(|&member| self.steps_of(member));
        let staying = steps().filter(|step| traffic[step.0].component == component).count();
        if staying > 0 && staying == steps().count() {
            members.iter().for_each(|&member| traffic[member].is_endless = true);
            return Ok(());
        }
        if staying > 0 {
            let visits = Elimination::new(self, members, traffic).visits(budget)?;
            members.iter().zip(visits).for_each(|(&member, count)| traffic[member].inflow = count);
        }
        for &member in members {
            let count = traffic[member].inflow.clone();
            for (next, weight) in self.steps_of(member) {
                if traffic[*next].component != component {
                    add_product(&mut traffic[*next].inflow, &count, weight, budget)?;
                }
            }
        }
        Ok(())
    }
}

/// `sum += a * b`, paid for by the length of the result.
fn add_product(sum: &mut Fraction, a: &Fraction, b: &Fraction, budget: &Budget) -> Run<()> {
    *sum = &*sum + &(a * b);
    if sum.bits() > MOST_BITS {
        return Err(Limit::Digits.into());
    }
    budget.tick((sum.bits() * sum.bits() / 2048) as usize)
}

/// One state of a component that is being eliminated. Steps to itself are left out.
#[derive(Clone)]
struct Row {
    steps: BTreeMap<Node, Fraction>,
    sources: BTreeSet<Node>,
    /// The chance of leaving the component.
    leak: Fraction,
    /// The weight that enters here from outside.
    entry: Fraction,
}

/// The equation of an eliminated state: `visits * pivot = entry + Σ visits(source) * weight`.
struct Equation {
    node: Node,
    pivot: Fraction,
    entry: Fraction,
    sources: Vec<(Node, Fraction)>,
}

/// The rows of the states that are left.
struct Elimination(Vec<Option<Row>>);

impl Elimination {
    fn new(chain: &Chain, members: &[Node], traffic: &[Traffic]) -> Elimination {
        let positions: BTreeMap<Node, Node> = members.iter().copied().zip(0..).collect();
        let row = |&member: &Node| Row {
            steps: BTreeMap::new(),
            sources: BTreeSet::new(),
            leak: Fraction::ZERO,
            entry: traffic[member].inflow.clone(),
        };
        let mut rows: Vec<Row> = members.iter().map(row).collect();
        for (from, &member) in members.iter().enumerate() {
            for (next, weight) in chain.steps_of(member) {
                let sum = match positions.get(next) {
                    Some(&to) if to == from => continue,
                    Some(&to) => {
                        rows[to].sources.insert(from);
                        rows[from].steps.entry(to).or_insert(Fraction::ZERO)
                    }
                    None => &mut rows[from].leak,
                };
                *sum = &*sum + weight;
            }
        }
        Elimination(rows.into_iter().map(Some).collect())
    }

    fn visits(mut self, budget: &Budget) -> Run<Vec<Fraction>> {
        let nodes = 0..self.0.len();
        let mut queue: BinaryHeap<_> = nodes.map(|node| Reverse((self.fill(node), node))).collect();
        let mut equations: Vec<Equation> = Vec::new();
        while let Some(Reverse((fill, node))) = queue.pop() {
            // Any other entry was made before the row changed.
            if let Some(row) = self.0[node].take_if(|row| Some(row.fill()) == fill) {
                let neighbours: Vec<Node> = row.steps.keys().chain(&row.sources).copied().collect();
                equations.push(self.eliminate(node, row, budget)?);
                queue.extend(neighbours.into_iter().map(|next| Reverse((self.fill(next), next))));
            }
        }
        let mut visits = vec![Fraction::ZERO; self.0.len()];
        for Equation { node, pivot, mut entry, sources } in equations.into_iter().rev() {
            for (source, weight) in &sources {
                add_product(&mut entry, &visits[*source], weight, budget)?;
            }
            add_product(&mut visits[node], &(&entry / &pivot), &Fraction::ONE, budget)?;
        }
        Ok(visits)
    }

    /// Sends everything that would enter a state straight on to where it would go next.
    fn eliminate(&mut self, node: Node, row: Row, budget: &Budget) -> Run<Equation> {
        let pivot = row.steps.values().fold(row.leak.clone(), |sum, weight| &sum + weight);
        let share = &row.entry / &pivot;
        for (&next, weight) in &row.steps {
            self.row(next).sources.remove(&node);
            add_product(&mut self.row(next).entry, &share, weight, budget)?;
        }
        let mut sources: Vec<(Node, Fraction)> = Vec::new();
        for &source in &row.sources {
            let weight = self.row(source).steps.remove(&node).expect("a source has this step");
            let share = &weight / &pivot;
            add_product(&mut self.row(source).leak, &share, &row.leak, budget)?;
            for (&next, onward) in row.steps.iter().filter(|step| *step.0 != source) {
                self.row(next).sources.insert(source);
                let sum = self.row(source).steps.entry(next).or_insert(Fraction::ZERO);
                add_product(sum, &share, onward, budget)?;
            }
            sources.push((source, weight));
        }
        Ok(Equation { node, pivot, entry: row.entry, sources })
    }

    fn fill(&self, node: Node) -> Option<usize> {
        self.0[node].as_ref().map(Row::fill)
    }

    fn row(&mut self, node: Node) -> &mut Row {
        self.0[node].as_mut().expect("no step touches an eliminated state")
    }
}

impl Row {
    /// At most this many steps are added when the state is eliminated.
    fn fill(&self) -> usize {
        self.steps.len().saturating_mul(self.sources.len())
    }
}
