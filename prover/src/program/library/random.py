"""Ideal draws."""


def random():
    return _affine(_Real, [0.0, 1.0], 1, 0)


def uniform(a, b):
    return a + (b - a) * random()


def _bound(value):
    if isinstance(value, (float, _Fraction)):
        _refuse("what a bound that is no `int` does depends on the version of Python; use `int`")
    return _index(value)


def randrange(start, stop=None, step=1):
    if stop is None:
        if step != 1:
            raise _error(TypeError)
        start, stop = 0, start
    if not (_is_int(start) and _is_int(stop) and _is_int(step)):
        start, stop, step = _bound(start), _bound(stop), _bound(step)
    outcomes = -((start - stop) // step) if step else 0
    if outcomes <= 0:
        raise _error(ValueError)
    return start + step * _below(outcomes)


def randint(a, b):
    if _is_int(a) and _is_int(b) and a <= b:
        return a + _below(b - a + 1)
    return randrange(a, b + 1)


def getrandbits(k, /):
    if _index(k) < 0:
        raise _error(ValueError)
    return _below(1 << k)


def choice(seq):
    if not len(seq):
        raise IndexError("Cannot choose from an empty sequence")
    return seq[_below(len(seq))]


def choices(population, weights=None, *, cum_weights=None, k=1):
    size = len(population)
    if weights is None and cum_weights is None:
        return [choice(population) if size else population[0] for _ in range(k)]
    if weights is None:
        weights = [upper - lower for lower, upper in zip([0, *cum_weights], cum_weights)]
    elif cum_weights is not None:
        raise _error(TypeError)
    weights = tuple(_raw(weight) for weight in weights)
    if not all(_is_exact(weight) and weight >= 0 for weight in weights):
        _refuse("these weights are not all exact numbers from 0 up; make them so")
    if len(weights) != size or (size and not any(weights)):
        raise _error(ValueError)
    if not size:
        raise _error(IndexError)
    return [population[_weighted(weights)] for _ in range(k)]


def shuffle(x):
    _shuffle(x)


def sample(population, k, *, counts=None):
    if isinstance(population, (set, frozenset, dict, _View, _Iterator)):
        raise _error(TypeError)
    if not isinstance(population, (list, tuple, range, str, _Sequence)):
        _cannot("`sample` from this type")
    pool, chosen = list(population), []
    if counts is not None:
        counts = [_index(count) for count in counts]
        if len(counts) != len(pool) or not any(counts) or min(counts) < 0:
            _cannot("`sample` with these counts")
        pool = [item for item, count in zip(pool, counts) for _ in range(count)]
    if not 0 <= k <= len(pool):
        raise ValueError("Sample larger than population or is negative")
    for _ in range(k):
        place = _below(len(pool))
        _append(chosen, pool[place])
        pool[place] = pool[-1]
        del pool[-1]
    return chosen


def seed(a=None, version=2):
    _warn("`seed` does nothing: every draw is taken to be ideal")


class Random:
    random, uniform, seed = staticmethod(random), staticmethod(uniform), staticmethod(seed)
    randrange, randint = staticmethod(randrange), staticmethod(randint)
    getrandbits, shuffle = staticmethod(getrandbits), staticmethod(shuffle)
    choice, choices, sample = staticmethod(choice), staticmethod(choices), staticmethod(sample)

    def __init__(self, x=None):
        if x is not None:
            seed()

    def __copy__(self, memo=None):
        _cannot("a copy of a generator, which would repeat its draws,")

    __deepcopy__ = __copy__

    def __init_subclass__(cls):
        _cannot("a subclass of `Random`")


class SystemRandom(Random):
    pass
