"""The annuity method (Reichartz et al. 2023, eq. 2 and 3)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from siting.case.preset import Values
from siting.units import Quantity


def capital_recovery_factor(wacc: Quantity, years: Quantity) -> Quantity:
    """Return the yearly payment that repays 1 € (eq. 3, with the misprinted denominator mended)."""
    if isinstance(wacc, float | int) and isinstance(years, float | int):
        return _cached_factor(wacc, years)
    return _factor(wacc, years)


def _factor(wacc: Quantity, years: Quantity) -> Quantity:
    rate = np.maximum(wacc, 1e-12)  # the limit at zero is 1 / years
    return rate / -np.expm1(-years * np.log1p(rate))


_cached_factor = lru_cache(256)(_factor)


@dataclass(frozen=True)
class Cost:
    """What one component costs, and what it does to the hydrogen."""

    capex_eur: Quantity = 0.0
    opex_eur_per_year: Quantity = 0.0
    lifetime_years: Quantity = 1.0
    efficiency: Quantity = 1.0
    """The share of the hydrogen that it passes on."""
    burned_kg_per_year: Quantity = 0.0
    replacements: tuple[tuple[Quantity, Quantity], ...] = ()
    """The year and the price of each part that is bought within its lifetime."""
    on_site_kg: Quantity = 0.0
    """The most hydrogen that it holds at the plant."""

    def eur_per_year(self, wacc: Quantity) -> Quantity:
        """Return the annuity of the investment and the replacements, plus the OPEX.

        It is this component's term of eq. 2.
        """
        present_eur = sum((eur * (1 + wacc) ** -year for year, eur in self.replacements), self.capex_eur)
        return present_eur * capital_recovery_factor(wacc, self.lifetime_years) + self.opex_eur_per_year


def equipment(
    name: str, capex_eur: Quantity, values: Values, efficiency: Quantity = 1.0, on_site_kg: Quantity = 0.0
) -> Cost:
    """Return the cost of equipment whose OPEX share and lifetime are the parameters that start with `name`."""
    opex_eur = capex_eur * values[f"{name}_opex_share"]
    years = values[f"{name}_lifetime_years"]
    return Cost(capex_eur, opex_eur, years, efficiency, on_site_kg=on_site_kg)
