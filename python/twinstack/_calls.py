"""`prove`, `check` and `minimise`."""

import json
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, Unpack

from . import _native
from ._errors import Doubt, DoubtWarning, OutOfBudget, Rejected
from ._model import Config
from ._requests import Limits, Reading, Request, Source
from ._results import Checked, Quotient, Result, Verdict

TIMEOUT, MEMORY = 60.0, 4096


def prove(
    model: Source,
    other: Source = None,
    *,
    left: Config = None,
    right: Config = None,
    timeout: float | None = TIMEOUT,
    memory: int | None = MEMORY,
    engine: str | None = None,
    jobs: int | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Decides whether two sides are bisimilar, and has the checker accept the proof.

    The question is `left` and `right`; else the model's own, or the starts of two models. If
    `timeout` seconds or `memory` MiB run out, the verdict is `unknown`.
    """
    request = Request(_models(model, other), left, right, reading)
    result = Result(_native.prove(request, Limits(timeout, memory, engine, jobs)), request.texts)
    warn(result.doubts)
    return result


def check(
    model: Source,
    other: Source = None,
    *,
    certificate: bytes | str | os.PathLike[str] | None,
    left: Config = None,
    right: Config = None,
    expect: Verdict | None = None,
    **reading: Unpack[Reading],
) -> Checked:
    """Verifies a certificate, given as its bytes or its path, or raises `Rejected`."""
    if certificate is None:
        raise ValueError("there is no certificate; an unknown result has none")
    if expect not in (None, "bisimilar", "not-bisimilar"):
        raise ValueError("expect is 'bisimilar' or 'not-bisimilar'")
    if isinstance(certificate, str | os.PathLike):
        certificate = Path(certificate).read_bytes()
    request = Request(_models(model, other), left, right, reading)
    checked = Checked(_native.check(request, bytes(certificate)))
    if expect not in (None, checked.verdict):
        raise Rejected("the verdict", f"the certificate proves {checked.verdict}, not {expect}")
    warn(checked.doubts)
    return checked


def minimise(
    model: Source,
    *,
    format: Literal["aut", "drn", "ppda"] | None = None,
    timeout: float | None = TIMEOUT,
    memory: int | None = MEMORY,
    jobs: int | None = None,
    **reading: Unpack[Reading],
) -> Quotient:
    """The smallest system that is bisimilar to a finite model, with a checked certificate.

    Unless a `format` is given, it is the model's own; for Storm's and PRISM's models, `drn`.
    """
    request = Request([model], None, None, reading)
    own = Path(request.models[0][0]).suffixes
    default = next((name for name in ("aut", "ppda") if f".{name}" in map(str.lower, own)), "drn")
    name = f"quotient.{format or default}"
    found = _native.minimise(request, name, Limits(timeout, memory, jobs=jobs))
    facts, doubts = json.loads(found.json), tuple(Doubt(*fields) for fields in found.doubts)
    warn(doubts)
    if facts["classes"] is None:
        flag = "memory" if facts["limit"] == "memory" else "timeout"
        raise OutOfBudget(f"out of {facts['limit']}; raise --{flag}")
    return Quotient(name, found.text, facts["classes"], facts["states"], found.certificate, doubts)


def warn(doubts: Iterable[Doubt]) -> None:
    """Issues the warnings at the caller of the function that calls this."""
    for doubt in doubts:
        warnings.warn(str(doubt), DoubtWarning, stacklevel=3)


def _models(model: Source, other: Source) -> list[Source]:
    return [model] if other is None else [model, other]
