//! Reasons to think that a true verdict is not about what the user meant.

use twinstack_certs::{Id, Names, Problem, Side, quoted};

/// A typing slip must not silently compare two dead configurations.
pub fn warnings(problem: &Problem) -> Vec<String> {
    let model = problem.model();
    let mut warnings: Vec<String> = Vec::new();
    for side in [Side::Left, Side::Right] {
        let configuration = problem.side(side);
        let (state, top) = (configuration.state, configuration.symbols().next());
        if top.is_some_and(|top| !model.rules_of(state, top).is_empty()) {
            continue;
        }
        let mut states = vec![false; model.states().count()];
        let mut symbols = vec![false; model.symbols().count()];
        for rule in model.rules() {
            states[rule.state.index()] = true;
            symbols[rule.symbol.index()] = true;
            for target in model.targets(rule) {
                states[target.state.index()] = true;
                model.word(target.word).iter().for_each(|symbol| symbols[symbol.index()] = true);
            }
        }
        warnings.extend(unmentioned("state", model.states(), &states, state));
        warnings.extend(top.and_then(|top| unmentioned("symbol", model.symbols(), &symbols, top)));
    }
    warnings.dedup();
    warnings
}

fn unmentioned<I: Id>(what: &str, names: &Names<I>, mentioned: &[bool], id: I) -> Option<String> {
    let (_, file, name) = names.named().find(|entry| entry.0.index() == id.index())?;
    if mentioned[id.index()] || name.is_empty() {
        return None;
    }
    let known = names.named().filter(|&(id, owner, _)| owner == file && mentioned[id.index()]);
    let distance = |other: &&str| {
        let ignoring_case =
            strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
        (ignoring_case, strsim::damerau_levenshtein(name, other))
    };
    let nearest = known.map(|entry| entry.2).min_by_key(distance);
    let hint = nearest.map(|nearest| format!("; did you mean {}?", quoted(nearest)));
    Some(format!(
        "no rule mentions the {what} {}, so that side of the question is dead{}",
        quoted(name),
        hint.unwrap_or_default()
    ))
}
