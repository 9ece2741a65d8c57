//! A probabilistic pushdown automaton, read from one file or the disjoint union of two.
//!
//! A grammar is an automaton with one nameless state. A finite system has one nameless symbol,
//! which every rule keeps.

use crate::limits::Limit;
use crate::read::{self, Spelling};
use crate::{ActionId, Id, InputError, Names, Probabilities, ProbabilityId};
use crate::{ReadOptions, Reading, Side, Source, StateId, SymbolId, WordId};
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::Path;

/// What a file's configurations consist of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A state and a stack.
    Pda,
    /// A stack alone.
    Bpa,
    /// A state alone.
    Lts,
}

/// One outcome of a rule. Its probability is positive; two outcomes may be alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// The next state.
    pub state: StateId,
    /// The word that replaces the top symbol.
    pub word: WordId,
    /// The chance of this outcome.
    pub probability: ProbabilityId,
}

/// `state symbol -action-> distribution`.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The state in which the rule applies.
    pub state: StateId,
    /// The top symbol that it needs.
    pub symbol: SymbolId,
    /// The action that it shows.
    pub action: ActionId,
    targets: Range<u32>,
}

/// What one file holds besides its rules.
#[derive(Clone, Debug)]
pub struct Part {
    /// The form of its configurations.
    pub kind: Kind,
    /// For a file with numbered states, a hidden head whose moves are its start distributions.
    pub start: Option<(StateId, SymbolId)>,
    /// The start, if it is one configuration.
    pub(crate) init: Option<Spelling>,
    pub(crate) check: Option<(Spelling, Spelling)>,
    pub(crate) numbered: bool,
}

/// The rules of one or two files.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) states: Names<StateId>,
    pub(crate) symbols: Names<SymbolId>,
    pub(crate) actions: Names<ActionId>,
    pub(crate) probabilities: Probabilities,
    pub(crate) parts: Vec<Part>,
    pub(crate) reading: Reading,
    /// A checker of format 1 would refuse the files, or find another model in them.
    pub(crate) needs_format_2: bool,
    pub(crate) doubts: Vec<InputError>,
    pub(crate) declared: read::tools::Declared,
    /// The actions that a `silent` line names. They belong to that file alone.
    pub(crate) silent: BTreeSet<ActionId>,
    /// In a folded model: the heads that pop at once, and the state of runs that never settle.
    pub(crate) silent_pops: HashMap<(StateId, SymbolId), StateId>,
    pub(crate) dead_state: Option<StateId>,
    words: Vec<Vec<SymbolId>>,
    word_ids: foldhash::HashMap<Vec<SymbolId>, WordId>,
    rules: Vec<Rule>,
    targets: Vec<Target>,
    /// For each state and one more, the number of rules that belong to the states before it.
    rules_before: Vec<usize>,
}

impl Model {
    /// Reads one file.
    pub fn read(source: &Source, options: ReadOptions) -> Result<Model, InputError> {
        Model::read_as(source, &options.into())
    }

    /// Reads one or two files from the disk.
    pub fn read_files(paths: &[impl AsRef<Path>], reading: &Reading) -> Result<Model, InputError> {
        let mut sources = paths.iter().map(|path| Source::read(path.as_ref()));
        let first = sources.next().ok_or_else(|| InputError::new("name a model"))?;
        let model = Model::read_as(&first?, reading)?;
        sources.try_fold(model, |model, source| model.join(&source?))
    }

    /// Reads one file, with any of the choices that there are.
    pub fn read_as(source: &Source, reading: &Reading) -> Result<Model, InputError> {
        let model = Model {
            states: Names::new(),
            symbols: Names::new(),
            actions: Names::new(),
            probabilities: Probabilities::new(),
            parts: Vec::new(),
            reading: reading.clone(),
            needs_format_2: false,
            doubts: Vec::new(),
            declared: Default::default(),
            silent: BTreeSet::new(),
            silent_pops: HashMap::new(),
            dead_state: None,
            words: Vec::new(),
            word_ids: Default::default(),
            rules: Vec::new(),
            targets: Vec::new(),
            rules_before: Vec::new(),
        };
        model.join(source)
    }

    /// Adds a second file. Its states and symbols are new; its actions are matched by name.
    pub fn join(mut self, source: &Source) -> Result<Model, InputError> {
        let part = match self.parts.len() {
            0 => read::part(&mut self, Side::Left, source),
            1 => read::part(&mut self, Side::Right, source),
            _ => Err(InputError::new("a model has at most two files")),
        };
        self.parts.push(part.map_err(|error| error.in_file(&source.name))?);
        self.index_rules();
        Ok(self)
    }

    /// The control states.
    pub fn states(&self) -> &Names<StateId> {
        &self.states
    }

    /// The stack symbols.
    pub fn symbols(&self) -> &Names<SymbolId> {
        &self.symbols
    }

    /// The actions.
    pub fn actions(&self) -> &Names<ActionId> {
        &self.actions
    }

