"""Reads saved results back."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS

from siting.errors import InputError
from siting.inputs.geo.crs import WGS84, transformer
from siting.local_files import read_text


def read_summary(folder: Path) -> dict[str, Any]:
    try:
        summary: dict[str, Any] = json.loads(read_text(folder / "summary.json"))
        summary["production"], summary["crs"]
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f'{folder} holds no results of "siting run". Name the folder given as --out.'
        ) from None
    return summary


def read_cell(file: Path, crs: CRS, lon: float, lat: float) -> tuple[dict[str, float], np.ndarray] | None:
    """The bands of one of our rasters at a point, by name, and the cell's centre. None outside it."""
    x, y = transformer(WGS84, crs).transform(lon, lat)
    try:
        with rasterio.open(file.absolute(), driver="GTiff") as raster:
            west, south, east, north = raster.bounds
            if not (west <= x < east and south < y <= north):
                return None
            bands = next(raster.sample([(x, y)])).tolist()
            centre = np.array(raster.xy(*raster.index(x, y)))
            return dict(zip(raster.descriptions, bands, strict=True)), centre
    except rasterio.RasterioIOError:
        raise InputError(f"{file} is missing or damaged. Run the case again.") from None
