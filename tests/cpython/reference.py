"""Runs a side under CPython along a script.

The integer draws are CPython's own functions, on a scripted source. Only `random()` is modelled
here, as a real that is decided as far as each comparison needs.
"""

import builtins
import collections
import dataclasses
import math
import random
import sys
import types
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any
from unittest import mock

from script import Enough, Script


def exact(number: float | Fraction) -> Fraction:
    """The fraction that a float was meant to be."""
    if isinstance(number, float):
        return Fraction(number).limit_denominator(10**12)
    return Fraction(number)


class Real:
    """`variable * scale + shift`, where the variable is uniform between two bounds."""

    def __init__(self, script: Script, bounds: list[Fraction], scale: Any, shift: Any) -> None:
        self.script, self.bounds = script, bounds
        self.scale, self.shift = exact(scale), exact(shift)

    def __add__(self, other: float) -> "Real":
        return Real(self.script, self.bounds, self.scale, self.shift + exact(other))

    def __mul__(self, other: float | Fraction) -> "Real":
        return Real(self.script, self.bounds, self.scale * exact(other), self.shift * exact(other))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: float) -> "Real":
        return self + -other

    def __rsub__(self, other: float) -> "Real":
        return self * -1 + other

    def __truediv__(self, other: float) -> "Real":
        return self * (1 / exact(other))

    def cell(self, points: Sequence[Fraction]) -> int:
        """Decides between which two of some increasing values of the variable it lies."""
        ends = [self.bounds[0], *points, self.bounds[1]]
        at = self.script.draw([upper - lower for lower, upper in pairwise(ends)])
        self.bounds[:] = ends[at : at + 2]
        return at

    def middle(self) -> Fraction:
        return sum(self.bounds, Fraction()) / 2 * self.scale + self.shift

    def __lt__(self, other: float) -> bool:
        point = (exact(other) - self.shift) / self.scale
        if self.bounds[0] < point < self.bounds[1]:
            self.cell([point])
        return self.middle() < exact(other)

    def __gt__(self, other: float) -> bool:
        return not self < other

    __le__, __ge__ = __lt__, __gt__

    def __floor__(self) -> int:
        low, high = sorted(bound * self.scale + self.shift for bound in self.bounds)
        integers = range(math.floor(low) + 1, math.ceil(high))
        if integers:
            ends = [low, *integers, high]
            at = self.script.draw([Fraction(upper - lower) for lower, upper in pairwise(ends)])
            self.bounds[:] = sorted((end - self.shift) / self.scale for end in ends[at : at + 2])
        return math.floor(self.middle())

    def __ceil__(self) -> int:
        return -math.floor(self * -1)

    def __int__(self) -> int:
        math.floor(self)
        return int(self.middle())

    def __round__(self) -> int:
        return math.floor(self + 0.5)


def chance(script: Script) -> dict[str, types.ModuleType]:
    """The modules `random` and `secrets`."""

    class Plain(random.Random):
        def random(self) -> float:
            return float(script.uniform())

    class Scripted(random.Random):
        def _randbelow(self, outcomes: int) -> int:
            return script.pick(outcomes) if outcomes > 1 else 0

        def getrandbits(self, k: int) -> int:
            return self._randbelow(1 << k)

        def random(self) -> Any:
            return Real(script, [Fraction(0), Fraction(1)], 1, 0)

        def choices(self, population: Any, weights: Any = None, **options: Any) -> Any:
            if len(population) == 1 and weights is None and "cum_weights" not in options:
                return [population[0]] * options.get("k", 1)
            return Plain().choices(population, weights, **options)

    source = Scripted()
    draws: Any = types.ModuleType("random")
    names = "random uniform randrange randint getrandbits choice choices shuffle sample seed"
    vars(draws).update({name: getattr(source, name) for name in names.split()})
    draws.Random = draws.SystemRandom = Scripted
    secrets: Any = types.ModuleType("secrets")
    secrets.choice, secrets.randbits = source.choice, source.getrandbits
    secrets.randbelow, secrets.SystemRandom = source.randrange, Scripted
    return {"random": draws, "secrets": secrets}


def shown(value: Any) -> str:
    """`repr`, with sets and dictionaries sorted."""

    def ordered(keys: Any) -> list[Any]:
        return sorted(keys, key=None if all(type(key) is int for key in keys) else shown)

    def listed(items: Any) -> str:
        return ", ".join(map(shown, items))

    kind = type(value)
    if kind is list:
        return f"[{listed(value)}]"
    if kind is tuple:
        return f"({listed(value)}{',' * (len(value) == 1)})"
    if kind in (set, frozenset) and value:
        text = f"{{{listed(ordered(value))}}}"
        return text if kind is set else f"frozenset({text})"
    if kind is dict:
        return "{" + ", ".join(f"{shown(key)}: {shown(value[key])}" for key in ordered(value)) + "}"
    if kind is collections.Counter and value:
        return f"Counter({shown(dict(value))})"
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.repr]
        return f"{kind.__name__}({', '.join(f'{it}={shown(getattr(value, it))}' for it in names)})"
    return repr(value)


def run(source: str, side: str | None, inputs: Sequence[str], script: Script) -> None:
    """Records the events in the script. Without a side, the source is run as a script."""
    is_watched = side is None

    def write(text: str) -> int:
        if is_watched:
            script.record(f"print '{text}'")
        return len(text)

    def show(*values: Any, sep: str = " ", end: str = "\n", **_: Any) -> None:
        write(sep.join([str(value) for value in values]) + end)

    def read(prompt: Any = "") -> str:
        script.record(f"input '{prompt}'")
        line = inputs[script.pick(len(inputs))]
        script.record(f"line '{line}'")
        return line

    modules = chance(script)
    module = types.ModuleType("__main__" if side is None else "program")
    names = vars(module)
    names["__builtins__"] = {**vars(builtins), "print": show, "input": read}
    output = types.SimpleNamespace(write=write, flush=lambda: None)
    with mock.patch.dict(sys.modules, modules, program=module), mock.patch("sys.stdout", output):
        try:
            exec(compile(source, "program.py", "exec", dont_inherit=True), names)
            names.setdefault("random", modules["random"])
            is_watched = True
            script.record(f"return {shown(None if side is None else eval(side, names))}")
        except Enough:
            raise
        except BaseException as exception:
            script.record(f"raise {type(exception).__name__}")
