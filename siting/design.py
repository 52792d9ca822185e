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
    """The share of the customer's demand that is met. It is None if the customer takes any amount."""
    cost_eur_per_kg: float
    """The cost of the delivery's own equipment, and of its share by mass of the plant and the shared equipment."""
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
    """The mode of the largest delivery."""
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
    """The yearly cost of each component. Their sum over the delivered mass is the LCoH."""
    lengths_m: dict[str, float]
    """The length of each kind of route, as built or as driven one way. It is 0 for a route that is not used.

    With several deliveries, it holds the sum of the pipelines, and the drive of the largest delivery by truck.
    """
    weighted_lengths_m: dict[str, float]
    """The built metres times their terrain factors. Construction is paid for by these."""
    crossings_eur: dict[str, float]
    """The fixed prices of the lines that each route crosses."""
    technology: str | None
    """The electrolyser's technology. It is None for the paper's constant efficiency."""
    kwh_per_kg: float
    """The electricity for electrolysis per kg produced, with the converter and standby."""
    footprint_m2: float | None
    """The ground that the electrolyser takes. It is None unless its technology is named."""
    pv_mw: float
    battery_mwh: float
    max_price_eur_per_mwh: float | None
    """The price up to which a price-led plant runs."""
    same_hour_share: float
    """The share of the hydrogen that is made from on-site power of the same hour."""
    storage_kg: float
    pipeline_diameter_mm: float | None
    pipeline_inlet_bar: float | None
    trailers: float = 0.0
    """The number of trailers that the plant owns. In the paper's shared fleet it may be a fraction."""
    trailer_load_kg: float = 0.0
    on_site_kg: float = 0.0
    """The most hydrogen at the plant: its store, and the trailers that stand there."""
    customer_storage_kg: float = 0.0
    """The capacity of the tank that the plant provides at the customer's site."""
    peak_kg_per_day: float = 0.0
    cable_circuits: int | None = None
    cable_section_mm2: float | None = None
    """The cable's cross-section. It is None where the cable is priced per kW."""
    stops_per_year: float = 0.0
    stack_life_h: float | None = None
    """The running hours until a stack is replaced, with the wear of stops. It is None if stacks are not priced."""
    deliveries: list[Delivery] = field(default_factory=list)
    """The deliveries to the customers that are served, in the case's order."""
    connections_eur: dict[str, float] = field(default_factory=dict)
    """The prices of the power and water sources that it taps."""
    heat_mwh_per_year: float = 0.0
    """The heat that is sold."""
    oxygen_kg_per_year: float = 0.0
    """The oxygen that is sold."""
