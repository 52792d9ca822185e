"""What is left of the dock's choices when those of the example are taken out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from h2siting.case.fields import NEW_PROJECT, OVERRIDES
from h2siting.case.schema import CUSTOMERS
from h2siting.case.zones import ZONE_TABLES


def without_example(state: Mapping[str, Any], example: Mapping[str, Any]) -> dict[str, Any]:
    """A row on one of the example's layers goes even if it was edited."""
    own = {name: value for name, value in state.items() if value != example.get(name) or name in NEW_PROJECT}
    for table in ZONE_TABLES:
        layers = {row["layer"] for row in table.rows(example.get(table.name, []))}
        rows = (row for row in table.rows(state.get(table.name, [])) if row["layer"] not in layers)
        own[table.name] = [cell for row in rows for cell in row.values()]
    if CUSTOMERS in own:
        places = [customer.get(f"{CUSTOMERS}.at") for customer in example.get(CUSTOMERS, [])]
        own[CUSTOMERS] = [one for one in own[CUSTOMERS] if one.get(f"{CUSTOMERS}.at") not in places]
    lines = example.get(OVERRIDES, "").splitlines()
    own[OVERRIDES] = "\n".join(line for line in state.get(OVERRIDES, "").splitlines() if line not in lines)
    return {**NEW_PROJECT, **own}
