"""Exceptions, and the tests of `except` and `match`."""


class _Shown:
    """For values whose parts are shown by `repr`, or in the sorted form of a result."""

    def __repr__(self):
        return self._show_(repr)


_by_parts = _Shown.__repr__


class BaseException:
    __repr__ = _by_parts
    __cause__ = None

    def __new__(cls, /, *arguments, **options):
        self = _instance(cls, None)
        _put_attribute(self, "args", arguments)
        return self

    def __init__(self, *arguments):
        _put_attribute(self, "args", arguments)

    def __str__(self):
        if len(self.args) == 1:
            return str(self.args[0])
        return str(self.args) if self.args else ""

    def _show_(self, show):
        return _name(_type(self)) + _listed("(", self.args, ")", show)


class SystemExit(BaseException):
    pass


class KeyboardInterrupt(BaseException):
    pass


class Exception(BaseException):
    pass


class ArithmeticError(Exception):
    pass


class ZeroDivisionError(ArithmeticError):
    pass


class OverflowError(ArithmeticError):
    pass


class LookupError(Exception):
    pass


class IndexError(LookupError):
    pass


class KeyError(LookupError):
    def __str__(self):
        return repr(self.args[0]) if len(self.args) == 1 else Exception.__str__(self)


class NameError(Exception):
    pass


class UnboundLocalError(NameError):
    pass


class RuntimeError(Exception):
    pass


class NotImplementedError(RuntimeError):
    pass


class RecursionError(RuntimeError):
    pass


class AssertionError(Exception):
    pass


class AttributeError(Exception):
    pass


class EOFError(Exception):
    pass


class ImportError(Exception):
    pass


class ModuleNotFoundError(ImportError):
    pass


class MemoryError(Exception):
    pass


class StopIteration(Exception):
    pass


class TypeError(Exception):
    pass


class ValueError(Exception):
    pass


class _WithFields(Exception):
    """CPython reads a second argument of these as a position or a message."""

    def __init__(self, message=_MISSING, /):
        self.args = () if message is _MISSING else (message,)


class SyntaxError(_WithFields):
    def __str__(self):
        return str(self.args[0]) if self.args else "None"


class OSError(_WithFields):
    pass


IOError = OSError


class ConnectionError(OSError):
    pass


class FileNotFoundError(OSError):
    pass


class PermissionError(OSError):
    pass


class TimeoutError(OSError):
    pass


def _exception(raised, cause=_MISSING):
    """The operand of `raise`."""
    _raising()
    if isinstance(raised, type) and issubclass(raised, BaseException):
        raised = raised()
    if not isinstance(raised, BaseException):
        return _error(TypeError)
    if cause is not _MISSING:
        _put_attribute(raised, "__cause__", None if cause is None else _exception(cause))
    return raised


def _catches(exception, classes):
    for cls in classes if isinstance(classes, tuple) else (classes,):
        if not isinstance(cls, type) or not issubclass(cls, BaseException):
            raise _error(TypeError)
    return isinstance(exception, classes)


def _match_sequence(subject, patterns, star):
    if not isinstance(subject, (list, tuple, range, _Sequence)):
        return None
    if len(subject) != patterns and (star is None or len(subject) < patterns - 1):
        return None
    parts = list(subject)
    if star is not None:
        end = len(parts) - (patterns - star - 1)
        parts[star:end] = [parts[star:end]]
    return parts


class _Sequence:
    """The base of the library's other classes that a sequence pattern matches."""


def _match_mapping(subject, keys):
    """The values of the keys, and then the remaining entries."""
    if not isinstance(subject, dict) or not all(key in subject for key in keys):
        return None
    rest = dict(subject)
    return [rest.pop(key) for key in keys] + [rest]


def _match_class(subject, cls, positional, keywords):
    if not isinstance(subject, cls):
        return None
    names, parts = _special_of_class(cls, "__match_args__"), []
    whole = (int, float, str, tuple, list, dict, set, frozenset)
    if names is None and positional == 1 and issubclass(cls, whole):
        parts, positional = [subject], 0
    if positional > len(names or ()):
        raise _error(TypeError)
    for name in (names or ())[:positional] + keywords:
        if not hasattr(subject, name):
            return None
        parts.append(getattr(subject, name))
    return parts


def _special_of_class(cls, name):
    for ancestor in _lineage(cls):
        if name in _attributes(ancestor):
            return _attribute(cls, name)
    return None
