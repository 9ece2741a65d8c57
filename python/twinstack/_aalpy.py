"""AALpy's Markov chains, MDPs and stochastic Mealy machines, as finite systems."""

import re
import sys
from collections.abc import Iterator
from typing import Any

from ._errors import InputError
from ._model import Model
from ._weights import distribution

_CLASSES = ("MarkovChain", "Mdp", "StochasticMealyMachine")
# What the reader of Storm's files calls a step with no name and a label, so that a model can be
# compared with one of Storm's.
_UNNAMED, _LABEL = "__NOLABEL__", "state label "
_UNSPELLABLE = re.compile(r'^<|["\\\n\r\x85\u2028\u2029]')
_ADVICE = "if these are rounded, pass --rationalise or --normalise"


def is_model(model: object) -> bool:
    # A caller who has such a model has imported the package.
    automata = sys.modules.get("aalpy.automata")
    return any(isinstance(model, getattr(automata, name, ())) for name in _CLASSES)


def as_ppda(automaton: Any, file: str, *, rationalise: bool, normalise: bool) -> str:
    """The text of the part that the initial state reaches."""
    model, states = Model("lts"), _States()
    model.dead("*")
    model.init(states.name(automaton.initial_state))
    # In a Mealy machine, each pair of an output and the next state gets a state that shows it.
    showing: dict[tuple[str, str], str] = {}

    def target(transition: tuple[Any, ...]) -> str:
        if len(transition) == 2:
            return states.name(transition[0])
        state, output = states.name(transition[0]), _name(transition[1])
        return showing.setdefault((state, output), f"<output {len(showing)}> {state}")

    for state in states.found:
        name = states.name(state)
        if hasattr(state, "output"):
            model.rule(name, _LABEL + _name(state.output), name)
        for action, transitions in _rows(state):
            row = (transition[-1] for transition in transitions)
            try:
                weights = distribution(row, _ADVICE, rationalise=rationalise, normalise=normalise)
            except ValueError as error:
                raise InputError(f"in the state {name}, {error}", file) from None
            model.rule(name, action, list(zip(map(target, transitions), weights, strict=True)))
    for (state, output), name in showing.items():
        model.rule(name, f"output {output}", state)
    return model.text


def _rows(state: Any) -> Iterator[tuple[str, list[tuple[Any, ...]]]]:
    if isinstance(state.transitions, list):
        # AALpy keeps a chain in a state that has no transition.
        yield _UNNAMED, state.transitions or [(state, 1)]
    else:
        # Looking an input up leaves an empty list behind.
        yield from ((_name(letter), row) for letter, row in state.transitions.items() if row)


def _name(value: object) -> str:
    """A name that no other input or output has, not even `"1"` beside `1`."""
    text = value if isinstance(value, str) else repr(value)
    text = _UNSPELLABLE.sub(lambda letter: f"\\u{ord(letter[0]):04x}", text)
    return text if isinstance(value, str) else f"<{text}>"


class _States:
    """Gives each state a name of its own, since AALpy's ids may repeat."""

    def __init__(self) -> None:
        self.found: list[Any] = []
        self._names: dict[int, str] = {}
        self._taken: set[str] = set()

    def name(self, state: Any) -> str:
        if id(state) not in self._names:
            name = _name(str(state.state_id))
            if name in self._taken:
                name = f"<{len(self.found)}> {name}"
            self._names[id(state)] = name
            self._taken.add(name)
            self.found.append(state)
        return self._names[id(state)]
