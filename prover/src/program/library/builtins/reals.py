"""The floats that are no fractions: a uniform draw, a root or a logarithm, and infinity."""


def _inexact(self, *operands):
    _refuse(
        "this operation on a random or irrational float is not exact; such a float may be "
        "scaled, shifted, compared with an exact number and rounded to an integer"
    )


class _Inexact(float):
    __hash__ = __pow__ = __rpow__ = __rtruediv__ = __rfloordiv__ = __rmod__ = _inexact
    __mul__ = __rmul__ = __truediv__ = __floordiv__ = __mod__ = _inexact
    __floor__ = __int__ = __round__ = _inexact

    def __bool__(self):
        return self != 0

    def __pos__(self):
        return self

    def __abs__(self):
        return -self if self < 0 else self

    def __radd__(self, other):
        return self + other

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __ne__(self, other):
        return not self == other

    def __le__(self, other):
        return self == other or self < other

    def __ge__(self, other):
        return not self < other

    def __gt__(self, other):
        return not self <= other


def _is_numeric(value):
    return isinstance(value, (int, float, _Fraction))


class _Infinity(_Inexact):
    def __neg__(self):
        return _MINUS_INFINITY if self is _INFINITY else _INFINITY

    def __add__(self, other):
        if not _is_numeric(other):
            return NotImplemented
        return _inexact(self) if other is -self else self

    def __eq__(self, other):
        return self is other if _is_numeric(other) else NotImplemented

    def __lt__(self, other):
        if not _is_numeric(other):
            return NotImplemented
        return self is _MINUS_INFINITY and other is not self


_INFINITY, _MINUS_INFINITY = _instance(_Infinity, None), _instance(_Infinity, None)


def _affine(cls, variable, scale, shift):
    if scale == 0:
        return _float(shift)
    self = _instance(cls, None)
    _put_attribute(self, "_form_", (variable, scale, shift))
    return self


class _Affine(_Inexact):
    """`variable * scale + shift`. A subclass says whether the variable is under a given point."""

    def __add__(self, other):
        variable, scale, shift = self._form_
        if _is_exact(_raw(other)):
            return _affine(_type(self), variable, scale, shift + other)
        if isinstance(other, _Affine):
            same, more_scale, more_shift = other._form_
            if same is not variable:
                _inexact(self)
            return _affine(_type(self), variable, scale + more_scale, shift + more_shift)
        return other if isinstance(other, _Infinity) else NotImplemented

    def __mul__(self, other):
        variable, scale, shift = self._form_
        if _is_exact(_raw(other)):
            return _affine(_type(self), variable, scale * other, shift * other)
        return _inexact(self) if _is_numeric(other) else NotImplemented

    __rmul__ = __mul__

    def __neg__(self):
        return self * -1

    def __truediv__(self, other):
        return self * (1 / other)

    def __floordiv__(self, other):
        return _float(_floor(self / other))

    def __mod__(self, other):
        return self - self // other * other

    def __int__(self):
        floor = _floor(self)
        return floor if floor >= 0 else floor + 1

    def __round__(self, ndigits=None):
        if ndigits is None:
            return _floor(self + 0.5)
        return round(self * 10**ndigits) / 10**ndigits

    def __lt__(self, other):
        variable, scale, shift = self._form_
        if _is_exact(_raw(other)):
            point = _raw(other) if scale == 1 and shift == 0 else (other - shift) / scale
            return self._is_under_(variable, point) == (scale > 0)
        if not isinstance(other, _Affine):
            return other is _INFINITY if isinstance(other, _Infinity) else NotImplemented
        if other._form_[0] is variable:
            return self - other < 0
        return self._is_under_other_(other)

    _is_under_other_ = _inexact


class _Real(_Affine):
    """Its variable is a list of two bounds between which it is uniform, which draws narrow.

    Comparing two variables ties them to each other. That is not recorded: both are emptied, and any
    later use is refused.
    """

    def __eq__(self, other):
        if isinstance(other, _Real):
            mine, theirs = self._form_, other._form_
            return mine[0] is theirs[0] and mine[1:] == theirs[1:]
        return False if _is_numeric(other) else NotImplemented

    def _is_under_(self, variable, point):
        low, high = _bounds(variable)
        if not low < point < high:
            return point >= high
        is_under = _weighted((point - low, high - point)) == 0
        variable[is_under] = _float(point)
        return is_under

    def _span_(self):
        variable, scale, shift = self._form_
        low, high = _bounds(variable)
        ends = (low * scale + shift, high * scale + shift)
        return ends if scale > 0 else ends[::-1]

    def _is_under_other_(self, other):
        if not isinstance(other, _Real):
            _inexact(self)
        # After these the two spans are equal, or apart.
        for first, second in ((self, other), (other, self)):
            low, high = second._span_()
            if first < low or first > high:
                return (first < low) == (first is self)
        _spend([self, other])
        return _below(2) == 0

    def __floor__(self):
        low, high = self._span_()
        first, end = _floor(low), -_floor(-high)
        if (first, end) == (low, high) or end - first == 1:
            floor = first + _below(end - first)
        else:
            inner = (1,) * (end - first - 2)
            floor = first + _weighted((first + 1 - low,) + inner + (high - (end - 1),))
        variable, scale, shift = self._form_
        ends = [(max(low, floor) - shift) / scale, (min(high, floor + 1) - shift) / scale]
        variable[:] = [_float(end) for end in (ends if scale > 0 else ends[::-1])]
        return floor


