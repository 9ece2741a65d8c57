"""The operators as functions."""

from builtins import abs  # noqa: F401
from builtins import bool as truth  # noqa: F401

add, sub, mul, mod = [_OPERATORS[name] for name in ("add", "sub", "mul", "mod")]
truediv, floordiv, pow = [_OPERATORS[name] for name in ("truediv", "floordiv", "pow")]
and_, or_, xor = [_OPERATORS[name] for name in ("and", "or", "xor")]
lshift, rshift = _OPERATORS["lshift"], _OPERATORS["rshift"]
lt, le, gt, ge = [_OPERATORS[name] for name in ("lt", "le", "gt", "ge")]
neg, pos, invert, inv, not_ = _negative, _positive, _invert, _invert, _not
getitem, delitem, is_, index = _item, _delete_item, _is, _index


def eq(a, b, /):
    return a == b


def ne(a, b, /):
    return a != b


def is_not(a, b, /):
    return not _is(a, b)


def contains(container, item, /):
    return item in container


def setitem(container, key, value, /):
    container[key] = value


class itemgetter:
    def __init__(self, key, /, *others):
        self._keys_ = (key,) + others

    def __call__(self, owner, /):
        parts = tuple(self._part_(owner, key) for key in self._keys_)
        return parts if len(parts) > 1 else parts[0]

    def _part_(self, owner, key):
        return owner[key]


class attrgetter(itemgetter):
    def _part_(self, owner, path):
        for name in path.split("."):
            owner = getattr(owner, name)
        return owner


class methodcaller:
    def __init__(self, name, /, *arguments, **options):
        self._call_ = (name, arguments, options)

    def __call__(self, owner, /):
        name, arguments, options = self._call_
        return getattr(owner, name)(*arguments, **options)
