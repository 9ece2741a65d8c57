//! Where a model's rules stand in its files.
//!
//! The trusted readers keep no line numbers, so the text is scanned again when a line is wanted.

mod scan;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use twinstack_certs::{Format, Model, Rule, Side, Source, StateId, SymbolId};

/// A rule, by its head and its position among the rules of that head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleRef {
    pub state: StateId,
    pub symbol: SymbolId,
    pub choice: usize,
}

impl RuleRef {
    pub fn get(self, model: &Model) -> Option<&Rule> {
        model.rules_of(self.state, self.symbol).get(self.choice)
    }
}

/// The place of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// The rule as it is written. Storm's and PRISM's files spread one over several lines.
    pub text: String,
}

/// The text of one model file.
#[derive(Clone, Debug)]
pub struct ModelFile {
    name: String,
    path: Option<PathBuf>,
    source: OnceLock<Option<Source>>,
}

impl ModelFile {
    /// A file that is read again only if a line is wanted.
    pub fn at(path: impl Into<PathBuf>) -> ModelFile {
        let path = path.into();
        ModelFile { name: path.display().to_string(), path: Some(path), source: OnceLock::new() }
    }

    /// The extension of `name` gives the format.
    pub fn in_memory(name: impl Into<String>, text: impl Into<String>) -> ModelFile {
        let name = name.into();
        let source = OnceLock::from(Some(Source::from_text(name.clone(), text)));
        ModelFile { name, path: None, source }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the file is, unless it is in memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// A pipe has no text, since it cannot be read twice.
    pub fn text(&self) -> Option<&str> {
        let read = || Source::read(self.path.as_deref().filter(|path| path.is_file())?).ok();
        self.source.get_or_init(read).as_ref().map(Source::text)
    }
}

/// The one or two files of a model.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<ModelFile>);

impl Sources {
    pub fn new(files: Vec<ModelFile>) -> Sources {
        Sources(files)
    }

    pub fn files(&self) -> &[ModelFile] {
        &self.0
    }

