"""Containers."""


class defaultdict(dict):
    __repr__ = _by_parts

    def __init__(self, default_factory=None, /, *arguments, **options):
        if default_factory is not None and not callable(default_factory):
            raise _error(TypeError)
        self.default_factory = default_factory
        dict.update(self, *arguments, **options)

    def __missing__(self, key):
        if self.default_factory is None:
            raise KeyError(key)
        value = self[key] = self.default_factory()
        return value

    def copy(self):
        return _type(self)(self.default_factory, self)

    def __or__(self, other):
        _cannot("`|` on this dictionary")

    __ror__ = __or__

    def _show_(self, show):
        return _listed(_name(_type(self)) + "(", (self.default_factory, _raw(self)), ")", show)


class OrderedDict(dict):
    __or__ = __ror__ = defaultdict.__or__

    def __init_subclass__(cls):
        _cannot("a subclass of `OrderedDict`")

    def __repr__(self):
        return _unknown_text("the text of an `OrderedDict` depends on the version; show a `dict`")

    def __eq__(self, other):
        if not isinstance(other, dict):
            return NotImplemented
        is_in_order = not isinstance(other, OrderedDict) or list(self) == list(other)
        return _raw(self) == _raw(other) and is_in_order

    __ne__ = object.__ne__

    def copy(self):
        return OrderedDict(self)

    def move_to_end(self, key, last=True):
        moved = {_key_at(_raw(self), _place_of(self, key)): self.pop(key)}
        rest = {} if last else dict.copy(self)
        _remove(_raw(self), 0, len(rest))
        self.update(moved | rest)

    def popitem(self, last=True):
        if not self:
            raise KeyError("dictionary is empty")
        key = _key_at(_raw(self), len(self) - 1 if last else 0)
        return key, self.pop(key)


def _place_of(table, key):
    if key not in table:
        raise KeyError(key)
    return _locate(_raw(table), key)


def _combined(combine):
    def operate(self, other):
        if not isinstance(other, Counter):
            return NotImplemented
        counts = [(key, combine(self[key], other[key])) for key in {**self, **other}]
        return Counter({key: count for key, count in counts if count > 0})

    return operate


def _updated(operate):
    def update(self, other):
        result = operate(self, Counter(other))
        self.clear()
        dict.update(self, result)
        return self

    return update


def _compared(holds):
    def compare(self, other):
        if not isinstance(other, Counter):
            return NotImplemented
        return all(holds(self[key], other[key]) for key in {**self, **other})

    return compare


class Counter(dict):
    __repr__, __ne__ = _by_parts, object.__ne__
    __add__, __sub__ = _combined(_OPERATORS["add"]), _combined(_OPERATORS["sub"])
    __or__, __and__ = _combined(max), _combined(min)
    __iadd__, __isub__, __ior__, __iand__ = map(_updated, (__add__, __sub__, __or__, __and__))
    __eq__, __le__, __ge__ = map(_compared, (_matches, _OPERATORS["le"], _OPERATORS["ge"]))
    fromkeys = _unsupported("`Counter.fromkeys`")

    def __init__(self, source=None, /, **options):
        self.update(source, **options)

    def __missing__(self, key):
        return 0

    def __delitem__(self, key):
        self.pop(key, None)

    def __lt__(self, other):
        return self <= other and self != other

    def __gt__(self, other):
        return self >= other and self != other

    def __pos__(self):
        return self + Counter()

    def __neg__(self):
        return Counter() - self

    def _count_(self, source, options, sign):
        for counts in (() if source is None else source, options):
            if isinstance(counts, dict) and sign > 0 and not self:
                dict.update(self, counts)
                continue
            pairs = counts.items() if isinstance(counts, dict) else ((key, 1) for key in counts)
            for key, count in pairs:
                self[key] = self.get(key, 0) + sign * count

    def update(self, source=None, /, **options):
        self._count_(source, options, 1)

    def subtract(self, source=None, /, **options):
        self._count_(source, options, -1)

    def copy(self):
        return _type(self)(self)

    def total(self):
        return sum(self.values())

    def elements(self):
        return (key for key, count in self.items() for _ in range(count))

    def most_common(self, n=None):
        entries = sorted(self.items(), key=lambda entry: entry[1], reverse=True)
        return entries if n is None else entries[: max(n, 0)]

    def _show_(self, show):
        entries = _shown_entries(self.most_common(), show) if self else ""
        return f"{_name(_type(self))}({entries})"


def _between_deques(name):
    def compare(self, other):
        if not isinstance(other, deque):
            return NotImplemented
        return _slow_compare(self._items_, other._items_, name)

    return compare


