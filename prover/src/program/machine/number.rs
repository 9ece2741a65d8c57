//! Arithmetic, which is exact: a float is a fraction that remembers its type.

use super::heap::Object;
use super::{Machine, Signal, Step, error, error_saying};
use crate::program::code::Arithmetic;
use crate::program::value::{Exact, Value};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use ruff_python_ast::Operator;
use std::rc::Rc;

const MAX_INTEGER_BITS: u64 = 1 << 20;
/// Every operation on fractions takes a greatest common divisor, in quadratic time.
const MAX_FRACTION_BITS: u64 = 1 << 16;

fn too_large(bits: u64) -> Signal {
    Signal::Refuse(format!(
        "this number has more than {bits} bits; keep it small, or take a remainder"
    ))
}

/// The result if it is an integer that fits a word and no error.
#[inline]
fn quickly(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Sub => left.checked_sub(right),
        Operator::Mult => left.checked_mul(right),
        Operator::FloorDiv if right > 0 => Some(left.div_euclid(right)),
        Operator::Mod if right > 0 => Some(left.rem_euclid(right)),
        Operator::BitAnd => Some(left & right),
        Operator::BitOr => Some(left | right),
        Operator::BitXor => Some(left ^ right),
        Operator::RShift if (0..64).contains(&right) => Some(left >> right),
        Operator::LShift if (0..63).contains(&right) => left.checked_mul(1 << right),
        Operator::Pow => left.checked_pow(right.try_into().ok()?),
        _ => None,
    }
}

/// The four operations in machine words, where a greatest common divisor is cheap.
fn on_small_fractions(operator: Operator, left: &Value, right: &Value) -> Option<BigRational> {
    let ((a, b), (c, d)) = (left.small_ratio()?, right.small_ratio()?);
    let (upper, lower) = match operator {
        Operator::Add => ((a * d).checked_add(c * b)?, b * d),
        Operator::Sub => ((a * d).checked_sub(c * b)?, b * d),
        Operator::Mult => (a * c, b * d),
        Operator::Div if c != 0 => (a * d * c.signum(), b * c.abs()),
        _ => return None,
    };
    let divisor = upper.gcd(&lower);
    Some(BigRational::new_raw((upper / divisor).into(), (lower / divisor).into()))
}

