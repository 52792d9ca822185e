"""Cells that may hold their own unit beside the number, as "2.3 MW" and "0.5 t/d" do."""

import re

from siting.inputs.units.conversion import Measure, Unit, statement_in

_WITH_UNIT = re.compile(
    r"(?P<number>[-+]?[.,]?\d(?:[\d.,'’ ]*\d)?(?:[eE][-+]?\d+)?) ?(?P<unit>[^\W\d_].{0,40})"
)
_LARGEST_TURBINE_MW = 30


def split_unit(cell: str | float) -> tuple[str | float, str]:
    """Return a cell's number and the text that follows it. A cell without such text is returned as it is."""
    found = _WITH_UNIT.fullmatch(" ".join(str(cell).split())) if len(str(cell)) < 100 else None
    if not found or re.fullmatch(r"[eE][-+]?\d+", found["unit"]):
        return cell, ""
    return found["number"], found["unit"]


def rate_in(text: str, measure: Measure) -> Unit | None:
    """Return the unit of power or flow that the text beside a number spells, or None if it spells anything else."""
    unit = statement_in(text, measure, is_bracketed=True).unit
    return None if unit is None or unit.per_step or unit.is_share else unit


def likely_rating_unit(rating: float) -> Unit:
    """Return the unit in which this number is the rating of a wind turbine, from 0.03 to 30 MW."""
    if rating <= _LARGEST_TURBINE_MW:
        return Unit("MW", 1)
    return Unit("kW", 1e-3) if rating <= 1000 * _LARGEST_TURBINE_MW else Unit("W", 1e-6)