class deque(_Sequence):
    __repr__, __hash__ = _by_parts, None
    __eq__, __lt__, __le__, __gt__, __ge__ = map(_between_deques, ("eq", "lt", "le", "gt", "ge"))

    def __init__(self, iterable=(), maxlen=None):
        if maxlen is not None and _index(maxlen) < 0:
            raise _error(ValueError)
        self._items_, self.maxlen = [], maxlen
        self.extend(iterable)

    def __init_subclass__(cls):
        _cannot("a subclass of `deque`")

    def __len__(self):
        return len(self._items_)

    def __getitem__(self, index):
        return self._items_[self._place_(index)]

    def __setitem__(self, index, item):
        self._items_[self._place_(index)] = item

    def __delitem__(self, index):
        del self._items_[self._place_(index)]

    def _place_(self, index):
        if not -len(self) <= _index(index) < len(self):
            raise IndexError("deque index out of range")
        return index

    def __iter__(self):
        return self._walk_(_tuple(self._items_), 1)

    def __reversed__(self):
        return self._walk_(_tuple(self._items_), -1)

    def _walk_(self, before, step):
        for item in before[::step] + (_MISSING,):
            if _tuple(self._items_) is not before:
                _cannot("changing a `deque` in a loop over it")
            if item is not _MISSING:
                yield item

    def __add__(self, other):
        return deque([*self, *other], self.maxlen) if isinstance(other, deque) else NotImplemented

    def __iadd__(self, other):
        self.extend(other)
        return self

    def __mul__(self, times):
        _cannot("`*` on a `deque`")

    __rmul__ = __mul__

    def append(self, item, /):
        _append(self._items_, item)
        if self.maxlen is not None and len(self) > self.maxlen:
            del self._items_[0]

    def appendleft(self, item, /):
        self._items_ = [item, *self._items_][: self.maxlen]

    def extend(self, iterable, /):
        for item in list(self) if iterable is self else iterable:
            self.append(item)

    def extendleft(self, iterable, /):
        for item in list(self) if iterable is self else iterable:
            self.appendleft(item)

    def insert(self, index, item, /):
        if len(self) == self.maxlen:
            raise _error(IndexError)
        self._items_.insert(index, item)

    def pop(self):
        return self._filled_().pop()

    def popleft(self):
        return self._filled_().pop(0)

    def _filled_(self):
        if not self._items_:
            raise IndexError("pop from an empty deque")
        return self._items_

    def rotate(self, n=1, /):
        cut = -_index(n) % (len(self) or 1)
        self._items_ = self._items_[cut:] + self._items_[:cut]

    def remove(self, item, /):
        self._items_.remove(item)

    def index(self, /, *arguments):
        return self._items_.index(*arguments)

    def count(self, item, /):
        return self._items_.count(item)

    def reverse(self):
        self._items_.reverse()

    def clear(self):
        self._items_.clear()

    def copy(self):
        return deque(self, self.maxlen)

    __copy__ = copy

    def _show_(self, show):
        limit = "" if self.maxlen is None else f", maxlen={self.maxlen}"
        return f"deque({show(self._items_)}{limit})"


def _bind_fields(names, defaults, arguments, options):
    """The value of each field, as the parameters of a function would receive them."""
    given = dict(zip(names, arguments))
    if len(arguments) > len(names) or any(it in given or it not in names for it in options):
        raise _error(TypeError)
    given |= options
    if any(name not in given and name not in defaults for name in names):
        raise _error(TypeError)
    return [given[name] if name in given else defaults[name] for name in names]


class _NamedTuple(tuple):
    __repr__ = _by_parts

    def __new__(cls, /, *arguments, **options):
        values = _bind_fields(cls._fields, cls._field_defaults, arguments, options)
        return _instance(cls, _tuple(values))

    @classmethod
    def _make(cls, iterable):
        return _NamedTuple.__new__(cls, *_bind_fields(cls._fields, {}, tuple(iterable), {}))

    def _asdict(self):
        return dict(zip(self._fields, self))

    def _replace(self, /, **changes):
        if any(name not in self._fields for name in changes):
            _cannot("`_replace` of a field that does not exist")
        return self._make((self._asdict() | changes).values())

    def _show_(self, show):
        fields = [f"{name}={show(value)}" for name, value in zip(self._fields, self)]
        return f"{_name(_type(self))}({_join(fields, ', ')})"


class _Item:
    """A field of a named tuple."""

    def __get__(self, instance, cls):
        return self if instance is None else _raw(instance)[_raw(self)]

    def __set__(self, instance, value):
        raise _error(AttributeError)


def _give_fields(cls, names, defaults):
    if len(set(names)) < len(names) or not all(name[:1].isalpha() for name in names):
        raise _error(ValueError)
    cls._fields = cls.__match_args__ = tuple(names)
    cls._field_defaults, cls.__slots__ = defaults, ()
    for place, name in enumerate(names):
        setattr(cls, name, _instance(_Item, place))

    def assign(self, name, value):
        if _type(self) is cls:
            raise _error(AttributeError)
        _store_attribute(self, name, value)

    cls.__setattr__ = assign
    return cls


def namedtuple(typename, field_names, *, defaults=None):
    if isinstance(field_names, str):
        field_names = field_names.replace(",", " ").split()
    names, defaults = list(field_names), list(defaults or ())
    if len(defaults) > len(names):
        raise _error(TypeError)
    defaults = dict(zip(names[len(names) - len(defaults) :], defaults))
    return _give_fields(_new_class(typename, (_NamedTuple,)), names, defaults)
