"""The parts of `typing` that do something when a program runs."""

from collections import _give_fields, _NamedTuple
from collections import namedtuple as _namedtuple

TYPE_CHECKING = False


class NamedTuple(_NamedTuple):
    def __new__(cls, /, *arguments, **options):
        if cls is not NamedTuple:
            return _NamedTuple.__new__(cls, *arguments, **options)
        name, fields = arguments
        return _namedtuple(name, [field for field, _ in fields])

    def __init_subclass__(cls):
        if _lineage(cls)[1] is NamedTuple:
            own, names = _attributes(cls), [name for name, _ in cls._annotations_]
            _give_fields(cls, names, {name: own[name] for name in names if name in own})


class Generic:
    _is_generic_ = True


def TypeVar(name, /, *constraints, **options):
    return _unsupported("a type variable, as a value,")


def NewType(name, tp):
    return lambda value: value


def cast(typ, val):
    return val


def final(f):
    return f


def overload(func):
    return _unsupported("calling a declaration with `@overload`")
