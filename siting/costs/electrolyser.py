"""The electrolyser and its stacks (Singlitico et al. 2021, supplement 1.4.1)."""

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost, equipment
from siting.energy.electrolyser import prefix_of
from siting.units import Quantity


def capex_eur_per_kw(technology: str | None, power_mw: Quantity, values: Values) -> Quantity:
    """Falls with size by one power up to a break, by a weaker one above it, and not past a limit."""
    name = prefix_of(technology)

    def relative(mw: Quantity) -> Quantity:
        size = np.minimum(mw, values["scale_limit_mw"]) / values["scale_break_mw"]
        small, large = (values[f"{name}_scale_exponent_{side}"] for side in ("small", "large"))
        return size ** np.where(size < 1, small, large)

    return values[f"{name}_capex_eur_per_kw"] * relative(power_mw) / relative(values[f"{name}_reference_mw"])


def electrolyser_cost(technology: str | None, power_mw: Quantity, values: Values) -> Cost:
    return equipment(
        prefix_of(technology), 1000 * power_mw * capex_eur_per_kw(technology, power_mw, values), values
    )


def stack_cost(technology: str, capex_eur: Quantity, wear_h_per_year: Quantity, values: Values) -> Cost:
    """New stacks, each paid in the year in which the one before runs out."""
    life, stack_eur = (
        values[f"{technology}_lifetime_years"],
        capex_eur * values[f"{technology}_stack_cost_share"],
    )
    years_each = values[f"{technology}_stack_hours"] / np.maximum(wear_h_per_year, 1e-9)
    due = (number * years_each for number in range(1, int(np.max(life / years_each)) + 1))
    return Cost(
        lifetime_years=life, replacements=tuple((np.ceil(year), stack_eur * (year < life)) for year in due)
    )
