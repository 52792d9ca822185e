"""One plant at one place with one mode, in plain numbers."""

from dataclasses import dataclass, field
from typing import TypedDict


class Delivery(TypedDict):
    """What one customer gets, and how."""

    customer: str
    mode: str
    delivered_kg_per_year: float
    sent_kg_per_year: float
    met_share: float | None
    """Of its demand; None if it takes any amount."""
    cost_eur_per_kg: float
    """Its own equipment, and its share by mass of the plant and of its carrier's."""
    price_eur_per_kg: float | None
    lengths_m: dict[str, float]
    peak_kg_per_day: float
    trailers: float
    trailer_load_kg: float
    storage_kg: float
    customer_storage_kg: float
    pipeline_diameter_mm: float | None
    pipeline_inlet_bar: float | None
    pipeline_end_bar: float | None
    surplus_counts_as_sold: bool
    """True for the customer that `site.demand` stands for. Results of releases before 1.2.0 lack this key."""


@dataclass(frozen=True, kw_only=True)
class Design:
    """A plant, its place and its mode. The fields are the keys of a design in `summary.json`."""

    lcoh_eur_per_kg: float
    mode: str
    """Of the largest delivery."""
    x: float
    y: float
    lon: float
    lat: float
    electrolyser_mw: float
    capacity_factor: float
    produced_kg_per_year: float
    delivered_kg_per_year: float
    capex_eur: float
    costs_eur_per_year: dict[str, float]
    """By component. Their sum over the delivered mass is the LCoH."""
    lengths_m: dict[str, float]
    """As built, or driven one way; 0 where unused. Of several deliveries the pipelines' sum, and the largest one's drive."""
    weighted_lengths_m: dict[str, float]
    """Built metres times their terrain factors: what construction is paid for."""
    crossings_eur: dict[str, float]
    """Fixed prices of the lines that each route crosses."""
    technology: str | None
    """None for the paper's constant efficiency."""
    kwh_per_kg: float
    """Electricity for electrolysis per kg produced, converter and standby included."""
    footprint_m2: float | None
    """Of the electrolyser, if its technology is named."""
    pv_mw: float
    battery_mwh: float
    max_price_eur_per_mwh: float | None
    """The price up to which a price-led plant runs."""
    same_hour_share: float
    """Of the hydrogen, made from on-site power in the same hour."""
    storage_kg: float
    pipeline_diameter_mm: float | None
    pipeline_inlet_bar: float | None
    trailers: float = 0.0
    """Those that the plant owns; a fraction in the paper's shared fleet."""
    trailer_load_kg: float = 0.0
    on_site_kg: float = 0.0
    """The most hydrogen at the plant: its store, and the trailers that stand there."""
    customer_storage_kg: float = 0.0
    """In a tank that the plant provides at the customer's."""
    peak_kg_per_day: float = 0.0
    cable_circuits: int | None = None
    cable_section_mm2: float | None = None
    """None where the cable is priced per kW."""
    stops_per_year: float = 0.0
    stack_life_h: float | None = None
    """Running hours until a stack is replaced, with the wear of stops. None if stacks are not priced."""
    deliveries: list[Delivery] = field(default_factory=list)
    """To the customers that are served, in the case's order."""
    connections_eur: dict[str, float] = field(default_factory=dict)
    """The prices of the power and water sources that it taps."""
    heat_mwh_per_year: float = 0.0
    oxygen_kg_per_year: float = 0.0
    """What is sold."""
