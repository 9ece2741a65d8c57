"""The machine itself computes with fractions."""

Fraction = _Fraction
