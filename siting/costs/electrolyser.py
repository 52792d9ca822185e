"""The electrolyser and its stacks (Singlitico et al. 2021, supplement 1.4.1)."""

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost, equipment
from siting.energy.electrolyser import prefix_of
from siting.units import Quantity


def capex_eur_per_kw(technology: str | None, power_mw: Quantity, values: Values) -> Quantity:
    """Return the electrolyser's price per kW at this size.

    The price falls with size by one power law up to `scale_break_mw`, and by a weaker one above it. Past
    `scale_limit_mw` it falls no further.
    """
    name = prefix_of(technology)

    def scale_factor(mw: Quantity) -> Quantity:
        size = np.minimum(mw, values["scale_limit_mw"]) / values["scale_break_mw"]
        small = values[f"{name}_scale_exponent_small"]
        large = values[f"{name}_scale_exponent_large"]
        return size ** np.where(size < 1, small, large)

    return (
        values[f"{name}_capex_eur_per_kw"]
        * scale_factor(power_mw)
        / scale_factor(values[f"{name}_reference_mw"])
    )


def electrolyser_cost(technology: str | None, power_mw: Quantity, values: Values) -> Cost:
    """Return the cost of the electrolyser with its first stacks."""
    capex_eur = 1000 * power_mw * capex_eur_per_kw(technology, power_mw, values)
    return equipment(prefix_of(technology), capex_eur, values)


def stack_cost(technology: str, capex_eur: Quantity, wear_h_per_year: Quantity, values: Values) -> Cost:
    """Return the cost of new stacks. Each is paid for in the year in which the one before it runs out."""
    lifetime_years = values[f"{technology}_lifetime_years"]
    stack_eur = capex_eur * values[f"{technology}_stack_cost_share"]
    years_per_stack = values[f"{technology}_stack_hours"] / np.maximum(wear_h_per_year, 1e-9)
    most_stacks = int(np.max(lifetime_years / years_per_stack))
    replacements = []
    for number in range(1, most_stacks + 1):
        worn_out_year = number * years_per_stack
        is_needed = worn_out_year < lifetime_years
        replacements.append((np.ceil(worn_out_year), stack_eur * is_needed))
    return Cost(lifetime_years=lifetime_years, replacements=tuple(replacements))
