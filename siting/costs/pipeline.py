"""A pipeline whose diameter and pressure are chosen for each cell."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from siting.costs.component import CostInputs, Variant
from siting.costs.works import RouteWorks
from siting.routes.hydraulics import inlet_bar

DIAMETERS_MM = (100, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1200)


@dataclass(frozen=True)
class HydraulicPipe(RouteWorks):
    """A pipeline that is tried in each standard diameter. A wider pipe costs more, but needs less compression."""

    def variants(self, given: CostInputs) -> Iterator[Variant]:
        """Yield each diameter with the inlet pressure that it needs, which is infinite if it is too high."""
        values = given.values
        delivery_bar = values["pipeline_delivery_bar"]
        length_m = given.lengths.reach(self.route).length_m
        kg_per_s = given.production.peak_kg_per_day / 86_400
        free_bar = np.maximum(1.001 * delivery_bar, given.production.outlet_bar)
        for diameter_mm in DIAMETERS_MM:
            needed_bar = inlet_bar(kg_per_s, diameter_mm / 1000, length_m, delivery_bar, values)
            yield Variant(
                sizes={
                    "pipeline_radius_mm": diameter_mm / 2,
                    "pipeline_reference_mw": np.inf,  # so that the radius does not also grow with the plant
                    "pipeline_bar": np.where(needed_bar <= values["pipeline_max_bar"], needed_bar, np.inf),
                }
            )
            if np.all((needed_bar <= free_bar) | np.isinf(length_m)):
                return  # A wider pipe would save no compression.
