//! Rule *Base*, and the derivations that it rests on (`spec/base.md`).

use crate::classes::Classes;
use crate::grammar::Grammar;
use crate::rejection::{At, each, require};
use crate::round::Referee;
use crate::terms::Term;
use crate::{Fault, Rejection};
use twinstack_certs::Problem;
use twinstack_certs::evidence::{Base, Definition, DefinitionId, Derivation, Functor, Pair};

/// The equations that follow from the base pairs. They are true only once Defender has survived.
struct Equations<'a> {
    grammar: Grammar<'a>,
    classes: Classes<Term>,
}

pub(crate) fn check(
    problem: &Problem,
    base: &Base,
    referee: &mut Referee,
) -> Result<(), Rejection> {
    let (grammar, question) = Grammar::new(problem, &base.table, &base.definitions, referee.work)?;
    let mut equations = Equations { grammar, classes: Classes::new() };
    each("pair", &base.pairs, |&pair| {
        equations.grammar.pair(pair).map(|(left, right)| equations.classes.unite(&left, &right))
    })?;
    for (id, definition) in (0..).map(DefinitionId).zip(&base.definitions) {
        equations.define(id, definition).at(|| format!("definition {}", id.0))?;
    }
    for equation in base.steps.iter().flat_map(|step| equations.grammar.pair(step.equation)) {
        equations.grammar.terms.foresee(equation, 1).at(|| "the steps")?;
    }
    each("step", &base.steps, |step| equations.substitute(step))?;
    each("the bindings of step", &base.steps, |step| {
        step.bindings.iter().try_for_each(|&binding| equations.require_equal(binding))
    })?;
    each("pair", &base.pairs, |&pair| equations.defend(pair, referee))?;
    let concluded = equations.classes.same(&question.0, &question.1);
    require(concluded, Fault::NotConcluded).at(|| "the question")
}

impl Equations<'_> {
    /// Rule *Define*.
    fn define(&mut self, id: DefinitionId, definition: &Definition) -> Result<(), Fault> {
        let body = self.grammar.term(definition.body)?;
        let terms = &mut self.grammar.terms;
        let guarded = match terms.node(body).functor {
            Functor::Dead | Functor::Head(_) => true,
            Functor::Defined(root) => root < id,
            Functor::Variable(_) => false,
        };
        require(guarded, Fault::Unguarded)?;
        require(terms.node(body).span <= definition.arity.into(), Fault::UnboundVariable)?;
        terms.work.spend(definition.arity as usize)?;
        let parameters = (0..definition.arity as usize).map(|number| terms.variable(number));
        let parameters = parameters.collect::<Result<_, _>>()?;
        let name = terms.make(Functor::Defined(id), parameters)?;
        self.classes.unite(&name, &body);
        Ok(())
    }

    /// Rule *Substitute*. The values lie below a head, so they may be shown equal later.
    fn substitute(&mut self, step: &Derivation) -> Result<(), Fault> {
        self.require_equal(step.equation)?;
        let (left, right) = self.grammar.pair(step.equation)?;
        let root = self.grammar.terms.node(right).functor;
        require(!matches!(root, Functor::Variable(_)), Fault::Unguarded)?;
        let values = step.bindings.iter().map(|&binding| self.grammar.pair(binding));
        let (left_values, right_values): (Vec<Term>, Vec<Term>) =
            values.collect::<Result<_, _>>()?;
        let left = self.grammar.terms.substitute(left, &left_values)?;
        let right = self.grammar.terms.substitute(right, &right_values)?;
        self.classes.unite(&left, &right);
        Ok(())
    }

    fn require_equal(&mut self, pair: Pair) -> Result<(), Fault> {
        let (left, right) = self.grammar.pair(pair)?;
        require(self.classes.same(&left, &right), Fault::NotEqual)
    }

    fn defend(&mut self, pair: Pair, referee: &mut Referee) -> Result<(), Fault> {
        let (left, right) = self.grammar.pair(pair)?;
        let (left, right) = (self.grammar.moves(left)?, self.grammar.moves(right)?);
        referee.defender_survives(&left, &right, |term| Ok(self.classes.find(term)))
    }
}
