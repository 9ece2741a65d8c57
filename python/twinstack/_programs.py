"""Writes a live function, with all that it refers to, as a program for the compiler.

The file that holds the function would not do: closures, arguments, other modules and the cells of
a notebook are not in it, and its globals may have changed since it was imported.
"""

import ast
import builtins
import enum
import functools
import math
import random
import sys
from fractions import Fraction
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from . import _scopes, _sources
from ._errors import Error
from ._weights import simple_fraction

# A float with more characters was computed, as by `1 / 3`, and not typed.
_LONGEST_TYPED_FLOAT = 15
_GENERATORS = (random.Random, random.SystemRandom)


class _Unreadable(Exception):
    """A value that no expression of the program can stand for."""


class Program:
    """Top-level statements that give names the values that they have now."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.origins: dict[int, tuple[str, int]] = {}
        """For a line of the program, the file and the line that it was taken from."""
        self._values: dict[str, object] = {}
        self._names: dict[int, str] = {}
        """Each object has one name, so that what is shared stays shared."""
        self._unfinished: set[int] = set()

    def add(self, value: object) -> str:
        """An expression for a value, after the statements that it needs."""
        try:
            return self._spell(value)
        except _Unreadable as error:
            raise Error(f"{error} cannot be put into a program; make it inside a lambda") from None

    def _spell(self, value: object) -> str:
        if (literal := self._literal(value)) is not None:
            return literal
        if id(value) in self._unfinished:
            raise _Unreadable("a value that holds itself")
        if id(value) not in self._names:
            name = getattr(value, "__name__", "_value")
            name = name if name.isidentifier() else "_lambda"
            while name in self._values or hasattr(builtins, name):
                name += "_"
            self._assign(name, value)
        return self._names[id(value)]

    def _literal(self, value: Any) -> str | None:
        """The expression of a value that cannot change."""
        kind = type(value)
        if value is None or kind in (bool, int, str, range):
            return repr(value)
        if kind is float and math.isfinite(value):
            fraction = len(repr(value)) > _LONGEST_TYPED_FLOAT and simple_fraction(value)
            is_quotient = fraction and fraction.denominator > 1
            return f"({fraction})" if is_quotient else repr(value)
        if kind is Fraction:
            return f"{self._spell(Fraction)}({value.numerator}, {value.denominator})"
        if kind is tuple:
            return f"({', '.join(map(self._spell, value))}{',' * (len(value) == 1)})"
        if isinstance(value, enum.Enum) and value.name in kind.__members__:
            return f"{self._spell(kind)}.{value.name}"
        return None

    def _bind(self, name: str, value: object) -> None:
        """Gives a name that some code mentions its value."""
        if name not in self._values:
            try:
                self._assign(name, value)
            except _Unreadable:
                # The compiler refuses an unknown import where it is used, and only there.
                self.lines.append(f"from unreadable import {type(value).__name__} as {name}")
        elif self._values[name] is not value:
            raise Error(f"the name {name} has two meanings on one side; rename one of them")

    def _assign(self, name: str, value: object) -> None:
        self._values[name] = value
        if id(value) in self._names or self._literal(value) is not None:
            self.lines.append(f"{name} = {self._spell(value)}")
        elif statement := _import(name, value):
            self._names[id(value)] = name
            self.lines.append(statement)
        elif isinstance(value, FunctionType):
            self._write_function(name, value)
        elif isinstance(value, type):
            self._write_class(name, value)
        else:
            self._unfinished.add(id(value))
            self.lines.append(f"{name} = {self._construct(value)}")
            self._unfinished.remove(id(value))
            self._names[id(value)] = name

    def _construct(self, value: Any) -> str:
        kind, spell = type(value), self._spell
        if kind is list:
            return f"[{', '.join(map(spell, value))}]"
        if kind is dict:
            return f"{{{', '.join(f'{spell(key)}: {spell(value[key])}' for key in value)}}}"
        if kind in (set, frozenset):
            return f"{kind.__name__}([{', '.join(sorted(map(spell, value)))}])"
        if kind is functools.partial:
            arguments = [spell(part) for part in (value.func, *value.args)]
            arguments += [f"{key}={spell(item)}" for key, item in value.keywords.items()]
            return f"{spell(kind)}({', '.join(arguments)})"
        if kind in _GENERATORS:
            return f"{spell(kind)}()"
        if type(getattr(value, "__self__", None)) in _GENERATORS:
            return f"{spell(value.__self__)}.{value.__name__}"
        raise _Unreadable(f"a value of the type {kind.__name__}")

    def _write_function(self, name: str, function: FunctionType) -> None:
        """Its decorators have run and its defaults have values, so the text of neither counts."""
        node, code = _sources.of_function(function), function.__code__
        for argument in ast.walk(node.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        by_keyword = function.__kwdefaults__ or {}
        node.args.defaults = [ast.Name(self._spell(it)) for it in function.__defaults__ or ()]
        node.args.kw_defaults = [
            ast.Name(self._spell(by_keyword[key.arg])) if key.arg in by_keyword else None
            for key in node.args.kwonlyargs
        ]
        statement: ast.stmt
        if isinstance(node, ast.Lambda):
            statement = ast.copy_location(ast.Assign([ast.Name(name)], node), node)
        else:
            node.name, node.decorator_list, node.returns, statement = name, [], None, node
        scope = function.__globals__ | _scopes.cells([function])
        needed = _scopes.lift(statement, scope, code.co_freevars)
        self._names[id(function)] = name
        self._write(statement, code.co_filename)
        for free in needed:
            self._bind(free, scope[free])

    def _write_class(self, name: str, cls: type) -> None:
        if name != cls.__name__:
            self._bind(cls.__name__, cls)
            self.lines.append(f"{name} = {cls.__name__}")
            return
        found = _sources.of_class(cls)
        if found is None:
            raise _Unreadable(f"the class {name}, whose source cannot be found,")
        self._names[id(cls)] = name
        scope = vars(sys.modules[cls.__module__]) | _scopes.cells(vars(cls).values())
        # Its bases and its body are evaluated at once.
        for free in _scopes.lift(found[0], scope, ()):
            self._bind(free, scope[free])
        self._write(*found)

    def _write(self, node: ast.stmt, file: str) -> None:
        text = ast.unparse(node)
        self.lines.append(f"# From {Path(file).name!r}, line {node.lineno}.")
        written, original = (
            [part.lineno for part in ast.walk(tree) if isinstance(part, ast.stmt)]
            for tree in (ast.parse(text), node)
        )
        for line, origin in zip(written, original, strict=True):
            self.origins[len(self.lines) + line] = (file, origin)
        self.lines.extend(text.split("\n"))


def _import(name: str, value: object) -> str | None:
    """The statement that fetches a module, or something from the standard library."""
    if isinstance(value, ModuleType):
        # A module of the user's must not pass for a standard one of the same name.
        prefix = "" if _sources.is_standard(value.__name__) else "unreadable."
        return f"import {prefix}{value.__name__} as {name}"
    own_name = getattr(value, "__name__", "")
    # The functions of `random` are methods of a hidden object, and some name no module.
    for module in ("builtins", "random", "secrets", getattr(value, "__module__", None) or ""):
        module = module.lstrip("_")
        if _sources.is_standard(module) and getattr(sys.modules.get(module), own_name, 0) is value:
            if module == "builtins":
                return f"{name} = {own_name}"
            return f"from {module} import {own_name} as {name}"
    return None
