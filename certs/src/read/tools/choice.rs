//! How a choice becomes a rule: its distribution, its exit rate and its rewards.

use super::markov::{Markov, Type, UNNAMED, one_word};
use super::number::Number;
use crate::limits::Limit;
use crate::{ActionId, InputError, ProbabilityId, Side, StateId};
use num_rational::BigRational;

const ZERO: ProbabilityId = ProbabilityId::ZERO;
const ONE: ProbabilityId = ProbabilityId::ONE;

/// One of the rows of a state.
#[derive(Default)]
pub(super) struct Choice<'a> {
    pub(super) name: &'a str,
    pub(super) row: Vec<(StateId, Number)>,
    /// Whether the row holds rates, and not probabilities.
    pub(super) has_rates: bool,
    /// The exit rate that the file states.
    pub(super) rate: Option<Number>,
    /// By the position of the reward model: the reward of the choice, then one for each target.
    pub(super) rewards: Vec<(usize, ProbabilityId, Vec<ProbabilityId>)>,
}

/// The name of a choice, unless it is empty or only a number.
pub(super) fn proper(name: &str) -> Option<&str> {
    (!name.bytes().all(|byte| byte.is_ascii_digit()) && name != UNNAMED).then_some(name)
}

impl Markov<'_> {
    /// Adds the rule of a choice, and leaves the choice empty for the next.
    pub(super) fn add_choice(
        &mut self,
        state: StateId,
        choice: &mut Choice,
    ) -> Result<(), InputError> {
        if choice.row.iter().any(|(_, number)| number.is_negative)
            || choice.rate.is_some_and(|rate| rate.is_negative)
        {
            return Err(InputError::new("a probability or a rate cannot be negative"));
        }
        let rate =
            if choice.has_rates { self.embed(choice)? } else { self.distribute(state, choice)? };
        let is_empty = choice.row.is_empty() || choice.has_rates && rate == ZERO;
        let earlier = self.latest.replace((state, is_empty)).filter(|latest| latest.0 == state);
        if earlier.is_some() && matches!(self.kind, Type::Dtmc | Type::Ctmc) {
            return Err(InputError::new("a state of a DTMC or CTMC has only one action"));
        }
        let earns = choice.rewards.iter().any(|reward| reward.1 != ZERO);
        if earlier.map_or(is_empty && earns, |(_, was_empty)| is_empty || was_empty) {
            let message = "a row that sums to 0 must be its state's only one, with no reward";
            return Err(InputError::new(message));
        }
        if is_empty {
            self.system.model.needs_format_2 = true;
        } else {
            let action = self.action(choice, rate)?;
            self.system.add_rule(state, action, &self.targets)?;
        }
        choice.row.clear();
        choice.rewards.clear();
        choice.rate = None;
        Ok(())
    }

    /// Makes the targets of a row of rates, and returns their sum.
    fn embed(&mut self, choice: &Choice) -> Result<ProbabilityId, InputError> {
        let sum = self.fill(choice, |number| number.plain)?;
        let value = |id| self.system.model.probabilities.value(id);
        match choice.rate.map(|rate| rate.plain) {
            Some(stated) if stated != sum && !is_near(value(stated), value(sum), 1000) => {
                let (stated, sum) = (value(stated), value(sum));
                Err(InputError::new(format!(
                    "the rates sum to {sum}, not to the exit rate {stated}"
                )))
            }
            _ => Ok(self.divide(sum).map(|()| sum)?),
        }
    }

    /// Makes the targets of a row of probabilities, and returns its exit rate, or 0.
    #[inline(always)]
    fn distribute(&mut self, state: StateId, choice: &Choice) -> Result<ProbabilityId, InputError> {
        let rate = choice.rate.map_or(ZERO, |rate| rate.plain);
        if choice.row.is_empty() || self.fill(choice, |number| number.simplest)? == ONE {
            return Ok(rate);
        }
        self.mend(state, choice).map(|()| rate)
    }

    /// Tries the other readings of a row that does not sum to 1.
    fn mend(&mut self, state: StateId, choice: &Choice) -> Result<(), InputError> {
        let sum = self.fill(choice, |number| number.written)?;
        if sum == ONE {
            return Ok(());
        }
        let model = &mut *self.system.model;
        let value = |id| model.probabilities.value(id);
        let is_rounded = is_near(value(sum), value(ONE), 10);
        if model.reading.normalise && sum != ZERO {
            if !is_rounded {
                model.doubt(
                    self.source,
                    None,
                    "--normalise changed a row by more than rounding could",
                );
            }
            let sum = self.fill(choice, |number| number.plain)?;
            return Ok(self.divide(sum)?);
        }
        let is_long = choice.row.iter().any(|entry| value(entry.1.written).denom().bits() > 23);
        let advice = match (is_rounded, is_long && !model.reading.options.rationalise) {
            (true, true) => "if its decimals are rounded, pass --rationalise, or else --normalise",
            (true, false) => {
                "if its decimals are rounded, pass --normalise to divide it by its sum"
            }
            _ if self.may_be_rates => {
                "if these are the rates of a continuous-time model, put `# Transitions (CTMC)` first"
            }
            _ => "mend the row",
        };
        let (sum, (_, number)) =
            (value(sum), model.states.get(state).unwrap_or((Side::Left, "".into())));
        Err(InputError::new(format!("a row of state {number} sums to {sum}, not 1; {advice}")))
    }

    /// Fills `self.targets` with one reading of the row, and returns their sum.
    #[inline(always)]
    fn fill(
        &mut self,
        choice: &Choice,
        reading: impl Fn(Number) -> ProbabilityId,
    ) -> Result<ProbabilityId, Limit> {
        self.targets.clear();
        let mut sum = ZERO;
        for &(next, number) in &choice.row {
            sum = self.system.model.probabilities.add(sum, reading(number))?;
            self.targets.push(self.system.target(next, reading(number)));
        }
        Ok(sum)
    }

    fn divide(&mut self, sum: ProbabilityId) -> Result<(), Limit> {
        let table = &mut self.system.model.probabilities;
        let inverse = if sum == ZERO { ZERO } else { table.intern(table.value(sum).recip())? };
        for target in &mut self.targets {
            target.probability = table.multiply(target.probability, inverse)?;
        }
        Ok(())
    }

    /// `NAME !RATE [REWARDS]`, without the parts that a choice lacks.
    #[inline(always)]
    fn action(&mut self, choice: &Choice, rate: ProbabilityId) -> Result<ActionId, InputError> {
        let model = &mut *self.system.model;
        let mut name = proper(choice.name);
        if name.is_some() && !model.reading.options.actions {
            let message = "the names of actions are not observed; pass --actions if they matter";
            model.doubt(self.source, self.source.binary.is_empty().then_some(choice.name), message);
            name = None;
        }
        if name.is_none() && rate == ZERO && choice.rewards.is_empty() {
            return Ok(self.unnamed);
        }
        let mut text = one_word(name.unwrap_or(UNNAMED))?.to_owned();
        if rate != ZERO {
            text += &format!(" !{}", model.probabilities.value(rate));
        }
        self.spend(text.len())?;
        let expected = choice
            .rewards
            .iter()
            .map(|(model, own, each)| Ok((*model, self.expected(*own, each)?)));
        let expected: Vec<_> = expected.collect::<Result<_, Limit>>()?;
        let rewards = self.spell(expected)?;
        if !rewards.is_empty() {
            text += &format!(" [{}]", rewards.join(" "));
        }
        Ok(self.system.model.actions.intern(Side::Left, &text)?)
    }

    /// The reward of a choice, plus the mean of those of its targets.
    fn expected(
        &mut self,
        own: ProbabilityId,
        each: &[ProbabilityId],
    ) -> Result<ProbabilityId, Limit> {
        let model = &mut *self.system.model;
        if each.iter().any(|reward| Some(reward) != each.first()) {
            let message =
                "the transitions of a choice have different rewards; only their mean is observed";
            model.doubt(self.source, None, message);
        }
        self.targets.iter().zip(each).try_fold(own, |sum, (target, &reward)| {
            let share = model.probabilities.multiply(target.probability, reward)?;
            model.probabilities.add(sum, share)
        })
    }
}

/// Whether `a` differs from `b` by less than one part in `parts`.
fn is_near(a: &BigRational, b: &BigRational, parts: u16) -> bool {
    let (a, b) = (a.numer() * b.denom(), b.numer() * a.denom());
    (a - &b).magnitude() * parts < *b.magnitude()
}
