//! Names the parts of a [`Reduction`], and writes it as a `.ppda` or `.aut` file.

use super::namer::Namer;
use super::reduction::{DistributionId, Outcome, Reduction, SetId, Top, Version};
use crate::support::id;
use std::slice;
use twinstack_certs::limits::{Limit, MAX_FILE_BYTES};
use twinstack_certs::{Configuration, Id, Kind, Model, Names, StateId, SymbolId, quoted};

/// A weight with more characters is named by its rank instead.
const LONGEST_WEIGHT: usize = 40;

/// A configuration of the standard system, without the stack below.
#[derive(Clone, Copy)]
enum Node<'a> {
    Original(StateId, &'a [SymbolId]),
    Distribution(DistributionId, Top),
    Set(SetId, Top),
}

pub struct Standard<'a> {
    model: &'a Model,
    reduction: &'a Reduction,
    kind: Kind,
    version: Version,
    /// The states of the model up to here are kept; the rest is a start that nothing uses.
    state_count: usize,
    states: Vec<String>,
    symbols: Vec<String>,
    actions: Vec<String>,
    distributions: Vec<String>,
    sets: Vec<String>,
    weights: Vec<String>,
    pick: String,
}

impl<'a> Standard<'a> {
    pub fn new(
        model: &'a Model,
        reduction: &'a Reduction,
        version: Version,
        state_count: usize,
    ) -> Self {
        let all_are = |kind| model.parts().iter().all(|part| part.kind == kind);
        let kind = match version {
            _ if all_are(Kind::Lts) => Kind::Lts,
            Version::Stack if all_are(Kind::Bpa) => Kind::Bpa,
            _ => Kind::Pda,
        };
        let [mut states, mut symbols, mut actions] = [(); 3].map(|()| Namer::default());
        let state_names = kept_names(model.states(), "p", &mut states);
        let symbol_names = kept_names(model.symbols(), "Z", &mut symbols);
        let action_names = kept_names(model.actions(), "a", &mut actions);
        let is_state = version == Version::State || kind == Kind::Lts;
        let holder = if is_state { &mut states } else { &mut symbols };
        let mut numbered = |prefix: &str, count: usize| -> Vec<String> {
            (0..count).map(|number| holder.fresh(&format!("{prefix}{number}"))).collect()
        };
        let weights = reduction.weights.iter().enumerate().map(|(rank, &weight)| {
            let number = reduction.probabilities.value(weight).to_string();
            actions.fresh(&match number.len() {
                ..=LONGEST_WEIGHT => format!("w{}", number.replace('/', "_")),
                _ => format!("weight{rank}"),
            })
        });
        Standard {
            model,
            reduction,
            kind,
            version,
            state_count,
            states: state_names,
            symbols: symbol_names,
            actions: action_names,
            distributions: numbered("d", reduction.distributions.len()),
            sets: numbered("T", reduction.sets.len()),
            weights: weights.collect(),
            pick: actions.fresh("pick"),
        }
    }

    /// Such as `2 states, 14 stack symbols, 6 actions, 32 rules`.
    pub fn size(&self) -> String {
        let added = self.distributions.len() + self.sets.len();
        let (states, symbols) = (self.state_count, self.symbols.len());
        let holders = match (self.kind, self.version) {
            (Kind::Lts, _) => format!("{} states", states + added),
            (Kind::Bpa, _) => format!("{} stack symbols", symbols + added),
            (_, Version::Stack) => format!("{states} states, {} stack symbols", symbols + added),
            (_, Version::State) => format!("{} states, {symbols} stack symbols", states + added),
        };
        let mut is_used = vec![false; self.actions.len()];
        self.reduction.first_moves.iter().for_each(|first| is_used[first.2.index()] = true);
        let kept = is_used.into_iter().filter(|&used| used).count();
        let actions = kept + self.weights.len() + usize::from(kept > 0);
        format!("{holders}, {actions} actions, {} rules", self.reduction.rule_count())
    }

    /// A configuration of the model, as the `.ppda` file spells it.
    pub fn spell(&self, configuration: &Configuration) -> String {
        let powers = configuration.stack.iter().map(|(symbol, exponent)| {
            let name = quoted(&self.symbols[symbol.index()]);
            if u8::try_from(exponent) == Ok(1) { name.into() } else { format!("{name}^{exponent}") }
        });
        self.join(&self.states[configuration.state.index()], powers.collect())
    }

    pub fn ppda(
        &self,
        init: Option<&Configuration>,
        question: Option<[&Configuration; 2]>,
    ) -> Result<String, Limit> {
        let mut text = "# Three moves of this system are one move of its original.\n".to_owned();
        text += match self.kind {
            Kind::Lts => "kind lts\n",
            Kind::Bpa => "kind bpa\n",
            _ => "kind pda\n",
        };
        for line in self.legend() {
            append(&mut text, &format!("# {line}"))?;
        }
        for (from, action, to) in self.rules() {
            let (from, to) = (self.spell_node(from), self.spell_node(to));
            append(&mut text, &format!("{from} -{}-> {to}", quoted(action)))?;
        }
        if let Some(init) = init {
            append(&mut text, &format!("init {}", self.spell(init)))?;
        }
        if let Some([left, right]) = question {
            append(&mut text, &format!("check {} ~ {}", self.spell(left), self.spell(right)))?;
        }
        Ok(text)
    }

