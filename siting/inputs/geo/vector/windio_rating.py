"""The rating of a windIO turbine. The format asks for watts, but files in kW and MW are common."""

import math

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.quantities import likely_rating_unit, rate_in, split_unit
from siting.inputs.units.conversion import Unit, named_unit

_PLAUSIBLE_W_PER_M2 = (30, 3000)
"""Our assumption, with a wide margin. It spans less than a factor of 1,000, so only one unit can fit."""


def rating_mw(value: str | float, rotor_m: float, key: str, name: str) -> float:
    """Return the rating in MW. `key` is where the file `name` gives it, and `rotor_m` is NaN if it is not known."""
    number, unit_text = split_unit(value)
    rating = float(number)
    if unit_text:
        if (stated := rate_in(unit_text, "power")) is None:
            raise InputError(f'{name} gives {key} as "{value}", which is no power. Write it in watts.')
        return rating * stated.factor
    if not 0 < rating < math.inf:
        return math.nan
    unit = _unit_by_rotor(rating, rotor_m) or likely_rating_unit(rating)
    if unit.name != "W":
        notice(
            "rating_unit_assumed",
            f"{name} gives a turbine's power as {rating:,g}, which is too little for watts. Took {unit.name}.",
            f"If that is wrong, write {key} in watts, as windIO asks.",
        )
    return rating * unit.factor


def _unit_by_rotor(rating: float, rotor_m: float) -> Unit | None:
    least, most = _PLAUSIBLE_W_PER_M2
    swept_m2 = math.pi / 4 * rotor_m * rotor_m
    for symbol in ("W", "kW", "MW"):
        unit = named_unit(symbol, "power")
        if least * swept_m2 <= rating * unit.factor * 1e6 <= most * swept_m2:
            return unit
    return None
