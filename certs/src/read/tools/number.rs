//! The numbers of Storm's and PRISM's files, as they are written and as `--rationalise` reads them.

use super::choice::Choice;
use super::markov::{Markov, unsupported};
use super::rounding::Interval;
use crate::limits::Limit;
use crate::probability::decimal;
use crate::{InputError, Probabilities, ProbabilityId};
use num_bigint::{BigInt, BigUint, Sign};

/// A size and a sign. Without `--rationalise`, the three readings of the size are one.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) written: ProbabilityId,
    /// The simplest fraction within the rounding. A row confirms it by summing to 1.
    pub(super) simplest: ProbabilityId,
    /// That fraction if it is plain, and otherwise what is written.
    pub(super) plain: ProbabilityId,
    /// What tells a decimal or a double from its neighbours. A fraction has none.
    identity: Option<ProbabilityId>,
    pub(super) is_negative: bool,
}

impl Number {
    pub(super) const ONE: Number = Number::exact(ProbabilityId::ONE);

    const fn exact(written: ProbabilityId) -> Number {
        Number { written, simplest: written, plain: written, identity: None, is_negative: false }
    }

    fn rounded(
        table: &mut Probabilities,
        written: ProbabilityId,
        interval: Option<Interval>,
    ) -> Result<Number, Limit> {
        let Some(interval) = interval else {
            return Ok(Number { identity: Some(written), ..Number::exact(written) });
        };
        table.charge(2 * interval.bits())?;
        let ((above, below), is_plain) = interval.simplest();
        let simplest = table.fraction(above, below)?.unwrap_or(written);
        let plain = if is_plain { simplest } else { written };
        let identity = Some(if interval.is_noise { plain } else { written });
        Ok(Number { written, simplest, plain, identity, is_negative: false })
    }
}

impl<'a> Markov<'a> {
    /// Reads a number of a text file.
    #[inline(always)]
    pub(super) fn number(&mut self, text: &'a str) -> Result<Number, InputError> {
        self.spend(text.len())?;
        if text == "1" {
            return Ok(Number::ONE);
        }
        if let Some(&number) = self.numbers.get(text.as_bytes()) {
            return Ok(number);
        }
        let number = self.parse(text).map_err(|error| self.source.locate(error, text))?;
        Ok(*self.numbers.entry(text.as_bytes()).or_insert(number))
    }

    #[cold]
    fn parse(&mut self, text: &str) -> Result<Number, InputError> {
        if text.starts_with('[') {
            return Err(unsupported("intervals as values"));
        }
        let is_name = |letter: char| letter.is_alphabetic() && !matches!(letter, 'e' | 'E');
        if text.contains(is_name) && !text.to_lowercase().contains("inf") {
            return Err(unsupported(&format!("`{text}` as a value")));
        }
        let size = text.strip_prefix('-').unwrap_or(text);
        let model = &mut *self.system.model;
        let written = model.probabilities.parse(size)?;
        let mut number = Number::exact(written);
        if model.reading.options.rationalise && !size.contains('/') {
            let interval = Interval::of_decimal(decimal(size)?);
            number = Number::rounded(&mut model.probabilities, written, interval)?;
        }
        Ok(Number { is_negative: size != text, ..number })
    }

    /// Reads a number of a UMB file: a double of 8 bytes, or a longer fraction.
    #[inline(always)]
    pub(super) fn binary_number(&mut self, bytes: &'a [u8]) -> Result<Number, InputError> {
        let key = match bytes.as_chunks::<8>().0 {
            [double] => (u64::from_le_bytes(*double), None),
            [above, below] => (u64::from_le_bytes(*above), Some(u64::from_le_bytes(*below))),
            _ => {
                let number =
                    self.numbers.get(bytes).copied().map_or_else(|| self.decode(bytes), Ok)?;
                return Ok(*self.numbers.entry(bytes).or_insert(number));
            }
        };
        if let Some(&number) = self.words.get(&key) {
            return Ok(number);
        }
        let number = self.decode(bytes)?;
        Ok(*self.words.entry(key).or_insert(number))
    }

    #[cold]
    fn decode(&mut self, bytes: &[u8]) -> Result<Number, InputError> {
        let table = &mut self.system.model.probabilities;
        if let Ok(double) = bytes.try_into().map(f64::from_le_bytes) {
            // The shortest decimal that has this double, so that 0.1 is a tenth.
            let written = table.parse(&format!("{:e}", double.abs()))?;
            return Ok(Number { is_negative: double < 0.0, ..self.double(written)? });
        }
        let (above, below) = bytes.split_at(bytes.len() / 2);
        let (sign, above) = BigInt::from_signed_bytes_le(above).into_parts();
        let size = table.fraction(above, BigUint::from_bytes_le(below))?;
        let size = size.ok_or_else(|| InputError::new("a fraction divides by zero"))?;
        Ok(Number { is_negative: sign == Sign::Minus, ..Number::exact(size) })
    }

    /// A number that is known only as well as a double is.
    fn double(&mut self, written: ProbabilityId) -> Result<Number, Limit> {
        let model = &mut *self.system.model;
        let (above, below) = model.probabilities.value(written).clone().into_raw();
        let interval = Interval::of_double((above.into_parts().1, below.into_parts().1));
        let interval = model.reading.options.rationalise.then_some(interval);
        Number::rounded(&mut model.probabilities, written, interval)
    }

    /// Turns a row of doubles back into the rates that it was made from, if they are all plain.
    pub(super) fn recover_rates(&mut self, choice: &mut Choice) -> Result<bool, Limit> {
        let rationalise = self.system.model.options().rationalise;
        let Some(exit) =
            choice.rate.filter(|rate| rationalise && rate.written != ProbabilityId::ZERO)
        else {
            return Ok(false);
        };
        let mut rates = Vec::with_capacity(choice.row.len());
        for &(next, share) in &choice.row {
            let product = self.system.model.probabilities.multiply(share.written, exit.written)?;
            let rate =
                self.rates.get(&product).copied().map_or_else(|| self.double(product), Ok)?;
            self.rates.insert(product, rate);
            if rate.plain != rate.simplest || share.is_negative {
                return Ok(false);
            }
            rates.push((next, rate));
        }
        choice.row = rates;
        Ok(true)
    }

    /// The value of a number as a reward. Two different decimals never get the same one.
    pub(super) fn reward(
        &mut self,
        number: Number,
        place: Option<&str>,
    ) -> Result<ProbabilityId, InputError> {
        let model = &mut *self.system.model;
        let mut size = number.plain;
        if let Some(identity) = number.identity.filter(|_| !model.reading.as_format_1)
            && *model.declared.rewards_read.entry(size).or_insert(identity) != identity
        {
            let message = "--rationalise would make two different rewards equal";
            if size == number.written {
                return Err(InputError::new(format!("{message}; export exact fractions")));
            }
            model.doubt(self.source, place, &format!("{message}, so one is read as it is written"));
            size = number.written;
        }
        if size != number.simplest && !model.departs(self.source, place, "rounds this reward") {
            size = number.simplest;
        }
        let table = &mut model.probabilities;
        Ok(if number.is_negative { table.intern(-table.value(size))? } else { size })
    }
}
