"""The draws and inputs of one run, which CPython and the model both follow."""

import random
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

MAX_EVENTS = 400


class Enough(BaseException):
    """The run has shown as much as is compared."""


class Script:
    """Each draw takes one uniform number, and the outcome whose share of [0, 1) holds it."""

    def __init__(self, seed: int) -> None:
        self.source = random.Random(seed)
        self.events: list[str] = []

    def uniform(self) -> Fraction:
        return Fraction(self.source.getrandbits(50), 1 << 50)

    def pick(self, outcomes: int) -> int:
        return int(self.uniform() * outcomes)

    def draw(self, weights: Sequence[Fraction]) -> int:
        point = self.uniform() * sum(weights)
        return next(at for at, upper in enumerate(accumulate(weights)) if point < upper)

    def record(self, event: str) -> None:
        if len(self.events) == MAX_EVENTS:
            raise Enough
        self.events.append(event)
