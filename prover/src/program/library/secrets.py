"""The same ideal draws as `random`."""

from random import SystemRandom, choice  # noqa: F401
from random import getrandbits as randbits  # noqa: F401


def randbelow(exclusive_upper_bound):
    if not _is_int(exclusive_upper_bound):
        _cannot("`randbelow` of anything but an `int`")
    if exclusive_upper_bound <= 0:
        raise ValueError("Upper bound must be positive.")
    return _below(exclusive_upper_bound)
