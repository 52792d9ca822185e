"""Which inputs of a case nobody has confirmed."""

import math
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any

from siting.case.base import Section
from siting.case.document import as_tables
from siting.case.tables import CaseTables

_GUESSES = {
    "site.area": "the area",
    "site.pocc": "the grid connection",
    "site.water": "the water supply",
    "site.demand": "the customer",
    "wind.rated_power_mw": "the farm's rating",
    "wind.weibull_scale_m_s": "the wind",
    "wind.weibull_shape": "the wind",
    "wind.specific_power_w_per_m2": "the power curve",
    "wind.electricity_cost_eur_per_mwh": "the cost of electricity",
}


def unconfirmed_keys(case: CaseTables) -> list[str]:
    """Return the keys that still hold their guessed value, and those that are derived from the turbines.

    The area and the grid connection are derived if the case gives no layer for them.
    """
    standing = [
        key for key, guess in case.guesses.items() if _is_same(as_tables(_value_at(case, key)), guess)
    ]
    derived = [f"site.{key}" for key in ("area", "pocc") if getattr(case.site, key) is None]
    return list(dict.fromkeys(standing + derived))


def unknown_guesses(case: CaseTables) -> Iterator[str]:
    """Yield a message for each entry of `guesses` that names no key of the case."""
    for key in case.guesses:
        table, _, name = key.partition(".")
        section = getattr(case, table, None) if table in type(case).model_fields else None
        if not isinstance(section, Section) or name not in type(section).model_fields:
            yield f'guesses has "{key}", which is no key of this case. Write it in quotes, as "site.demand" = ..., or remove it'


def _value_at(case: CaseTables, key: str) -> Any:
    """Return the case's value for a key such as `site.demand`."""
    table, _, name = key.partition(".")
    return getattr(getattr(case, table), name)


def _is_same(value: Any, guess: Any) -> bool:
    """Return whether a value is still the one that was guessed.

    Files are compared by name only, since a case is saved to another folder with its results.
    """
    if isinstance(value, dict):
        guess = guess if isinstance(guess, dict) else {"path": guess}
        return value.keys() == guess.keys() and all(_is_same(value[key], guess[key]) for key in value)
    if isinstance(value, PurePath):
        return value.name == PurePath(str(guess).replace("\\", "/")).name
    if isinstance(value, float | int) and isinstance(guess, float | int):
        return math.isclose(value, guess, abs_tol=1e-6)
    return isinstance(value, str) and value == guess


def guessed_text(keys: Sequence[str]) -> str:
    """Return a sentence that names the unconfirmed inputs, or "" if there are none."""
    names = list(dict.fromkeys(_GUESSES.get(key, key) for key in keys))
    if len(names) > 1:
        return f"Still a guess: {', '.join(names[:-1])} and {names[-1]}."
    return f"Still a guess: {names[0]}." if names else ""
