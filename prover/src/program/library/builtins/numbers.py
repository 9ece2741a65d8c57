"""Integers, floats and fractions."""


def _make_int(value=0, /, base=_MISSING):
    if isinstance(value, str):
        return _parse_int(_text(value), 10 if base is _MISSING else _index(base))
    if base is not _MISSING:
        raise _error(TypeError)
    if _is_exact(value):
        return _floor(value) if value >= 0 else -_floor(-value)
    if _special(value, "__int__") is not None:
        return _special(value, "__int__")()
    return _make_int(_raw(value)) if _raw(value) is not value else _index(value)


def _floor(value):
    if not _is_exact(value):
        return _unary(value, "__floor__", _floor)
    numerator, denominator = _parts(value)
    return numerator // denominator


def _signed(text):
    """The sign, and the rest in lower case without underscores; or None for a misplaced one."""
    text = _ascii(text).strip().lower()
    sign, text = -1 if text[:1] == "-" else 1, text[1:] if text[:1] in ("+", "-") else text
    if len(text) > 4000:
        _cannot("reading so long a number")
    groups = text.split("_")
    for before, after in zip(groups, groups[1:]):
        if not (before[-1:].isalnum() and after[:1].isalnum()):
            return sign, ""
    return sign, _join(groups, "")


def _parse_int(text, base):
    if not 2 <= base <= 36:
        _cannot("`int` with this base")
    sign, digits = _signed(text)
    if digits[:2] == {2: "0b", 8: "0o", 16: "0x"}.get(base):
        digits = digits[2:]
    values = [_find("0123456789abcdefghijklmnopqrstuvwxyz"[:base], digit) for digit in digits]
    if not values or -1 in values:
        raise ValueError(f"invalid literal for int() with base {base}: {repr(text)[:200]}")
    number = 0
    for value in values:
        number = number * base + value
    return sign * number


def _parse_decimal(text):
    """The value of a decimal, or None."""
    sign, digits = _signed(text)
    if digits in ("inf", "infinity"):
        return _INFINITY if sign > 0 else -_INFINITY
    if digits == "nan" or "_e" in text.lower() or "e_" in text.lower():
        _cannot(f"the float `{text}`")
    mantissa, mark, exponent = digits.partition("e")
    exponent = exponent[1:] if exponent[:1] in ("+", "-") else exponent
    if mantissa.replace(".", "", 1).isdigit() and (exponent.isdigit() or not mark):
        return sign * _decimal(digits)
    return None


class _Number:
    """Methods for all the exact numbers."""

    def equals(self, other):
        return _raw(self) == _raw(other) if _is_exact(_raw(other)) else NotImplemented

    def hash(self):
        return hash(_raw(self))

    def repr(self):
        return _repr(_raw(self))

    def as_integer_ratio(self):
        return _parts(_raw(self))


class int:
    _convert_ = _make_int
    __new__, __repr__, __hash__ = _extends(_make_int), _Number.repr, _Number.hash
    __eq__, __ne__, as_integer_ratio = _Number.equals, _Builtin.differs, _Number.as_integer_ratio
    numerator, denominator = _instance(_Field, 0), _instance(_Field, 1)

    def __format__(self, spec):
        return _format_int(_raw(self) + 0, spec) if spec else str(self)

    def bit_length(self):
        return _bit_length(_raw(self))

    def bit_count(self):
        return bin(self).count("1")


def _make_bool(value=False, /):
    return True if value else False


class bool(int):
    _convert_ = _make_bool
    __new__ = _not_constructed


def _make_float(value=0, /):
    if _is_exact(_raw(value)):
        return _float(_raw(value))
    if not isinstance(value, str):
        return value if isinstance(value, float) else _method(value, "__float__")()
    number = _parse_decimal(_text(value))
    if number is None:
        raise ValueError(f"could not convert string to float: {value!r}")
    return number


