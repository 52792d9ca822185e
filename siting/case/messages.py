"""Pydantic's validation errors as sentences about the keys of a case file."""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from siting.case.base import Section, sections_in
from siting.errors import InputError, suggestion


def input_error(error: ValidationError, model: type[Section]) -> InputError:
    """Return an error with one line for each faulty key. A mistyped key is not also reported as a missing one."""
    found = [(detail["type"], *_describe(detail, model)) for detail in error.errors()]
    typos = " ".join(text for kind, _, text in found if kind == "extra_forbidden")
    lines: dict[str, str] = {}
    for kind, key, text in found:
        if kind != "missing" or f'"{key.rpartition(".")[2]}"' not in typos:
            lines.setdefault(key, f"{key} {text}".strip())
    return InputError("\n".join(line if line.endswith((".", "?")) else f"{line}." for line in lines.values()))


def _describe(detail: ErrorDetails, root: type[Section]) -> tuple[str, str]:
    """Return the faulty key as the case file spells it, and what is wrong with it."""
    key = ""
    siblings = list(root.model_fields)
    model = root
    for part in detail["loc"]:
        key += f"[{part + 1}]" if isinstance(part, int) else f".{part}"
        siblings = list(model.model_fields)
        if isinstance(part, str) and part in model.model_fields:
            model = next(sections_in(model.model_fields[part].annotation), model)
    return key.lstrip("."), _problem(detail, siblings)


def _problem(detail: ErrorDetails, siblings: list[str]) -> str:
    """Return the words that follow the key in a message. `siblings` are the keys of the same table."""
    kind = detail["type"]
    given = detail["input"]
    if kind == "extra_forbidden":
        return f"is not a known key. {suggestion(str(detail['loc'][-1]), siblings)}"
    if kind == "missing":
        return "is missing. Add it to the case"
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "too_short":
        return "is empty. List at least one entry, or remove the key"
    if kind == "too_long":
        return f"has {len(given):,} entries, and the limit is {detail['ctx']['max_length']}. Join those that lie together"
    if kind in ("model_type", "dict_type"):
        return f"must be a table of keys, but is {given!r:.60}"
    if kind == "tuple_type":
        return "must be a list: [a, b] for values, or [[double brackets]] over each table"
    if kind.startswith("float"):
        return f"must be a number with a decimal point and no unit, but is {given!r:.60}"
    return f"{re.sub('^Input should', 'must', detail['msg'])}, but is {given!r:.60}"
