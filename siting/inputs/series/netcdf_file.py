"""Opening NetCDF files within the limits. No reader used here can follow a URL, as netCDF-C would."""

import gc
import tempfile
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path
from typing import Any

from siting import limits
from siting.errors import InputError, SitingError, needs_extra
from siting.inputs.files.archives import ZIP_MAGIC, open_zip, unpack
from siting.local_files import read_head

_HDF5 = b"\x89HDF\r\n\x1a\n"
_CLASSIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_SUFFIXES = (".nc", ".nc4")


def is_netcdf(path: Path) -> bool:
    """Return whether the content is NetCDF. The Climate Data Store may send a zip of them, whatever its name."""
    head = read_head(path, 8)
    if head.startswith(b"GRIB") and head[7:] in (b"\1", b"\2"):
        raise InputError(f"{path.name} is a GRIB file. Download the data as NetCDF or CSV.")
    if head.startswith(ZIP_MAGIC):
        with open_zip(path, limits.MAX_UNZIPPED_BYTES) as archive:
            return any(member.lower().endswith(_SUFFIXES) for member in archive.namelist())
    return head.startswith((_HDF5, *_CLASSIC))


@contextmanager
def netcdf_files(path: Path) -> Iterator[list[Path]]:
    """Yield the file itself, or those in the zip."""
    if not read_head(path, 4).startswith(ZIP_MAGIC):
        yield [path]
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield unpack(path, _SUFFIXES, Path(folder))


@contextmanager
def open_netcdf(path: Path, name: str) -> Iterator[Any]:
    """Yield an xarray dataset whose values are read, unpacked and masked on demand."""
    with needs_extra("netcdf", f"Reading {name}"):
        import h5netcdf  # noqa: F401
        import h5py
        import xarray

    is_hdf5 = read_head(path, 8) == _HDF5
    try:
        with warnings.catch_warnings(action="ignore"):
            if is_hdf5:
                with h5py.File(path, "r") as file:
                    _check_members(file, name)
            with xarray.open_dataset(path, engine="h5netcdf" if is_hdf5 else "scipy", cache=False) as dataset:
                yield dataset
    except SitingError:
        raise
    except Exception as error:  # These libraries raise whatever the damage happens to cause.
        cause = " ".join(str(error).split())[:100]
        # SciPy leaves a damaged file open, and Windows would not let the user replace it.
        with warnings.catch_warnings(action="ignore"):
            traceback.clear_frames(error.__traceback__)
            gc.collect()
        raise InputError(
            f"{name} is not a readable NetCDF file ({cause}). It may be cut off: download it again, as NetCDF4."
        ) from error


def _check_members(file: Any, name: str) -> None:
    import h5py

    elsewhere = InputError(
        f"{name} refers to another file, which is not followed. Save it as one whole file."
    )
    links: list[Any] = []
    file.visititems_links(lambda key, link: links.append((key, link)))
    if not all(isinstance(link, h5py.HardLink) for _, link in links):
        raise elsewhere
    for member in (file[key] for key, _ in links):
        if isinstance(member, h5py.Dataset):
            if member.external or member.is_virtual:
                raise elsewhere
            check_count(
                member.size if member.ndim == 1 else 0, limits.MAX_TIME_STEPS, "steps on an axis", name
            )
            block_bytes = prod(member.chunks or (1,)) * member.dtype.itemsize
            check_count(block_bytes // 8, limits.MAX_RASTER_PIXELS, "values in a stored block", name)


def check_count(count: int, limit: int, what: str, name: str) -> None:
    """Refuse a file that holds more of something than the limit."""
    if count > limit:
        raise InputError(
            f"{name} has {count:,} {what}, and the limit is {limit:,}.\nGet a smaller area or a shorter period."
        )
