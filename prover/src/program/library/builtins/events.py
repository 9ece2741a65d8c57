"""What an observer sees: `print`, `input`, and the result of a side."""


def repr(value, /):
    return _repr(value)


def _slow_repr(value):
    return _checked_text(_special(value, "__repr__")())


def ascii(value, /):
    text = _repr(value)
    return text if _is_unknown(text) else _ascii(text)


def _canonical(value):
    """`repr`, with sets and dictionaries sorted."""
    text = _quick_repr(value)
    if text is not None:
        return text
    return value._show_(_canonical) if _type(value).__repr__ is _by_parts else _repr(value)


def _in_canonical_order(keys, items):
    """Keys that are all integers go by size, and any others by their text."""
    if not all(_is_int(key) for key in keys):
        keys = [_known(_canonical(key)) for key in keys]
    return _sorted(keys, items)


def _finish(result):
    return _known(_canonical(result))


class _Output:
    def write(self, text, /):
        if not isinstance(text, str):
            raise _error(TypeError)
        if not _importing:
            _print(_raw(text))
        return text if _is_unknown(text) else len(text)

    def flush(self):
        pass


_STDOUT = _instance(_Output, None)


def print(*values, sep=None, end=None, file=None, flush=False):
    if file is not None and file is not _STDOUT:
        _refuse("printing to anything but `sys.stdout` is not supported; leave `file=` out")
    sep, end = " " if sep is None else _text(sep), "\n" if end is None else _text(end)
    text = _join([str(value) for value in values], sep) + end
    if not _importing:
        _print(text)


def input(prompt="", /):
    if _importing:
        _refuse(
            "the top level reads input that the side depends on; move this into a function, "
            "or give no expression, so that the file is run as a script"
        )
    return _input(str(prompt))


def exit(code=None, /):
    raise SystemExit if code is None else SystemExit(code)


quit = exit


def _module_if_function(owner, module):
    return module if _type(owner) is _Function and not _attributes(owner) else owner
