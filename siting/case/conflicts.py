"""Keys that are each sound, but do not go together."""

import math
from collections.abc import Iterator

from siting.case.guesses import unknown_guesses
from siting.case.rfnbo_rules import rfnbo_conflicts
from siting.case.risk_inputs import risk_conflicts
from siting.case.tables import CaseTables


def conflicts(case: CaseTables) -> Iterator[str]:
    """Yield a message, with its remedy, for each set of keys that do not go together."""
    yield from _customers(case)
    yield from _supply(case)
    yield from _sizing(case)
    yield from risk_conflicts(case)
    yield from rfnbo_conflicts(case)
    yield from unknown_guesses(case)


def _customers(case: CaseTables) -> Iterator[str]:
    """Yield the conflicts among the customers, and between them and the single demand."""
    if case.site.demand is None and not case.customers:
        yield "site.demand is missing. Add it to the case, or [[customers]]"
    if not case.customers:
        return
    if case.site.demand is not None:
        yield "The case has both site.demand and [[customers]]. Make site.demand one of the customers"
    if case.distribution.demand or case.distribution.demand_kg_per_day:
        yield "With [[customers]] each has its own demand. Move the one in [distribution] there"
    names = [customer.name for customer in case.customers]
    for number, name in enumerate(names, 1):
        if name in names[: number - 1]:
            yield f'customers[{number}].name "{name}" is used twice. Rename one'
    unlimited = [one for one in case.customers if not one.is_limited]
    if len(unlimited) > 1 and not all(one.optional for one in unlimited):
        yield (
            f'The customers "{unlimited[0].name}" and "{unlimited[1].name}" both take any amount, so one would get nothing. '
            "Give one a demand_kg_per_day, or make both optional"
        )


def _supply(case: CaseTables) -> Iterator[str]:
    """Yield the conflicts between the wind data and the keys that need it."""
    wind = case.wind
    operation = case.operation
    has_capacity_factor = case.electrolyser.capacity_factor is not None
    if not has_capacity_factor and not wind.resources:
        yield (
            "The case has no wind resource. Give wind.weibull_scale_m_s and wind.weibull_shape, a series, "
            "or electrolyser.capacity_factor"
        )
    need_series = {
        "[pv]": case.pv,
        "[battery]": case.battery,
        "operation.prices": operation.prices,
        "heat.demand": case.heat and case.heat.demand,
        **{f"customers[{number}].demand": one.demand for number, one in enumerate(case.customers, 1)},
        'distribution.storage = "hourly"': case.distribution.storage == "hourly",
    }
    need_wind = need_series | {
        'electrolyser.power_mw = "auto"': case.electrolyser.power_mw == "auto",
        "operation.strategy": operation.strategy != "hydrogen_first",
        "operation.import_limit_mw": operation.import_limit_mw,
    }
    for key, used in need_wind.items():
        if used and has_capacity_factor:
            yield f"{key} changes the capacity factor. Remove electrolyser.capacity_factor, and give the wind"
        elif used and key in need_series and not (wind.power or wind.wind_speed):
            yield f"{key} needs the wind hour by hour. Give wind.power or wind.wind_speed"
    if operation.strategy == "price_led" and not operation.prices:
        yield 'operation.strategy = "price_led" needs operation.prices'
    if operation.strategy != "price_led" and operation.max_price_eur_per_mwh != "auto":
        yield 'operation.max_price_eur_per_mwh counts only with strategy = "price_led". Set that, or remove it'
    if operation.strategy == "electricity_first":
        if operation.export_limit_mw is None:
            yield 'operation.strategy = "electricity_first" needs operation.export_limit_mw'
        if operation.import_limit_mw:
            yield "A farm that exports first cannot also import. Remove operation.import_limit_mw"
    if wind.wakes and not (wind.has_directions and case.site.turbines):
        yield "wind.wakes needs site.turbines, and wind.wind_direction or wind.climate with directions"


def _sizing(case: CaseTables) -> Iterator[str]:
    """Yield the conflicts among the electrolyser's size, its allowed range and the objective."""
    sizing = case.sizing
    power_mw = case.electrolyser.power_mw
    farm_mw = case.wind.rated_power_mw
    has_other_supply = case.pv or case.operation.import_limit_mw
    most_times_farm = 3 if has_other_supply else 1
    if farm_mw and power_mw != "auto" and power_mw > farm_mw * most_times_farm:
        yield f"electrolyser.power_mw is {power_mw:g}, more than the farm's {farm_mw:g} MW. Is it in kW? This key takes MW"
    if sizing.objective == "npv" and any(case.price_of(one) is None for one in case.buyers):
        problem = 'sizing.objective = "npv" needs finance.hydrogen_price_eur_per_kg'
        if case.customers:
            problem += ", or a price for each customer"
        yield problem
    largest_mw = sizing.max_mw or farm_mw
    module_mw = sizing.module_mw or 1e-6
    smallest_mw = math.ceil((sizing.min_mw or module_mw) / module_mw - 1e-9) * module_mw
    if largest_mw and smallest_mw > largest_mw * (1 + 1e-9):
        yield f"sizing.min_mw and sizing.module_mw leave no size up to {largest_mw:g} MW. Lower them, or raise sizing.max_mw"