impl Machine<'_> {
    #[inline]
    pub(super) fn arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        left: Value,
        right: Value,
    ) -> Step<Value> {
        let operator = arithmetic.operator;
        if let (&Value::Int(left), &Value::Int(right)) = (&left, &right)
            && let Some(result) = quickly(operator, left, right)
        {
            return Ok(Value::Int(result));
        }
        let result = if left.is_number() && right.is_number() {
            self.on_numbers(operator, &left, &right)
        } else {
            self.on_sequences(arithmetic, &left, &right)
        };
        result.map_err(|signal| match signal {
            Signal::Slow => {
                let name = Value::text(operator.dunder().trim_matches('_'));
                let function =
                    if arithmetic.in_place { "_slow_update" } else { "_slow_arithmetic" };
                self.instead(function, vec![left, right, name])
            }
            other => other,
        })
    }

    fn on_numbers(&self, operator: Operator, left: &Value, right: &Value) -> Step<Value> {
        use Operator::{BitAnd, BitOr, BitXor, Div, Pow};
        if let (Some(first), Some(second)) = (left.small(), right.small())
            && let Some(result) = quickly(operator, first, second)
        {
            let both_flags = matches!((left, right), (Value::Bool(_), Value::Bool(_)));
            let is_flag = both_flags && matches!(operator, BitAnd | BitOr | BitXor);
            return Ok(if is_flag { Value::Bool(result != 0) } else { Value::Int(result) });
        }
        if let (Some(first), Some(second)) = (left.whole(), right.whole())
            && operator != Div
            && !(operator == Pow && second.is_negative())
        {
            return self.on_integers(operator, &first, &second);
        }
        let operands = [left, right];
        let mut is_float = operands.iter().any(|it| matches!(it, Value::Float(_)))
            || !operands.iter().any(|it| matches!(it, Value::Fraction(_)));
        if let Some(result) = on_small_fractions(operator, left, right) {
            self.charge(8);
            return Ok(if is_float {
                Value::float(result)
            } else {
                Value::Fraction(Rc::new(Exact(result)))
            });
        }
        let (Some(first), Some(second)) = (left.rational(), right.rational()) else {
            return Err(Signal::Slow);
        };
        if operator == Div && second.is_zero() && left.whole().and(right.whole()).is_some() {
            return Err(error_saying("ZeroDivisionError", "division by zero"));
        }
        let result = self.on_fractions(operator, &first, &second)?;
        let whole_power = operator == Pow && left.whole().is_some();
        is_float |= whole_power && !second.is_integer();
        Ok(match operator {
            _ if is_float => Value::float(result),
            Operator::FloorDiv => Value::integer(result.to_integer()),
            Pow if whole_power && !second.is_negative() => Value::integer(result.to_integer()),
            _ => Value::Fraction(Rc::new(Exact(result))),
        })
    }

    fn on_integers(&self, operator: Operator, left: &BigInt, right: &BigInt) -> Step<Value> {
        let count = || match right.to_u64() {
            _ if right.is_negative() => Err(error_saying("ValueError", "negative shift count")),
            count => Ok(count.unwrap_or(u64::MAX)),
        };
        let words = |integer: &BigInt| integer.bits() as usize / 64 + 1;
        self.charge(4 + words(left) * (1 + words(right)) / 16);
        let result = match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mult => left * right,
            Operator::FloorDiv | Operator::Mod if right.is_zero() => {
                return Err(error("ZeroDivisionError"));
            }
            Operator::FloorDiv => left.div_floor(right),
            Operator::Mod => left.mod_floor(right),
            Operator::BitAnd => left & right,
            Operator::BitOr => left | right,
            Operator::BitXor => left ^ right,
            Operator::RShift => left >> count()?.min(left.bits() + 1),
            Operator::LShift => left << count()?.min(MAX_INTEGER_BITS + 1),
            Operator::Pow => self.power(left, right, MAX_INTEGER_BITS)?,
            Operator::Div | Operator::MatMult => return Err(error("TypeError")),
        };
        if result.bits() > MAX_INTEGER_BITS {
            return Err(too_large(MAX_INTEGER_BITS));
        }
        Ok(Value::integer(result))
    }

    fn power(&self, base: &BigInt, exponent: &BigInt, most_bits: u64) -> Step<BigInt> {
        if base.bits() <= 1 && !exponent.is_zero() {
            return Ok(if exponent.is_even() { base.abs() } else { base.clone() });
        }
        let exponent = exponent.to_u32().ok_or_else(|| too_large(most_bits))?;
        let bits = base.bits().saturating_sub(1) * u64::from(exponent);
        if bits > most_bits {
            return Err(too_large(most_bits));
        }
        self.charge((bits as usize / 256).pow(2));
        Ok(base.pow(exponent))
    }

    fn on_fractions(
        &self,
        operator: Operator,
        left: &BigRational,
        right: &BigRational,
    ) -> Step<BigRational> {
        let bits = |number: &BigRational| number.numer().bits().max(number.denom().bits());
        let size = bits(left) + bits(right);
        if size > MAX_FRACTION_BITS {
            return Err(too_large(MAX_FRACTION_BITS));
        }
        self.charge((20 + size + size * size / 1024) as usize);
        Ok(match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mult => left * right,
            Operator::Div | Operator::FloorDiv | Operator::Mod if right.is_zero() => {
                return Err(error("ZeroDivisionError"));
            }
            Operator::Div => left / right,
            Operator::FloorDiv => (left / right).floor(),
            Operator::Mod => left - right * (left / right).floor(),
            Operator::Pow if !right.is_integer() => return Err(Signal::Slow),
            Operator::Pow if left.is_zero() && right.is_negative() => {
                return Err(error("ZeroDivisionError"));
            }
            Operator::Pow => {
                let raise = |base| self.power(base, &right.numer().abs(), MAX_FRACTION_BITS);
                let power = BigRational::new_raw(raise(left.numer())?, raise(left.denom())?);
                if right.is_negative() { power.recip() } else { power }
            }
            _ => return Err(error("TypeError")),
        })
    }

    /// Joining and repeating strings, tuples and lists.
    fn on_sequences(&mut self, arithmetic: Arithmetic, left: &Value, right: &Value) -> Step<Value> {
        let is_list = |it: &Value| matches!(self.heap.object(it), Some(Object::List(_)));
        let (sequence, items) = match (arithmetic.operator, left, right) {
            (
                Operator::Add,
                Value::Str(_) | Value::Unknown(_),
                Value::Str(_) | Value::Unknown(_),
            ) => {
                return self.join(&[left.clone(), right.clone()], "");
            }
            (Operator::Add, ..) if arithmetic.in_place && is_list(left) => {
                return self.extend(left, right).map(|_| left.clone());
            }
            (Operator::Add, ..) if is_list(left) == is_list(right) => {
                let (first, second) =
                    self.items(left).zip(self.items(right)).ok_or(Signal::Slow)?;
                self.allow(first.len() + second.len())?;
                (left, [first, second].concat())
            }
            (Operator::Mult, ..) => {
                let (sequence, times) =
                    if left.is_number() { (right, left) } else { (left, right) };
                let times = usize::try_from(times.small().ok_or(Signal::Slow)?).unwrap_or(0);
                if let Value::Str(text) = sequence {
                    self.allow(text.len().saturating_mul(times))?;
                    return Ok(Value::text(&text.repeat(if text.is_empty() { 0 } else { times })));
                }
                let items = self.items(sequence).ok_or(Signal::Slow)?;
                self.allow(items.len().saturating_mul(times))?;
                (sequence, items.iter().cycle().take(items.len() * times).cloned().collect())
            }
            _ => return Err(Signal::Slow),
        };
        if arithmetic.in_place && is_list(left) {
            *self.list_mut(left)? = items;
            return Ok(left.clone());
        }
        Ok(self.like(sequence, items))
    }

    pub(super) fn negative(&self, number: &Value) -> Step<Value> {
        match number {
            _ if number.is_number() => self.on_numbers(Operator::Sub, &Value::Int(0), number),
            _ => Err(Signal::Slow),
        }
    }
}
