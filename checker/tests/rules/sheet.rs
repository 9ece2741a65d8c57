//! Writes certificates by hand, with terms spelt as in `spec/`.

use twinstack_certs::evidence::*;
use twinstack_certs::{Certificate, Envelope, Model, Problem, ReadOptions, Side, Source, Verdict};
use twinstack_checker::{Fault, check};

pub fn model(text: &str) -> Model {
    Model::read(&Source::from_text("m.ppda", text), ReadOptions::default()).unwrap()
}

pub fn problem(text: &str) -> Problem {
    let model = model(text);
    let question = model.question().unwrap();
    Problem::new(model, &question).unwrap()
}

pub fn certificate(problem: &Problem, evidence: Evidence) -> Certificate {
    Certificate {
        model: problem.digest(),
        options: ReadOptions::default(),
        question: problem.question().clone(),
        verdict: evidence.verdict(),
        evidence,
    }
}

pub fn judge_bytes(problem: &Problem, bytes: &[u8]) -> Result<Verdict, Fault> {
    check(problem, bytes).map(|claim| claim.verdict()).map_err(|rejection| rejection.fault)
}

pub fn judge(problem: &Problem, evidence: Evidence) -> Result<Verdict, Fault> {
    judge_bytes(problem, &certificate(problem, evidence).to_bytes().unwrap())
}

pub fn judge_settled(
    problem: &Problem,
    settling: Settling,
    evidence: Evidence,
) -> Result<Verdict, Fault> {
    judge_bytes(problem, &Envelope::new(problem, evidence).settled(settling).to_bytes().unwrap())
}

pub const BISIMILAR: Result<Verdict, Fault> = Ok(Verdict::Bisimilar);
pub const APART: Result<Verdict, Fault> = Ok(Verdict::NotBisimilar);

pub struct Sheet {
    pub problem: Problem,
    pub table: TermTable,
    head_names: Vec<String>,
}

impl Sheet {
    /// A head is `state.symbol>exit,exit`, or `state.symbol` with no exit. A grammar's state and a
    /// finite system's symbol have empty names. A term calls a head by both names run together.
    pub fn new(model: &str, heads: &str) -> Sheet {
        let problem = problem(model);
        let state = |name| problem.model().states().find(Side::Left, name).unwrap();
        let (mut table, mut head_names) = (TermTable::default(), Vec::new());
        for head in heads.split_whitespace() {
            let mut parts = head.split(['.', '>', ',']);
            let (state_name, symbol_name) = (parts.next().unwrap(), parts.next().unwrap());
            let symbol = problem.model().symbols().find(Side::Left, symbol_name).unwrap();
            table.heads.push(Head {
                state: state(state_name),
                symbol,
                exits: parts.map(state).collect(),
            });
            head_names.push(format!("{state_name}{symbol_name}"));
        }
        table.depth = 100;
        Sheet { problem, table, head_names }
    }

    /// Lists a head that has no name in the model.
    pub fn list(&mut self, head: &Head, name: &str) {
        self.table.heads.push(head.clone());
        self.head_names.push(name.to_owned());
    }

    /// `Dead`, `x0`, `D0(...)`, or a head with its arguments.
    pub fn term(&mut self, text: &str) -> TermId {
        let (name, inside) = text.split_once('(').unwrap_or((text, ")"));
        let mut depth = 0;
        let arguments = inside[..inside.len() - 1].split(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth == 0
        });
        let arguments =
            arguments.filter(|text| !text.is_empty()).map(|text| self.term(text.trim()));
        let arguments = arguments.collect();
        let head = (0..).zip(&self.head_names).find(|(_, head)| *head == name);
        let functor = match (head, name.split_at(1)) {
            (Some((number, _)), _) => Functor::Head(HeadId(number)),
            (None, ("D", "ead")) => Functor::Dead,
            (None, ("D", number)) => Functor::Defined(DefinitionId(number.parse().unwrap())),
            (None, (_, number)) => Functor::Variable(VariableId(number.parse().unwrap())),
        };
        self.add(functor, arguments)
    }

    pub fn add(&mut self, functor: Functor, arguments: Vec<TermId>) -> TermId {
        self.table.terms.push(Term { functor, arguments });
        TermId(u32::try_from(self.table.terms.len() - 1).unwrap())
    }

    /// `left ~ right`.
    pub fn pair(&mut self, text: &str) -> Pair {
        let (left, right) = text.split_once(" ~ ").unwrap();
        (self.term(left), self.term(right))
    }

    pub fn pairs(&mut self, texts: &[&str]) -> Vec<Pair> {
        texts.iter().map(|text| self.pair(text)).collect()
    }

    /// A step is its equation, then its bindings.
    pub fn base(&mut self, definitions: &[(u32, &str)], pairs: &[&str], steps: &[&[&str]]) -> Base {
        let definitions =
            definitions.iter().map(|&(arity, body)| Definition { arity, body: self.term(body) });
        let definitions = definitions.collect();
        let steps = steps.iter().map(|step| Derivation {
            equation: self.pair(step[0]),
            bindings: self.pairs(&step[1..]),
        });
        let (steps, pairs) = (steps.collect(), self.pairs(pairs));
        Base { table: self.table.clone(), definitions, pairs, steps }
    }

    pub fn judge_base(
        &mut self,
        definitions: &[(u32, &str)],
        pairs: &[&str],
        steps: &[&[&str]],
    ) -> Result<Verdict, Fault> {
        let base = self.base(definitions, pairs, steps);
        judge(&self.problem, Evidence::Base(base))
    }

    pub fn round(&mut self, pair: &str, side: Side, choice: u32, subsets: &[&[u32]]) -> Refutation {
        let subsets = subsets.iter().map(|subset| subset.iter().copied().map(OutcomeId).collect());
        let attack = Attack { side, choice: MoveId(choice), subsets: subsets.collect() };
        Refutation::Round { pair: self.pair(pair), attack }
    }

    pub fn apply(&mut self, lemma: u32, arguments: &[&str]) -> Refutation {
        let arguments = arguments.iter().map(|text| self.term(text)).collect();
        Refutation::Apply { lemma: LemmaId(lemma), arguments }
    }

    pub fn judge_strategy(
        &self,
        distances: Vec<DistanceTable>,
        lemmas: Vec<Lemma>,
    ) -> Result<Verdict, Fault> {
        judge(
            &self.problem,
            Evidence::Strategy(Strategy { table: self.table.clone(), distances, lemmas }),
        )
    }
}

pub fn closed(steps: impl Into<Vec<Refutation>>) -> Lemma {
    Lemma { leaves: Vec::new(), steps: steps.into() }
}
