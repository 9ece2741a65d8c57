"""What the calls return."""

import html
import json
import os
import warnings
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._errors import Doubt, Error, with_keywords
from ._model import Text

Verdict = Literal["bisimilar", "not-bisimilar"]
_CERTIFICATE = "proof.cert"


@dataclass(frozen=True)
class Line:
    """A line of a model or a program, which one side of the question comes to."""

    side: Literal["left", "right"]
    file: str
    line: int
    text: str
    context: str | None
    """For a program: the function, and the values of its variables."""


@dataclass(frozen=True)
class Cause:
    """Where a difference arises. It explains the verdict, and is not itself verified."""

    sentence: str
    lines: tuple[Line, ...]
    way: tuple[str, ...]
    """The actions that lead there."""

    def __str__(self) -> str:
        return self.sentence


@dataclass(frozen=True)
class Witness:
    """A sequence of actions or events whose probability differs between the sides."""

    events: tuple[str, ...]
    left: Fraction
    right: Fraction
    bound: Literal["exactly", "at most", "at least"]
    """Where a side chooses between moves, whether these are the best or the worst chances."""


class Result:
    """What `prove` found. It is true if, and only if, the sides are proved bisimilar."""

    def __init__(self, answer: _native.Answer, models: tuple[Text, ...]) -> None:
        self._answer = answer
        self.json: dict[str, Any] = json.loads(answer.json)
        """What `twinstack prove --json` prints."""
        self.verdict: Verdict | Literal["unknown"] = self.json["verdict"]
        self.question: str | None = self.json["question"]
        self.certificate: bytes | None = answer.certificate()
        """The bytes of the certificate file, which the checker has accepted."""
        self.doubts = tuple(Doubt(*fields) for fields in answer.doubts)
        compiled = answer.compiled()
        self.models = models if compiled is None else (Text("proof.ppda", compiled),)
        """The models of the certificate that are not files: keep them with it."""
        difference = self.json.get("difference") or {}
        self.cause = _cause(**found) if (found := difference.get("cause")) else None
        self.witness = _witness(**found) if (found := difference.get("sequence")) else None

    def report(self) -> str:
        """The HTML page that `twinstack report` writes."""
        return self._answer.report(_CERTIFICATE)

    def archive(self, folder: str | os.PathLike[str]) -> Path:
        """Adds the models and the certificate to an archive, and returns the entry's folder."""
        entry, notes = self._answer.archive(Path(folder))
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return entry

    def __bool__(self) -> bool:
        return self.verdict == "bisimilar"

    def __str__(self) -> str:
        return with_keywords(self._answer.summary)

    def __repr__(self) -> str:
        return f"<twinstack.Result {self.verdict}: {self.question}>"

    def _repr_html_(self) -> str:
        try:
            return _framed(self.report())
        except Error:
            return f"<pre>{html.escape(str(self))}</pre>"


class Checked:
    """A certificate that the checker accepted. It is true if it proves bisimilarity."""

    def __init__(self, verified: _native.Verified) -> None:
        self._verified = verified
        self.verdict: Verdict = "bisimilar" if verified.verdict == "bisimilar" else "not-bisimilar"
        self.question = verified.question
        self.model_sha256 = verified.model_sha256
        self.doubts = tuple(Doubt(*fields) for fields in verified.doubts)

    def report(self) -> str:
        """The HTML page that `twinstack report` writes."""
        return self._verified.report(_CERTIFICATE)

    def __bool__(self) -> bool:
        return self.verdict == "bisimilar"

    def __repr__(self) -> str:
        return f"<twinstack.Checked {self.verdict}: {self.question}>"

    def _repr_html_(self) -> str:
        return _framed(self.report())


@dataclass(frozen=True)
class Quotient(Text):
    """The smallest system that is bisimilar to a model. It is a model itself."""

    text: str = field(repr=False)
    classes: int
    states: int
    """The number of reachable states of the original."""
    certificate: bytes = field(repr=False)
    """It is about the original and the quotient, in that order."""
    doubts: tuple[Doubt, ...]


def _cause(sentence: str, lines: list[dict[str, Any]], way: list[str], **_: object) -> Cause:
    return Cause(sentence, tuple(Line(**line) for line in lines), tuple(way))


def _witness(actions: list[str], left: str, right: str, bound: Any, **_: object) -> Witness:
    return Witness(tuple(actions), Fraction(left), Fraction(right), bound)


def _framed(page: str) -> str:
    """A frame keeps the page's style apart from the notebook's."""
    style = "width: 100%; height: 40em; border: 0; resize: vertical"
    source = html.escape(page)
    return f'<iframe sandbox title="Twinstack report" style="{style}" srcdoc="{source}"></iframe>'
