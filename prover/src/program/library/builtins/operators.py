"""The operators, for operands whose class may have a say."""

_OPERATORS = {
    "add": lambda left, right: left + right,
    "sub": lambda left, right: left - right,
    "mul": lambda left, right: left * right,
    "truediv": lambda left, right: left / right,
    "floordiv": lambda left, right: left // right,
    "mod": lambda left, right: left % right,
    "pow": lambda left, right: left**right,
    "lshift": lambda left, right: left << right,
    "rshift": lambda left, right: left >> right,
    "and": lambda left, right: left & right,
    "or": lambda left, right: left | right,
    "xor": lambda left, right: left ^ right,
    "lt": lambda left, right: left < right,
    "le": lambda left, right: left <= right,
    "gt": lambda left, right: left > right,
    "ge": lambda left, right: left >= right,
}
_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le", "eq": "eq", "ne": "ne"}


def _ask(left, name, right):
    method = _special(left, name)
    return NotImplemented if method is None else method(right)


def _ask_both(left, name, right, mirrored, is_right_first):
    if is_right_first:
        left, name, right, mirrored = right, mirrored, left, name
    result = _ask(left, name, right)
    if result is NotImplemented and mirrored is not None:
        return _ask(right, mirrored, left)
    return result


def _on_raw_values(left, right, name):
    if name not in _OPERATORS or (_raw(_known(left)) is left and _raw(_known(right)) is right):
        raise _error(TypeError)
    return _OPERATORS[name](_raw(left), _raw(right))


def _slow_arithmetic(left, right, name):
    if name == "pow" and _is_exact(left) and _is_exact(right):
        return _root(left, right)
    cls, other, mirrored = _type(left), _type(right), f"__r{name}__"
    if name == "mul" and int in (cls, other) and {cls, other} & {str, list, tuple}:
        _known(left if other is int else right)
        _refuse("this value has too many items; keep it small")
    is_right_first = (
        other is not cls
        and isinstance(right, cls)
        and _special_of_class(other, mirrored) is not _special_of_class(cls, mirrored)
    )
    mirrored = None if other is cls else mirrored
    result = _ask_both(left, f"__{name}__", right, mirrored, is_right_first)
    return _on_raw_values(left, right, name) if result is NotImplemented else result


def _slow_update(left, right, name):
    result = _ask(left, f"__i{name}__", right)
    if result is NotImplemented:
        if name in _OPERATORS:
            return _OPERATORS[name](left, right)
        return _slow_arithmetic(left, right, name)
    is_mutable = isinstance(left, (list, dict, set))
    return left if is_mutable and result is _raw(left) else result


def _slow_compare(left, right, name):
    if _type(left) is _Real and name not in ("eq", "ne") and _is_exact(right):
        return _Real.__lt__(left, right) == (name in ("lt", "le"))
    is_right_first = _type(right) is not _type(left) and isinstance(right, _type(left))
    result = _ask_both(left, f"__{name}__", right, f"__{_MIRRORED[name]}__", is_right_first)
    if result is not NotImplemented:
        return result
    if name in ("eq", "ne"):
        return (_raw(_known(left)) is _raw(_known(right))) == (name == "eq")
    return _on_raw_values(left, right, name)


def _matches(left, right):
    """Equality as containers test it."""
    return _known(left) is right or left == right


def _truth(value):
    if _special(value, "__bool__") is not None:
        truth = _special(value, "__bool__")()
        if _type(truth) is not bool:
            raise _error(TypeError)
        return truth
    if _special(value, "__len__") is not None:
        return len(value) > 0
    return _raw(value) is value or bool(_raw(value))


def _slow_not(value):
    return not _truth(value)


def _unary(value, name, operate):
    if _special(value, name) is None and _raw(value) is not value:
        return operate(_raw(value))
    return _method(value, name)()


def _slow_negative(value):
    return _unary(value, "__neg__", _negative)


