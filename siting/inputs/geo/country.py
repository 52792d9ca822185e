"""The country in which a point lies.

The borders are those of the time zones, which tzfpy holds as polygons drawn from OpenStreetMap (ODbL). Nearly every
zone lies in one country, and the table `zone.tab` of tzdata says in which.
"""

from functools import cache
from importlib.resources import files

from siting.inputs.geo.crs import GEOD

BORDER_DOUBT_M = 150
"""A point this near to a border has no country. tzfpy's borders lie within 113 m of OpenStreetMap's."""

_BEARINGS_DEG = list(range(0, 360, 30))
# Where a zone reaches into a second land, which no polygon divides from the first: west, south, east and north.
_SHARED_ZONES = {
    "Asia/Bangkok": [(102.1, 20.5, 108.5, 23.5), (103.8, 18.4, 108.5, 20.5), (105.0, 16.9, 108.5, 18.4)],  # Vietnam
    "Europe/Belgrade": [(20.0, 41.8, 21.8, 43.3)],  # Kosovo
}  # fmt: skip


def country_at(lon: float, lat: float) -> str | None:
    """Return the two-letter code (ISO 3166) of the country at a point, or None if the borders cannot tell.

    A country includes its territorial waters. There is none on the open sea, within `BORDER_DOUBT_M` of a border,
    or where two countries claim the place.
    """
    if not (-180 <= lon <= 180 and -90 <= lat <= 90):
        return None
    count = len(_BEARINGS_DEG)
    lons, lats, _ = GEOD.fwd([lon] * count, [lat] * count, _BEARINGS_DEG, [BORDER_DOUBT_M] * count)
    countries = _countries_at(lon, lat)
    for point in zip(lons, lats, strict=True):
        countries |= _countries_at(*point)
    return countries.pop() if len(countries) == 1 else None


def _countries_at(lon: float, lat: float) -> set[str | None]:
    """Return the country of each time zone at the point. None stands for the sea, or for an unknown country."""
    from tzfpy import get_tzs  # holds 40 MB once it is used

    countries = {_country_of(zone, lon, lat) for zone in get_tzs(lon, lat)}
    return countries or {None}


def _country_of(zone: str, lon: float, lat: float) -> str | None:
    for west, south, east, north in _SHARED_ZONES.get(zone, ()):
        if west <= lon <= east and south <= lat <= north:
            return None
    return _countries_by_zone().get(zone)


@cache
def _countries_by_zone() -> dict[str, str]:
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    rows = [line.split("\t") for line in table.splitlines() if line and not line.startswith("#")]
    return {zone: country for country, _, zone, *_ in rows}
