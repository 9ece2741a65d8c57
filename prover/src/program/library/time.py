"""No observer has a clock."""


def sleep(seconds, /):
    if not _is_numeric(seconds):
        raise _error(TypeError)
    if _is_exact(seconds) and seconds < 0:
        raise _error(ValueError)