def _slow_positive(value):
    return _unary(value, "__pos__", _positive)


def _slow_invert(value):
    return _unary(value, "__invert__", _invert)


def _slow_len(value):
    length = _index(_method(value, "__len__")())
    if length < 0:
        raise _error(ValueError)
    return length


def _index(value):
    """The value as an integer, where only an integer will do."""
    if isinstance(value, int):
        return _raw(value) + 0
    return _method(value, "__index__")()


def _subscript(key):
    most = 1 << 62
    if _type(key) is slice:
        parts = _parts(key)
        return slice(*[None if it is None else max(-most, min(most, _index(it))) for it in parts])
    return max(-most, min(most, _index(key)))


def _slow_item(owner, key):
    cls = _type(_known(owner))
    if cls in (list, tuple, str, range):
        return owner[_subscript(key)]
    if isinstance(owner, dict) and cls.__getitem__ is dict.__getitem__:
        place = _locate(_raw(owner), key)
        if place is not None:
            return _value_at(_raw(owner), place)
        if _special(owner, "__missing__") is None:
            raise KeyError(key)
        return owner.__missing__(key)
    return _method(owner, "__getitem__")(key)


def _slow_store_item(value, owner, key):
    if _type(owner) is dict:
        _put(owner, _locate(owner, key), key, value)
    elif _type(owner) is list:
        key = _subscript(key)
        owner[key] = list(value) if _type(key) is slice else value
    else:
        _method(owner, "__setitem__")(key, value)


def _slow_delete_item(owner, key):
    if _type(owner) is dict:
        place = _locate(owner, key)
        if place is None:
            raise KeyError(key)
        _remove(owner, place, place + 1)
    elif _type(owner) is list:
        del owner[_subscript(key)]
    else:
        _method(owner, "__delitem__")(key)


def _slow_within(item, owner):
    cls = _type(_known(owner))
    if cls is str:
        return _text(item) in owner
    if cls in (dict, set, frozenset):
        return _locate(owner, item if cls is dict else _as_member(item)) is not None
    if cls not in (list, tuple, range) and _special(owner, "__contains__") is not None:
        return bool(_special(owner, "__contains__")(item))
    for other in owner:
        if _matches(other, item):
            return True
    return False


class _Hash:
    """The hash of anything but a small integer. All that is known of it is what it was made of."""

    def __init__(self, source):
        self._source_ = source

    def __eq__(self, other):
        return _same_hash(self, other) or _cannot("the value of this `hash`")

    def __add__(self, other=None):
        _cannot("the value of this `hash`")

    __bool__ = __index__ = __int__ = __neg__ = __abs__ = __add__
    __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = __floordiv__ = __add__
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = __lshift__ = __rshift__ = __add__
    __lt__ = __le__ = __gt__ = __ge__ = __truediv__ = __pow__ = __add__

    def __hash__(self):
        return self


def hash(value, /):
    if _is_exact(value):
        is_small = value == int(value) and abs(value) < (1 << 61) - 1
        return (-2 if value == -1 else int(value)) if is_small else _Hash((_fraction(value),))
    if _type(value) is tuple:
        return _Hash([hash(item) for item in value])
    return _method(value, "__hash__")()


def _same_hash(left, right):
    if _type(left) is not _Hash or _type(right) is not _Hash:
        return left is right
    left, right = left._source_, right._source_
    if _type(left) is list and _type(right) is list:
        return len(left) == len(right) and all(map(_same_hash, left, right))
    return left is right


def _slow_locate(table, key):
    wanted = hash(key)
    for other in _keys(table):
        if other is key or (_same_hash(hash(other), wanted) and other == key):
            # A set may have been put in another order since its keys were listed.
            return _place_of_same(table, other)
    return None


def _slow_add(members, member):
    _put(members, _locate(members, member), member, None)


def _slow_extend(items, iterable):
    for item in iterable:
        _append(items, item)
