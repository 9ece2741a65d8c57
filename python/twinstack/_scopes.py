"""The names that a definition takes from outside itself."""

import ast
import symtable
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from types import FunctionType, ModuleType

from . import _sources


def cells(functions: Iterable[object]) -> dict[str, object]:
    """The variables that these functions have captured."""
    captured: dict[str, object] = {}
    for function in functions:
        if isinstance(function, FunctionType):
            names = function.__code__.co_freevars
            for name, cell in zip(names, function.__closure__ or (), strict=True):
                # A cell is empty until its variable is assigned.
                with suppress(ValueError):
                    captured[name] = cell.cell_contents
    return captured


def lift(node: ast.stmt, scope: dict[str, object], captured: Collection[str]) -> list[str]:
    """Readies a definition for the top level, and returns the names that it needs from `scope`."""
    _Captures(captured).visit(node)
    _OwnModules(scope, _free_names(node)).visit(node)
    return [name for name in _free_names(node) if name in scope]


def _free_names(node: ast.stmt) -> list[str]:
    def within(table: symtable.SymbolTable) -> Iterator[str]:
        for symbol in table.get_symbols():
            # In the body of a class, a name may be read from outside before it is assigned.
            is_outer = symbol.is_global() or table.get_type() != "function"
            if is_outer and (symbol.is_referenced() or symbol.is_declared_global()):
                yield symbol.get_name()
        for child in table.get_children():
            yield from within(child)

    return list(dict.fromkeys(within(symtable.symtable(ast.unparse(node), "<lifted>", "exec"))))


class _Captures(ast.NodeTransformer):
    """Captured variables become globals."""

    def __init__(self, captured: Collection[str]) -> None:
        self._captured = captured

    def visit_Nonlocal(self, node: ast.Nonlocal) -> ast.AST:
        is_captured = all(name in self._captured for name in node.names)
        return ast.copy_location(ast.Global(node.names), node) if is_captured else node


class _OwnModules(ast.NodeTransformer):
    """Turns `module.name` into one name, where the module is not of the standard library."""

    def __init__(self, scope: dict[str, object], free: list[str]) -> None:
        self._scope, self._free = scope, free

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        owner = node.value
        if not isinstance(owner, ast.Name) or owner.id not in self._free:
            return node
        module = self._scope.get(owner.id)
        if not isinstance(module, ModuleType) or _sources.is_standard(module.__name__):
            return node
        value = vars(module).get(node.attr)
        # A variable may change, which a copy under another name would not.
        if not isinstance(node.ctx, ast.Load) or not isinstance(value, FunctionType | ModuleType):
            return node
        name = f"{owner.id}__{node.attr}"
        self._scope[name] = value
        self._free.append(name)
        return ast.Name(name, node.ctx)
