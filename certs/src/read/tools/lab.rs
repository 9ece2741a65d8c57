//! The reader of the `.lab` file beside a `.tra`, in either dialect (`spec/storm-prism.md`).

use super::markov::Markov;
use crate::read::scanner::Scanner;
use crate::{InputError, Source};
use std::collections::HashMap;

pub(super) fn read<'a>(markov: &mut Markov<'a>) -> Result<(), InputError> {
    let (model, transitions) = (&mut *markov.system.model, markov.source);
    let is_read = |source: &&Source| {
        !source.needs_format_2
            || transitions.needs_format_2
            || model.departs(source, None, "does not read this file")
    };
    let Some(source) = transitions.labels.as_deref().filter(is_read) else {
        model.doubt(transitions, None, "there is no .lab file beside it, so no label is observed");
        return Ok(());
    };
    model.doubts.extend(source.invisible_character());
    // From what a state's line says, which is an index for PRISM, to the label.
    let mut declared: HashMap<&str, &'a str> = HashMap::new();
    let (mut in_declaration, mut after_comment, mut has_states) = (false, false, false);
    source.each_line(|line| {
        let mut scanner = Scanner::new(line);
        if scanner.eat("#") {
            let word = scanner.word();
            after_comment = in_declaration && word != "DECLARATION";
            in_declaration = word == "DECLARATION" || in_declaration && word != "END";
            return Ok(());
        }
        if in_declaration && after_comment {
            let format_1 = "lets a comment end the declaration";
            in_declaration = markov.system.model.departs(source, Some(line), format_1);
        }
        if in_declaration {
            declared.extend(line.split_whitespace().map(|label| (label, label)));
        } else if declared.is_empty() {
            while !scanner.rest().is_empty() {
                let index = scanner.take_while(|letter| letter.is_ascii_digit());
                scanner.expect("=")?;
                let label = scanner.in_quotes()?.ok_or_else(|| scanner.expected("a label"))?;
                if declared.insert(index, label).is_some() {
                    return Err(InputError::new(format!("label {index} is declared twice")));
                }
            }
        } else {
            let state = markov.system.scan_state(&mut scanner)?;
            scanner.eat(":");
            has_states = true;
            while !scanner.rest().is_empty() {
                let start = scanner;
                let label = declared.get(scanner.word());
                markov
                    .add_label(state, label.ok_or_else(|| start.expected("a declared label"))?)?;
            }
        }
        Ok(())
    })?;
    let model = &mut *markov.system.model;
    if in_declaration && (!after_comment || model.departs(source, None, "needs no `#END`")) {
        return Err(InputError::new("`#DECLARATION` has no `#END`").in_file(&source.name));
    }
    if !has_states {
        model.doubt(source, None, "the file gives no state a label, so no label is observed");
    }
    declared.into_values().for_each(|label| markov.declare_label(label));
    Ok(())
}
