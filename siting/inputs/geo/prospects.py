"""The possible customers that are in reach of a site."""

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.sections.customers import Prospects
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.attributes import column_named, read_amounts
from siting.inputs.geo.crs import WGS84, distances_m
from siting.inputs.geo.feature_account import FEATURE, LINE, by_number, leave_out, numbers_of, places
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.names import names_in
from siting.inputs.geo.site import SiteLayers
from siting.inputs.geo.vector.reader import layer_name, read_list
from siting.inputs.tables.account import Reason, skip_faulty
from siting.inputs.tables.quantities import rate_in
from siting.inputs.units.conversion import factor_to, statement_in
from siting.units import Floats, Mask

FAULTY_SHARE = 0.2
"""Of a list of prospects, this share may be left out as unreadable. More points to a wrong column or format."""
_KEY = "prospects.demand_column"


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
    column = column_named(frame, heading, _KEY)
    factor = _heading_factor(str(column.name), name)

    def kg_per_day(unit_text: str) -> float | None:
        if not unit_text:
            return factor
        unit = rate_in(unit_text, "hydrogen")
        return 24 * unit.factor if unit else None

    demands, faults = read_amounts(column, kg_per_day)
    if not skip_faulty(name, by_number(frame, faults), FAULTY_SHARE * len(frame), LINE in frame):
        first = min(faults)
        raise InputError(
            f"{_KEY}: {name}, {places(frame.iloc[[first]])}: {faults[first]}. Write plain numbers from 0 up."
        )
    return demands, np.isin(np.arange(len(frame)), list(faults))


def _heading_factor(heading: str, name: str) -> float:
    """Return the factor from the heading's unit to kg a day, which is meant where it states none."""
    unit = statement_in(heading, "hydrogen").unit
    if unit and unit.name == "kg" and not unit.period_h:
        notice(
            "prospect_unit_assumed",
            f'{name} states no time for the kilograms in "{heading}". Took them as a day\'s.',
            'If not, state the whole unit in the heading, such as "(kg/a)".',
        )
        return 1
    try:
        return factor_to("kg/d", "hydrogen", heading, name) or 1
    except InputError as error:  # Its remedy is a key that only series have.
        cause = str(error).partition("\n")[0]
        raise InputError(
            f'{_KEY}: {cause}\nState a whole unit in the heading, such as "(kg/d)", "(t/a)", "(Nm3/h)" or "(MWh/a LHV)".'
        ) from error