    /// For a finite system. A state of the model has its id as its number.
    pub fn aut(&self, start: StateId) -> Result<String, Limit> {
        let first_set = self.state_count + self.distributions.len();
        let number = |node| match node {
            Node::Original(state, _) => state.index(),
            Node::Distribution(distribution, _) => self.state_count + distribution.0,
            Node::Set(set, _) => first_set + set.0,
        };
        let states = (first_set + self.sets.len()).max(1);
        let mut text = format!("des ({},{},{states})\n", start.0, self.reduction.rule_count());
        for (from, action, to) in self.rules() {
            append(&mut text, &format!("({},\"{action}\",{})", number(from), number(to)))?;
        }
        Ok(text)
    }

    fn rules(&self) -> impl Iterator<Item = (Node<'a>, &str, Node<'a>)> {
        let reduction = self.reduction;
        let first = reduction.first_moves.iter().map(|(state, symbol, action, distribution)| {
            let top = (self.version == Version::State).then_some(*symbol);
            let head = Node::Original(*state, slice::from_ref(symbol));
            (head, &*self.actions[action.index()], Node::Distribution(*distribution, top))
        });
        let second = reduction.weighed.iter().flat_map(move |&(distribution, top)| {
            reduction.subsets[distribution.0].iter().flat_map(move |&(set, reached)| {
                let (from, to) = (Node::Distribution(distribution, top), Node::Set(set, top));
                self.weights[..reached].iter().map(move |weight| (from, &**weight, to))
            })
        });
        let third = reduction.picked.iter().flat_map(move |&(set, top)| {
            let members = reduction.sets[set.0].iter();
            members.map(move |&member| (Node::Set(set, top), &*self.pick, self.node(member)))
        });
        first.chain(second).chain(third)
    }

    /// What each new name stands for.
    fn legend(&self) -> impl Iterator<Item = String> {
        let value = |weight| self.reduction.probabilities.value(weight);
        let spell = |outcome| self.spell_node(self.node(outcome));
        let weights = self.weights.iter().zip(&self.reduction.weights);
        let weights =
            weights.map(move |(name, &weight)| format!("{name}: at least {}", value(weight)));
        let distributions = self.distributions.iter().zip(&self.reduction.distributions);
        let distributions = distributions.map(move |(name, outcomes)| {
            let terms = outcomes.iter().map(|&(to, p)| format!("{} {}", value(p), spell(to)));
            format!("{name}: {}", terms.collect::<Vec<_>>().join(" + "))
        });
        let sets = self.sets.iter().zip(&self.reduction.sets).map(move |(name, members)| {
            let members: Vec<String> = members.iter().copied().map(spell).collect();
            format!("{name}: {{{}}}", members.join(", "))
        });
        weights.chain(distributions).chain(sets)
    }

    fn node(&self, (state, word): Outcome) -> Node<'a> {
        Node::Original(state, self.model.word(word))
    }

    fn spell_node(&self, node: Node) -> String {
        let symbol = |symbol: &SymbolId| quoted(&self.symbols[symbol.index()]).into_owned();
        let (name, top) = match node {
            Node::Original(state, word) => {
                return self.join(&self.states[state.index()], word.iter().map(symbol).collect());
            }
            Node::Distribution(distribution, top) => (&self.distributions[distribution.0], top),
            Node::Set(set, top) => (&self.sets[set.0], top),
        };
        match top {
            None if self.kind != Kind::Lts => self.join(&self.states[0], vec![name.clone()]),
            _ => self.join(name, top.iter().map(symbol).collect()),
        }
    }

    fn join(&self, state: &str, mut stack: Vec<String>) -> String {
        match self.kind {
            Kind::Lts => return quoted(state).into(),
            Kind::Bpa if stack.is_empty() => return "eps".to_owned(),
            Kind::Bpa => {}
            _ => stack.insert(0, quoted(state).into()),
        }
        stack.join(" ")
    }
}

/// The model's own names. Only a name that is empty, or that both files use, has to change.
fn kept_names<I: Id>(names: &Names<I>, nameless: &str, namer: &mut Namer) -> Vec<String> {
    let own = (0..names.count()).map(|index| names.get(id(index)).map(|entry| entry.1));
    let kept = own.map(|name| name.filter(|name| !name.is_empty()).map(|name| namer.fresh(&name)));
    let kept: Vec<Option<String>> = kept.collect();
    kept.into_iter().map(|name| name.unwrap_or_else(|| namer.fresh(nameless))).collect()
}

/// Long words and names can make a file of few rules too large to read back.
fn append(text: &mut String, line: &str) -> Result<(), Limit> {
    text.extend([line, "\n"]);
    if text.len() > MAX_FILE_BYTES { Err(Limit::FileSize) } else { Ok(()) }
}
