"""GeoTIFF and GeoPackage files."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyogrio
import pyogrio.errors
from geopandas import GeoDataFrame
from pyproj import CRS
from rasterio import Env
from rasterio.io import MemoryFile

from siting.outputs.files.locks import patiently
from siting.terrain.grid import Grid

_CACHE_BYTES = 16 << 20  # else GDAL holds every band unpacked until the file is closed


def write_geotiff(
    path: Path,
    grid: Grid,
    crs: CRS,
    names: Sequence[str],
    bands: Iterable[np.ndarray],
    unit: str,
    colours: Mapping[int, tuple[int, ...]] | None = None,
    tags: Mapping[str, str] | None = None,
    packed: bool = True,
) -> None:
    """Float bands whose infinite cells are made nodata, or with `colours` one band of classes in which 0 is."""
    kind = {"dtype": "uint8", "nodata": 0} if colours else {"dtype": "float32", "nodata": np.nan}
    layout = {
        "compress": "deflate",
        "zlevel": 1,
        "tiled": True,
        "interleave": "band",
        "num_threads": "all_cpus",
        "predictor": 1 if colours else 3,
    }
    place = {"height": grid.rows, "width": grid.cols, "transform": grid.transform, "crs": crs.to_wkt()}
    with (
        Env(GDAL_CACHEMAX=_CACHE_BYTES),
        MemoryFile() as memory,
    ):  # GDAL can miss a full disk; Python's own write does not
        with memory.open(
            driver="GTiff", count=len(names), **kind, **(layout if packed else {}), **place
        ) as raster:
            if colours:
                raster.write_colormap(1, colours)
            raster.update_tags(**(tags or {}))
            for number, (name, band) in enumerate(zip(names, bands, strict=True), 1):
                raster.set_band_description(number, name)
                raster.set_band_unit(number, unit)
                if not colours:
                    np.putmask(band, np.isinf(band), np.nan)
                raster.write(band[None], [number])
        path.write_bytes(memory.getbuffer())


def write_geopackage(path: Path, layers: Mapping[str, GeoDataFrame]) -> None:
    path.write_bytes(geopackage(layers))


def geopackage(layers: Mapping[str, GeoDataFrame]) -> bytes:
    """Made in the temporary folder: pyogrio takes a path with ! or ; for a URL, and a synced folder is often locked."""
    with TemporaryDirectory(prefix="siting-", ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "layers.gpkg")
        try:
            for name, frame in layers.items():
                # Version 1.2 opens without a warning in the GDAL of older QGIS releases.
                pyogrio.write_dataframe(
                    frame, path, layer=name, driver="GPKG", dataset_options={"VERSION": "1.2"}
                )
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise OSError(None, str(error), str(path)) from error
        return patiently(path.read_bytes)
