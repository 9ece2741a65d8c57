"""Exceptions and doubts. The native module raises these by name."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_FLAG = re.compile(
    r"--(?:(actions|rationalise|normalise|strict)|(left|right|keep|inputs|timeout|memory))\b"
)


def with_keywords(message: str) -> str:
    """Advice about the command line's flags, as advice about keyword arguments."""
    return _FLAG.sub(lambda flag: f"{flag[1]}=True" if flag[1] else f"{flag[2]}=", message)


def _place(file: str, *numbers: int | None) -> str:
    return ":".join(str(part) for part in (file, *numbers) if part is not None)


@dataclass(frozen=True)
class Doubt:
    """A reason to think that a true verdict is not about what was meant."""

    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        return f"{_place(self.file, self.line)}: {with_keywords(self.message)}"


class DoubtWarning(UserWarning):
    """Issued for each doubt."""


class Error(Exception):
    """The base of this package's exceptions."""

    def __str__(self) -> str:
        return with_keywords(self._describe())

    def _describe(self) -> str:
        return super().__str__()


class InputError(Error):
    """A fault in a model, a program or a question."""

    def __init__(
        self,
        message: str,
        file: str,
        line: int | None = None,
        column: int | None = None,
        excerpt: str = "",
    ) -> None:
        super().__init__(message, file, line, column, excerpt)
        self.message, self.file, self.line, self.column = message, file, line, column
        self.excerpt = excerpt

    def _describe(self) -> str:
        return f"{_place(self.file, self.line, self.column)}: {self.message}"


class DoubtError(Error):
    """Doubts arose under `strict=True`."""

    def __init__(self, doubts: Iterable[tuple[str, int | None, str]]) -> None:
        super().__init__(list(doubts))
        self.doubts = tuple(Doubt(*fields) for fields in self.args[0])

    def _describe(self) -> str:
        return "\n".join(map(str, self.doubts))


class Rejected(Error):
    """The checker does not accept a certificate."""

    def __init__(self, step: str, reason: str) -> None:
        super().__init__(step, reason)
        self.step, self.reason = step, reason

    def _describe(self) -> str:
        return f"rejected at {self.step}: {self.reason}"


class OutOfBudget(Error):
    """`minimise` ran out of time or memory."""
