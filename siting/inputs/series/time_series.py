"""A time series that has been read, and its hourly means."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from siting.inputs.units.conversion import Measure


@dataclass(frozen=True)
class TimeSeries:
    """One quantity at the file's own time step."""

    values: pd.Series
    """On an even UTC DatetimeIndex of interval starts; NaN where missing. In MW (never negative), m/s,
    degrees from 0 to 360, €/MWh or kg/h."""
    step_h: float
    quantity: Measure
    name: str
    """The file's name, for messages."""
    dated: bool = True
    """False if the file has no stamps. The index then starts on 1 January of a stand-in year."""
    per_unit: bool = False
    """True if power is a share of the rating, and not MW. `Series.rated_power_mw` is only checked here:
    scaling to another plant is the caller's step."""
    height_m: float | None = None
    """The height of a wind measurement, from the case or the file."""
    key: str = "the series"
    """The case key that names the file."""
    gaps: Literal["zero", "fill"] | None = None
    """What the case says of steps without a value."""
    repeat: bool | None = None
    """Whether the case says that the file's period stands for the rest of the year."""

    @property
    def coverage(self) -> float:
        """Return the share of the steps from first to last that have a value."""
        return float(self.values.notna().mean())

    @property
    def is_demand(self) -> bool:
        """Return whether this is a demand for hydrogen or heat."""
        return self.quantity == "hydrogen" or self.key.endswith(".demand")


def hourly(series: TimeSeries) -> pd.Series:
    """Return the mean over the part of each UTC hour that has data, or NaN. Directions average as vectors."""
    if series.quantity != "wind_direction":
        return hourly_mean(series.values, series.step_h)
    angle = np.radians(series.values)
    east = hourly_mean(np.sin(angle), series.step_h)
    north = hourly_mean(np.cos(angle), series.step_h)
    return np.degrees(np.arctan2(east, north)).round(9) % 360


def hourly_mean(values: pd.Series, step_h: float) -> pd.Series:
    """Return the mean of each hour, in which every value is weighted by the time that it holds."""
    step_s = round(step_h * 3600)
    # Steps that do not divide an hour are cut into equal pieces that do.
    piece_s = math.gcd(step_s, 3600)
    offsets = np.arange(0, step_s, piece_s).astype("timedelta64[s]")
    starts = values.index.tz_convert(None).to_numpy()[:, None] + offsets
    pieces = pd.Series(values.to_numpy().repeat(len(offsets)), pd.DatetimeIndex(starts.ravel(), tz="UTC"))
    return pieces.resample("h").mean().rename(values.name)
