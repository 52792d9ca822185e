"""The possible customers that are in reach of a site."""

import re

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.case.sections.customers import Prospects
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.attributes import column_named, read_amounts, units_in, with_unit
from siting.inputs.geo.crs import WGS84, distances_m
from siting.inputs.geo.feature_account import FEATURE, LINE, by_number, leave_out, numbers_of, places
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.names import names_in
from siting.inputs.geo.site import SiteLayers
from siting.inputs.geo.vector.reader import layer_name, read_list
from siting.inputs.tables.account import Reason, skip_faulty
from siting.inputs.tables.quantities import rate_in
from siting.inputs.tables.value_units import UNIT_HEADING
from siting.inputs.units.conversion import factor_to, names_other_time, statement_in
from siting.units import Floats, Mask

FAULTY_SHARE = 0.2
"""Of a list of prospects, this share may be left out as unreadable. More points to a wrong column or format."""
_KEY = "prospects.demand_column"
_WHOLE_UNIT = 'State a whole unit in the heading, such as "(kg/d)", "(t/a)", "(Nm3/h)" or "(MWh/a LHV)".'


def read_prospects(prospects: Prospects, layers: SiteLayers) -> GeoDataFrame:
    """Return points in the working CRS, with `name` and `demand_kg_per_day` (NaN for any amount)."""
    name = layer_name(prospects.source, "prospects.source")
    frame = read_list(prospects.source, "prospects.source", KINDS, faulty_share=FAULTY_SHARE)
    frame = frame[_is_main_part(frame)]
    found = GeoDataFrame(
        frame.filter([LINE, FEATURE]).assign(
            name=names_in(frame, prospects.source.name_column, "prospects.source.name_column"),
            demand_kg_per_day=np.nan,
        ),
        geometry=frame.representative_point(),
    ).to_crs(WGS84)
    if heading := prospects.demand_column:
        found["demand_kg_per_day"], is_faulty = _demands_kg_per_day(frame, heading, name)
        found = found[~is_faulty]
    found = _in_reach(found, prospects.within_km, layers, name)
    if heading:
        no_amount = Reason("prospects_without_amount", f'with no amount in "{heading}"')
        found = leave_out(found, ~(found.demand_kg_per_day.to_numpy() > 0), name, no_amount)
    return found[["name", "demand_kg_per_day", "geometry"]].to_crs(layers.crs).reset_index(drop=True)


def _is_main_part(frame: GeoDataFrame) -> Mask:
    """Return the largest part of each site, which is one customer however many plots it has. Points each count."""
    shapes = frame.geometry.to_numpy()
    numbers = numbers_of(frame)
    by_size = np.lexsort((-shapely.length(shapes), -shapely.area(shapes)))
    is_main = np.zeros(len(frame), bool)
    is_main[by_size[np.unique(numbers[by_size], return_index=True)[1]]] = True
    has_extent = np.isin(numbers, numbers[shapely.get_dimensions(shapes) > 0])
    return np.asarray(is_main | ~has_extent)


def _in_reach(found: GeoDataFrame, within_km: float, layers: SiteLayers, name: str) -> GeoDataFrame:
    middle = GeoDataFrame(geometry=[layers.area.centroid], crs=layers.crs).to_crs(WGS84)
    km = distances_m(found.get_coordinates().to_numpy(), middle.get_coordinates().to_numpy()[0]) / 1000
    if not (km <= within_km).any():
        raise InputError(
            f"The nearest of prospects.source is {km.min():,.0f} km away, beyond prospects.within_km. Raise that."
        )
    far = Reason(
        "prospects_out_of_reach",
        f"more than {within_km:g} km away",
        "To rank more, raise prospects.within_km.",
    )
    return leave_out(found, ~(km <= within_km), name, far)


def _demands_kg_per_day(frame: GeoDataFrame, heading: str, name: str) -> tuple[Floats, Mask]:
    """Return each row's demand, and which rows were left out because theirs cannot be read."""
    column = _with_listed_units(column_named(frame, heading, _KEY), frame)
    cell_units = units_in(column)
    factors = {text: _cell_factor(text) for text in cell_units if text}
    if "" in cell_units:
        factors[""] = _heading_factor(str(column.name), name, set(factors))
    demands, faults = read_amounts(column, factors.get)
    if not skip_faulty(name, by_number(frame, faults), FAULTY_SHARE * len(frame), LINE in frame):
        first = min(faults)
        raise InputError(
            f"{_KEY}: {name}, {places(frame.iloc[[first]])}: {faults[first]}. "
            "Write plain numbers from 0 up, and their unit in the heading."
        )
    return demands, np.isin(np.arange(len(frame)), list(faults))


def _with_listed_units(column: pd.Series, frame: GeoDataFrame) -> pd.Series:
    """Return the amounts with the unit that a column of units gives for their row, unless the heading has one."""
    headings = [heading for heading in frame if re.search(UNIT_HEADING, str(heading), re.IGNORECASE)]
    if not headings or statement_in(str(column.name), "hydrogen"):
        return column
    units = frame[headings[0]].astype(object).fillna("").astype(str).str.strip()
    if not any(statement_in(text, "hydrogen", is_bracketed=True) for text in set(units)):
        return column  # They are units of another kind, such as a company's.
    cells = [with_unit(cell, unit) for cell, unit in zip(column, units, strict=True)]
    return pd.Series(cells, column.index, dtype=object, name=column.name)


def _heading_factor(heading: str, name: str, cell_units: set[str]) -> float | None:
    """Return the factor to kg a day for numbers without a unit of their own, or None if theirs is in doubt.

    Where the heading states no unit, kg a day is meant, unless other cells have another unit.
    """
    stated = statement_in(heading, "hydrogen")
    if not stated and names_other_time(heading):
        raise InputError(f'{_KEY}: {name} gives a time in "{heading}", but no unit.\n{_WHOLE_UNIT}')
    if not stated and any(_cell_factor(text) not in (None, 1) for text in cell_units):
        return None
    if not stated or (stated.unit and stated.unit.name == "kg" and not stated.unit.period_h):
        notice(
            "prospect_unit_assumed",
            f'{name} states no whole unit in "{heading}". Took the amounts as kilograms a day.',
            'If they are not, state the whole unit in the heading, such as "(kg/a)".',
        )
        return 1
    try:
        return factor_to("kg/d", "hydrogen", heading, name) or 1
    except InputError as error:  # Its remedy is a key that only series have.
        cause = str(error).partition("\n")[0]
        raise InputError(f"{_KEY}: {cause}\n{_WHOLE_UNIT}") from error


def _cell_factor(unit_text: str) -> float | None:
    """Return the factor to kg a day from the unit beside a number, or None if it is no flow of hydrogen."""
    unit = rate_in(unit_text, "hydrogen")
    return round(24 * unit.factor, 12) if unit else None
