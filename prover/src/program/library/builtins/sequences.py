"""Lists, tuples, ranges and slices."""


def _listed(opening, items, closing, show):
    return opening + _join([show(item) for item in items], ", ") + closing


def _extends(convert):
    """The `__new__` of an immutable type."""
    return lambda cls, /, *arguments: _instance(cls, convert(*arguments))


class _Builtin:
    """The methods that pass an operation on to the raw value.

    No class inherits them, since a builtin type must hold its methods itself.
    """

    def length(self):
        return len(_raw(self))

    def item(self, key):
        return _raw(self)[key]

    def set_item(self, key, value):
        _raw(self)[key] = value

    def delete_item(self, key):
        del _raw(self)[key]

    def contains(self, item):
        return item in _raw(self)

    def iterate(self):
        return iter(_raw(self))

    def differs(self, other):
        equal = _type(_raw(self)).__eq__(self, other)
        return equal if equal is NotImplemented else not equal

    def equals(self, other):
        self, other = _raw(self), _raw(other)
        if _type(self) is not _type(other):
            return NotImplemented
        return len(self) == len(other) and all(map(_matches, self, other))

    def count(self, wanted, /):
        return sum(1 for item in _raw(self) if _matches(item, wanted))

    def index(self, wanted, start=0, stop=1 << 62, /):
        self = _raw(self)
        for place in _places(_subscript(slice(start, stop)), len(self)):
            if _matches(self[place], wanted):
                return place
        raise _error(ValueError)


def _lexically(name):
    def compare(self, other):
        self, other = _raw(self), _raw(other)
        if _type(self) is not _type(other):
            return NotImplemented
        for mine, theirs in zip(self, other):
            if not _matches(mine, theirs):
                return _OPERATORS[name](mine, theirs)
        return _OPERATORS[name](len(self), len(other))

    return compare


def _make_list(iterable=(), /):
    items = []
    _extend(items, iterable)
    return items


class list:
    _convert_ = _make_list
    __repr__, __hash__ = _by_parts, None
    __len__, __iter__, __contains__ = _Builtin.length, _Builtin.iterate, _Builtin.contains
    __getitem__, __setitem__, __delitem__ = _Builtin.item, _Builtin.set_item, _Builtin.delete_item
    __eq__, __ne__ = _Builtin.equals, _Builtin.differs
    __lt__, __le__ = _lexically("lt"), _lexically("le")
    __gt__, __ge__ = _lexically("gt"), _lexically("ge")
    count, index = _Builtin.count, _Builtin.index

    def __new__(cls, /, *arguments, **options):
        return _instance(cls, [])

    def __init__(self, iterable=(), /):
        _raw(self)[:] = iterable

    def _show_(self, show):
        return _listed("[", self, "]", show)

    def __iadd__(self, iterable):
        list.extend(self, iterable)
        return self

    def __imul__(self, times):
        _raw(self)[:] = _raw(self) * _index(times)
        return self

    def append(self, item, /):
        _append(_raw(self), item)

    def extend(self, iterable, /):
        _extend(_raw(self), _raw(self) if _raw(iterable) is _raw(self) else iterable)

    def insert(self, index, item, /):
        _raw(self)[_index(index) : index] = (item,)

    def pop(self, index=-1, /):
        self = _raw(self)
        if not -len(self) <= _index(index) < len(self):
            raise IndexError("pop index out of range" if self else "pop from empty list")
        item = self[index]
        del self[index]
        return item

    def remove(self, item, /):
        del _raw(self)[list.index(self, item)]

    def clear(self):
        del _raw(self)[:]

    def copy(self):
        return _raw(self)[:]

    def reverse(self):
        _raw(self)[:] = _raw(self)[::-1]

    def sort(self, *, key=None, reverse=False):
        # As in CPython, the list is empty while its keys are computed.
        self, items = _raw(self), _raw(self)[:]
        del self[:]
        try:
            items = sorted(items, key=key, reverse=reverse)
        except Exception:
            items = [_unsupported("reading a list whose sort has failed")] * len(items)
            raise
        finally:
            was_changed, self[:] = bool(self), items
        if was_changed:
            raise _error(ValueError)


def _make_tuple(iterable=(), /):
    return _tuple(iterable if _type(iterable) in (tuple, list) else list(iterable))


class tuple:
    _convert_ = _make_tuple
    __new__, __repr__ = _extends(_make_tuple), _by_parts
    __len__, __iter__, __contains__ = _Builtin.length, _Builtin.iterate, _Builtin.contains
    __getitem__, __eq__, __ne__ = _Builtin.item, _Builtin.equals, _Builtin.differs
    __lt__, __le__ = _lexically("lt"), _lexically("le")
    __gt__, __ge__ = _lexically("gt"), _lexically("ge")
    count, index = _Builtin.count, _Builtin.index

    def __hash__(self):
        return hash(_raw(self))

    def _show_(self, show):
        return _listed("(", self, ",)" if len(self) == 1 else ")", show)


def _make_range(start, stop=_MISSING, step=1, /):
    if stop is _MISSING:
        start, stop = 0, start
    if not (_is_int(start) and _is_int(stop) and _is_int(step)):
        start, stop, step = _index(start), _index(stop), _index(step)
    if step == 0:
        raise _error(ValueError)
    return _range(start, stop, step)


class _Field:
    """A part of a range, a slice or a number, as an attribute."""

    def __get__(self, instance, cls):
        return _parts(_raw(instance))[_raw(self)]


class range:
    _convert_ = _make_range
    __new__ = _not_constructed
    __len__, __iter__, __contains__ = _Builtin.length, _Builtin.iterate, _Builtin.contains
    __getitem__, count, index = _Builtin.item, _Builtin.count, _Builtin.index
    start, stop, step = _instance(_Field, 0), _instance(_Field, 1), _instance(_Field, 2)

    def __reversed__(self):
        return iter(self[::-1])

    def __hash__(self):
        return hash((len(self),) + tuple(self[:2]))

    def __repr__(self):
        return _listed("range(", _parts(self)[: 2 if self.step == 1 else 3], ")", repr)


def _make_slice(start, stop=_MISSING, step=None, /):
    return _slice(None, start, None) if stop is _MISSING else _slice(start, stop, step)


class slice:
    _convert_ = _make_slice
    __new__, __hash__ = _not_constructed, None
    start, stop, step = _instance(_Field, 0), _instance(_Field, 1), _instance(_Field, 2)

    def indices(self, length, /):
        return _parts(_places(_subscript(self), length))

    def __repr__(self):
        return _listed("slice(", _parts(self), ")", repr)
