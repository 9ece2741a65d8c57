"""Copies."""


def _is_shared(value):
    """Whether a copy is the value itself."""
    cls = _type(value)
    is_plain = cls in (_NoneType, str, range, type, _Function) or _is_numeric(value)
    return (is_plain and _raw(value) is value) or cls._lookup_ is not None


def _blank(value, raw):
    cls = _type(value)
    hooks = ("__reduce__", "__reduce_ex__", "__getstate__", "__setstate__", "__getnewargs__")
    is_custom = any(_special(value, hook) is not None for hook in hooks)
    if is_custom or cls in (_Iterator, _Module, slice) or isinstance(value, (BaseException, _View)):
        _cannot(f"copying a `{_name(cls)}`")
    for ancestor in _lineage(cls):
        own = _attributes(ancestor)
        is_filled_by_user = raw is not None and ("__setitem__" in own or "append" in own)
        is_users = not _in_library(ancestor) and "_fields" not in own
        if is_users and ("__new__" in own or is_filled_by_user):
            _cannot(f"copying a `{_name(cls)}`")
    return _instance(cls, raw)


def copy(x):
    if _is_shared(x) or _type(x) in (tuple, frozenset):
        return x
    if _type(x) in (list, dict, set):
        return x.copy()
    if _special(x, "__copy__") is not None:
        return x.__copy__()
    twin = _blank(x, None if _raw(x) is x else copy(_raw(x)))
    for name, value in _attributes(x).items():
        _put_attribute(twin, name, value)
    return twin


def deepcopy(x, memo=None):
    """The memo holds, under the key None, the pairs of an original and its copy."""
    memo = {} if memo is None else memo
    if _is_method(x):
        _cannot("a deep copy of a method")
    if _is_shared(x):
        return x
    if _type(x) in (tuple, frozenset):
        return _type(x)([deepcopy(item, memo) for item in _members(x)])
    pairs = memo.setdefault(None, [])
    for original, twin in pairs:
        if original is x:
            return twin
    if _special(x, "__deepcopy__") is not None:
        twin = x.__deepcopy__(memo)
        _append(pairs, (x, twin))
        return twin
    raw = _raw(x)
    is_mutable = _type(raw) in (list, dict, set)
    twin = _type(raw)() if is_mutable else None if raw is x else deepcopy(raw, memo)
    twin = twin if is_mutable and raw is x else _blank(x, twin)
    _append(pairs, (x, twin))
    for name, value in _attributes(x).items():
        _put_attribute(twin, name, deepcopy(value, memo))
    if _type(raw) is dict:
        for key, value in _entries(raw):
            _raw(twin)[deepcopy(key, memo)] = deepcopy(value, memo)
    elif is_mutable:
        for item in _members(raw):
            (_append if _type(raw) is list else _add)(_raw(twin), deepcopy(item, memo))
    return twin
