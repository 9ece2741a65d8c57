"""A proof as a test."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from . import _native
from ._calls import MEMORY, TIMEOUT, warn
from ._errors import Doubt, InputError
from ._model import Text
from ._programs import Program
from ._requests import Limits, Request
from ._results import Result

_PLACE = re.compile(r"\b(left\.py|right\.py):(\d+)")
# The compiler's doubt about a `TypeError` or the like. Two calls that are both wrong agree.
_RAISES_BY_MISTAKE = "this can raise "


def assert_bisimilar(
    left: Callable[..., object],
    right: Callable[..., object],
    args: Sequence[object] = (),
    kwargs: Mapping[str, object] | None = None,
    *,
    inputs: Iterable[str] | None = None,
    timeout: float | None = TIMEOUT,
    memory: int | None = MEMORY,
    strict: bool = False,
    archive: str | os.PathLike[str] | None = None,
) -> Result:
    """Proves that two functions behave alike on these arguments, or raises `AssertionError`.

    The functions are read, and never called. What counts is what they print, read, return and
    raise; and, if one returns `None`, what has become of its mutable arguments. `unknown` is a
    failure too. `archive` is a folder that keeps the certificate, whichever the verdict.
    """
    __tracebackhide__ = True
    programs = {"left.py": Program(), "right.py": Program()}
    sides = zip(programs.values(), (left, right), strict=True)
    calls = [_call(program, function, args, kwargs or {}) for program, function in sides]
    texts = [Text(name, "\n".join(program.lines) + "\n") for name, program in programs.items()]

    def place(file: str, line: int | None) -> tuple[str, int | None]:
        origins = programs[file].origins if file in programs else {}
        return origins.get(line or 0, (file, line))

    def relocated(text: str) -> str:
        return _PLACE.sub(lambda at: "{}:{}".format(*place(at[1], int(at[2]))), text)

    request = Request(texts, calls[0], calls[1], {"inputs": inputs})
    try:
        result = Result(_native.prove(request, Limits(timeout, memory)), request.texts)
    except InputError as error:
        file, line = place(error.file, error.line)
        raise InputError(relocated(error.message), file, line, None, error.excerpt) from None
    doubts = [Doubt(*place(it.file, it.line), relocated(it.message)) for it in result.doubts]
    if fatal := [it for it in doubts if strict or it.message.startswith(_RAISES_BY_MISTAKE)]:
        raise AssertionError("\n".join(map(str, fatal)))
    warn(doubts)
    if archive is not None and result.certificate is not None:
        result.archive(archive)
    if not result:
        raise AssertionError(relocated(_complaint(result)))
    return result


def _call(
    program: Program,
    function: Callable[..., object],
    args: Sequence[object],
    kwargs: Mapping[str, object],
) -> str:
    """The expression of one side."""
    if not callable(function):
        raise TypeError(f"pass a function, and not its result {function!r}")
    name = program.add(function)
    values = [*args, *kwargs.values()]
    spelt = [program.add(value) for value in values]
    prefixes = [""] * len(args) + [f"{key}=" for key in kwargs]
    call = f"{name}({', '.join(map(str.__add__, prefixes, spelt))})"
    mutable = [text for text, value in zip(spelt, values, strict=True) if _is_mutable(value)]
    if not mutable:
        return call
    # Any two functions that work in place return the same.
    program.lines += [
        f"def {name}_observed():",
        f"    _result = {call}",
        f"    return (None, {', '.join(mutable)}) if _result is None else _result",
    ]
    return f"{name}_observed()"


def _is_mutable(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(_is_mutable, value))
    return isinstance(value, list | dict | set)


def _complaint(result: Result) -> str:
    """The summary, with the sequence of events first, since pytest's own summary is one line."""
    verdict, *details = str(result).split("\n")
    witness = next((line for line in details if line.startswith("test: ")), None)
    if witness is None or result.witness is None:
        return "\n".join([verdict, *details])
    details.remove(witness)
    return "\n".join([f"{verdict}: {witness.removeprefix('test: ')}", *details])
