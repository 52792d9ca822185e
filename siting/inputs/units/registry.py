"""The arithmetic of units, which pint does. It is loaded when the first unit is converted."""

from functools import cache
from typing import Any

from siting.inputs.units.phrases import Term
from siting.units import HHV_KWH_PER_KG, HOURS_PER_YEAR, LHV_KWH_PER_KG

KG_PER_NORMAL_M3 = 0.08988  # hydrogen at 0 °C and 101.325 kPa
_ADDITIONS = (
    f"normal_m3 = {KG_PER_NORMAL_M3} * kilogram",
    "standard_m3 = normal_m3 * 273.15 / 288.15",  # at 15 °C, as an ideal gas
    f"plant_year = {HOURS_PER_YEAR} * hour",
    f"LHV = {LHV_KWH_PER_KG} * kilowatt_hour / kilogram",
    f"HHV = {HHV_KWH_PER_KG} * kilowatt_hour / kilogram",
    "share = 1",
    "euro = [money]",
    "compass_degree = [bearing]",
    "beaufort = [wind_force]",
    "apparent_power = [apparent_power]",
    "reactive_power = [reactive_power]",
)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in _ADDITIONS:
        registry.define(definition)
    return registry


def factor_between(terms: tuple[Term, ...], target: str) -> float | None:
    """Return how many of pint's unit `target` the terms make, or None if they measure something else."""
    product = _quantity(target) ** -1
    for term in terms:
        product = product * (term.count * _quantity(term.unit.definition)) ** term.exponent
    return float(product.to_base_units().magnitude) if product.dimensionless else None


@cache
def _quantity(definition: str) -> Any:
    return 1.0 * _registry().Quantity(definition)
