"""Reads saved results back. They may come from someone else, so they are opened as inputs are."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from pyproj.exceptions import CRSError

from siting.errors import InputError
from siting.inputs.geo.crs import WGS84, transformer
from siting.inputs.geo.raster.opening import open_alone
from siting.local_files import read_text

_SUMMARY = "summary.json"


def read_summary(folder: Path) -> dict[str, Any]:
    """Return the summary of a run's results."""
    try:
        summary: dict[str, Any] = json.loads(read_text(folder / _SUMMARY))
        summary["production"], CRS(summary["crs"])
    except (ValueError, KeyError, TypeError, RecursionError, CRSError):
        raise InputError(
            f'{folder} holds no results of "siting run". Name the folder given as --out.'
        ) from None
    return summary


def read_cell(file: Path, crs: CRS, lon: float, lat: float) -> tuple[dict[str, float], np.ndarray] | None:
    """Return the bands of one of our rasters at a point, by name, and the cell's centre. Outside it, return None."""
    x, y = transformer(WGS84, crs).transform(lon, lat)
    try:
        with open_alone(file) as raster:
            if raster.driver != "GTiff":
                raise InputError("Results are GeoTIFFs.")
            west, south, east, north = raster.bounds
            if not (west <= x < east and south < y <= north):
                return None
            bands = next(raster.sample([(x, y)])).tolist()
            centre = np.array(raster.xy(*raster.index(x, y)))
            return dict(zip(raster.descriptions, bands, strict=True)), centre
    except InputError as error:
        raise InputError(f"{file} is missing or damaged. Run the case again.") from error


@contextmanager
def of_one_run(folder: Path) -> Iterator[None]:
    """Refuse what the block has read from the folder, if another run has replaced the results meanwhile.

    A writer removes the summary first and puts its own in last. So this needs no lock, and no right to write.
    """
    before = _stamp(folder / _SUMMARY)
    try:
        yield
    finally:
        if _stamp(folder / _SUMMARY) != before:
            raise InputError(f"Another run replaced the results in {folder} while they were read. Try again.")


def _stamp(file: Path) -> tuple[int, ...] | None:
    try:
        status = file.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
