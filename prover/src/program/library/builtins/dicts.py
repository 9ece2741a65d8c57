"""Dictionaries and their views."""


def _make_dict(source=(), /, **options):
    table = {}
    dict.update(table, source, **options)
    return table


def _entries(table):
    return [(key, _value_at(table, place)) for place, key in enumerate(_keys(table))]


def _merge(table, mapping):
    if isinstance(mapping, dict) and _type(mapping).__iter__ is dict.__iter__:
        for key, value in _entries(_raw(mapping)):
            table[key] = value
    else:
        for key in list(_method(mapping, "keys")()):
            table[key] = mapping[key]


def _add_option(options, name, value):
    if name in options:
        raise _error(TypeError)
    options[name] = value


def _as_dict(mapping):
    return {**mapping}


def _add_options(options, mapping):
    for name, value in _entries(_as_dict(mapping)):
        _add_option(options, name, value)


def _walk(table, part, is_backwards=False):
    keys = _keys(table)
    places = range(len(keys))
    return _walk_places(table, keys, places[::-1] if is_backwards else places, part)


def _walk_places(table, keys, places, part):
    for place in places:
        if len(table) != len(keys):
            break
        if _key_at(table, place) is not keys[place]:
            _cannot("changing the keys of a dictionary in a loop over it")
        yield part(table, place)
    if len(table) != len(keys):
        raise RuntimeError("dictionary changed size during iteration")


def _entry_at(table, place):
    return _key_at(table, place), _value_at(table, place)


def _shown_entries(entries, show):
    if show is _canonical:
        texts = _in_canonical_order([key for key, _ in entries], entries)
    else:
        texts = entries
    return "{" + _join([f"{show(key)}: {show(value)}" for key, value in texts], ", ") + "}"


class dict:
    _convert_ = _make_dict
    __repr__, __hash__, __ne__ = _by_parts, None, _Builtin.differs
    __len__, __contains__ = _Builtin.length, _Builtin.contains
    __setitem__, __delitem__ = _Builtin.set_item, _Builtin.delete_item

    def __new__(cls, /, *arguments, **options):
        if _special_of_class(cls, "__missing__") and cls.__getitem__ is not dict.__getitem__:
            _cannot("a dictionary with both `__getitem__` and `__missing__`")
        return _instance(cls, {})

    def __getitem__(self, key):
        return _raw(self)[key]

    def __iter__(self):
        return _walk(_raw(self), _key_at)

    def __reversed__(self):
        return _walk(_raw(self), _key_at, True)

    def __eq__(self, other):
        self, other = _raw(self), _raw(other)
        if _type(other) is not dict:
            return NotImplemented
        return len(self) == len(other) and all(
            key in other and _matches(value, other[key]) for key, value in _entries(self)
        )

    def __or__(self, other):
        return {**self, **other} if isinstance(other, dict) else NotImplemented

    def __ior__(self, other):
        dict.update(self, other)
        return self

    def _show_(self, show):
        return _shown_entries(_entries(self), show)

    def update(self, source=(), /, **options):
        self = _raw(self)
        if _special(source, "keys") is not None:
            _merge(self, source)
        else:
            for key, value in source:
                self[key] = value
        _merge(self, options)

    __init__ = update

    def get(self, key, default=None, /):
        place = _locate(_raw(self), key)
        return default if place is None else _value_at(_raw(self), place)

    def setdefault(self, key, default=None, /):
        if key not in _raw(self):
            _raw(self)[key] = default
        return _raw(self)[key]

    def pop(self, key, default=_MISSING, /):
        self = _raw(self)
        if default is not _MISSING and key not in self:
            return default
        value = self[key]
        del self[key]
        return value

    def popitem(self):
        self = _raw(self)
        if not self:
            raise KeyError("popitem(): dictionary is empty")
        entry = _entry_at(self, len(self) - 1)
        _remove(self, len(self) - 1, len(self))
        return entry

    def clear(self):
        _remove(_raw(self), 0, len(_raw(self)))

    def copy(self):
        return {**_raw(self)}

    def keys(self):
        return _view(_dict_keys, self)

    def values(self):
        return _view(_dict_values, self)

    def items(self):
        return _view(_dict_items, self)

    @classmethod
    def fromkeys(cls, keys, value=None, /):
        table = cls()
        for key in keys:
            table[key] = value
        return table


def _view(cls, table):
    view = _instance(cls, None)
    _put_attribute(view, "_table_", _raw(table))
    return view


class _View:
    def __len__(self):
        return len(self._table_)

    def __iter__(self):
        return _walk(self._table_, _type(self)._part_)

    def __reversed__(self):
        return _walk(self._table_, _type(self)._part_, True)

    def __repr__(self):
        return _listed(_name(_type(self)) + "([", self, "])", repr)


def _as_sets(name, is_mirrored=False):
    def operate(self, other):
        left, right = (set(other), set(self)) if is_mirrored else (set(self), set(other))
        return _OPERATORS[name](left, right)

    return operate


def _by_members(name):
    """No set is made, since the values of a dictionary need not be hashable."""

    def compare(self, other):
        if not isinstance(other, (set, frozenset, _SetView)):
            return NotImplemented
        sizes = len(self), len(other)
        fits = sizes[0] == sizes[1] if name == "eq" else _OPERATORS[name](*sizes)
        part, whole = (other, self) if name in ("gt", "ge") else (self, other)
        return fits and all(member in whole for member in _members(_raw(part)))

    return compare


class _SetView(_View):
    __hash__, __eq__ = None, _by_members("eq")
    __lt__, __le__ = _by_members("lt"), _by_members("le")
    __gt__, __ge__ = _by_members("gt"), _by_members("ge")
    __and__, __rand__ = _as_sets("and"), _as_sets("and", True)
    __or__, __ror__ = _as_sets("or"), _as_sets("or", True)
    __sub__, __rsub__ = _as_sets("sub"), _as_sets("sub", True)
    __xor__, __rxor__ = _as_sets("xor"), _as_sets("xor", True)


class _dict_keys(_SetView):
    _part_ = _key_at

    def __contains__(self, key):
        return key in self._table_


class _dict_items(_SetView):
    _part_ = _entry_at

    def __eq__(self, other):
        if _type(other) is _dict_items:
            return self._table_ == other._table_
        return _SetView.__eq__(self, other)


class _dict_values(_View):
    _part_ = _value_at
