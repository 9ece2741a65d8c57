"""Iterators, and the builtin functions on them."""


class _Iterator:
    _convert_ = __new__ = _not_constructed

    def __iter__(self):
        return self

    def __next__(self):
        return next(self)


def iter(source, sentinel=_MISSING, /):
    if sentinel is not _MISSING:
        return _until(source, sentinel)
    if _type(source) in (list, tuple, str, range, _Iterator):
        return _iterate(source)
    if _special(source, "__iter__") is None:
        return _by_index(_method(source, "__getitem__"))
    iterator = _special(source, "__iter__")()
    _method(iterator, "__next__")
    return iterator


def _iterator(source):
    """An iterator that the machine can run."""
    iterator = iter(source)
    return iterator if _type(iterator) is _Iterator else _until(iterator.__next__, _MISSING)


def _until(function, sentinel):
    while True:
        try:
            item = function()
        except StopIteration:
            return
        if sentinel is not _MISSING and _matches(sentinel, item):
            return
        yield item


def _by_index(item_at):
    index = 0
    while True:
        try:
            item = item_at(index)
        except (IndexError, StopIteration):
            return
        yield item
        index += 1


def next(iterator, default=_MISSING, /):
    if _type(iterator) is not _Iterator:
        if default is _MISSING:
            return _method(iterator, "__next__")()
        iterator = _until(_method(iterator, "__next__"), _MISSING)
    for item in iterator:
        return item
    if default is _MISSING:
        raise StopIteration
    return default


def _take(iterable, most):
    """The items for an unpacking, which looks at no more than it must."""
    items = []
    for item in iterable:
        _append(items, item)
        if len(items) == most:
            break
    return items


def enumerate(iterable, start=0):
    return _enumerate(_iterate(iterable), _index(start))


def _enumerate(iterator, index):
    for item in iterator:
        yield index, item
        index += 1


def zip(*iterables, strict=False):
    return _zip([_iterate(iterable) for iterable in iterables], strict)


def _zip(iterators, strict):
    while iterators:
        items = []
        for iterator in iterators:
            for item in iterator:
                _append(items, item)
                break
            else:
                if strict and (items or any(_take(other, 1) for other in iterators[1:])):
                    raise _error(ValueError)
                return
        yield _tuple(items)


def map(function, iterable, /, *others):
    if others:
        return (function(*items) for items in zip(iterable, *others))
    return (function(item) for item in iterable)


def filter(function, iterable, /):
    return (item for item in iterable if (item if function is None else function(item)))


def reversed(sequence, /):
    if _special(sequence, "__reversed__") is not None:
        return sequence.__reversed__()
    _method(sequence, "__getitem__")
    return _backwards(sequence, len(sequence))


def _backwards(sequence, index):
    while 0 < index <= len(sequence):
        index -= 1
        yield sequence[index]


def _in_order(iterable):
    """For a function that is blind to order: a set's members, if they have an order of their own."""
    if _type(iterable) not in (set, frozenset):
        return iterable
    members = _keys(iterable)
    return _sorted(members, members) or iterable


def any(iterable, /):
    for item in _in_order(iterable):
        if item:
            return True
    return False


def all(iterable, /):
    for item in _in_order(iterable):
        if not item:
            return False
    return True


def sum(iterable, /, start=0):
    if isinstance(start, str):
        raise _error(TypeError)
    for item in _in_order(iterable) if _is_int(start) else iterable:
        start = start + item
    return start


def min(first, /, *others, key=None, default=_MISSING):
    return _extreme(first, others, key, default, True)


def max(first, /, *others, key=None, default=_MISSING):
    return _extreme(first, others, key, default, False)


def _extreme(first, others, key, default, is_least):
    if others and default is not _MISSING:
        raise _error(TypeError)
    items = _iterate((first,) + others if others else _in_order(first) if key is None else first)
    best = next(items, NotImplemented)
    if best is NotImplemented:
        if default is _MISSING:
            raise _error(ValueError)
        return default
    record = best if key is None else key(best)
    if _leading_real(record) is not None or _place_of_real(record):
        pairs = [(item if key is None else key(item), item) for item in items]
        keys = [record] + [rank for rank, _ in pairs]
        ranks = [()] * len(keys) if _spend(keys) else _spend_on_ties(keys)
        if ranks is not None:
            extreme = _sorted(ranks, ranks)[0 if is_least else -1]
            tied = [place for place, rank in enumerate(ranks) if rank == extreme]
            place = tied[_below(len(tied))]
            return pairs[place - 1][1] if place else best
        for rank, item in pairs:
            if rank < record if is_least else rank > record:
                best, record = item, rank
    for item in items:
        rank = item if key is None else key(item)
        if rank < record if is_least else rank > record:
            best, record = item, rank
    return best


def sorted(iterable, /, *, key=None, reverse=False):
    if key is None and _type(iterable) is _Iterator:
        items = []
        for item in iterable:
            _append(items, item)
            # Runs that have drawn the same few items in different orders become one state.
            items = len(items) <= 12 and _sorted(items, items) or items
    else:
        items = list(_in_order(iterable) if key is None else iterable)
    keys = items if key is None else [key(item) for item in items]
    if _index(reverse):
        return _arranged(keys[::-1], items[::-1])[::-1]
    return _arranged(keys, items)


def _arranged(keys, items):
    ordered = _sorted(keys, items)
    if ordered is not None:
        return ordered
    if _spend(keys):
        _shuffle(items)
        return items
    ranks = _spend_on_ties(keys)
    if ranks is None:
        return _sort_slowly(keys, items)
    places = _sorted(ranks, list(range(len(ranks))))
    start = 0
    for end in range(1, len(places) + 1):
        if end == len(places) or ranks[places[end]] != ranks[places[start]]:
            tied = places[start:end]
            _shuffle(tied)
            places[start:end], start = tied, end
    return [items[place] for place in places]


def _sort_slowly(keys, items):
    """The machine refuses a draw or an event within this function."""
    _watch()
    places = []
    for place, key in enumerate(keys):
        low, high = 0, place
        while low < high:
            middle = (low + high) // 2
            if key < keys[places[middle]]:
                high = middle
            else:
                low = middle + 1
        places[low:low] = [place]
    _require_total_order([keys[place] for place in places])
    if _has_written():
        _refuse(
            "a comparison in this sort changes something, so the result depends on the version "
            "of Python; sort by a key, or write the sort out"
        )
    return [items[place] for place in places]


def _require_total_order(keys):
    """Under a partial order, such as that of sets, the result depends on the method of sorting."""
    ranks = [0]
    for lower, upper in zip(keys, keys[1:]):
        _append(ranks, ranks[-1] + bool(lower < upper))
    for high in range(len(keys)):
        for low in range(max(0, high - 64), high):
            if keys[high] < keys[low] or bool(keys[low] < keys[high]) != (ranks[low] < ranks[high]):
                _cannot("sorting by an order that is not total")


def _shuffle(items):
    for last in range(len(items) - 1, 0, -1):
        other = _below(last + 1)
        items[last], items[other] = items[other], items[last]
