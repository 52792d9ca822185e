"""The times of a NetCDF variable: as the CF conventions encode them, as text, or as plain numbers."""

import re
from typing import Any

import numpy as np
import pandas as pd

from siting import limits
from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.series.netcdf_file import check_count
from siting.inputs.series.time_zones import named_zone, to_utc
from siting.inputs.tables.dates import Stamps, expand_compact, from_counts, parse_stamps
from siting.units import Floats

_NAMES = r"(?i)time|date|zeit|datum|stamp"
_LONGEST_STAMP = 100


def time_axis(dataset: Any, variable: Any) -> Any:
    """Return the variable of the dataset that gives the times of this one, or None.

    The old Climate Data Store calls it time, and the new one valid_time. WRF keeps it as text beside the data.
    """
    along = {
        str(name): other
        for name, other in dataset.variables.items()
        if other.ndim == 1 and other.dims[0] in variable.dims and name != variable.name
    }
    dated = {name: axis for name, axis in along.items() if axis.dtype.kind == "M"}
    if dated:
        return dated.get("valid_time", next(iter(dated.values())))
    named = [
        axis for name, axis in along.items() if re.search(_NAMES, name) or axis.dims == (name,) == ("t",)
    ]
    return next(iter([axis for axis in named if axis.dtype.kind in "SUO"] or named), None)


def instants_of(axis: Any, has_value: np.ndarray, source: Series) -> Stamps:
    """Return the instants of a time axis in UTC. An empty entry gives NaT."""
    name = source.path.name
    if axis.dtype.kind == "M":
        if source.timezone:
            raise InputError(
                f"timezone does not apply to the NetCDF file {name}, whose times are in UTC. Remove it."
            )
        return np.asarray(pd.DatetimeIndex(axis.values).round("s").to_numpy("datetime64[s]"))
    check_count(axis.size, limits.MAX_ROWS, "times written out", name)
    check_count(axis.dtype.itemsize // 4, _LONGEST_STAMP, "characters in a time", name)
    texts = np.array([_as_text(value) for value in axis.values], dtype=object)
    written = np.flatnonzero(~np.isin(texts, ["", "nan", "NaT"]))
    if not len(written):
        raise InputError(f"{name} has no times on its time axis. Save it again with its times.")
    readings, offsets_s = _readings(axis, texts[written].tolist(), written, source)
    instants = np.full(len(texts), np.datetime64("NaT", "s"))
    instants[written] = readings - np.nan_to_num(offsets_s).astype("timedelta64[s]")
    bare = np.isnan(offsets_s)
    if bare.any() and source.timezone:
        zone = named_zone(source.timezone)
        instants[written[bare]] = to_utc(readings[bare], zone, has_value[written[bare]], name)
    elif bare.any():
        notice(
            "time_zone_assumed",
            f"{name} names no time zone, so UTC was assumed.",
            "If it is local time, set timezone.",
        )
    return instants


def _as_text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return f"{value:.15g}" if isinstance(value, np.floating) else str(value).strip()


def _readings(axis: Any, texts: list[str], steps: np.ndarray, source: Series) -> tuple[Stamps, Floats]:
    name = source.path.name
    if axis.dtype.kind in "SUO" or expand_compact(texts[0]):
        return parse_stamps(
            texts,
            source.day_first,
            name,
            lambda row: f'{name}, time step {steps[row] + 1}: "{texts[row][:40]}"',
        )
    if axis.dtype.kind in "iuf" and (
        found := from_counts(axis.values[steps].astype(float), f"{name}: read the times")
    ):
        return found
    raise InputError(
        f"{name} counts its times from {texts[0]}, and does not say since when.\n"
        'Give its time axis units such as "hours since 2020-01-01", or save the series as CSV.'
    )
