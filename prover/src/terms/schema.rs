//! From conditional equations to a congruence base.
//!
//! Engines find *schemas*: two terms that are bisimilar whenever their variables satisfy some
//! conditions. A base has no conditions, so each schema enters it at the most general solution of
//! its conditions, and each use is derived from that one pair.

use super::{Arguments, Terms};
use crate::run::Run;
use crate::support::{OrderedSet, deep, id};
use twinstack_certs::Id;
use twinstack_certs::evidence::{
    Definition, DefinitionId, Derivation, Evidence, Functor, Pair, TermId,
};

/// `pair` holds if variable `i` is bisimilar to `conditions[i]`, wherever there is one.
/// A chain of conditions that are bare variables must end.
#[derive(Clone)]
pub struct Schema {
    pub pair: Pair,
    pub conditions: Vec<Option<TermId>>,
}

/// A schema whose pair is in the base.
pub struct Solved {
    schema: Schema,
    /// For each variable, a term over the variables that have no condition.
    pub solution: Vec<TermId>,
    /// The schema's pair at that solution.
    general: Pair,
    /// Where the solution only identifies variables: for each side, and each variable of the
    /// solution, a variable of that side which it stands for. One step then makes most instances.
    stand_ins: Option<[Vec<usize>; 2]>,
    /// The equations that unfold the definitions within the solution.
    unfoldings: Vec<Pair>,
    /// The variables that have no condition, in the order that definitions take them.
    free: Vec<usize>,
}

pub struct BaseBuilder<'a, 'b> {
    pub terms: &'b mut Terms<'a>,
    pairs: OrderedSet<Pair>,
    steps: OrderedSet<Derivation>,
}

impl<'a, 'b> BaseBuilder<'a, 'b> {
    pub fn new(terms: &'b mut Terms<'a>) -> Self {
        BaseBuilder { terms, pairs: OrderedSet::default(), steps: OrderedSet::default() }
    }

    pub fn add_pair(&mut self, pair: Pair) {
        if pair.0 != pair.1 {
            self.pairs.insert(pair);
        }
    }

    /// Puts the schema's most general instance into the base.
    pub fn add(&mut self, schema: Schema) -> Run<Solved> {
        let count = schema.conditions.len();
        self.terms.budget.tick(1 + count)?;
        let free = (0..count).filter(|&variable| schema.conditions[variable].is_none()).collect();
        let mut solver = Solver {
            terms: self.terms,
            conditions: &schema.conditions,
            free,
            states: vec![State::Waiting; count],
            recursive: Vec::new(),
        };
        let solution: Vec<TermId> = (0..count).map(|variable| solver.solve(variable)).collect();
        let unfoldings = solver.define(&solution);
        let free = solver.free;
        let pair = self.terms.substitute_pair(schema.pair, &solution);
        self.add_pair(pair);
        let stand_ins = self.stand_ins(schema.pair, &solution);
        let solved = Solved { schema, solution, general: pair, stand_ins, unfoldings, free };
        // Within the schema's own proof, each variable must equal its condition.
        let identity: Vec<TermId> = (0..count).map(|number| self.terms.variable(number)).collect();
        self.unfold(&solved, &identity);
        Ok(solved)
    }

    /// Derives the schema's pair at `values`. The caller derives the conditions at `values`.
    pub fn apply(&mut self, solved: &Solved, values: &[TermId]) -> Run<()> {
        self.terms.budget.tick(1 + values.len())?;
        if let Some(stand_ins) = &solved.stand_ins {
            let [left, right] = stand_ins.each_ref().map(|variables| {
                variables.iter().map(|&variable| values[variable]).collect::<Vec<TermId>>()
            });
            self.substitute(solved.general, &left, &right);
            let [left, right] =
                [&left, &right].map(|own| self.terms.substitute_all(&solved.solution, own));
            self.replace_below(solved.schema.pair.0, values, &left);
            self.replace_below(solved.schema.pair.1, values, &right);
            return Ok(());
        }
        let images = self.terms.substitute_all(&solved.solution, values);
        self.substitute(solved.general, values, values);
        let (left, right) = solved.schema.pair;
        let conditions = solved.schema.conditions.iter().flatten().copied();
        for term in [left, right].into_iter().chain(conditions) {
            self.replace_below(term, values, &images);
        }
        self.unfold(solved, values);
        Ok(())
    }

    /// Derives that two terms with the same root are equal. The caller derives their arguments.
    pub fn congruence(&mut self, (left, right): Pair) {
        let ((top, _), _) = self.terms.tops((left, right));
        let [left, right] = [left, right].map(|term| self.terms.node(term).arguments.clone());
        self.substitute((top, top), &left, &right);
    }

