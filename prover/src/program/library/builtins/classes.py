"""Classes, attributes and calls.

In the library, `is` asks for the same representation, and never refuses.
"""


class object:
    _lookup_ = None
    _abstract_ = ()

    def __new__(cls, /, *arguments, **options):
        if cls._abstract_:
            raise _error(TypeError)
        return _instance(cls, None)

    def __init__(self, /, *arguments, **options):
        if (arguments or options) and _type(self).__new__ is object.__new__:
            raise _error(TypeError)

    def __init_subclass__(cls):
        pass

    def __eq__(self, other):
        return True if self is other else NotImplemented

    def __ne__(self, other):
        equal = _special(self, "__eq__")(other)
        return equal if equal is NotImplemented else not equal

    def __hash__(self):
        return _Hash((self,))

    def __repr__(self):
        return _unknown_text(
            f"this would show the address of an object; give `{_name(_type(self))}` a `__repr__`"
        )

    def __str__(self):
        return repr(self)

    def __format__(self, spec):
        if spec:
            raise _error(TypeError)
        return str(self)

    def __setattr__(self, name, value):
        _store_attribute(self, name, value)

    def __delattr__(self, name):
        if name in _attributes(self):
            return _drop_attribute(self, name)
        if any(name in _attributes(cls) for cls in _lineage(_type(self))):
            _cannot("`del` of this attribute")
        raise _error(AttributeError)


def _cannot(construct):
    _known(_unsupported(construct))


def _error(cls):
    """An exception whose wording differs between versions of Python."""
    _raising()
    advice = "depends on the version of Python; leave it out"
    return cls(_unknown_text(f"the message of this {_name(cls)} {advice}"))


def _construct(cls, /, *arguments, **options):
    if cls._lookup_ is not None:
        return cls._lookup_(*arguments, **options)
    self = cls.__new__(cls, *arguments, **options)
    if isinstance(self, cls) and _special(self, "__init__")(*arguments, **options) is not None:
        raise _error(TypeError)
    return self


def _method(value, name):
    """A special method that the value must have."""
    method = _special(value, name)
    if method is None:
        raise _error(TypeError)
    return method


def _call_object(callee, /, *arguments, **options):
    return _method(callee, "__call__")(*arguments, **options)


def _not_constructed(*arguments, **options):
    _cannot("calling or extending this type")


class _NoneType:
    _convert_ = __new__ = _not_constructed


class _Function:
    _convert_ = __new__ = _not_constructed


class _Module:
    _convert_ = __new__ = _not_constructed


class _Marker:
    def __repr__(self):
        return _unsupported("showing `NotImplemented`")


NotImplemented = _instance(_Marker, None)
_MISSING = _instance(_Marker, None)
_importing = True
_rehearsing = False


def _make_type(value, /):
    cls = _type(value)
    if cls in (_Function, _Module, _Iterator, type):
        return type if cls is type and value._lookup_ is None else _unsupported("this type")
    return float if isinstance(value, float) and _in_library(cls) else cls


class type:
    _convert_ = _make_type
    __new__ = _not_constructed

    def __repr__(cls):
        if cls in (bool, int, float, str, tuple, list, dict, set, frozenset, _NoneType):
            return f"<class '{_name(cls)}'>"
        return _unknown_text("showing this class is not supported; show its `__name__`")

    def __iter__(cls):
        return iter(_enumeration(cls)._members_)

    def __reversed__(cls):
        return reversed(_enumeration(cls)._members_)

    def __len__(cls):
        return len(_enumeration(cls)._members_)

    def __contains__(cls, member):
        if not isinstance(member, _enumeration(cls)):
            _cannot("`in` with an enumeration and anything but a member")
        return True

    def __getitem__(cls, name):
        if cls._lookup_ is None:
            is_generic = _in_library(cls) and _special_of_class(cls, "_is_generic_")
            return cls if is_generic else _unsupported("a generic alias")
        return cls.__members__[name]

    def __or__(cls, other):
        return _Union(cls, other)

    __ror__ = __or__


class _Union:
    def __init__(self, *classes):
        self._classes_ = tuple(_NoneType if cls is None else cls for cls in classes)

    def __or__(self, other):
        return _Union(self, other)


def _enumeration(cls):
    if cls._lookup_ is None:
        raise _error(TypeError)
    return cls


def _make_super(cls, receiver, /):
    if isinstance(receiver, type) and issubclass(receiver, cls):
        return _instance(super, (cls, receiver, receiver))
    if not isinstance(receiver, cls):
        raise _error(TypeError)
    return _instance(super, (cls, receiver, _type(receiver)))


class super:
    _convert_ = _make_super
    __new__ = _not_constructed


