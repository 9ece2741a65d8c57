"""Iterators. Each function takes its iterators when it is called, and their items when asked."""


def count(start=0, step=1):
    while True:
        yield start
        start = start + step


def repeat(object, times=None):
    return _forever(object) if times is None else (object for _ in range(times))


def _forever(item):
    while True:
        yield item


def cycle(iterable, /):
    return _cycle(_iterate(iterable), [])


def _cycle(iterator, seen):
    for item in iterator:
        _append(seen, item)
        yield item
    while seen:
        for item in seen:
            yield item


def _flatten(iterables, /):
    return (item for iterable in iterables for item in iterable)


def chain(*iterables):
    return _flatten(iterables)


_put_attribute(chain, "from_iterable", _flatten)


def accumulate(iterable, func=None, *, initial=None):
    return _accumulate(_iterate(iterable), func or _OPERATORS["add"], initial)


def _accumulate(iterator, function, initial):
    for total in _take(iterator, 1) if initial is None else [initial]:
        yield total
        for item in iterator:
            total = function(total, item)
            yield total


def islice(iterable, /, *bounds):
    start, stop, step = _parts(slice(*bounds))
    if not all(it is None or (isinstance(it, int) and it >= 0) for it in bounds) or step == 0:
        raise _error(ValueError)
    return _islice(_iterate(iterable), start or 0, stop, step or 1)


def _islice(iterator, gap, left, step):
    """Skips `gap` items before the next; `left` more may be taken in all."""
    while gap or left is None or left > 0:
        taken = _take(iterator, 1)
        if not taken:
            return
        left = None if left is None else left - 1
        if gap:
            gap -= 1
        else:
            gap = step - 1 if left is None else min(step - 1, left)
            yield taken[0]


def starmap(function, iterable, /):
    return (function(*arguments) for arguments in iterable)


def filterfalse(function, iterable, /):
    return (item for item in iterable if not (item if function is None else function(item)))


def compress(data, selectors):
    return (item for item, is_chosen in zip(data, selectors) if is_chosen)


def takewhile(predicate, iterable, /):
    return _takewhile(predicate, _iterate(iterable))


def _takewhile(predicate, iterator):
    for item in iterator:
        if not predicate(item):
            return
        yield item


def dropwhile(predicate, iterable, /):
    return _dropwhile(predicate, _iterate(iterable))


def _dropwhile(predicate, iterator):
    for item in iterator:
        if predicate is None or not predicate(item):
            predicate = None
            yield item


def pairwise(iterable, /):
    return _pairwise(_iterate(iterable))


def _pairwise(iterator):
    for before in _take(iterator, 1):
        for item in iterator:
            yield before, item
            before = item


def zip_longest(*iterables, fillvalue=None):
    return _zip_longest([_iterate(iterable) for iterable in iterables], fillvalue)


def _zip_longest(iterators, fill):
    while True:
        taken = [_take(iterator, 1) for iterator in iterators]
        if not any(taken):
            return
        yield tuple(items[0] if items else fill for items in taken)


def tee(iterable, n=2, /):
    source, queues = _iterate(iterable), [[] for _ in range(n)]
    return tuple(_branch(source, queues, queue) for queue in queues)


def _branch(source, queues, own):
    while True:
        for item in () if own else _take(source, 1):
            for queue in queues:
                _append(queue, item)
        if not own:
            return
        yield own.pop(0)


class groupby:
    """`_ahead_` holds the key and the item that have been read and not given, if any."""

    def __init__(self, iterable, key=None):
        self._source_, self._key_ = _iterate(iterable), key
        self._ahead_, self._group_ = None, None

    def __iter__(self):
        return self

    def _look_(self):
        for item in () if self._ahead_ else _take(self._source_, 1):
            self._ahead_ = (item if self._key_ is None else self._key_(item), item)
        return self._ahead_

    def __next__(self):
        while self._look_() and self._group_ and _matches(self._group_[0], self._ahead_[0]):
            self._ahead_ = None
        if not self._ahead_:
            raise StopIteration
        self._group_ = [self._ahead_[0]]
        return self._group_[0], self._items_(self._group_)

    def _items_(self, group):
        while self._group_ is group and self._look_() and _matches(group[0], self._ahead_[0]):
            item, self._ahead_ = self._ahead_[1], None
            yield item


def product(*iterables, repeat=1):
    pools = [tuple(iterable) for iterable in iterables] * _size(repeat)
    return _words((), len(pools), lambda word: range(len(pools[len(word)])), pools)


def _size(size):
    if _index(size) < 0:
        raise _error(ValueError)
    return _index(size)


def _words(word, length, choices, pools):
    """The items at each word of places, in lexical order."""
    if length == 0:
        yield ()
        return
    pending = [iter(choices(word))]
    while pending:
        for place in pending[-1]:
            if len(word) + 1 == length:
                yield _tuple([pools[at][it] for at, it in enumerate(word + (place,))])
            else:
                word += (place,)
                _append(pending, iter(choices(word)))
                break
        else:
            word = word[:-1]
            del pending[-1]


def permutations(iterable, r=None):
    pool = tuple(iterable)
    r, places = _size(len(pool) if r is None else r), range(len(pool))
    return _words((), r, lambda word: [it for it in places if it not in word], [pool] * r)


def combinations(iterable, r):
    pool, r = tuple(iterable), _size(r)

    def later(word):
        return range(word[-1] + 1 if word else 0, len(pool) - r + len(word) + 1)

    return _words((), r, later, [pool] * r)


def combinations_with_replacement(iterable, r):
    pool, r = tuple(iterable), _size(r)
    return _words((), r, lambda word: range(word[-1] if word else 0, len(pool)), [pool] * r)