class float:
    _convert_ = _make_float
    __new__, __hash__ = _not_constructed, _Number.hash
    __eq__, __ne__ = _Number.equals, _Builtin.differs

    def __repr__(self):
        return _repr(0.0)

    def __format__(self, spec):
        return _repr(0.0)

    def is_integer(self):
        return self == _floor(self)


def _make_Fraction(numerator=0, denominator=None):
    if denominator is not None:
        if not isinstance(numerator, (int, _Fraction)):
            raise _error(TypeError)
        if not isinstance(denominator, (int, _Fraction)):
            raise _error(TypeError)
        return _fraction(_raw(numerator)) / denominator
    if isinstance(numerator, str):
        upper, bar, lower = numerator.strip().partition("/")
        if not bar and _is_exact(_parse_decimal(upper) or 0):
            return _fraction(float(upper))
        if upper.lstrip("+-").isdigit() and lower.isdigit():
            return _make_Fraction(int(upper), int(lower))
        _cannot(f"the fraction `{numerator}`")
    if isinstance(numerator, float) and not _is_exact(numerator):
        _cannot("a `Fraction` of a number that is not exact")
    return _fraction(_raw(numerator))


class _Fraction:
    _convert_ = _make_Fraction
    __new__, __hash__ = _not_constructed, _Number.hash
    __eq__, __ne__, as_integer_ratio = _Number.equals, _Builtin.differs, _Number.as_integer_ratio
    numerator, denominator = _instance(_Field, 0), _instance(_Field, 1)

    def __repr__(self):
        return _listed("Fraction(", _parts(self), ")", repr)

    def __str__(self):
        numerator, denominator = _parts(self)
        return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"

    def __format__(self, spec):
        return _repr(0.0) if spec else str(self)

    def limit_denominator(self, max_denominator=1000000):
        if self.denominator > max_denominator:
            _cannot("`limit_denominator` where it changes the value")
        return self


def abs(value, /):
    if _is_exact(value):
        return -value if value < 0 else +value
    return _unary(value, "__abs__", abs)


def round(number, ndigits=None):
    if not _is_exact(_raw(number)):
        method = _method(number, "__round__")
        return method() if ndigits is None else method(ndigits)
    number = _raw(number)
    if ndigits is not None:
        unit = _fraction(10) ** -_index(ndigits)
        rounded = round(_fraction(number) / unit) * unit
        return int(rounded) if isinstance(number, int) else _type(number)(rounded)
    nearest = _floor(number + 0.5)
    return nearest - 1 if nearest - number == 0.5 and nearest % 2 else nearest


def divmod(left, right, /):
    if not isinstance(left, (int, float, _Fraction)) or not isinstance(
        right, (int, float, _Fraction)
    ):
        return _slow_arithmetic(left, right, "divmod")
    return left // right, left % right


def pow(base, exp, mod=None):
    if mod is None:
        return base**exp
    base, exp, mod = _index(base), _index(exp), _index(mod)
    if mod == 0:
        raise _error(ValueError)
    if exp < 0:
        base, exp = _inverse(base, abs(mod)), -exp
    result = 1 % mod
    while exp:
        result, base, exp = result * base % mod if exp & 1 else result, base * base % mod, exp >> 1
    return result


def _inverse(number, modulus):
    remainder, other, factor, next_factor = number % modulus, modulus, 1, 0
    while other:
        times = remainder // other
        remainder, other = other, remainder - times * other
        factor, next_factor = next_factor, factor - times * next_factor
    if remainder != 1:
        raise _error(ValueError)
    return factor


def bin(number, /):
    return _format_int(_index(number), "#b")


def oct(number, /):
    return _format_int(_index(number), "#o")


def hex(number, /):
    return _format_int(_index(number), "#x")


def chr(code, /):
    if not 0 <= _index(code) <= 0x10FFFF:
        raise _error(ValueError)
    return _chr(_index(code))
