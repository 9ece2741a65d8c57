//! Labels of `.aut` files that their tools give a meaning, and `--keep` where it has none.

use super::{all_rules, at_rules, file_name, file_of};
use crate::api::doubt::Doubt;
use crate::explain::source::Sources;
use std::path::Path;
use twinstack_certs::{ActionId, Format, Model, Side, sorted_multi_action};

pub fn doubts(model: &Model, sources: &Sources) -> Vec<Doubt> {
    let format = |file| Format::of(Path::new(file_name(sources, file)));
    let formats = [Side::Left, Side::Right].map(format);
    let mut doubts = Vec::new();
    if model.reading().keep.is_some()
        && formats.iter().flatten().all(|each| matches!(each, Format::Aut | Format::Ppda))
    {
        let message = "this has no effect, as .aut and .ppda files have no labels or rewards";
        doubts.push(Doubt { file: "--keep".into(), line: None, message: message.into() });
    }
    if !formats.contains(&Some(Format::Aut)) {
        return doubts;
    }
    // One doubt of each kind is enough, as a file may have thousands of such labels.
    let find = |doubt: fn(&Model, &str) -> Option<String>| -> Option<(ActionId, String)> {
        model.actions().named().find_map(|(action, _, name)| Some((action, doubt(model, name)?)))
    };
    let place = |(action, message): (ActionId, String), in_aut: bool| {
        let mut rules = all_rules(model).filter(|(_, rule)| rule.action == action);
        let (at, _) =
            rules.find(|(at, _)| (format(file_of(model, *at)) == Some(Format::Aut)) == in_aut)?;
        Some((at, message))
    };
    let weight = find(cadp_weight).and_then(|found| place(found, true));
    let bar = find(unsorted_bar).and_then(|found| place(found, false));
    doubts.extend(at_rules(model, sources, weight.into_iter().chain(bar).collect()));
    doubts
}

/// CADP writes `prob 0.5` or `rate 2` as a label, or after an action and a semicolon.
fn cadp_weight(_: &Model, name: &str) -> Option<String> {
    let last = name.rsplit(';').next()?.trim();
    let (word, what) = [("prob", "probability"), ("rate", "rate")]
        .into_iter()
        .find(|each| last.starts_with(each.0))?;
    let number = last[word.len()..].trim_start();
    // A label without quotes has lost its blanks, and `prob1` may well be an action.
    let is_apart = number.len() + word.len() < last.len() || number.contains('.');
    let is_number = number.split('/').all(|part| part.parse::<f64>().is_ok());
    (is_apart && is_number).then(|| {
        format!(
            "`{name}` is read as a plain action, not as CADP's {what}, so weights are not added \
             up; write a distribution as mCRL2 does, `(0,\"a\",1 1/2 2)`, or use .drn"
        )
    })
}

fn unsorted_bar(model: &Model, name: &str) -> Option<String> {
    let sorted = Some(sorted_multi_action(name)).filter(|sorted| sorted != name)?;
    model.actions().find(Side::Left, &sorted)?;
    Some(format!(
        "`{name}` is read as `{sorted}` in the .aut file, but not in this one, so the two actions \
         differ; write `{sorted}` here"
    ))
}
