//! The deepening Attacker search: it finds any difference in any pPDA, given time.
//!
//! Bisimilarity is the intersection of the approximants `~k` (the paper's Section 2.1).

use super::Task;
use crate::run::Run;
use crate::terms::Approximants;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::limits::MAX_WORD_LENGTH;

pub fn run(task: &Task) -> Run<Option<Evidence>> {
    let mut terms = task.terms()?;
    let mut approximants = Approximants::new(&terms);
    let mut rounds: u32 = 1;
    // How many symbols of the question are read. It doubles, so that terms are reused.
    let mut depth: u32 = 16;
    while (depth as usize) <= MAX_WORD_LENGTH {
        let most_rounds = terms.rounds_above(depth)?;
        let question = terms.question(depth);
        while rounds <= most_rounds {
            if !approximants.agree(&mut terms, question, rounds)? {
                return approximants.strategy(&mut terms, question, depth, rounds).map(Some);
            }
            task.budget.agree_for(rounds.into());
            task.budget.tick(1)?;
            rounds += 1 + rounds / 16;
        }
        depth *= 2;
    }
    Ok(None)
}
