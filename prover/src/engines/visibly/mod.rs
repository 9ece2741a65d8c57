//! Decides visibly pushdown automata, by the forcing relation (the paper's Section 4.2).
//!
//! Its lemmas are Attacker's strategy. Its summaries that stand are a congruence base, once the
//! two variables of each need are made one.

use super::Task;
use crate::analysis::class::is_visibly;
use crate::run::Run;
use crate::support::{DisjointSets, OrderedMap, OrderedSet};
use crate::terms::forcing::{Findings, Forcing, Summary, SummaryId, Use};
use crate::terms::{BaseBuilder, Schema, Solved, Terms};
use twinstack_certs::Id;
use twinstack_certs::evidence::Evidence;

pub fn run(task: &Task) -> Run<Option<Evidence>> {
    if !is_visibly(task.problem.model(), task.heads()?) {
        return Ok(None);
    }
    let mut terms = task.terms()?;
    let (question, depth) = terms.whole_question()?;
    let coupler = task.coupler()?;
    let mut forcing = Forcing::new(&mut terms, &coupler, 0);
    let mut findings = Findings::default();
    if forcing.is_apart(&mut findings, question)? {
        return forcing.strategy(&findings, question, depth).map(Some);
    }
    let (uses, _) = forcing.support(&findings, vec![question])?;
    let summaries = used_summaries(forcing, &uses);
    base(&mut terms, &summaries, &uses, depth).map(Some)
}

fn used_summaries(mut forcing: Forcing, uses: &[Use]) -> OrderedMap<SummaryId, Summary> {
    let mut ids: OrderedSet<SummaryId> = uses.iter().map(|each| each.summary).collect();
    let mut summaries = OrderedMap::default();
    while let Some(&id) = ids.get_index(summaries.len()) {
        let summary = forcing.take_summary(id);
        ids.extend(summary.uses.iter().map(|each| each.summary));
        summaries.insert(id, summary);
    }
    summaries
}

fn base(
    terms: &mut Terms,
    summaries: &OrderedMap<SummaryId, Summary>,
    question_uses: &[Use],
    depth: u32,
) -> Run<Evidence> {
    let mut builder = BaseBuilder::new(terms);
    let mut solved: OrderedMap<SummaryId, Solved> = OrderedMap::default();
    for (&id, summary) in summaries {
        let schema = schema(builder.terms, summary);
        solved.insert(id, builder.add(schema)?);
    }
    for (id, summary) in summaries {
        for each in &summary.uses {
            let values = builder.terms.substitute_all(&each.values, &solved[id].solution);
            builder.apply(&solved[&each.summary], &values)?;
        }
    }
    for each in question_uses {
        builder.apply(&solved[&each.summary], &each.values)?;
    }
    Ok(builder.finish(depth))
}

/// Each variable equals the first one that the needs connect it to.
fn schema(terms: &mut Terms, summary: &Summary) -> Schema {
    let count = terms.span(summary.tops.0).max(terms.span(summary.tops.1));
    let mut sets = DisjointSets::new(count);
    let number = |term| terms.as_variable(term).expect("both sides pop together").index();
    for &(left, right) in &summary.needs {
        sets.unite(number(left), number(right));
    }
    let conditions = (0..count).map(|variable| {
        Some(sets.find(variable)).filter(|&first| first != variable).map(|n| terms.variable(n))
    });
    Schema { pair: summary.tops, conditions: conditions.collect() }
}
