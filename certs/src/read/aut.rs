//! The reader of Aldebaran files, with mCRL2's distributions.

use super::numbered::Numbered;
use super::scanner::Scanner;
use crate::{ActionId, InputError, Model, Part, ProbabilityId, Side, Source, Target};
use foldhash::HashMap;

struct Reader<'a> {
    system: Numbered<'a>,
    declared: usize,
    found: usize,
    actions: HashMap<&'a str, ActionId>,
    /// Most lines repeat the label of the line before, and hashing it would be slower.
    latest: Option<(&'a str, ActionId)>,
    targets: Vec<Target>,
}

pub(super) fn read(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    let mut unused_model = Some(model);
    let mut reader: Option<Reader> = None;
    source.each_line(|line| {
        let mut scanner = Scanner::new(line);
        if let Some(reader) = &mut reader {
            reader.transition(&mut scanner)?;
        } else if let Some(model) = unused_model.take() {
            reader = Some(Reader::header(model, file, source, &mut scanner)?);
        }
        scanner.expect(")")?;
        scanner.expect_end()
    })?;
    let reader =
        reader.ok_or_else(|| InputError::new("the file is empty: it has no `des` line"))?;
    let counted = super::expect_count("transitions", Some(reader.declared), reader.found);
    counted.map_err(|error| error.on_line(1, ""))?;
    Ok(reader.system.finish())
}

impl<'a> Reader<'a> {
    fn header(
        model: &'a mut Model,
        file: Side,
        source: &Source,
        scanner: &mut Scanner,
    ) -> Result<Self, InputError> {
        scanner.expect("des")?;
        scanner.expect("(")?;
        // The start is read last, when the number of states is known.
        let mut start = *scanner;
        scanner.take_while(|letter| letter != ',');
        scanner.expect(",")?;
        let declared = scanner.number()?;
        scanner.expect(",")?;
        let mut reader = Reader {
            system: Numbered::new(model, file, scanner.number()?, source)?,
            declared,
            found: 0,
            actions: HashMap::default(),
            latest: None,
            targets: Vec::new(),
        };
        reader.distribution(&mut start)?;
        start.expect(",")?;
        reader.system.add_start(&reader.targets)?;
        Ok(reader)
    }

    #[inline(always)]
    fn transition(&mut self, scanner: &mut Scanner<'a>) -> Result<(), InputError> {
        scanner.expect("(")?;
        let state = self.system.scan_state(scanner)?;
        scanner.expect(",")?;
        let action = self.action(scanner)?;
        scanner.expect(",")?;
        self.distribution(scanner)?;
        self.found += 1;
        self.system.add_rule(state, action, &self.targets)
    }

    #[inline(always)]
    fn action(&mut self, scanner: &mut Scanner<'a>) -> Result<ActionId, InputError> {
        let Model { actions, needs_format_2, .. } = &mut *self.system.model;
        let Some(label) = scanner.in_outer_quotes()? else {
            let label = scanner.take_while(|letter| letter != ',');
            let label: String = label.split_whitespace().collect();
            return Ok(actions.intern(Side::Left, &sorted_multi_action(&label))?);
        };
        let latest = self.latest.filter(|latest| latest.0 == label).map(|latest| latest.1);
        let action = match latest.or_else(|| self.actions.get(label).copied()) {
            Some(action) => action,
            None => {
                *needs_format_2 |= label.contains('"');
                let action = actions.intern(Side::Left, &sorted_multi_action(label))?;
                *self.actions.entry(label).or_insert(action)
            }
        };
        self.latest = Some((label, action));
        Ok(action)
    }

    /// Reads `s0 p0 s1 p1 ... sn` into `self.targets`; the last state takes the remainder.
    #[inline(always)]
    fn distribution(&mut self, scanner: &mut Scanner) -> Result<(), InputError> {
        self.targets.clear();
        let mut sum = ProbabilityId::ZERO;
        loop {
            let start = *scanner;
            let state = self.system.scan_state(scanner)?;
            let probabilities = &mut self.system.model.probabilities;
            if !scanner.rest().starts_with(|first: char| first.is_ascii_digit()) {
                let Some(remainder) = probabilities.remainder(sum)? else {
                    let sum = probabilities.value(sum);
                    return Err(start.error(&format!("the probabilities sum to {sum}, above 1")));
                };
                self.targets.push(self.system.target(state, remainder));
                return Ok(());
            }
            let start = *scanner;
            let text = fraction(scanner)?;
            let probability = probabilities.parse(text).map_err(|error| start.locate(error))?;
            sum = probabilities.add(sum, probability)?;
            self.targets.push(self.system.target(state, probability));
        }
    }
}

#[inline(always)]
fn fraction<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, InputError> {
    let start = *scanner;
    scanner.take_while(|letter| letter.is_ascii_digit());
    if !scanner.eat("/") {
        return Err(start.expected("a probability of the form n/d"));
    }
    scanner.take_while(|letter| letter.is_ascii_digit());
    let length = start.rest().len() - scanner.rest().len();
    Ok(start.rest().get(..length).unwrap_or_default())
}

/// mCRL2 reads `b|a` as `a|b`. A bar within brackets is part of an action's data.
pub fn sorted_multi_action(label: &str) -> String {
    let mut depth: isize = 0;
    let parts = label.split(|letter| {
        depth += isize::from("([{".contains(letter)) - isize::from(")]}".contains(letter));
        letter == '|' && depth == 0
    });
    let mut parts: Vec<&str> = parts.collect();
    parts.sort_unstable();
    parts.join("|")
}
