"""Standard output, and the way out."""

from builtins import exit  # noqa: F401

stdout = _STDOUT
maxsize = (1 << 63) - 1


def setrecursionlimit(limit, /):
    """Recursion has no limit."""
