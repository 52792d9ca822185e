"""Finds the plugin's phrases: those that it translates, and those that it should."""

import ast
import re

_PROSE = re.compile(r"[“\"]?[A-Z][a-z]+\b(?![-_/.]\w)|.*\b[a-z]{2,} [a-z]{2,} [a-z]{2,}")
_CODE = re.compile(r"[|<\\]|: #|^import |^[A-Z][a-z]+[A-Z]")


def template_of(node):
    """A string or an f-string, with braces for its values."""
    if isinstance(node, ast.Constant):
        return node.value
    specs = (part.format_spec if isinstance(part, ast.FormattedValue) else None for part in node.values)
    return "".join(
        part.value
        if isinstance(part, ast.Constant)
        else "{" + (f":{template_of(spec)}" if spec else "") + "}"
        for part, spec in zip(node.values, specs, strict=True)
    )


def _is_tr(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "self.tr")


def translated(tree):
    firsts = (node.args[0] for node in ast.walk(tree) if _is_tr(node))
    return {first.value for first in firsts if isinstance(first, ast.Constant)}


def bare(node):
    """The strings that read as prose and do not pass through `tr`. Docstrings and patterns do not count."""
    if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        if _PROSE.match(template_of(node)) and not _CODE.search(template_of(node)):
            yield node
    elif not (
        (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        or (isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re."))
    ):
        for child in node.args[1:] if _is_tr(node) else ast.iter_child_nodes(node):
            yield from bare(child)
