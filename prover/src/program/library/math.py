"""The exact parts of `math`."""

inf = _INFINITY
e, pi, tau = _unsupported("`math.e`"), _unsupported("`math.pi`"), _unsupported("`math.tau`")


def _number(value):
    if not _is_numeric(value):
        _cannot("this function of `math` on anything but a number")
    return _raw(value)


def floor(x, /):
    return _floor(_number(x))


def ceil(x, /):
    return -_floor(-_number(x))


def trunc(x, /):
    return int(_number(x))


def fabs(x, /):
    return float(abs(_number(x)))


def fsum(values, /):
    return float(sum(values))


def prod(values, /, *, start=1):
    for value in _in_order(values):
        start = start * value
    return start


def pow(x, y, /):
    x, y = float(_number(x)), _number(y)
    if (x == 0 and y < 0) or (x < 0 and y != floor(y)):
        raise _error(ValueError)
    return x**y


def sqrt(x, /):
    return pow(x, 0.5)


def log(x, base=_MISSING, /):
    return _logarithm(_number(x), None if base is _MISSING else _number(base))


def log2(x, /):
    return log(x, 2)


def log10(x, /):
    return log(x, 10)


def _natural(value):
    if isinstance(value, float):
        _cannot("this function of `math` on a float")
    if _index(value) < 0:
        raise _error(ValueError)
    return _index(value)


def isqrt(n, /):
    return _isqrt(_natural(n))


def factorial(n, /):
    return prod(range(2, _natural(n) + 1))


def perm(n, k=None, /):
    n, k = _natural(n), _natural(n if k is None else k)
    return prod(range(n - k + 1, n + 1)) if k <= n else 0


def comb(n, k, /):
    n, k = _natural(n), _natural(k)
    return perm(n, min(k, n - k)) // factorial(min(k, n - k)) if k <= n else 0


def gcd(*integers):
    divisor = 0
    for other in integers:
        other = abs(_index(other))
        while other:
            divisor, other = other, divisor % other
    return divisor


def lcm(*integers):
    multiple = 1
    for other in integers:
        multiple = abs(multiple * _index(other)) // (gcd(multiple, other) or 1)
    return multiple


def isinf(x, /):
    return isinstance(_number(x), _Infinity)


def isfinite(x, /):
    return not isinf(x)


def isnan(x, /):
    _number(x)
    return False


def isclose(a, b, *, rel_tol=1e-09, abs_tol=0.0):
    if isinf(a) or isinf(b):
        return a == b
    return abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol)