class staticmethod:
    def __init__(self, function):
        self.__func__ = function

    def __get__(self, instance, cls):
        return self.__func__

    def __call__(self, /, *arguments, **options):
        return self.__func__(*arguments, **options)


class classmethod:
    def __init__(self, function):
        self.__func__ = function

    def __get__(self, instance, cls):
        return _bind(self.__func__, cls)


class property:
    def __init__(self, fget=None, fset=None, fdel=None, doc=None):
        self.fget, self.fset = fget, fset

    def setter(self, fset):
        return property(self.fget, fset)

    def deleter(self, fdel):
        return self

    def __get__(self, instance, cls):
        if instance is None:
            return self
        if self.fget is None:
            raise _error(AttributeError)
        if _special(instance, "__getattr__") is not None:
            _cannot("a property in a class with `__getattr__`")
        return self.fget(instance)

    def __set__(self, instance, value):
        if self.fset is None:
            raise _error(AttributeError)
        self.fset(instance, value)


_PROTOCOLS = ("__iter__", "__next__", "__len__", "__getitem__", "__contains__")


def _missing_attribute(owner, name):
    cls = _type(owner)
    if name == "__class__":
        return type(owner)
    if name == "__name__" and cls in (type, _Function):
        return _name(owner)
    is_special = name[:2] == "__" and name not in _PROTOCOLS
    if _is_method(owner) or (cls is type and name == "mro"):
        _cannot(f"the attribute `{name}` of this object")
    hook = _special(owner, "__getattr__")
    if hook is not None and not is_special:
        return hook(name)
    for ancestor in _lineage(owner if cls is type else cls):
        is_whole = ancestor in (object, _NoneType) or (ancestor is int and name in _PROTOCOLS)
        is_whole = is_whole or (_in_library(ancestor) and _name(ancestor) in ("ABC", "Generic"))
        if ancestor is _Function and name[:1] != "_" and name[:5] != "cache":
            is_whole = True
        if is_special or (_in_library(ancestor) and not is_whole):
            _cannot(f"the attribute `{name}` of `{_name(ancestor)}`")
    raise _error(AttributeError)


def getattr(owner, name, default=_MISSING, /):
    if default is _MISSING:
        return _attribute(owner, name)
    try:
        value = _attribute(owner, name)
    except AttributeError:
        return default
    return _known(value) if _type(owner) is _Module else value


def hasattr(owner, name, /):
    return getattr(owner, name, NotImplemented) is not NotImplemented


def delattr(owner, name, /):
    _special(owner, "__delattr__")(name)


def callable(value, /):
    return _type(value) in (type, _Function) or _special(value, "__call__") is not None


def _alternatives(classes):
    if isinstance(classes, _Union):
        return classes._classes_
    if not isinstance(classes, tuple):
        _cannot("testing against anything but a class or a tuple of classes")
    return classes


def _slow_isinstance(value, classes):
    return any(isinstance(value, cls) for cls in _alternatives(classes))


def issubclass(cls, classes, /):
    if isinstance(classes, type):
        return classes in _lineage(cls)
    return any(issubclass(cls, other) for other in _alternatives(classes))


_REFUSED_HOOKS = (
    "__getattribute__",
    "__del__",
    "__get__",
    "__set__",
    "__delete__",
    "__set_name__",
    "__class_getitem__",
)


def _finish_class(cls):
    """What CPython does once the body of a user's class has run."""
    own = _attributes(cls)
    for name in own:
        is_reserved = name in ("_lookup_", "_abstract_", "_convert_", "_show_", "_members_")
        if is_reserved or name in _REFUSED_HOOKS:
            _cannot(f"a class with `{name}`")
    if "__eq__" in own and "__hash__" not in own:
        cls.__hash__ = None
    if "__slots__" in own:
        _enforce_slots(cls)
    for name, value in own.items():
        if not _is_unknown(value) and _special(value, "__set_name__") is not None:
            value.__set_name__(cls, name)
    for ancestor in _lineage(cls)[1:]:
        hook = _attributes(ancestor).get("__init_subclass__")
        if hook is not None:
            (hook.__func__ if isinstance(hook, classmethod) else hook)(cls)
            return cls


def _enforce_slots(cls):
    inherited = cls.__setattr__

    def checked(self, name, value):
        for ancestor in _lineage(_type(self))[:-1]:
            own = _attributes(ancestor)
            slots = own.get("__slots__", (name,))
            if name in own or name in ((slots,) if isinstance(slots, str) else slots):
                return inherited(self, name, value)
        _cannot("setting an attribute that `__slots__` does not name")

    cls.__setattr__ = checked


def _begin():
    global _importing
    _importing = False
