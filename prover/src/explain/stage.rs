//! A verified certificate, with all that is needed to play it.

use super::game::{RayAttacker, TermAttacker};
use crate::analysis::heads::Heads;
use crate::engines::finite::over_terms;
use crate::run::{AgreedRounds, Budget, Limits};
use crate::terms::Terms;
use std::cell::OnceCell;
use std::time::Instant;
use twinstack_certs::evidence::{Evidence, Settling};
use twinstack_certs::{Abbreviations, Additions, Certificate, Envelope, Id, Problem};
use twinstack_certs::{StateId, SymbolId};

pub struct Stage<'a> {
    /// The problem as its files state it.
    pub original: &'a Problem,
    pub certificate: Certificate,
    /// How silent steps are folded away, if there are any.
    pub settling: Option<Settling>,
    pub budget: Budget,
    /// The size of the model and the certificate, by which the work of explaining is bounded.
    pub size: u64,
    abbreviations: Option<Abbreviations>,
    folded: Option<Problem>,
    heads: OnceCell<Option<Heads>>,
}

/// The Attacker of either kind of strategy.
pub enum AnyAttacker<'a> {
    Terms(Box<TermAttacker<'a>>),
    Rays(Box<RayAttacker<'a>>),
}

/// A finite strategy becomes one over terms, so that explanations know one kind fewer.
pub fn playable(problem: &Problem, evidence: Evidence) -> Evidence {
    match evidence {
        Evidence::FiniteStrategy(rounds) => Evidence::Strategy(over_terms(problem, rounds)),
        other => other,
    }
}

impl<'a> Stage<'a> {
    /// The checker must have accepted these bytes for this problem.
    pub fn new(original: &'a Problem, bytes: &[u8], deadline: Option<Instant>) -> Option<Self> {
        let Envelope { mut certificate, additions } = Envelope::from_bytes(bytes).ok()?;
        let Additions { settling, abbreviations, .. } = additions.unwrap_or_default();
        let folded = match settling.is_some() || abbreviations.is_some() {
            true => twinstack_checker::folded(original, bytes).ok()?,
            false => None,
        };
        certificate.evidence = playable(folded.as_ref().unwrap_or(original), certificate.evidence);
        let timeout = deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let budget = Budget::new(Limits { timeout, ..Limits::default() }, AgreedRounds::default());
        let size = (original.model().size() + bytes.len() / 8) as u64;
        Some(Stage {
            original,
            certificate,
            settling,
            budget,
            size,
            abbreviations,
            folded,
            heads: OnceCell::new(),
        })
    }

    /// The problem that the evidence is about: the original, folded and abbreviated.
    pub fn problem(&self) -> &Problem {
        self.folded.as_ref().unwrap_or(self.original)
    }

    /// Whether the evidence is about the very rules of the files.
    pub fn is_as_read(&self) -> bool {
        self.folded.is_none()
    }

    /// The symbol of which this one abbreviates a power, or else this one.
    pub fn base_of(&self, mut symbol: SymbolId) -> SymbolId {
        let entries = self.abbreviations.as_ref().map_or(&[][..], |all| &all.symbols);
        let first_new = self.problem().model().symbols().count() - entries.len();
        while let Some(entry) = symbol.index().checked_sub(first_new) {
            symbol = entries[entry].0;
        }
        symbol
    }

    /// The state of which this one is a lot, or else this one.
    pub fn origin_of(&self, state: StateId) -> StateId {
        let lots = self.settling.iter().flat_map(|settling| &settling.lots);
        let mut origins = lots.flat_map(|(origin, chances)| chances[1..].iter().map(|_| *origin));
        let position = state.index().checked_sub(self.original.model().states().count());
        position.and_then(|position| origins.nth(position)).unwrap_or(state)
    }

    /// An empty store for the problem's terms, unless the budget ran out over their heads.
    pub fn terms(&self) -> Option<Terms<'_>> {
        let heads = self.heads.get_or_init(|| match &self.certificate.evidence {
            Evidence::Strategy(strategy) => {
                Some(Heads::listed(self.problem().model(), &strategy.table.heads))
            }
            _ => Heads::reachable(self.problem(), &self.budget).ok(),
        });
        Some(Terms::new(self.problem(), heads.as_ref()?, &self.budget))
    }

    /// How many symbols of each side the heads of [`Stage::terms`] cover.
    pub fn depth(&self) -> u32 {
        match &self.certificate.evidence {
            Evidence::Strategy(strategy) => strategy.table.depth,
            _ => u32::MAX,
        }
    }

    /// A proof of bisimilarity has no Attacker.
    pub fn attacker(&self) -> Option<AnyAttacker<'_>> {
        match &self.certificate.evidence {
            Evidence::Strategy(strategy) => {
                Some(AnyAttacker::Terms(Box::new(TermAttacker::new(self.terms()?, strategy))))
            }
            Evidence::RayStrategy(strategy) => {
                Some(AnyAttacker::Rays(Box::new(RayAttacker::new(self.terms()?, strategy))))
            }
            _ => None,
        }
    }

    /// Runs work that gives up by itself when the budget says so.
    pub fn within<T>(&self, steps: u64, work: impl FnOnce() -> T) -> T {
        let mut result = None;
        let _ = self.budget.within(steps, || {
            result = Some(work());
            Ok(())
        });
        result.expect("the work was run")
    }
}
