//! The paper's forcing relation (Section 4.2), computed on demand.
//!
//! A *summary* is about two heads over unknown tails, in a context: some pairs below the heads
//! that are known to be apart. Either Attacker can force a win or one of those pairs, which is a
//! lemma; or Defender survives as long as the summary's *needs* hold. A caller starts from the
//! empty context and adds only the needs that fail for its own tails, so no set of pairs of states
//! is considered unless some stack gives rise to it.
//!
//! In a pvPDA both sides pop together, so every need is a pair of variables, and the answer is
//! exact. Elsewhere a need pairs a variable with a term, and only the lemmas can be trusted.

mod lemmas;

use crate::game::coupling::{Coupler, Round};
use crate::game::round::Plan;
use crate::run::Run;
use crate::support::{Map, OrderedSet, Set, deep};
use crate::terms::Terms;
use std::collections::VecDeque;
use twinstack_certs::evidence::{Lemma, LemmaId, Pair, TermId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SummaryId(usize);

/// A pair that is taken to be equal because a summary holds at these values of its variables.
#[derive(Clone)]
pub struct Use {
    pub summary: SummaryId,
    pub values: Vec<TermId>,
}

pub struct Summary {
    /// Two heads, each over variables of its own.
    pub tops: Pair,
    /// Sorted.
    context: Vec<Pair>,
    /// They only grow, which makes the iteration end.
    pub needs: OrderedSet<Pair>,
    /// What Defender relied on in the latest round played from `tops`.
    pub uses: Vec<Use>,
    refutation: Option<LemmaId>,
    /// The summaries to play again when this one changes.
    readers: OrderedSet<SummaryId>,
    is_queued: bool,
}

impl Summary {
    fn new(tops: Pair, context: Vec<Pair>) -> Summary {
        Summary {
            tops,
            context,
            needs: OrderedSet::default(),
            uses: Vec::new(),
            refutation: None,
            readers: OrderedSet::default(),
            is_queued: false,
        }
    }
}

/// What is known of a pair, and why.
#[derive(Clone)]
enum Finding {
    /// One term twice, a pair that is out of reach, or a need, which the caller decides.
    Unexamined,
    Summarised(SummaryId),
    /// Apart, by the context.
    Leaf,
    /// Apart, by a lemma.
    Forced(LemmaId),
}

impl Finding {
    fn is_apart(&self) -> bool {
        matches!(self, Finding::Leaf | Finding::Forced(_))
    }
}

/// The findings of one round played from a summary's tops, or those about the question.
#[derive(Default)]
pub struct Findings {
    owner: Option<SummaryId>,
    of_pairs: Map<Pair, Finding>,
}

pub struct Forcing<'a, 'b> {
    pub terms: &'b mut Terms<'a>,
    coupler: &'b Coupler<'a>,
    /// The greatest height of a term in a need.
    reach: u32,
    summaries: Vec<Summary>,
    /// The summaries that stand, by their tops, oldest first.
    about: Map<Pair, Vec<SummaryId>>,
    lemmas: Vec<Lemma>,
    lemmas_about: Map<Pair, Vec<LemmaId>>,
    queue: VecDeque<SummaryId>,
}

impl<'a, 'b> Forcing<'a, 'b> {
    pub fn new(terms: &'b mut Terms<'a>, coupler: &'b Coupler<'a>, reach: u32) -> Self {
        Forcing {
            terms,
            coupler,
            reach,
            summaries: Vec::new(),
            about: Map::default(),
            lemmas: Vec::new(),
            lemmas_about: Map::default(),
            queue: VecDeque::new(),
        }
    }

    /// Hands over what a summary needs and uses, once the search is over.
    pub fn take_summary(&mut self, id: SummaryId) -> Summary {
        let empty = Summary::new(self.summary(id).tops, Vec::new());
        std::mem::replace(&mut self.summaries[id.0], empty)
    }

    fn summary(&self, id: SummaryId) -> &Summary {
        &self.summaries[id.0]
    }

    /// Whether Attacker can force a win from two closed terms. The findings keep the reasons.
    pub fn is_apart(&mut self, findings: &mut Findings, pair: Pair) -> Run<bool> {
        let ceiling = self.terms.pair_height(pair).saturating_add(self.reach);
        self.judge(findings, pair, ceiling)
    }

    /// The summaries and the needs that some pairs rest on, none of which is apart.
    pub fn support(
        &mut self,
        findings: &Findings,
        mut pairs: Vec<Pair>,
    ) -> Run<(Vec<Use>, Vec<Pair>)> {
        let (mut uses, mut needs) = (Vec::new(), Vec::new());
        let mut seen: Set<Pair> = Set::default();
        pairs.retain(|&pair| seen.insert(pair));
        while let Some(pair) = pairs.pop() {
            match findings.of_pairs.get(&pair) {
                Some(&Finding::Summarised(summary)) => {
                    let (_, values) = self.terms.tops(pair);
                    let own_needs = self.summaries[summary.0].needs.iter();
                    self.terms.budget.tick(1 + own_needs.len() / 8)?;
                    let instances =
                        own_needs.map(|&need| self.terms.substitute_pair(need, &values));
                    pairs.extend(instances.filter(|&instance| seen.insert(instance)));
                    uses.push(Use { summary, values });
                }
                _ if self.is_need(findings, pair) => needs.push(pair),
                // A pair that came up after the round was played has queued the round again.
                _ => {}
            }
        }
        Ok((uses, needs))
    }

    fn has_variable(&self, (left, right): Pair) -> bool {
        self.terms.as_variable(left).or(self.terms.as_variable(right)).is_some()
    }

    fn is_leaf(&self, findings: &Findings, pair: Pair) -> bool {
        findings.owner.is_some_and(|owner| self.summary(owner).context.binary_search(&pair).is_ok())
    }

    fn is_need(&self, findings: &Findings, pair: Pair) -> bool {
        let is_in_reach = pair.0 != pair.1 && self.terms.pair_height(pair) <= self.reach;
        is_in_reach && self.has_variable(pair) && !self.is_leaf(findings, pair)
    }

    fn is_open(&self, terms: &[TermId]) -> bool {
        terms.iter().all(|&term| self.terms.span(term) > 0)
    }

    fn judge(&mut self, findings: &mut Findings, pair: Pair, ceiling: u32) -> Run<bool> {
        self.terms.budget.tick(1)?;
        if let Some(finding) = findings.of_pairs.get(&pair) {
            return Ok(finding.is_apart());
        }
        let finding = if pair.0 == pair.1 || self.terms.pair_height(pair) > ceiling {
            Finding::Unexamined
        } else if !self.has_variable(pair) {
            // Outside a pvPDA, the needs of a pair can lead back to it.
            findings.of_pairs.insert(pair, Finding::Unexamined);
            deep(|| self.examine(findings, pair, ceiling))?
        } else if self.is_leaf(findings, pair) {
            Finding::Leaf
        } else {
            Finding::Unexamined
        };
        let is_apart = finding.is_apart();
        findings.of_pairs.insert(pair, finding);
        Ok(is_apart)
    }

    /// Widens the context until the summary is refuted or all its needs hold.
    fn examine(&mut self, findings: &mut Findings, pair: Pair, ceiling: u32) -> Run<Finding> {
        let (tops, values) = self.terms.tops(pair);
        let mut context: Vec<Pair> = Vec::new();
        loop {
            let summary = match self.look_up(tops, &context, findings.owner)? {
                Ok(summary) => summary,
                Err(lemma) => return Ok(Finding::Forced(lemma)),
            };
            // With nothing apart in the caller's context, no pair of its variables can be.
            let knows_nothing =
                findings.owner.is_some_and(|id| self.summary(id).context.is_empty());
            if knows_nothing
                && self.reach == 0
                && self.terms.pair_height(pair) <= 1
                && self.is_open(&values)
            {
                return Ok(Finding::Summarised(summary));
            }
            let known = context.len();
            for position in 0..self.summary(summary).needs.len() {
                let need = self.summary(summary).needs[position];
                let instance = self.terms.substitute_pair(need, &values);
                if self.judge(findings, instance, ceiling)? {
                    context.push(need);
                }
            }
            if context.len() == known {
                return Ok(Finding::Summarised(summary));
            }
            context.sort_unstable();
        }
    }

    /// The summary that still stands, or a lemma whose leaves lie in the context.
    fn look_up(
        &mut self,
        tops: Pair,
        context: &[Pair],
        reader: Option<SummaryId>,
    ) -> Run<Result<SummaryId, LemmaId>> {
        debug_assert!(context.is_sorted());
        loop {
            let id = match self.covering(tops, context) {
                Some(id) => id,
                None => match self.lemma_within(tops, context) {
                    Some(lemma) => return Ok(Err(lemma)),
                    None => self.open(tops, context)?,
                },
            };
            if reader.is_none() {
                // The question's findings are made once, so they must rest on final answers.
                self.settle()?;
            }
            if self.covers(id, context) {
                self.summaries[id.0].readers.extend(reader);
                return Ok(Ok(id));
            }
        }
    }

    /// A summary serves any context that holds none of its needs, whatever its own context is.
    fn covers(&self, id: SummaryId, context: &[Pair]) -> bool {
        let summary = self.summary(id);
        self.terms.budget.charge(1 + context.len() / 8);
        summary.refutation.is_none() && !context.iter().any(|pair| summary.needs.contains(pair))
    }

    fn covering(&self, tops: Pair, context: &[Pair]) -> Option<SummaryId> {
        self.about.get(&tops)?.iter().copied().find(|&id| self.covers(id, context))
    }

    fn open(&mut self, tops: Pair, context: &[Pair]) -> Run<SummaryId> {
        let id = SummaryId(self.summaries.len());
        self.about.entry(tops).or_default().push(id);
        self.summaries.push(Summary::new(tops, context.to_vec()));
        self.play(id)?;
        Ok(id)
    }

    fn settle(&mut self) -> Run<()> {
        while let Some(id) = self.queue.pop_front() {
            self.summaries[id.0].is_queued = false;
            if self.summary(id).refutation.is_none() {
                self.play(id)?;
            }
        }
        Ok(())
    }

    fn play(&mut self, id: SummaryId) -> Run<()> {
        let (tops, coupler) = (self.summary(id).tops, self.coupler);
        let mut findings = Findings { owner: Some(id), of_pairs: Map::default() };
        let positions = self.terms.positions(tops);
        let round =
            coupler.play(&positions, &mut |pair| Ok(!self.is_apart(&mut findings, pair)?))?;
        let has_changed = match round {
            Round::Lost(plan) => {
                self.refute(id, &findings, plan)?;
                true
            }
            Round::Survived(pairs) => {
                let (uses, needs) = self.support(&findings, pairs)?;
                let summary = &mut self.summaries[id.0];
                let known = summary.needs.len();
                summary.needs.extend(needs);
                summary.uses = uses;
                summary.needs.len() > known
            }
        };
        if has_changed {
            for reader in std::mem::take(&mut self.summaries[id.0].readers) {
                if !std::mem::replace(&mut self.summaries[reader.0].is_queued, true) {
                    self.queue.push_back(reader);
                }
            }
        }
        Ok(())
    }

    fn refute(&mut self, id: SummaryId, findings: &Findings, plan: Plan<TermId>) -> Run<()> {
        let lemma = self.add_lemma(self.summary(id).tops, findings, plan)?;
        let summary = &mut self.summaries[id.0];
        summary.refutation = Some(lemma);
        summary.uses = Vec::new();
        self.about.entry(summary.tops).or_default().retain(|&other| other != id);
        Ok(())
    }
}
