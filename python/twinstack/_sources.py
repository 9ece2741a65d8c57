"""Finds the syntax of a live function or class."""

import ast
import copy
import functools
import inspect
import linecache
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType

from ._errors import InputError

Definition = ast.FunctionDef | ast.Lambda | ast.ClassDef


def of_function(function: FunctionType) -> ast.FunctionDef | ast.Lambda:
    """A copy of the definition from which the function's own code was compiled."""
    code = function.__code__
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename, function.__globals__))
    found = [
        node
        for node in _definitions(text)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and _first_line(node) == code.co_firstlineno
    ]
    # A line may hold several lambdas. The last that has the code in its body is the innermost.
    found = [node for node in found if isinstance(node, ast.FunctionDef) or _holds(node, code)]
    if not found or (len(found) > 1 and not _spans(code)):
        message = f"the source of {code.co_name} cannot be found; define it with `def` in a file"
        raise InputError(message, code.co_filename, code.co_firstlineno)
    return copy.deepcopy(found[-1])


def of_class(cls: type) -> tuple[ast.ClassDef, str] | None:
    """A copy of the class's definition and the name of its file, if they can be found."""
    try:
        file, line = inspect.getfile(cls), inspect.getsourcelines(cls)[1]
    except (OSError, TypeError):
        return None
    for node in _definitions("".join(linecache.getlines(file))):
        if isinstance(node, ast.ClassDef) and _first_line(node) == line:
            return copy.deepcopy(node), file
    return None


def is_standard(module: str | None) -> bool:
    """Whether a module is Python's own, and not a user's of the same name."""
    top = (module or "").partition(".")[0]
    file = getattr(sys.modules.get(top), "__file__", None)
    library = inspect.__file__.removesuffix("inspect.py")
    return top in sys.stdlib_module_names and (file is None or file.startswith(library))


@functools.lru_cache(maxsize=16)
def _definitions(text: str) -> list[Definition]:
    """Outer ones come before those within them."""
    try:
        return [node for node in ast.walk(ast.parse(text)) if isinstance(node, Definition)]
    except SyntaxError:
        return []


def _first_line(node: Definition) -> int:
    return min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])


def _spans(code: CodeType) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    def each() -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
        for line, end_line, column, end_column in code.co_positions():
            if line and end_line and column is not None and end_column:
                yield (line, column), (end_line, end_column)

    return list(each())


def _holds(node: ast.Lambda, code: CodeType) -> bool:
    body = node.body
    start, end = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
    return all(start <= first and last <= end for first, last in _spans(code))
