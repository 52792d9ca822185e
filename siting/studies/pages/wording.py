"""A study's figures in words, alike in the terminal, the report and a notebook."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from siting.outputs import labels

Row = Mapping[str, Any]
METRIC_NAMES = {
    "lcoh_eur_per_kg": "LCoH",
    "lcoe_eur_per_mwh": "LCoE",
    "lcos_eur_per_kg": "LCoS",
    "lcos_eur_per_mwh": "LCoS",
}
RANKED_BY = {"hydrogen": "lcoh_eur_per_kg", "electricity": "lcoe_eur_per_mwh"}
_SIGNS = {"EUR": "€", "GBP": "£", "USD": "$"}
_CHAIN_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#5f6770", "#8a6d1f")


def component_label(name: str) -> str:
    """Return a component's name as a reader sees it."""
    return labels.label(name).replace("Hvac", "HVAC").replace("Hvdc", "HVDC")


def setting(value: float | str, unit: str) -> str:
    """Return a parameter's value with its unit. Numbers under 100 are rounded to three figures."""
    if unit == "year":
        return f"{value:.0f}"
    return labels.quantity(
        value if isinstance(value, str) or abs(value) >= 100 else float(f"{value:.3g}"), unit
    )


@dataclass(frozen=True)
class StudyWording:
    """Writes the figures of a study's summary as text, in the study's currency."""

    summary: Row

    @property
    def sign(self) -> str:
        """Return the currency's sign, or its code if it has none."""
        return _SIGNS.get(self.summary["currency"]) or str(self.summary["currency"])

    def money(self, eur: float) -> float:
        """Return an amount of euros in the study's currency."""
        return float(eur * self.summary["currency_per_eur"])

    def unit(self, metric: str) -> str:
        """Return the unit of a levelised cost, such as "€/kg"."""
        return f"{self.sign}/{'kg' if metric.endswith('kg') else 'MWh'}"

    def heading(self, metric: str) -> str:
        """Return the name and the unit of a levelised cost, such as "LCoH, €/kg"."""
        return f"{METRIC_NAMES[metric]}, {self.unit(metric)}"

    def number(self, eur: float | None) -> str:
        """Return an amount in the study's currency without its unit, or "-" for None. Larger ones get fewer decimals."""
        if eur is None:
            return "-"
        amount = self.money(eur)
        if abs(amount) < 20:
            return f"{amount:,.2f}"
        return f"{amount:,.1f}" if abs(amount) < 1000 else f"{amount:,.0f}"

    def cost(self, eur: float, metric: str) -> str:
        """Return a levelised cost in the study's currency, with its unit."""
        return f"{self.number(eur)} {self.unit(metric)}"

    def millions(self, eur: float) -> str:
        """Return an amount in millions of the study's currency, without its unit."""
        return f"{self.money(eur) / 1e6:,.{0 if abs(eur) >= 1e8 else 1}f}"

    def colour(self, chain: str) -> str:
        """Return the colour of a chain, which is the same in every chart."""
        chains = sorted({row["chain"] for row in self.summary["ranking"]})
        return _CHAIN_COLOURS[chains.index(chain) % len(_CHAIN_COLOURS)]

    def table(self, rows: Sequence[Row]) -> tuple[list[str], list[list[str]]]:
        """Return the headings and the cells of a ranking, without the columns in which no row has a value."""
        columns: list[tuple[str, str, Callable[[float], str]]] = [
            *((self.heading(metric), metric, self.number) for metric in METRIC_NAMES),
            ("Hydrogen, t/a", "delivered_kg_per_year", lambda kg: f"{kg / 1000:,.0f}"),
            ("Electricity, GWh/a", "electricity_mwh_per_year", lambda mwh: f"{mwh / 1000:,.0f}"),
            (f"Investment, M{self.sign}", "capex_eur", self.millions),
            (f"NPV, M{self.sign}", "npv_eur", self.millions),
            ("IRR", "irr", "{:.1%}".format),
            ("Payback, years", "payback_years", "{:.1f}".format),
        ]
        columns = [(name, key, show) for name, key, show in columns if any(row[key] for row in rows)]
        cells = [
            [
                str(row["rank"] or "-"),
                row["label"],
                *(show(row[key]) if row[key] else "-" for _, key, show in columns),
            ]
            for row in rows
        ]
        return ["Rank", "Chain", *(name for name, _, _ in columns)], cells

    def break_even(self, point: Row, sweep: Row) -> str:
        """Return a sentence that says which chain is cheaper on each side of a break-even point."""
        at = setting(float(f"{point['value']:.3g}"), sweep["unit"])
        return (
            f'"{point["cheaper_below"]}" is cheaper below {at}, and "{point["cheaper_above"]}" above '
            f"(at about {self.cost(point['cost'], point['metric'])})."
        )


def by_product(ranking: Sequence[Row]) -> dict[str, list[Row]]:
    """Return the rows of a ranking by product, since only chains with the same product are ranked together."""
    products = dict.fromkeys(row["product"] for row in ranking)
    return {product: [row for row in ranking if row["product"] == product] for product in products}
