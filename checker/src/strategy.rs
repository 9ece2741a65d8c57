//! Rule *Strategy*, and its four kinds of step (`spec/strategy.md`).

use crate::distance::Distances;
use crate::grammar::Grammar;
use crate::rejection::{At, entry, require};
use crate::round::Referee;
use crate::terms::Term;
use crate::{Fault, Rejection};
use foldhash::{HashMap, HashSet};
use twinstack_certs::evidence::{Attack, Lemma, LemmaId, Pair, Refutation, Split, Strategy};
use twinstack_certs::evidence::{TableId, TermId};
use twinstack_certs::{Id, Problem};

type TermPair = (Term, Term);

/// For all values of the variables: if the leaves are apart, so is the conclusion.
struct Proved {
    leaves: Vec<TermPair>,
    conclusion: TermPair,
}

/// The pairs that are known to be apart, each with its lesser term first.
#[derive(Default)]
struct Known {
    outright: HashSet<TermPair>,
    /// These rest on the leaves of the lemma at hand, and are forgotten after it.
    given_leaves: HashSet<TermPair>,
}

impl Known {
    fn apart(&self, pair: TermPair) -> bool {
        self.outright.contains(&unordered(pair)) || self.given_leaves.contains(&unordered(pair))
    }
}

fn unordered((left, right): TermPair) -> TermPair {
    (left.min(right), left.max(right))
}

struct Game<'a> {
    grammar: Grammar<'a>,
    distances: Vec<Distances<'a>>,
    lemmas: Vec<Proved>,
    known: Known,
}

pub(crate) fn check(
    problem: &Problem,
    strategy: &Strategy,
    referee: &mut Referee,
) -> Result<(), Rejection> {
    let (grammar, question) = Grammar::new(problem, &strategy.table, &[], referee.work)?;
    let tables = strategy.distances.iter().enumerate().map(|(index, table)| {
        Distances::new(&grammar, table).at(|| format!("distance table {index}"))
    });
    let mut game = Game {
        distances: tables.collect::<Result<_, _>>()?,
        grammar,
        lemmas: Vec::new(),
        known: Known::default(),
    };
    let mut uses: HashMap<LemmaId, u64> = HashMap::default();
    for step in strategy.lemmas.iter().flat_map(|lemma| &lemma.steps) {
        if let Refutation::Apply { lemma, .. } = step {
            *uses.entry(*lemma).or_default() += 1;
        }
    }
    for (id, lemma) in (0..).map(LemmaId).zip(&strategy.lemmas) {
        game.lemma(lemma, uses.get(&id).copied().unwrap_or(0), referee)?;
    }
    let concluded = game.known.outright.contains(&unordered(question));
    require(concluded, Fault::NotConcluded).at(|| "the question")
}

impl Game<'_> {
    /// Rule *Lemma*, for one that later steps apply `uses` times.
    fn lemma(&mut self, lemma: &Lemma, uses: u64, referee: &mut Referee) -> Result<(), Rejection> {
        let name = format!("lemma {}", self.lemmas.len());
        let leaves = lemma.leaves.iter().map(|&leaf| self.grammar.pair(leaf));
        let leaves: Vec<TermPair> = leaves.collect::<Result<_, _>>().at(|| &name)?;
        self.known.given_leaves = leaves.iter().copied().map(unordered).collect();
        let mut last: Option<TermPair> = None;
        for (index, step) in lemma.steps.iter().enumerate() {
            let pair = match step {
                Refutation::Round { pair, attack } => self.round(*pair, attack, referee),
                Refutation::Apply { lemma, arguments } => self.apply(*lemma, arguments),
                Refutation::Distance { pair, table } => self.distance(*pair, *table),
                Refutation::Split(split) => self.split(split),
            }
            .at(|| format!("{name}, step {index}"))?;
            if leaves.is_empty() {
                self.known.outright.insert(unordered(pair));
            } else {
                self.known.given_leaves.insert(unordered(pair));
            }
            last = Some(pair);
        }
        let conclusion = last.ok_or(Fault::EmptyLemma).at(|| &name)?;
        for &pair in leaves.iter().chain([&conclusion]) {
            self.grammar.terms.foresee(pair, uses).at(|| &name)?;
        }
        self.lemmas.push(Proved { leaves, conclusion });
        Ok(())
    }

    /// Rule *Round*.
    fn round(
        &mut self,
        pair: Pair,
        attack: &Attack,
        referee: &mut Referee,
    ) -> Result<TermPair, Fault> {
        let pair = self.grammar.pair(pair)?;
        let (left, right) = (self.grammar.moves(pair.0)?, self.grammar.moves(pair.1)?);
        referee.attacker_advances(&left, &right, attack, |&a, &b| Ok(self.known.apart((a, b))))?;
        Ok(pair)
    }

    /// Rule *Apply*.
    fn apply(&mut self, lemma: LemmaId, arguments: &[TermId]) -> Result<TermPair, Fault> {
        let lemma = entry(&self.lemmas, lemma)?;
        let values = self.grammar.terms_of(arguments)?;
        let terms = &mut self.grammar.terms;
        let mut instance = |(left, right): TermPair| -> Result<TermPair, Fault> {
            Ok((terms.substitute(left, &values)?, terms.substitute(right, &values)?))
        };
        for &leaf in &lemma.leaves {
            require(self.known.apart(instance(leaf)?), Fault::NotApart)?;
        }
        instance(lemma.conclusion)
    }

    /// Rule *Distance*.
    fn distance(&mut self, pair: Pair, table: TableId) -> Result<TermPair, Fault> {
        let (left, right) = self.grammar.pair(pair)?;
        let distances = self.distances.get_mut(table.index()).ok_or(Fault::Dangling)?;
        let terms = &self.grammar.terms;
        let differ = distances.of_closed(terms, left)? != distances.of_closed(terms, right)?;
        require(differ, Fault::SameDistance)?;
        Ok((left, right))
    }

    /// Rule *Split*.
    fn split(&mut self, split: &Split) -> Result<TermPair, Fault> {
        let grammar = &mut self.grammar;
        let distances = self.distances.get_mut(split.table.index()).ok_or(Fault::Dangling)?;
        let (short, long) = grammar.pair((split.short, split.long))?;
        let (short_tail, long_tail) = grammar.pair((split.short_tail, split.long_tail))?;
        for tail in [short_tail, long_tail] {
            distances.of_closed(&grammar.terms, tail)?.ok_or(Fault::NotNormed)?;
        }
        let norm = distances.norm(&grammar.terms, short)?.ok_or(Fault::NotNormed)?;
        let overhang = distances.descend(grammar, long, norm)?;

        let dead = grammar.terms.dead()?;
        let mut append = |word: Term, tail: Term| grammar.terms.substitute(word, &[tail]);
        let overhang_alone = append(overhang, dead)?;
        let above = (append(short, overhang_alone)?, append(long, dead)?);
        let below = (short_tail, append(overhang, long_tail)?);
        require(self.known.apart(above) || self.known.apart(below), Fault::NotApart)?;
        Ok((append(short, short_tail)?, append(long, long_tail)?))
    }
}
