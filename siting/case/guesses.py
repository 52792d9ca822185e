"""Which inputs of a case nobody has confirmed."""

import math
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from siting.case.base import Section
from siting.case.document import as_tables
from siting.case.tables import CaseTables


def unconfirmed_keys(case: CaseTables) -> list[str]:
    """The guesses that still stand, and what is derived from the turbines for want of a layer."""
    standing = [key for key, guess in case.guesses.items() if _is_same(as_tables(_find(case, key)), guess)]
    derived = [f"site.{key}" for key in ("area", "pocc") if getattr(case.site, key) is None]
    return list(dict.fromkeys(standing + derived))


def unknown_guesses(case: CaseTables) -> Iterator[str]:
    for key in case.guesses:
        table, _, name = key.partition(".")
        section = getattr(case, table, None) if table in type(case).model_fields else None
        if not isinstance(section, Section) or name not in type(section).model_fields:
            yield f'guesses has "{key}", which is no key of this case. Write it in quotes, as "site.demand" = ..., or remove it'


def _find(case: CaseTables, key: str) -> Any:
    table, _, name = key.partition(".")
    return getattr(getattr(case, table), name)


def _is_same(value: Any, guess: Any) -> bool:
    """Files go by their names, since a case is saved elsewhere with its results."""
    if isinstance(value, dict):
        guess = guess if isinstance(guess, dict) else {"path": guess}
        return value.keys() == guess.keys() and all(_is_same(value[key], guess[key]) for key in value)
    if isinstance(value, PurePath):
        return value.name == PurePath(str(guess).replace("\\", "/")).name
    if isinstance(value, float | int) and isinstance(guess, float | int):
        return math.isclose(value, guess, abs_tol=1e-6)
    return isinstance(value, str) and value == guess