    /// The places of some rules, by one scan of each file. A rule that no line states has none.
    pub fn locate(&self, model: &Model, rules: &[RuleRef]) -> Vec<Option<Location>> {
        let mut locations: Vec<Option<Location>> = vec![None; rules.len()];
        for (side, file) in [Side::Left, Side::Right].into_iter().zip(&self.0) {
            let is_here =
                |rule: &RuleRef| model.states().get(rule.state).is_some_and(|at| at.0 == side);
            let Some(text) = rules.iter().any(is_here).then(|| file.text()).flatten() else {
                continue;
            };
            let mut found =
                scan::Found::new(model, side, rules.iter().filter(|rule| is_here(rule)));
            let format = Format::of(Path::new(&file.name));
            let is_tra = format == Some(Format::Tra);
            match format {
                Some(Format::Ppda) => found.scan_ppda(text),
                Some(Format::Aut) => found.scan_aut(text),
                Some(Format::Drn) => found.scan_drn(text),
                Some(Format::Tra) => found.scan_tra(text),
                _ => {}
            }
            for (rule, location) in rules.iter().zip(&mut locations).filter(|at| is_here(at.0)) {
                let label = rule.get(model).filter(|rule| is_tra && is_state_label(model, rule));
                if let Some(label) = label {
                    *location = file.path.as_deref().and_then(|path| beside(path, model, label));
                    continue;
                }
                *location = found.lines_of(*rule).map(|lines| Location {
                    file: file.name.clone(),
                    line: lines[0].0,
                    text: lines.iter().map(|line| line.1.trim()).collect::<Vec<_>>().join(" | "),
                });
            }
        }
        locations
    }
}

/// The line of a file beside a `.tra` that gives a state its label or its reward.
fn beside(path: &Path, model: &Model, rule: &Rule) -> Option<Location> {
    let (action, number) = (model.actions().get(rule.action)?.1, model.states().get(rule.state)?.1);
    let reward_model = action.strip_prefix("state reward ").and_then(|rest| rest.split_once('='));
    let endings = if reward_model.is_some() { &[".srew", ".rew"][..] } else { &[".lab"] };
    let files = Source::files(path).into_iter().map(|path| path.display().to_string());
    let files = files.filter(|name| endings.iter().any(|end| name.to_lowercase().contains(end)));
    let places = files.filter_map(|file| {
        let source = Source::read(Path::new(&file)).ok()?;
        let is_named = reward_model.is_some_and(|(name, _)| {
            source.text().contains(&format!("\"{name}\"")) || file.contains(&format!(".{name}."))
        });
        let is_own = |text: &str| text.trim_start().split([':', ' ', '\t']).next() == Some(&number);
        let (line, text) = (1..).zip(source.text().lines()).filter(|line| is_own(line.1)).last()?;
        Some((is_named, Location { file, line, text: text.trim().to_owned() }))
    });
    places.min_by_key(|(is_named, _)| !is_named).map(|(_, place)| place)
}

/// Whether a rule is the loop that stands for a label or a reward of its state.
pub fn is_state_label(model: &Model, rule: &Rule) -> bool {
    let file = model.states().get(rule.state).map_or(0, |entry| entry.0.pick(0, 1));
    let is_numbered = model.parts().get(file).is_some_and(|part| part.start.is_some());
    let is_loop = matches!(model.targets(rule), [only] if only.state == rule.state);
    let has_prefix =
        |name: &str| ["state label ", "state reward "].iter().any(|p| name.starts_with(p));
    is_numbered
        && is_loop
        && model.actions().get(rule.action).is_some_and(|name| has_prefix(&name.1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use twinstack_certs::ReadOptions;

    /// The first line of each rule, in the model's order; 0 for none.
    fn lines(name: &str, text: &str) -> Vec<usize> {
        let model = Model::read(&Source::from_text(name, text), ReadOptions::default()).unwrap();
        let heads = model.rules().chunk_by(|a, b| (a.state, a.symbol) == (b.state, b.symbol));
        let rules = heads.flat_map(|rules| {
            let (state, symbol) = (rules[0].state, rules[0].symbol);
            (0..rules.len()).map(move |choice| RuleRef { state, symbol, choice })
        });
        let sources = Sources::new(vec![ModelFile::in_memory(name, text)]);
        let places = sources.locate(&model, &rules.collect::<Vec<_>>());
        places.iter().map(|place| place.as_ref().map_or(0, |place| place.line)).collect()
    }

    #[test]
    fn rules_of_a_ppda_file_are_found_whatever_their_names() {
        let text = "# p X -a-> p\np X -a-> q\r\n\n\"q -#>\" X^1 -b→ p\ncheck p X ~ q\np\"X\"-a-> p";
        assert_eq!(lines("m.ppda", text), [2, 6, 4]);
        assert_eq!(lines("m.ppda", "kind bpa\nX -a-> Y\nY -a-> eps\n X-b-> X"), [2, 4, 3]);
        assert_eq!(lines("m.ppda", "kind lts\ninit s\ninit -a-> s\ns -a-> init"), [3, 4]);
    }

    #[test]
    fn rules_of_other_tools_files_are_found() {
        assert_eq!(lines("m.aut", "des (0,3,2)\n(1,a,0)\n\n( 0,a,1)\n(1,b,1)"), [4, 2, 5, 1]);
        let drn = "@type: MDP\n@nr_states\n2\n@model\nstate 0 init\n action 0\n  1 : 1\n\
            state 1 done\n action 0\n  0 : 1/2\n  1 : 1/2\n action 1\n  1 : 1";
        assert_eq!(lines("m.drn", drn), [6, 8, 9, 12, 0]);
        assert_eq!(lines("m.tra", "2 3 4\n0 1 0 1\n0 0 0 0.5\n1 0 1 1\n0 0 1 0.5"), [3, 2, 4, 0]);
        assert_eq!(lines("m.tra", "dtmc\n0 0 0.5\n0 1 0.5\n1 1 1"), [2, 4, 0]);
    }
}
