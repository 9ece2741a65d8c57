"""Probabilities as exact fractions."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

Weight = Fraction | int | float | Decimal | str

# Two fractions with denominators up to this differ by far more than a float's rounding.
_LARGEST_DENOMINATOR = 10**7
_ROUNDING = 1e-15


def exact(weight: Weight) -> Fraction:
    """A float is read by its shortest decimal, so `0.1` is 1/10."""
    if not isinstance(weight, Rational | float | Decimal | str):
        raise TypeError(f"a weight is a Fraction, an int, a float or a str, not {weight!r}")
    try:
        value = Fraction(repr(float(weight)) if isinstance(weight, float) else weight)
    except (ValueError, ArithmeticError):
        raise ValueError(f"{weight!r} is not a probability") from None
    if value < 0:
        raise ValueError(f"a probability cannot be negative, as {weight!r} is")
    return value


def simple_fraction(number: float) -> Fraction | None:
    """The fraction with a small denominator of which a float is the rounding, if there is one."""
    fraction = Fraction(number).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction if math.isclose(fraction, number, rel_tol=_ROUNDING) else None


def distribution(
    weights: Iterable[Weight], advice: str, *, rationalise: bool = False, normalise: bool = False
) -> list[Fraction]:
    """Exact weights that sum to 1. The `advice` is for floats that do not."""
    given = list(weights)
    row = [exact(weight) for weight in given]
    if rationalise:
        simple = [simple_fraction(w) if isinstance(w, float) else None for w in given]
        mended = [new or old for new, old in zip(simple, row, strict=True)]
        row = mended if sum(mended) == 1 or sum(row) != 1 else row
    total = sum(row, Fraction())
    if total == 1 or (normalise and total):
        return [weight / total for weight in row]
    is_rounded = abs(total - 1) < 0.1 and any(isinstance(weight, float) for weight in given)
    hint = f". A float is read by its shortest decimal; {advice}" if is_rounded else ""
    raise ValueError(f"the probabilities sum to {total}, not to 1{hint}")
