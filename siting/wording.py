"""How a summary's figures are worded, alike in the engine and in the QGIS plugin.

The plugin's build copies this file into the plugin. So it keeps to Python 3.7 and to the standard library.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

_SPELLINGS = {"Lh2": "LH2", "Lohc": "LOHC", "Pv": "PV"}
_LEAST_COST_EUR_PER_YEAR = 0.5  # less would show as 0 €


class DeliveryCells(NamedTuple):
    """What one customer gets, as the cells of a table."""

    customer: str
    mode: str
    tonnes_per_year: str
    met_share: str
    cost_eur_per_kg: str


@dataclass(frozen=True)
class Wording:
    """The wording of figures in one language. The default is English."""

    mode_labels: Mapping[str, str] = field(default_factory=dict)
    """The English label of each mode of delivery, by its name."""
    fmt: Callable[..., str] = str.format
    """Puts numbers into a template, with the language's decimal mark."""
    tr: Callable[[str], str] = str
    """Translates an English phrase."""
    space: str = " "
    """Stands between a number and its unit."""

    def euros(self, amount_eur: float) -> str:
        """Return an amount in millions from 100,000 €, and else in whole euros."""
        if abs(amount_eur) >= 1e5:
            return self.fmt("{:,.2f}{}M€", amount_eur / 1e6, self.space)
        return self.fmt("{:,.0f}{}€", amount_eur, self.space)

    def metres(self, length_m: float) -> str:
        """Return a length in kilometres from 10 km, and else in whole metres."""
        if length_m >= 10_000:
            return self.fmt("{:,.1f}{}km", length_m / 1000, self.space)
        return self.fmt("{:,.0f}{}m", length_m, self.space)

    def chance(self, share: float) -> str:
        """Return a share of the samples in per cent. Samples cannot show that a thing is impossible or certain."""
        if share < 0.01:
            return self.tr("under 1%")
        if share > 0.99:
            return self.tr("over 99%")
        return self.fmt("{:.0%}", share)

    def label(self, key: str) -> str:
        """Return a key in words, such as "Driver and fuel" for `driver_and_fuel`."""
        first, *rest = key.capitalize().split("_")
        return self.tr(" ".join([_SPELLINGS.get(first, first), *rest]))

    def mode_label(self, name: str) -> str:
        """Return a mode of delivery in words."""
        return self.tr(self.mode_labels[name])

    def scheme_text(self, design: Mapping[str, Any]) -> str:
        """Return the modes of a design, with the one that delivers most first."""
        deliveries = design.get("deliveries") or [design]  # release 1.0.0 stored none
        by_size = sorted(deliveries, key=lambda one: -one["delivered_kg_per_year"])
        return " + ".join(dict.fromkeys(self.mode_label(one["mode"]) for one in by_size))

    def breakdown_eur_per_kg(
        self, costs_eur_per_year: Mapping[str, float], delivered_kg_per_year: float
    ) -> dict[str, float]:
        """Return each cost per kilogram by its label, with the dearest first. A credit is negative."""
        ranked = sorted(costs_eur_per_year.items(), key=lambda item: -item[1])
        return {
            self.label(name): eur / delivered_kg_per_year
            for name, eur in ranked
            if abs(eur) >= _LEAST_COST_EUR_PER_YEAR
        }

    def delivery_cells(self, delivery: Mapping[str, Any]) -> DeliveryCells:
        """Return the figures of one delivery as text."""
        met_share = delivery["met_share"]
        return DeliveryCells(
            customer=delivery["customer"],
            mode=self.mode_label(delivery["mode"]),
            tonnes_per_year=self.fmt("{:,.1f}", delivery["delivered_kg_per_year"] / 1000),
            met_share=self.tr("any") if met_share is None else self.fmt("{:.0%}", met_share),
            cost_eur_per_kg=self.fmt("{:.2f}", delivery["cost_eur_per_kg"]),
        )


def has_customers(design: Mapping[str, Any]) -> bool:
    """Return whether a design delivers to customers, and not only to the point `site.demand`."""
    # Release 1.1.0 marked that point by its name alone.
    is_site_demand = [
        one.get("surplus_counts_as_sold", one["customer"] == "Demand") for one in design.get("deliveries", ())
    ]
    return len(is_site_demand) > 1 or not all(is_site_demand)


euros = Wording().euros
metres = Wording().metres
