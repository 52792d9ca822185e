"""Small faults to put into the source, and how to put one into the running program."""

import ast
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType

from numba.core.caching import NullCache
from numba.core.dispatcher import Dispatcher

ROOT = Path(__file__).resolve().parents[2]
_OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.FloorDiv: ast.Mult,
    ast.Pow: ast.Mult, ast.BitAnd: ast.BitOr, ast.And: ast.Or, ast.Or: ast.And,
}  # fmt: skip
_COMPARISONS = {
    ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq,
}  # fmt: skip
_NAMES = {"min": "max", "minimum": "maximum", "any": "all", "ceil": "floor", "argmin": "argmax"}
_NAMES |= {other: name for name, other in _NAMES.items()}
_TOLERANCE = 1e-6
"""A number this small only guards against rounding or a division by zero, so it is left alone."""


@dataclass(frozen=True)
class Mutant:
    """One piece of code that is replaced by another."""

    path: str
    span: tuple[int, int, int, int]
    """The first line and column of the piece, and its last line and column."""
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.path}:{self.span[0]}  {self.old}  ->  {self.new}"


def span_of(node: ast.AST) -> tuple[int, int, int, int]:
    """Return where a node starts and ends."""
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def parse(path: str) -> ast.Module:
    """Return the syntax tree of a source file."""
    return ast.parse((ROOT / path).read_text(encoding="utf-8"))


def mutants_of(path: str) -> list[Mutant]:
    """Return every mutant of the bodies of a file's functions."""
    return [
        Mutant(path, span_of(node), ast.unparse(node), ast.unparse(changed))
        for node in _running_code(parse(path))
        for changed in _changes(node)
    ]


def sample(target: str, size: int, seed: int) -> list[Mutant]:
    """Return a random sample of the mutants of a folder, a file, or a pattern such as `siting/review/*.py`."""
    files = sorted(ROOT.glob(target if target.endswith(".py") else f"{target}/**/*.py"))
    mutants = [mutant for file in files for mutant in mutants_of(file.relative_to(ROOT).as_posix())]
    random.Random(seed).shuffle(mutants)
    return mutants[:size]


def _running_code(node: ast.AST, is_inside: bool = False) -> Iterator[ast.AST]:
    """Yield the nodes inside functions, without annotations, defaults and formatted text."""
    if is_inside:
        yield node
    if isinstance(node, ast.FunctionDef | ast.Lambda):
        for child in node.body if isinstance(node.body, list) else [node.body]:
            yield from _running_code(child, is_inside=True)
    elif not isinstance(node, ast.JoinedStr | ast.Assert):
        for child in ast.iter_child_nodes(node):
            if child is not getattr(node, "annotation", None):
                yield from _running_code(child, is_inside)


def _changes(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the faulty versions of one node."""
    match node:
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            yield ast.BinOp(left, _OPERATORS[type(operator)](), right)
            if isinstance(operator, ast.Add | ast.Sub | ast.Mult | ast.Div):
                yield left  # A term or a factor is forgotten.
        case ast.AugAssign(target, operator, value) if type(operator) in _OPERATORS:
            yield ast.AugAssign(target, _OPERATORS[type(operator)](), value)
            yield ast.Pass()
        case ast.BoolOp(operator, values):
            yield ast.BoolOp(_OPERATORS[type(operator)](), values)
        case ast.Compare(left, [operator], others) if type(operator) in _COMPARISONS:
            yield ast.Compare(left, [_COMPARISONS[type(operator)]()], others)
        case ast.UnaryOp(ast.USub() | ast.Not() | ast.Invert(), operand):
            yield operand
        case ast.IfExp(test, body, otherwise):
            yield ast.IfExp(test, otherwise, body)
        case ast.Constant(value) if type(value) in (int, float) and not 0 < value <= _TOLERANCE:
            yield ast.Constant(2 * value or type(value)(1))
        case ast.Name(name, ast.Load()) if name in ("min", "max", "any", "all"):
            yield ast.Name(_NAMES[name])
        case ast.Attribute(value, name) if name in _NAMES:
            yield ast.Attribute(value, _NAMES[name])


class _Replace(ast.NodeTransformer):
    def __init__(self, mutant: Mutant) -> None:
        self.mutant = mutant

    def visit(self, node: ast.AST) -> ast.AST:
        is_in_place = isinstance(node, ast.expr | ast.AugAssign) and span_of(node) == self.mutant.span
        if not is_in_place:
            return self.generic_visit(node)
        (statement,) = ast.parse(self.mutant.new).body
        new = statement.value if isinstance(node, ast.expr) else statement
        for part in ast.walk(new):
            ast.copy_location(part, node)
        return new


def apply(mutant: Mutant, functions: list[FunctionType], kernels: list[Dispatcher]) -> None:
    """Put the fault into the loaded functions for good. No file changes, and numba's cache is neither read nor written."""
    file = str(ROOT / mutant.path)
    module = compile(_Replace(mutant).visit(parse(mutant.path)), file, "exec")
    codes = {(code.co_qualname, code.co_firstlineno): code for code in _codes_in(module)}
    for function in functions:
        if function.__code__.co_filename == file:
            old = function.__code__
            function.__code__ = codes.get((old.co_qualname, old.co_firstlineno), old)
    for kernel in kernels:
        if kernel.py_func.__code__.co_filename == file:
            kernel._cache = NullCache()
            kernel.recompile()


def _codes_in(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes_in(constant)
