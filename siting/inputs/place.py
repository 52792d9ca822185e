"""Where the wind is wanted: the farm's position and hub height."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from siting.errors import InputError
from siting.feedback import notice, report
from siting.findings.finding import note, warning
from siting.units import Floats, Quantity

USUAL_HUB_M = 100.0
"""Chooses among a file's heights if the case gives no hub height."""
NEAR_KM = 30
"""About one cell of ERA5. Wind from further away is another place's."""
ELSEWHERE = "Check that it is the right file: the weather there may be quite different."
_FAR_KM = 100
"""Our assumption: beyond this the doubt stands beside the headline."""
_EARTH_KM = 6371.0


@dataclass(frozen=True)
class Place:
    """The farm for which a file is read."""

    points: tuple[tuple[float, float], ...] = ()
    """Longitude and latitude of each turbine, or of the middle of the area. Empty if unknown."""
    hub_height_m: float | None = None

    def lonlat(self, name: str) -> Floats:
        """Return longitudes and latitudes as two rows, for a file that cannot be read without them."""
        if not self.points:
            raise InputError(
                f"{name} holds the wind of many places, and the farm's position is not known.\n"
                "Give a readable site.area or site.turbines."
            )
        return np.array(self.points).T

    def km_to(self, lon: Quantity, lat: Quantity, name: str) -> Floats:
        """Return the distance from the middle of the farm."""
        lons, lats = self.lonlat(name)
        return great_circle_km(float(np.unwrap(lons, period=360).mean()), float(lats.mean()), lon, lat)

    def nearest_height_m(self, heights_m: Iterable[float]) -> float:
        """Return the height nearest to the hub by ratio, as wind grows with the logarithm of height."""
        return min(heights_m, key=lambda height: abs(np.log(height / (self.hub_height_m or USUAL_HUB_M))))

    def mention_if_far(self, lon: float, lat: float, name: str) -> None:
        """Tell the user if a file is for a place far from the farm."""
        if (
            self.points
            and abs(lat) <= 90
            and abs(lon) <= 360
            and (km := float(self.km_to(lon, lat, name))) > NEAR_KM
        ):
            finding = warning if km > _FAR_KM else note
            statement = f"{name} is for lon {lon:.3f}, lat {lat:.3f}, {km:,.0f} km from the farm."
            report([finding("file_for_another_place", statement, ELSEWHERE)])

    def nearest_point(self, lon: Floats, lat: Floats, name: str) -> int:
        """Return which of a grid's points is nearest. A grid that does not reach the farm is refused."""
        if len(lon) == 1:
            self.mention_if_far(lon[0], lat[0], name)
            return 0
        km = self.km_to(lon, lat, name)
        if np.isnan(km).all():
            raise InputError(f"{name} gives no position for any of its points. Save it again with them.")
        best = int(np.nanargmin(km))
        apart_km = great_circle_km(lon[best], lat[best], lon, lat)
        cell_km = np.sort(apart_km[apart_km > 0])[:3].max(initial=0)
        point = (
            f"lon {(lon[best] + 180) % 360 - 180:.3f}, lat {lat[best]:.3f}, {km[best]:,.1f} km from the farm"
        )
        if km[best] > np.clip(cell_km, NEAR_KM, 200):
            raise InputError(
                f"{name} does not reach the farm: its nearest point is at {point}.\nGet data for the site."
            )
        notice("grid_point_chosen", f"{name}: of {len(lon):,} points took that at {point}.")
        return best


ANYWHERE = Place()


def great_circle_km(lon: float, lat: float, to_lon: Quantity, to_lat: Quantity) -> Floats:
    """Return the distance on a sphere, which is enough to rank a million grid points."""
    east, north = np.radians(to_lon - lon), np.radians(to_lat - lat)
    squared = (
        np.sin(north / 2) ** 2 + np.cos(np.radians(lat)) * np.cos(np.radians(to_lat)) * np.sin(east / 2) ** 2
    )
    return np.asarray(2 * _EARTH_KM * np.arcsin(np.sqrt(np.clip(squared, 0, 1))))
