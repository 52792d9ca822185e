"""Writes docs/case.md from the schema. Run it after changing siting/case/: python docs/make_reference.py"""

import inspect
import json
from pathlib import Path
from typing import Literal, get_args, get_origin

from siting.case.base import parts_of, sections_in
from siting.case.model import Case

INTRODUCTION = """# Case reference

<!-- Generated from siting/case/ by docs/make_reference.py. -->

A case is a TOML file. Paths are relative to it, and may have backslashes. Every quantity has its unit in its name,
and shares are fractions. An unknown key is an error. `siting parameters` lists what `[parameters]` can override.
`--set` changes any key, such as `--set "exclusions[2].setback_m=50"`; with nothing after the `=` it removes the key.
"""
SHARED = ("Layer", "NamedLayer", "PricedLayer", "Table", "Series", "Climate", "Spread", "Correlation")


def choices(annotation):
    return [word for part in parts_of(annotation) if get_origin(part) is Literal for word in get_args(part)]


def row(name, field):
    meaning = " ".join(field.description.split())
    if (words := choices(field.annotation)) and words != ["auto"]:
        meaning += " Values: " + ", ".join(f'`"{word}"`' for word in words) + "."
    if section := next(sections_in(field.annotation), None):
        meaning += f" See [{section.__name__}](#{section.__name__.lower()})."
    default = "required" if field.is_required() else ""
    if not field.is_required() and field.default_factory is None and field.default is not None:
        default = "all" if isinstance(field.default, tuple) else f"`{json.dumps(field.default)}`"
    return f"| `{name}` | {default} | {meaning} |"


def table(title, model, about=None):
    rows = [
        row(name, field)
        for name, field in model.model_fields.items()
        if field.description and not field.exclude
    ]
    head = [
        f"## {title}",
        "",
        about or " ".join(inspect.getdoc(model).split()),
        "",
        "| Key | Default | Meaning |",
        "|---|---|---|",
    ]
    return "\n".join([*head, *rows, ""])


def reference():
    parts, shared = [INTRODUCTION, table("Top level", Case, "These stand before the first table.")], {}
    for name, field in Case.model_fields.items():
        for section in sections_in(field.annotation):
            parts.append(
                table(f"`[[{name}]]`" if get_origin(field.annotation) is tuple else f"`[{name}]`", section)
            )
            shared |= {
                inner.__name__: inner
                for key in section.model_fields.values()
                for inner in sections_in(key.annotation)
            }
    return "\n".join([*parts, *(table(name, shared[name]) for name in SHARED)])


if __name__ == "__main__":
    Path(__file__).with_name("case.md").write_text(reference(), encoding="utf-8")