    pub fn finish(self, depth: u32) -> Evidence {
        let (pairs, steps) = (self.pairs.into_iter().collect(), self.steps.into_iter().collect());
        self.terms.export_base(depth, pairs, steps)
    }

    fn stand_ins(&self, (left, right): Pair, solution: &[TermId]) -> Option<[Vec<usize>; 2]> {
        let names = solution.iter().map(|&term| Some(self.terms.as_variable(term)?.index()));
        let names: Vec<usize> = names.collect::<Option<_>>()?;
        Some([left, right].map(|side| {
            let mut stand_ins: Vec<usize> = (0..names.len()).collect();
            for variable in self.terms.variables(side).into_iter().rev() {
                stand_ins[names[variable.index()]] = variable.index();
            }
            stand_ins
        }))
    }

    /// Derives that a term is the same under two lists of equal values. For a term one level high,
    /// the step binds its arguments and no other variable.
    fn replace_below(&mut self, term: TermId, values: &[TermId], others: &[TermId]) {
        if self.terms.height(term) != 1 {
            return self.substitute((term, term), values, others);
        }
        let pair = (self.terms.substitute(term, values), self.terms.substitute(term, others));
        if pair.0 != pair.1 {
            self.congruence(pair);
        }
    }

    fn unfold(&mut self, solved: &Solved, values: &[TermId]) {
        let parameters: Vec<TermId> =
            solved.free.iter().map(|&variable| values[variable]).collect();
        for &equation in &solved.unfoldings {
            self.substitute(equation, &parameters, &parameters);
        }
    }

    /// Adds a step, unless it would derive nothing new.
    fn substitute(&mut self, (left, right): Pair, left_values: &[TermId], right_values: &[TermId]) {
        if self.terms.as_variable(right).is_some() {
            return;
        }
        let derived =
            (self.terms.substitute(left, left_values), self.terms.substitute(right, right_values));
        if derived.0 != derived.1 && derived != (left, right) {
            let span = self.terms.span(left).max(self.terms.span(right));
            let bindings = left_values.iter().copied().zip(right_values.iter().copied());
            let (equation, bindings) = ((left, right), bindings.take(span).collect());
            self.steps.insert(Derivation { equation, bindings });
        }
    }
}

#[derive(Clone, Copy)]
enum State {
    Waiting,
    Open,
    Solved(TermId),
}

/// Solves conditions by substitution. A variable that is met within its own condition becomes a
/// defined function of the free variables.
struct Solver<'a, 'b> {
    terms: &'b mut Terms<'a>,
    conditions: &'b [Option<TermId>],
    free: Vec<usize>,
    states: Vec<State>,
    recursive: Vec<(usize, DefinitionId)>,
}

impl Solver<'_, '_> {
    fn solve(&mut self, variable: usize) -> TermId {
        let Some(condition) = self.conditions[variable] else {
            return self.terms.variable(variable);
        };
        // A definition needs a head at its root, so a bare variable is only followed.
        if let Some(other) = self.terms.as_variable(condition) {
            return deep(|| self.solve(other.index()));
        }
        let solution = match self.states[variable] {
            State::Solved(term) => term,
            State::Open => self.name(variable),
            State::Waiting => {
                self.states[variable] = State::Open;
                let mut values = vec![super::DEAD; self.conditions.len()];
                for inner in self.terms.variables(condition) {
                    values[inner.index()] = deep(|| self.solve(inner.index()));
                }
                match self.states[variable] {
                    State::Solved(name) => name,
                    _ => self.terms.substitute(condition, &values),
                }
            }
        };
        self.states[variable] = State::Solved(solution);
        solution
    }

    fn name(&mut self, variable: usize) -> TermId {
        let definition: DefinitionId = id(self.terms.definitions.len());
        self.terms
            .definitions
            .push(Definition { arity: self.free.len() as u32, body: super::DEAD });
        self.recursive.push((variable, definition));
        let arguments: Arguments =
            self.free.iter().map(|&free| self.terms.variable(free)).collect();
        self.terms.make(Functor::Defined(definition), arguments)
    }

    /// Fills in the bodies of the definitions, and returns their equations.
    fn define(&mut self, solution: &[TermId]) -> Vec<Pair> {
        let mut parameters = vec![super::DEAD; self.conditions.len()];
        for (position, &free) in self.free.iter().enumerate() {
            parameters[free] = self.terms.variable(position);
        }
        let equations = self.recursive.iter().map(|&(variable, definition)| {
            let condition = self.conditions[variable].expect("only a condition can recur");
            let unfolded = self.terms.substitute(condition, solution);
            let equation = self.terms.substitute_pair((solution[variable], unfolded), &parameters);
            self.terms.definitions[definition.index()].body = equation.1;
            equation
        });
        equations.collect()
    }
}
