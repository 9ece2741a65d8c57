"""Models that are not files."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, cast

from . import _native
from ._weights import Weight, distribution

Config = Hashable
"""`"p X^3 Z"` or `("p", "X", "X", "X", "Z")`; in a finite system, any value that names a state."""

_Names = tuple[str | None, list[tuple[str, int]]]
_POWER = re.compile(r"(.+)\^([0-9]+)")


@dataclass(frozen=True)
class Text:
    """The content of a model file or a program. The extension of `name` gives the format."""

    name: str
    text: str


class Model:
    """A pushdown automaton (`pda`), a grammar (`bpa`) or a finite system (`lts`), built in code.

    It stands for the `.ppda` file `text`, which is what a certificate is about.
    """

    def __init__(self, kind: Literal["pda", "bpa", "lts"] = "pda") -> None:
        self._kind = kind
        self._builder = _native.Builder(kind)

    def rule(
        self,
        head: Config,
        action: object,
        outcomes: Mapping[Config, Weight] | list[tuple[Config, Weight]] | Config,
    ) -> None:
        """Adds a move to a distribution, given as a mapping or a list of pairs, or to one place."""
        pairs: Iterable[tuple[Config, Weight]]
        if isinstance(outcomes, Mapping):
            pairs = outcomes.items()
        else:
            pairs = outcomes if isinstance(outcomes, list) else [(outcomes, 1)]
        advice = "write Fraction(1, 3) in place of 1 / 3"
        weights = distribution((weight for _, weight in pairs), advice)
        targets = (self._names(target) for target, _ in pairs)
        names = self._names(head)
        if self._kind != "lts" and sum(exponent for _, exponent in names[1]) != 1:
            raise ValueError(f"a rule begins with exactly one symbol, and {head!r} does not")
        ratios = map(Fraction.as_integer_ratio, weights)
        self._builder.rule(names, str(action), list(zip(ratios, targets, strict=True)))

    def silent(self, *actions: object) -> None:
        """Hides actions from the observer."""
        for action in actions:
            self._builder.silent(str(action))

    def dead(self, *names: object) -> None:
        """Says that states or symbols lack rules on purpose, so that they draw no doubt."""
        for name in names:
            self._builder.dead(str(name))

    def init(self, start: Config) -> None:
        """Sets the start, for a comparison with another model or for `minimise`."""
        self._builder.init(self._names(start))

    def check(self, left: Config, right: Config) -> None:
        """Sets the model's own question."""
        self._builder.check(self._names(left), self._names(right))

    def spell(self, config: Config) -> str:
        """A configuration as `text` spells it."""
        return self._builder.spell(self._names(config))

    @property
    def text(self) -> str:
        """The content of the `.ppda` file."""
        return self._builder.text()

    def __str__(self) -> str:
        return self.text

    def _names(self, config: Config) -> _Names:
        if self._kind == "lts":
            return str(config), []
        if isinstance(config, str):
            powers = [_power(word) for word in config.split() if word not in ("eps", "ε")]
        elif isinstance(config, tuple):
            powers = [(str(name), 1) for name in cast("tuple[object, ...]", config)]
        else:
            raise TypeError(f"a configuration is a str or a tuple of names, not {config!r}")
        if self._kind == "bpa":
            return None, powers
        if not powers or powers[0][1] != 1:
            raise ValueError(f"a configuration begins with a state, and {config!r} does not")
        return powers[0][0], powers[1:]


def _power(word: str) -> tuple[str, int]:
    power = _POWER.fullmatch(word)
    name, exponent = (power[1], int(power[2])) if power else (word, 1)
    if "^" in name or name == "+":
        raise ValueError(f"{word!r} is no name or power; a tuple may hold any names")
    return name, exponent
