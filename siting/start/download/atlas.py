"""The Global Wind Atlas's mean speeds round a farm. The atlas has a file for each country and height."""

from functools import partial
from pathlib import Path

import shapely

from siting.inputs.place import Place
from siting.start.download.client import DownloadError, NotFoundError, Tell
from siting.start.download.overpass import countries_at
from siting.start.download.remote_raster import clipped
from siting.start.download.services import Download, host

HEIGHTS_M = (50, 100, 150, 200)
_MARGIN_DEG = 0.05


def mean_wind(download: Download, place: Place, tell: Tell) -> Path:
    """Named as the atlas names its files, which tells the reader their height."""
    farm = shapely.MultiPoint(place.points)
    height, bounds = int(place.nearest_height_m(HEIGHTS_M)), farm.buffer(_MARGIN_DEG).bounds
    countries = [download.country] if download.country else countries_at(download, place.points[0], tell)
    if not countries:
        raise DownloadError("The map names no country at the farm. Give it with --country, such as DEU.")
    for country in countries:
        url = f"{download.wind_atlas_url.rstrip('/')}/{country}/wind-speed/{height}"
        try:
            name = f"{country}_wind-speed_{height}m-{{}}.tif"
            return download.kept(name, (url, bounds), partial(clipped, url, bounds, tell))
        except NotFoundError:
            continue
    raise DownloadError(f"{host(url)} has no map of {' or '.join(countries)}. Name another with --country.")
