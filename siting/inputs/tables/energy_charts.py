"""A saved reply of the Energy-Charts API, as the rows of a table."""

import datetime as dt
import json
import re
from typing import Any

from siting import limits
from siting.errors import InputError
from siting.inputs.tables.headings import Cell, Row


def is_json(text: str) -> bool:
    """Return whether the text is JSON. A title in braces above a table is not."""
    return bool(re.match(r'\s*\{\s*"', text)) and ('"unix_seconds"' in text or text.rstrip().endswith("}"))


def chart_rows(text: str, name: str) -> list[Row]:
    """Return a row of headings, then one for each of `unix_seconds`: the price, or each type of production."""
    if text.count(",") > limits.MAX_TABLE_CELLS or text.count("[") + text.count("{") > limits.MAX_NODES:
        raise InputError(
            f"{name} is past the limit of {limits.MAX_TABLE_CELLS:,} values. Shorten its period."
        )
    try:
        reply = json.loads(text)
        seconds, columns = reply["unix_seconds"], _columns(reply)
        if len(seconds) > limits.MAX_ROWS:
            raise InputError(f"{name} is past the limit of {limits.MAX_ROWS:,} rows. Shorten its period.")
        stamps = [dt.datetime.fromtimestamp(second, dt.UTC).isoformat() for second in seconds]
        rows = [[_cell(value) for value in row] for row in zip(stamps, *columns.values(), strict=True)]
    except (ValueError, LookupError, TypeError, OverflowError, OSError, RecursionError) as error:
        raise InputError(
            f"{name} is not a whole Energy-Charts reply, with a value for each of its unix_seconds.\n"
            "Download it again, or save the series as CSV."
        ) from error
    return [["time", *columns], *rows]


def _columns(reply: dict[str, Any]) -> dict[str, Any]:
    unit = f" ({reply['unit']})" if reply.get("unit") else ""
    if "price" in reply:
        return {f"price{unit}": reply["price"]}
    return {f"{kind['name']}{unit}": kind["data"] for kind in reply["production_types"]}


def _cell(value: Any) -> Cell:
    if type(value) in (int, float):
        return float(value) if abs(value) < 1e300 else ""
    return "" if value is None else str(value)
