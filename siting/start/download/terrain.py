"""Heights from the Copernicus DEM, which has a tile for each degree of land."""

import math
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from geopandas import GeoDataFrame
from rasterio.features import geometry_mask
from rasterio.fill import fillnodata
from scipy import ndimage

from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.raster.opening import open_alone
from siting.start.download.client import DownloadError, NotFoundError, Tell
from siting.start.download.remote_raster import clipped, geotiff
from siting.start.download.services import Download, host
from siting.start.projection import LonLat
from siting.start.report import Report
from siting.units import Bounds, Floats, Mask

_TALLEST_TREES_M, _SMOOTHING_PIXELS = 40, 3  # our assumptions
_EDGE_DEG = 0.001  # a tile's pixels are centred on whole degrees, so its edge is not quite on them


def terrain_tiles(
    download: Download, bounds: Bounds, farm: LonLat, forest: GeoDataFrame | None, report: Report, tell: Tell
) -> dict[str, bytes]:
    """Return the terrain within the bounds, as GeoTIFFs by their file names."""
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
                raise DownloadError(
                    f"{host(url)} has no tile {name}, on which the farm stands, or does not give it out."
                ) from None
            missing.append(name)
        else:
            tiles[f"terrain_{name}.tif"] = _without_forest_edges(path, forest)
    report.found.append(f"Heights from the Copernicus DEM at 30 m, in {', '.join(tiles)}.")
    if missing:
        report.assumed.append(f"The terrain has no tile {', '.join(missing)}, as is usual for open sea.")
    report.confirm.append(
        "The heights are those of treetops and roofs. Mapped forest is lowered by the step at its edge, which "
        "would look like a slope; hedges and unmapped woods still do. For a design, put a model of the bare "
        "ground in site.dem."
    )
    return tiles


def _without_forest_edges(path: Path, forest: GeoDataFrame | None) -> bytes:
    with open_alone(path) as file:
        heights, transform = file.read(1), file.transform
    if forest is not None and len(forest):
        wooded = geometry_mask(forest.to_crs(WGS84).geometry, heights.shape, transform, invert=True)
        heights = _without_canopy(heights, wooded)
    return geotiff(heights, transform)


def _without_canopy(heights: Floats, wooded: Mask) -> Floats:
    """Lower each forest by the step at its edge, and bridge the edge. Slopes within it are kept."""
    known = np.isfinite(heights)
    is_open, core = ~ndimage.maximum_filter(wooded, 3) & known, ndimage.minimum_filter(wooded, 3) & known
    if not is_open.any():
        return heights
    lowered, rim = heights.copy(), core & ~ndimage.minimum_filter(core, 3)
    if rim.any():
        step_m = np.clip(heights - _nearest(heights, is_open), 0, _TALLEST_TREES_M)
        lowered[core] -= ndimage.gaussian_filter(_nearest(step_m, rim), _SMOOTHING_PIXELS)[core]
    bridged = fillnodata(np.nan_to_num(lowered), (is_open | core).astype("uint8"))
    return np.where(known, bridged, heights)


def _nearest(values: Floats, where: Mask) -> Floats:
    rows, columns = ndimage.distance_transform_edt(~where, return_distances=False, return_indices=True)
    return np.asarray(values[rows, columns])
