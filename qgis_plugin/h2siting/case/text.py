"""Typed text to values, and values to TOML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from h2siting.errors import PluginError
from h2siting.language import tr

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_KEY = re.compile(r"[a-z_]\w*(\[[1-9]\d*\])?(\.\w+)*", re.ASCII)
_WHOLE_TABLES = ("gaps", "doubts")
"""The dock has no fields for these, so each stays whole in one line."""


def parse_number(text: str, label: str) -> float:
    """Either decimal mark is taken. 1,500 and 1.500 are refused: each means two things in Europe."""
    text = text.strip()
    if _MAYBE_THOUSANDS.fullmatch(text):
        whole = re.sub("[.,]", "", text)
        raise PluginError(
            tr("{}: {} can be read in two ways. Write {}, or {}0 for a decimal.", label, text, whole, text)
        )
    if not _NUMBER.fullmatch(text):
        raise PluginError(
            tr('{}: "{}" is not a number. Write it with no unit and no thousands mark.', label, text)
        )
    return int(text) if text.lstrip("+-").isdigit() else float(text.replace(",", "."))


def value_text(value: object) -> str:
    """Text that `parse_number` or `parse_overrides` reads back as the same value."""
    if isinstance(value, float):
        text = str(int(value) if value.is_integer() else value)
        return f"{text}0" if _MAYBE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, str):
        return f'"{value}"'
    return json.dumps(value, ensure_ascii=False).replace(";", "\\u003b")  # a semicolon could end the line


def split_settings(text: str) -> list[str]:
    """One to a line, or between semicolons."""
    return [line.strip() for line in re.findall(r'(?:"[^"\n]*"|[^;\n])+', text) if line.strip()]


def parse_overrides(text: str) -> Iterator[tuple[str, Any]]:
    """Lines of `name = value`, by case key. A name without a dot is a parameter of the preset."""
    for line in split_settings(text):
        name, _, value = (part.strip() for part in line.partition("="))
        if not value or not _KEY.fullmatch(name):
            raise PluginError(tr('The override "{}" needs the form name = value, such as wacc = 0.07.', line))
        is_key = "." in name or name in _WHOLE_TABLES
        yield name if is_key else f"parameters.{name}", _parse_value(value, name)


def _parse_value(text: str, name: str) -> Any:
    if re.match(r"[-+.,\d]", text):
        return parse_number(text, name)
    if re.fullmatch(r'".*"', text):
        return text[1:-1]  # a backslash is a Windows user's folder separator
    try:
        return json.loads(text)
    except ValueError:
        return text


def put(tables: dict[str, Any], key: str, value: Any) -> None:
    """Set a key such as `wind.power.column` or `terrain[1].factor`. It must not have a value yet."""
    *parents, last = re.findall(r"\w+", key)
    node: Any = tables
    try:
        for part in parents:
            node = node[int(part) - 1] if isinstance(node, list) else node.setdefault(part, {})
        if last in node:
            raise PluginError(tr("{} is given twice. Keep one of the two.", key))
        node[last] = value
    except (AttributeError, LookupError, TypeError, ValueError):
        raise PluginError(tr("{} cannot be set, since the case has no such table.", key)) from None


def toml_text(tables: Mapping[str, Any]) -> str:
    plain, sections = [], []
    for name, value in tables.items():
        if isinstance(value, dict):
            sections += ["", f"[{name}]", *_pairs(value)]
        elif isinstance(value, list):
            sections += [line for row in value for line in ("", f"[[{name}]]", *_pairs(row))]
        else:
            plain += _pairs({name: value})
    return "\n".join([*plain, *sections, ""])


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [f"{name} = {_toml_value(value)}" for name, value in table.items()]


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml_value, value))}]"
    if isinstance(value, str):
        return '"' + re.sub(r'["\\\x00-\x1f\x7f]', lambda match: f"\\u{ord(match[0]):04x}", value) + '"'
    return json.dumps(value)
