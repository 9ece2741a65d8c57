//! Writes conjectures that prove each other as a congruence base, with only what the question needs.

use super::conjecture::{ConjectureId, Conjectures, EquationId, Inference};
use super::substitution::Substitution;
use crate::run::Run;
use crate::support::{Map, OrderedSet, Set};
use crate::terms::{BaseBuilder, Solved, Terms};
use twinstack_certs::evidence::{Evidence, Pair};

pub fn write(
    terms: &mut Terms,
    conjectures: &Conjectures,
    question: ConjectureId,
    depth: u32,
) -> Run<Evidence> {
    let mut builder = BaseBuilder::new(terms);
    let mut used: OrderedSet<ConjectureId> = OrderedSet::from_iter([question]);
    let mut solved: Map<ConjectureId, Solved> = Map::default();
    // Many proofs come to the same instance of a conjecture.
    let mut applied: Set<(ConjectureId, Pair)> = Set::default();
    let mut next = 0;
    while let Some(&owner) = used.get_index(next) {
        next += 1;
        let solution = solved.get(&owner).map(|solved| solved.solution.clone());
        let mut solution = Substitution::new(solution.unwrap_or_default());
        for id in needed(conjectures, owner) {
            builder.terms.budget.tick(1)?;
            let mut instance = || solution.pair(builder.terms, conjectures.pair_of(id));
            match conjectures[id].inference {
                Inference::Direct => {}
                Inference::Congruence => {
                    let instance = instance();
                    builder.congruence(instance);
                }
                Inference::Apply { conjecture, ref values, .. } => {
                    if !applied.insert((conjecture, instance())) {
                        continue;
                    }
                    if used.insert(conjecture) {
                        solved.insert(
                            conjecture,
                            builder.add(conjectures[conjecture].schema.clone())?,
                        );
                    }
                    let values = solution.all(builder.terms, values);
                    builder.apply(&solved[&conjecture], &values)?;
                }
            }
        }
    }
    Ok(builder.finish(depth))
}

/// The equations that Defender's answers rest on.
fn needed(conjectures: &Conjectures, owner: ConjectureId) -> impl Iterator<Item = EquationId> {
    let mut positions: OrderedSet<u32> = conjectures[owner].answers.iter().copied().collect();
    (0..).map_while(move |next| {
        let id = EquationId { owner, position: *positions.get_index(next)? };
        positions.extend(&conjectures[id].premises);
        Some(id)
    })
}
