"""The possible customers that are in reach of a site."""

import numpy as np
from geopandas import GeoDataFrame

from siting.case.sections.customers import Prospects
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.attributes import amounts_in, names_in
from siting.inputs.geo.crs import WGS84, distances_m
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.site import SiteLayers
from siting.inputs.geo.vector.reader import read_layer


def read_prospects(prospects: Prospects, layers: SiteLayers) -> GeoDataFrame:
    """Points in the working CRS, with `name` and `demand_kg_per_day` (NaN for any amount)."""
    frame, column = read_layer(prospects.source, "prospects.source", KINDS), prospects.demand_column
    found = GeoDataFrame(
        {
            "name": names_in(frame, prospects.source.name_column, "prospects.source.name_column"),
            "demand_kg_per_day": amounts_in(frame, column, "prospects.demand_column") if column else np.nan,
        },
        geometry=frame.representative_point(),
    ).to_crs(WGS84)
    middle = GeoDataFrame(geometry=[layers.area.centroid], crs=layers.crs).to_crs(WGS84)
    km = distances_m(found.get_coordinates().to_numpy(), middle.get_coordinates().to_numpy()[0]) / 1000
    found = found[km <= prospects.within_km]
    if found.empty:
        raise InputError(
            f"The nearest of prospects.source is {km.min():,.0f} km away, beyond prospects.within_km. Raise that."
        )
    if column and (silent := np.count_nonzero(~(found.demand_kg_per_day > 0))):
        notice(
            "prospects", f'{silent:,} prospects in reach have no amount in "{column}", and are not ranked.'
        )
        found = found[found.demand_kg_per_day > 0]
    return found.to_crs(layers.crs).reset_index(drop=True)
