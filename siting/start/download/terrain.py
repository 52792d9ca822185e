"""Heights from the Copernicus DEM, which has a tile for each degree of land."""

import math
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
from geopandas import GeoDataFrame
from rasterio.features import geometry_mask
from scipy import ndimage

from siting.inputs.geo.crs import WGS84
from siting.start.download.client import DownloadError, NotFoundError, Tell
from siting.start.download.remote_raster import clipped, geotiff
from siting.start.download.services import Download, host
from siting.start.projection import LonLat
from siting.start.report import Report
from siting.units import Bounds

_EDGE_DEG = 0.001  # a tile's pixels are centred on whole degrees, so its edge is not quite on them


def terrain_tiles(
    download: Download, bounds: Bounds, farm: LonLat, forest: GeoDataFrame | None, report: Report, tell: Tell
) -> dict[str, bytes]:
    """GeoTIFFs by their file names."""
    west, south, east, north = bounds
    spans = (
        range(math.floor(a + _EDGE_DEG), math.ceil(b - _EDGE_DEG)) for a, b in ((west, east), (south, north))
    )
    tiles, missing = {}, []
    for lon, lat in product(*spans):
        parts = f"{'NS'[lat < 0]}{abs(lat):02}", f"{'EW'[lon < 0]}{abs(lon):03}"
        name, stem = "".join(parts), "Copernicus_DSM_COG_10_{}_00_{}_00_DEM".format(*parts)
        url = f"{download.dem_url.rstrip('/')}/{stem}/{stem}.tif"
        try:
            path = download.kept(
                f"surface_{name}-{{}}.tif", (url, bounds), partial(clipped, url, bounds, tell)
            )
        except NotFoundError:
            if (lon, lat) == (math.floor(farm[0]), math.floor(farm[1])):
                raise DownloadError(f"{host(url)} has no tile {name}, on which the farm stands.") from None
            missing.append(name)
        else:
            tiles[f"terrain_{name}.tif"] = _without_forest_edges(path, forest)
    report.found.append(f"Heights from the Copernicus DEM at 30 m, in {', '.join(tiles)}.")
    if missing:
        report.assumed.append(f"The terrain has no tile {', '.join(missing)}, as is usual for open sea.")
    report.confirm.append(
        "The heights are those of treetops and roofs. The edges of mapped forest are left blank, since they "
        "would look like slopes; hedges and unmapped woods still do. For a design, put a model of the bare "
        "ground in site.dem."
    )
    return tiles


def _without_forest_edges(path: Path, forest: GeoDataFrame | None) -> bytes:
    """Blank on both sides of an edge. Further in, the canopy follows the ground."""
    with rasterio.open(path) as file:
        heights, transform = file.read(1), file.transform
    if forest is not None and len(forest):
        wooded = geometry_mask(forest.to_crs(WGS84).geometry, heights.shape, transform, invert=True)
        heights[ndimage.maximum_filter(wooded, 3) & ~ndimage.minimum_filter(wooded, 3)] = np.nan
    return geotiff(heights, transform)