    /// The numbers that targets refer to.
    pub fn probabilities(&self) -> &Probabilities {
        &self.probabilities
    }

    /// The files, in order.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The options that the files were read with.
    pub fn options(&self) -> ReadOptions {
        self.reading.options
    }

    /// All the choices that the files were read with.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// What the readers met that may not mean what the user thinks.
    pub fn doubts(&self) -> &[InputError] {
        &self.doubts
    }

    /// Whether every file is a finite system.
    pub fn is_finite(&self) -> bool {
        self.parts.iter().all(|part| part.kind == Kind::Lts)
    }

    /// Whether a file has a `silent` line.
    pub fn has_silent_steps(&self) -> bool {
        !self.silent.is_empty()
    }

    /// The one rule of a head, if it is silent.
    pub fn silent_rule(&self, state: StateId, symbol: SymbolId) -> Option<&Rule> {
        self.rules_of(state, symbol).first().filter(|rule| self.silent.contains(&rule.action))
    }

    /// The heads of a folded model that pop with no move, each with the state that follows.
    #[doc(hidden)]
    pub fn silent_pops(&self) -> &HashMap<(StateId, SymbolId), StateId> {
        &self.silent_pops
    }

    /// In a folded model, the state of the runs that never settle. Only hidden states follow it.
    #[doc(hidden)]
    pub fn dead_state(&self) -> Option<StateId> {
        self.dead_state
    }

    /// The number of targets in all rules.
    pub fn size(&self) -> usize {
        self.targets.len()
    }

    /// All rules, by state, then by symbol, then in the order of the file.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The rules of a state, for any top symbol.
    #[inline]
    pub fn rules_in(&self, state: StateId) -> &[Rule] {
        match self.rules_before.get(state.index()..) {
            Some(&[start, end, ..]) => self.rules.get(start..end).unwrap_or_default(),
            _ => &[],
        }
    }

    /// The rules of a head, in the order of the file.
    pub fn rules_of(&self, state: StateId, symbol: SymbolId) -> &[Rule] {
        self.rules.get(self.positions_of(state, symbol)).unwrap_or_default()
    }

    /// Where the rules of a head stand among [`Model::rules`].
    #[inline]
    pub fn positions_of(&self, state: StateId, symbol: SymbolId) -> Range<usize> {
        let rules = self.rules_in(state);
        let before = self.rules_before.get(state.index()).copied().unwrap_or(0);
        let start = rules.partition_point(|rule| rule.symbol < symbol);
        before + start..before + rules.partition_point(|rule| rule.symbol <= symbol)
    }

    /// The distribution of one of this model's rules, in the order of the file.
    #[inline]
    #[expect(clippy::indexing_slicing, reason = "only `add_rule` makes a range")]
    pub fn targets(&self, rule: &Rule) -> &[Target] {
        &self.targets[rule.targets.start as usize..rule.targets.end as usize]
    }

    /// The symbols that one of this model's targets pushes, top first.
    #[inline]
    #[expect(clippy::indexing_slicing, reason = "no input holds a word id")]
    pub fn word(&self, word: WordId) -> &[SymbolId] {
        &self.words[word.index()]
    }

    pub(crate) fn intern_word(&mut self, word: &[SymbolId]) -> Result<WordId, Limit> {
        if let Some(&id) = self.word_ids.get(word) {
            return Ok(id);
        }
        let id = WordId::from_index(self.words.len())?;
        self.words.push(word.to_vec());
        self.word_ids.insert(word.to_vec(), id);
        Ok(id)
    }

    /// Adds a rule if its probabilities sum to 1, without the targets that cannot happen.
    #[inline(always)]
    pub(crate) fn add_rule(
        &mut self,
        (state, symbol): (StateId, SymbolId),
        action: ActionId,
        targets: &[Target],
    ) -> Result<(), InputError> {
        let start = u32::try_from(self.targets.len()).or(Err(Limit::Entries))?;
        let mut sum = ProbabilityId::ZERO;
        for target in targets {
            if target.probability != ProbabilityId::ZERO {
                sum = self.probabilities.add(sum, target.probability)?;
                self.targets.push(*target);
            }
        }
        if sum != ProbabilityId::ONE {
            let sum = self.probabilities.value(sum);
            let message = format!("the probabilities sum to {sum}; they must sum to exactly 1");
            return Err(InputError::new(message));
        }
        let end = u32::try_from(self.targets.len()).or(Err(Limit::Entries))?;
        self.rules.push(Rule { state, symbol, action, targets: start..end });
        Ok(())
    }

    pub(crate) fn clear_rules(&mut self) {
        self.rules.clear();
        self.targets.clear();
    }

    pub(crate) fn index_rules(&mut self) {
        self.rules.sort_by_key(|rule| (rule.state, rule.symbol));
        self.rules_before.clear();
        for (position, rule) in self.rules.iter().enumerate() {
            self.rules_before.resize(rule.state.index() + 1, position);
        }
        self.rules_before.push(self.rules.len());
    }
}