def _bounds(variable):
    if not variable:
        _refuse(
            "this random float has been compared with another, after which it is not exact; "
            "draw a new one, or compare with an exact number"
        )
    return variable


def _leading_real(key):
    if _type(key) in (tuple, list) and key:
        key = key[0]
    return key if not _is_unknown(key) and _type(key) is _Real else None


def _spend(keys):
    """Whether all orders of the keys are equally likely. If so, the keys are used up."""
    reals = [_leading_real(key) for key in keys]
    if any(real is None for real in reals) or len({_type(key) for key in keys}) != 1:
        return False
    if len(reals) < 2 or len({real._span_() for real in reals}) != 1:
        return False
    variables = [real._form_[0] for real in reals]
    for place, variable in enumerate(variables):
        if any(other is variable for other in variables[:place]):
            return False
    for variable in variables:
        del variable[:]
    return True


def _place_of_real(key):
    """Where the first real stands in a key that is a tuple."""
    for place, part in enumerate(key if not _is_unknown(key) and _type(key) is tuple else ()):
        if not _is_unknown(part) and _type(part) is _Real:
            return place
    return None


def _spend_on_ties(keys):
    """What stands before a real in each key, if the reals break its ties uniformly."""
    place = _place_of_real(keys[0])
    if not place or any(_place_of_real(key) != place for key in keys):
        return None
    ranks = [key[:place] for key in keys]
    has_ties = _sorted(ranks, ranks) is not None and any(ranks.count(it) > 1 for it in ranks)
    return ranks if has_ties and _spend([key[place] for key in keys]) else None


class _Irrational(_Affine):
    """Its variable is `("root", x, n)` for the n-th root of x, or `("log", x, base)`."""

    def _is_under_(self, variable, point):
        kind, number, parameter = variable
        if kind == "root":
            return point > 0 and number < point**parameter
        if parameter is None:
            _inexact(self)
        numerator, denominator = _parts(point)
        left, right = number**denominator, parameter**numerator
        return _inexact(self) if left == right else left < right

    def __eq__(self, other):
        if not _is_numeric(other):
            return NotImplemented
        if isinstance(other, _Irrational):
            return self._form_ is other._form_ or _inexact(self)
        # The comparison refuses a logarithm that turns out to be a fraction.
        return (self < other) and False

    def __truediv__(self, other):
        if isinstance(other, _Irrational):
            (kind, number, base), *form = self._form_
            (other_kind, new_base, other_base), *other_form = other._form_
            if kind == other_kind == "log" and base == other_base and form == other_form == [1, 0]:
                return _logarithm(number, new_base)
        return self * (1 / other)

    def __rtruediv__(self, other):
        return 0.0 if other == 0 else _inexact(self)

    def __floor__(self):
        low, high = -1, 1
        while self < low or not self < high:
            low, high = 2 * low, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self < middle else (middle, high)
        return low


def _whole_root(number, degree):
    if degree == 2:
        return _isqrt(number)
    low, high = 0, 2 << _bit_length(number) // degree
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if middle**degree > number else (middle, high)
    return low


def _root(base, exponent):
    """A power whose exponent is no integer."""
    if base < 0:
        _cannot("a complex number")
    power, degree = _parts(exponent)
    number = _float(base) ** power
    numerator, denominator = _parts(number)
    root = _whole_root(numerator, degree) / _whole_root(denominator, degree)
    return root if root**degree == number else _affine(_Irrational, ("root", number, degree), 1, 0)


def _logarithm(number, base):
    """The base None stands for e."""
    if not _is_exact(number) or not (base is None or _is_exact(base)):
        _inexact(number)
    if number <= 0 or (base is not None and base <= 0):
        raise _error(ValueError)
    if base is not None and base <= 1:
        return -_logarithm(number, 1 / base) if base < 1 else 1 / 0.0
    if base is None:
        return 0.0 if number == 1 else _affine(_Irrational, ("log", _float(number), None), 1, 0)
    exponent, rest = 0, _float(number)
    while not 1 <= rest < base:
        exponent, rest = (exponent + 1, rest / base) if rest > 1 else (exponent - 1, rest * base)
    if rest == 1:
        return _float(exponent)
    return _affine(_Irrational, ("log", _float(number), _float(base)), 1, 0)
