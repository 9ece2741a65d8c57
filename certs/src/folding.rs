//! Assembles a model whose silent steps are folded away (`spec/silent.md`). It judges nothing.

use crate::evidence::Settling;
use crate::limits::{Limit, MAX_WORD_LENGTH};
use crate::read::START;
use crate::{ActionId, Configuration, InputError, Model, ProbabilityId, Problem, Side};
use crate::{StateId, SymbolId, Target, WordId};
use num_bigint::BigUint;
use num_rational::BigRational;

/// A problem with silent steps, and the rules that will take the place of its own.
pub struct Folding {
    problem: Problem,
    dead: StateId,
    rules: Vec<((StateId, SymbolId), ActionId, Vec<Target>)>,
}

impl Folding {
    /// Adds a state for each lot but the first of its state, then the dead state, then any starts.
    pub fn new(problem: &Problem, settling: &Settling) -> Result<Folding, InputError> {
        let mut problem = problem.clone();
        let model = &mut problem.model;
        for (state, chances) in &settling.lots {
            let (file, name) = model.states.get(*state).unwrap_or((Side::Left, "".into()));
            let name = name.into_owned();
            for number in 2..=chances.len() {
                model.states.hidden(file, format!("{name}#{number}").into())?;
            }
        }
        let dead = model.states.hidden(Side::Left, "<never>".into())?;
        if let Some((left, right)) = settling.starts {
            start(model, Side::Left, &mut problem.left, left)?;
            start(model, Side::Right, &mut problem.right, right)?;
            model.index_rules();
        }
        model.dead_state = Some(dead);
        Ok(Folding { problem, dead, rules: Vec::new() })
    }

    /// The problem with its first moves, and otherwise with the rules as they were read.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The state, with no rules, of the runs that never settle.
    pub fn dead_state(&self) -> StateId {
        self.dead
    }

    /// The id of a word in the folded model.
    pub fn word(&mut self, word: &[SymbolId]) -> Result<WordId, Limit> {
        self.problem.model.intern_word(word)
    }

    /// An outcome for [`Folding::add_rule`].
    pub fn target(
        &mut self,
        state: StateId,
        word: &[SymbolId],
        weight: BigRational,
    ) -> Result<Target, Limit> {
        let probability = self.problem.model.probabilities.intern(weight)?;
        Ok(Target { state, word: self.word(word)?, probability })
    }

    /// Gives a head one more move.
    pub fn add_rule(&mut self, head: (StateId, SymbolId), action: ActionId, targets: Vec<Target>) {
        self.rules.push((head, action, targets));
    }

    /// Makes a head pop at once, with no move.
    pub fn add_pop(&mut self, head: (StateId, SymbolId), next: StateId) {
        self.problem.model.silent_pops.insert(head, next);
    }

    /// The problem with the added rules, and no others.
    pub fn finish(mut self) -> Result<Problem, InputError> {
        let model = &mut self.problem.model;
        model.clear_rules();
        for (head, action, targets) in self.rules {
            model.add_rule(head, action, &targets)?;
        }
        model.index_rules();
        Ok(self.problem)
    }
}

/// Turns the side `p α Y β`, where `α` has `depth` symbols, into `<start> Y β` with a move to it.
fn start(
    model: &mut Model,
    file: Side,
    side: &mut Configuration,
    depth: u32,
) -> Result<(), InputError> {
    if depth as usize >= MAX_WORD_LENGTH {
        return Err(Limit::WordLength.into());
    }
    let word: Vec<SymbolId> = side.symbols().take(depth as usize + 1).collect();
    let mut surplus = BigUint::from(word.len().saturating_sub(1));
    side.stack.retain_mut(|(_, exponent)| {
        let taken = surplus.clone().min(exponent.clone());
        surplus -= &taken;
        *exponent -= taken;
        *exponent != BigUint::ZERO
    });
    let symbol = word.last().copied().unwrap_or(SymbolId(0));
    if word.is_empty() {
        side.stack.push((symbol, 1u8.into()));
    }
    let word = model.intern_word(&word)?;
    let target = Target { state: side.state, word, probability: ProbabilityId::ONE };
    let file = if model.parts.len() == 1 { Side::Left } else { file };
    side.state = model.states.hidden(file, START.into())?;
    let action = model.actions.intern(Side::Left, START)?;
    model.add_rule((side.state, symbol), action, &[target])
}
