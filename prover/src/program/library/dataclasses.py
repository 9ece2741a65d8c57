"""Data classes."""

from collections import _bind_fields
from copy import deepcopy as _deepcopy


class FrozenInstanceError(AttributeError):
    pass


class field:
    def __init__(
        self,
        *,
        default=_MISSING,
        default_factory=_MISSING,
        init=True,
        repr=True,
        compare=True,
        metadata=None,
        kw_only=_MISSING,
    ):
        self.default, self.default_factory, self.kw_only = default, default_factory, kw_only
        self.init, self.repr, self.compare = init, repr, compare


def _own_fields(cls, kw_only):
    for name, annotation in _attributes(cls)["_annotations_"]:
        if "InitVar" in annotation or "KW_ONLY" in annotation:
            _cannot(f"the annotation `{annotation}`")
        if "ClassVar" in annotation:
            continue
        it = _special_of_class(cls, name) if _is_defined(cls, name) else _MISSING
        if _is_unknown(it) or not isinstance(it, field):
            it = field(default=it)
        elif it.default is _MISSING:
            _drop_attribute(cls, name)
        else:
            setattr(cls, name, it.default)
        if not _is_unknown(it.default) and _special(it.default, "__hash__") is None:
            raise _error(ValueError)
        it.name, it.kw_only = name, kw_only if it.kw_only is _MISSING else it.kw_only
        yield name, it


def _is_defined(cls, name):
    return any(name in _attributes(ancestor) for ancestor in _lineage(cls))


def _has_default(it):
    return it.default is not _MISSING or it.default_factory is not _MISSING


def _initialiser(cls, frozen):
    every = cls._fields_
    positional = [it for it in every if it.init and not it.kw_only]
    if any(
        _has_default(one) and not _has_default(two) for one, two in zip(positional, positional[1:])
    ):
        raise _error(TypeError)
    names = [it.name for it in positional + [it for it in every if it.init and it.kw_only]]
    defaults = {it.name: it.default for it in every if _has_default(it)}
    assign = _store_attribute if frozen else setattr
    has_sequel = _is_defined(cls, "__post_init__")

    def __init__(self, /, *arguments, **options):
        if len(arguments) > len(positional):
            raise _error(TypeError)
        given = dict(zip(names, _bind_fields(names, defaults, arguments, options)))
        for it in every:
            value = given.get(it.name, _MISSING)
            if value is _MISSING and it.default_factory is not _MISSING:
                value = it.default_factory()
            if value is not _MISSING:
                assign(self, it.name, value)
        if has_sequel:
            self.__post_init__()

    return __init__


def _methods(cls):
    """All that a data class may receive, but for `__init__`."""
    every = cls._fields_

    def key(self):
        return _tuple([getattr(self, it.name) for it in every if it.compare])

    def comparison(name):
        def compare(self, other):
            if _type(other) is not _type(self):
                return NotImplemented
            return (
                key(self) == key(other) if name == "eq" else _OPERATORS[name](key(self), key(other))
            )

        return compare

    def show(self, show):
        if "_is_nested_" in _attributes(_type(self)):
            return _unknown_text("the text of a nested data class is not supported; move it out")
        parts = [f"{it.name}={show(getattr(self, it.name))}" for it in every if it.repr]
        return f"{_name(_type(self))}({_join(parts, ', ')})"

    def guard(inherited):
        def guarded(self, name, *value):
            if _type(self) is cls or any(it.name == name for it in every):
                raise _error(FrozenInstanceError)
            inherited(self, name, *value)

        return guarded

    methods = {f"__{name}__": comparison(name) for name in ("eq", "lt", "le", "gt", "ge")}
    methods["__setattr__"], methods["__delattr__"] = guard(cls.__setattr__), guard(cls.__delattr__)
    return methods | {"_show_": show, "__hash__": lambda self: hash(key(self))}


def dataclass(
    cls=None,
    /,
    *,
    init=True,
    repr=True,
    eq=True,
    order=False,
    unsafe_hash=False,
    frozen=False,
    kw_only=False,
    slots=False,
):
    def decorate(cls):
        own, every = _attributes(cls), {}
        for ancestor in _lineage(cls)[:0:-1]:
            every |= {it.name: it for it in _special_of_class(ancestor, "_fields_") or ()}
        cls._fields_ = tuple((every | dict(_own_fields(cls, kw_only))).values())
        methods = _methods(cls)
        wanted = ["__eq__"] * eq + ["__lt__", "__le__", "__gt__", "__ge__"] * order
        wanted += ["__setattr__", "__delattr__"] * frozen
        added = {name: methods[name] for name in wanted}
        if any(name in own for name in wanted[eq:]) or (order and not eq):
            _cannot("a data class with these options and methods")
        if init:
            added["__init__"] = _initialiser(cls, frozen)
        if repr and "__repr__" not in own:
            added["__repr__"], added["_show_"] = _by_parts, methods["_show_"]
        added["__match_args__"] = tuple(
            it.name for it in cls._fields_ if it.init and not it.kw_only
        )
        for name, value in added.items():
            if name not in own:
                setattr(cls, name, value)
        if own.get("__hash__") is None and (eq or unsafe_hash):
            cls.__hash__ = methods["__hash__"] if frozen or unsafe_hash else None
        if slots:
            cls.__slots__ = tuple(it.name for it in cls._fields_)
            _enforce_slots(cls)
        return cls

    return decorate if cls is None else decorate(cls)


def is_dataclass(obj):
    return _is_defined(obj if isinstance(obj, type) else _type(obj), "_fields_")


def fields(class_or_instance):
    if not is_dataclass(class_or_instance):
        raise _error(TypeError)
    return class_or_instance._fields_


def replace(obj, /, **changes):
    kept = {it.name: getattr(obj, it.name) for it in fields(obj) if it.init}
    if any(name not in kept for name in changes):
        _cannot("`replace` of anything but a field of `__init__`")
    return _type(obj)(**(kept | changes))


def _plain(value, build):
    if is_dataclass(value) and not isinstance(value, type):
        return build([(it.name, _plain(getattr(value, it.name), build)) for it in fields(value)])
    if _type(value) in (list, tuple):
        return _type(value)([_plain(item, build) for item in value])
    if _type(value) is dict:
        return {_plain(key, build): _plain(item, build) for key, item in value.items()}
    if isinstance(value, (list, tuple, dict)):
        _cannot("converting a data class that holds this container")
    return _deepcopy(value)


def asdict(obj):
    fields(obj)
    return _plain(obj, dict)


def astuple(obj):
    fields(obj)
    return _plain(obj, lambda pairs: tuple(value for _, value in pairs))
