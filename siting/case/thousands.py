"""Questions numbers such as 6.000 in a case file. TOML reads six, where much of Europe means six thousand."""

import re
from collections.abc import Iterator
from typing import Any

from siting.case.preset import load_preset, preset_names
from siting.findings.finding import Finding, note, warning

_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")
_LARGE = re.compile(
    r"(^|_)(x|y|samples|hours|cycles|(?<!_per_)(eur|kw|m|m2|m3|h|kg|t|kwh)|(kg|t|mwh|eur|km|h|hours)_per_(day|year|h)"
    r"|eur_per_(kw|mw|m|km|ha)(_\w+)?|capex_eur_\w+|m2_per_mw)$"
)
"""The ends of keys whose values may well run into thousands. A power of 4.200 MW is meant as written."""


class _GroupedNumber(float):
    """A number whose three decimals may be a group of thousands."""


def parse_float(text: str) -> float:
    """Return the value of a TOML float, marked if its point may separate thousands."""
    return _GroupedNumber(text) if _GROUPED.fullmatch(text) else float(text)


def doubtful_thousands(node: Any, key: str = "") -> Iterator[Finding]:
    """Yield a finding for each number in the tables that may be meant a thousand times as large."""
    if isinstance(node, dict):
        for name, value in node.items():
            yield from doubtful_thousands(value, f"{key}.{name}" if key else str(name))
    elif isinstance(node, list):
        for number, value in enumerate(node, 1):
            yield from doubtful_thousands(value, f"{key}[{number}]")
    elif _may_be_grouped(node) and _may_be_large(key) and not _is_a_presets_value(key, float(node)):
        yield _finding(key, float(node))


def _may_be_large(key: str) -> bool:
    return any(_LARGE.search(name) for name in re.findall(r"[a-z]\w*", key))


def _is_a_presets_value(key: str, value: float) -> bool:
    """Return whether a preset gives this parameter the same value. A saved case lists every such value."""
    table, _, name = key.partition(".")
    presets = map(load_preset, preset_names())
    return table == "parameters" and any(name in preset and preset[name].value == value for preset in presets)


def _may_be_grouped(value: Any) -> bool:
    return isinstance(value, _GroupedNumber) or (isinstance(value, str) and bool(_GROUPED.fullmatch(value)))


def _finding(key: str, value: float) -> Finding:
    written = f"{value:.3f}"
    thousands = written.replace(".", "")
    # A last zero tells nothing as a decimal, so few people write one.
    finding = warning if written.endswith("0") else note
    return finding(
        "thousands_point",
        f"The number {written} in the case was read with a decimal point, and not as {int(thousands):,}.",
        f"If thousands are meant, write {key} = {thousands}. If not, write it with fewer or more decimals.",
        [key],
    )
