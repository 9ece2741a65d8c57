"""From the arguments of a call to what the native module takes."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from . import _aalpy, _storm
from ._model import Config, Model, Text

Source = str | os.PathLike[str] | Model | Text | Any
"""A path, a model in memory, or a model of stormpy or AALpy."""


class Reading(TypedDict, total=False):
    """The keywords that say how models are read. Each is the command line's flag of that name."""

    actions: bool
    rationalise: bool
    normalise: bool
    keep: str | Iterable[str] | None
    inputs: Iterable[str] | None
    strict: bool


@dataclass(frozen=True)
class Limits:
    timeout: float | None
    memory: int | None
    engine: str | None = None
    jobs: int | None = None


class Request:
    def __init__(
        self, models: Sequence[Source], left: Config, right: Config, reading: Reading
    ) -> None:
        for unknown in reading.keys() - Reading.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {unknown!r}")
        if (left is None) != (right is None):
            raise TypeError("pass both left and right, or neither")
        keep, inputs = reading.get("keep"), reading.get("inputs")
        if isinstance(inputs, str):
            raise TypeError("inputs is a list of lines")
        self.actions = reading.get("actions", False)
        self.rationalise = reading.get("rationalise", False)
        self.normalise = reading.get("normalise", False)
        self.strict = reading.get("strict", False)
        self.keep = keep if keep is None or isinstance(keep, str) else ",".join(keep)
        self.inputs = None if inputs is None else list(inputs)
        self.question = (
            None if left is None else (_spell(models[0], left), _spell(models[-1], right))
        )
        stems = ("model", "other")
        self.models = [self._entry(*entry) for entry in zip(models, stems, strict=False)]

    @property
    def texts(self) -> tuple[Text, ...]:
        return tuple(Text(name, text) for name, text in self.models if text is not None)

    def _entry(self, model: Source, stem: str) -> tuple[str, str | None]:
        """A path; or a name, and the text."""
        if isinstance(model, str | os.PathLike):
            return os.fspath(model), None
        if isinstance(model, Text):
            return model.name, model.text
        if isinstance(model, Model):
            return f"{stem}.ppda", model.text
        if _storm.is_model(model):
            return f"{stem}.drn", _storm.as_drn(model)
        if _aalpy.is_model(model):
            name, rationalise, normalise = f"{stem}.ppda", self.rationalise, self.normalise
            return name, _aalpy.as_ppda(model, name, rationalise=rationalise, normalise=normalise)
        raise TypeError(
            "a model is a path, a Model, a Text, a sparse model of stormpy, or a MarkovChain, "
            f"Mdp or StochasticMealyMachine of AALpy, but not a {type(model).__name__}"
        )


def _spell(model: Source, side: Config) -> str:
    return model.spell(side) if isinstance(model, Model) else str(side)
