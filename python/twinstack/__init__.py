"""Decides whether two probabilistic systems behave alike, and proves the answer.

>>> import twinstack
>>> model = twinstack.Model("bpa")
>>> model.rule("X", "a", {"X X": 0.5, "eps": 0.5})
>>> model.rule("Y", "a", {"Y Y": 0.25, "eps": 0.75})
>>> twinstack.prove(model, left="X", right="Y").verdict
'not-bisimilar'
"""

from ._assertions import assert_bisimilar
from ._calls import check, minimise, prove
from ._errors import Doubt, DoubtError, DoubtWarning, Error, InputError, OutOfBudget, Rejected
from ._model import Model, Text
from ._native import VERSION
from ._results import Cause, Checked, Line, Quotient, Result, Witness

__version__: str = VERSION
__all__ = [
    "Cause",
    "Checked",
    "Doubt",
    "DoubtError",
    "DoubtWarning",
    "Error",
    "InputError",
    "Line",
    "Model",
    "OutOfBudget",
    "Quotient",
    "Rejected",
    "Result",
    "Text",
    "Witness",
    "assert_bisimilar",
    "check",
    "minimise",
    "prove",
]
