"""Functions on functions."""


def reduce(function, iterable, initial=_MISSING, /):
    iterator = _iterate(iterable)
    for total in _take(iterator, 1) if initial is _MISSING else [initial]:
        for item in iterator:
            total = function(total, item)
        return total
    raise _error(TypeError)


class partial:
    def __init__(self, func, /, *args, **keywords):
        self.func, self.args, self.keywords = func, args, keywords

    def __call__(self, /, *arguments, **options):
        return self.func(*self.args, *arguments, **(self.keywords | options))


def update_wrapper(wrapper, wrapped):
    for name, value in _attributes(wrapped).items():
        _put_attribute(wrapper, name, value)
    wrapper.__name__, wrapper.__wrapped__ = wrapped.__name__, wrapped
    return wrapper


def wraps(wrapped):
    return lambda wrapper: update_wrapper(wrapper, wrapped)


def _is_plain(value):
    """Whether it never changes, and no value of another type is likely to equal it."""
    return all(map(_is_plain, value)) if _type(value) is tuple else _type(value) in (int, str)


def lru_cache(maxsize=128, typed=False):
    """The cache is real: a function that draws gives the same result again."""
    if callable(maxsize):
        return lru_cache()(maxsize)

    def decorate(function):
        results = {}

        def cached(*arguments, **options):
            # Filling the cache must not count as a change; `skip/selector.rs` says where it is one.
            if _rehearsing and _is_plain(arguments + tuple(options.values())):
                return function(*arguments, **options)
            key = arguments + tuple(_entries(options))
            kinds = tuple(map(_type, arguments + tuple(options.values())))
            # CPython keeps a lone integer or string apart from the values equal to it.
            is_lone = len(key) == 1 and not options and kinds[0] in (int, str)
            key = (key, len(arguments), kinds if typed or is_lone else None)
            if key not in results:
                result = function(*arguments, **options)
                results.setdefault(key, result)
                if maxsize is not None and len(results) > max(maxsize, 0):
                    _remove(results, 0, 1)
                return result
            if maxsize is not None:
                results[key] = results.pop(key)
            return results[key]

        cached.cache_clear = results.clear
        return update_wrapper(cached, function)

    return decorate


def cache(function, /):
    return lru_cache(None)(function)


class cached_property:
    def __init__(self, func):
        self.func = func

    def __set_name__(self, cls, name):
        self.attrname = name

    def __get__(self, instance, cls):
        if instance is None:
            return self
        value = self.func(instance)
        _put_attribute(instance, self.attrname, value)
        return value


class _Key:
    def __init__(self, compare, obj):
        self._compare_, self.obj = compare, obj

    def __lt__(self, other):
        return self._compare_(self.obj, other.obj) < 0

    def __gt__(self, other):
        return self._compare_(self.obj, other.obj) > 0

    def __le__(self, other):
        return self._compare_(self.obj, other.obj) <= 0

    def __ge__(self, other):
        return self._compare_(self.obj, other.obj) >= 0

    def __eq__(self, other):
        return self._compare_(self.obj, other.obj) == 0


def cmp_to_key(mycmp):
    return partial(_Key, mycmp)


def total_ordering(cls):
    names = ("__lt__", "__le__", "__gt__", "__ge__")
    given = [name for name in names if _special_of_class(cls, name) is not None]
    if not given:
        raise _error(ValueError)
    for name in names:
        if name not in given:
            setattr(cls, name, _derived(name, given[0]))
    return cls


def _derived(name, given):
    def compare(self, other):
        holds = _special(self, given)(other)
        if holds is NotImplemented:
            return holds
        if name[2] != given[2]:
            holds = not holds
            if name[3] != given[3]:
                return holds
        return holds or self == other if name[3] == "e" else holds and self != other

    return compare
