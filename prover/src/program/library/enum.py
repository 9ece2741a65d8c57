"""Enumerations, as of Python 3.11."""


class auto:
    _value_ = _MISSING


def _is_member(name, value):
    if name[:1] == "_" and (name[-1] == "_" or "__" in name):
        return False
    if _is_unknown(value) or _type(value) is type:
        _cannot("this member of an enumeration")
    return _type(value) is not _Function and _special(value, "__get__") is None


def _next_value(cls, name):
    if issubclass(cls, StrEnum):
        return name.lower()
    values = [member._value_ for member in cls.__members__.values()]
    if not all(_is_int(value) for value in values):
        _cannot("`auto()` after a value that is no integer")
    return max(values, default=0) + 1


def _add_member(cls, name, value):
    if isinstance(value, auto):
        # A second name for a member is given the same object.
        if value._value_ is _MISSING:
            value._value_ = _next_value(cls, name)
        value = value._value_
    base = next((it for it in (int, str, tuple, float, list, dict) if issubclass(cls, it)), None)
    if base not in (None, int, str) or (base is not None and _type(value) is not base):
        _cannot("an enumeration of this type")
    member = next((it for it in cls._members_ if it._value_ == value), None)
    if member is None:
        member = _instance(cls, None if base is None else value)
        member._name_, member._value_ = name, value
        if base is None and cls.__init__ is not object.__init__:
            member.__init__(*(value if _type(value) is tuple else (value,)))
        cls._members_.append(member)
    cls.__members__[name] = member
    setattr(cls, name, member)


class Enum:
    name, value = property(lambda self: self._name_), property(lambda self: self._value_)
    _members_ = ()

    def __init_subclass__(cls):
        own = _attributes(cls)
        hooks = ("__new__", "_missing_", "_ignore_", "_generate_next_value_", "name", "value")
        has_initialiser = "__init__" in own and issubclass(cls, (int, str))
        if cls._members_ or has_initialiser or any(hook in own for hook in hooks):
            _cannot("this kind of enumeration")
        cls._members_, cls.__members__ = [], {}
        # These come from the enumeration, even if `int` or `str` stands before it.
        for name in ("__repr__", "__str__", "__format__"):
            owners = [
                it for it in _lineage(cls) if issubclass(it, Enum) and name in _attributes(it)
            ]
            setattr(cls, name, _attributes(owners[0])[name])
        for name, value in own.items():
            if _is_member(name, value):
                _add_member(cls, name, value)

    @classmethod
    def _lookup_(cls, value, names=_MISSING, /):
        if names is not _MISSING:
            return _from_names(cls, value, names)
        for member in cls._members_:
            if member is value or member._value_ == value:
                return member
        raise _error(ValueError)

    def __repr__(self):
        return f"<{_name(_type(self))}.{self._name_}: {self._value_!r}>"

    def __str__(self):
        return f"{_name(_type(self))}.{self._name_}"

    def __format__(self, spec):
        return format(str(self), spec)


def _from_names(base, name, names):
    cls = _new_class(name, (base,))
    names = names.replace(",", " ").split() if isinstance(names, str) else names
    for entry in names.items() if isinstance(names, dict) else names:
        setattr(cls, *((entry, auto()) if isinstance(entry, str) else entry))
    return _finish_class(cls)


class _ByValue(Enum):
    def __str__(self):
        return str(self._value_)

    def __format__(self, spec):
        return format(self._value_, spec)


class IntEnum(int, _ByValue):
    pass


class StrEnum(str, _ByValue):
    pass


def unique(enumeration):
    if len(enumeration.__members__) > len(enumeration):
        raise _error(ValueError)
    return enumeration
