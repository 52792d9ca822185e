"""Wind climates from WAsP .tab files: a histogram of speeds for each sector."""

import numpy as np

from siting.case.sections.sources import Climate
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import Place
from siting.inputs.wind.distribution import WindClimate
from siting.local_files import read_text
from siting.units import Floats


def read_tab(source: Climate, place: Place) -> WindClimate:
    """Read the histogram of a .tab file."""
    name = source.path.name
    lines = read_text(source.path, source.encoding).split("\n")
    rows = [_numbers(line, number, name) for number, line in enumerate(lines[1:], 2) if line.strip()]
    if len(rows) < 5 or len(rows[0]) < 3 or len(rows[1]) < 3:
        raise _malformed(name, "it needs a title, the position and height, the sectors, and speed bins")
    sectors, speed_factor, offset_deg = rows[1][:3]
    # Bins that hold counts stand without a line of sector frequencies.
    counted = len(rows[2]) == sectors + 1
    bins = rows[2:] if counted else rows[3:]
    if sectors < 1 or any(len(row) != sectors + 1 for row in bins) or len(rows[2]) != sectors + counted:
        raise _malformed(name, f"not every line has values for its {sectors:g} sectors")
    table, (lat, lon, stated_m) = np.array(bins), rows[0][:3]
    height_m = source.height_m or stated_m
    climate = WindClimate(
        height_m=height_m,
        speed_edges_m_s=np.append(0, table[:, 0] * speed_factor),
        directions_deg=(offset_deg + np.arange(sectors) * 360 / sectors) % 360,
        frequency=_frequency(table[:, 1:], None if counted else np.array(rows[2]), name),
    )
    if (np.diff(climate.speed_edges_m_s) < 0).any() or not 1 <= climate.mean_speed_m_s <= 20:
        raise _malformed(name, "its speeds do not rise, or their mean is not between 1 and 20 m/s")
    if not 1 <= height_m <= 400:
        raise _malformed(name, f"its height of {height_m:g} m is not between 1 and 400")
    if height_m != stated_m:
        notice(
            "height_overruled",
            f"{name} states a height of {stated_m:g} m, but the case's {height_m:g} m holds.",
        )
    if lat or lon:
        place.mention_if_far(lon, lat, name)
    return climate


def _malformed(name: str, why: str) -> InputError:
    return InputError(f"{name} is not a WAsP wind climate: {why}. Export it again as a .tab file.")


def _numbers(line: str, number: int, name: str) -> list[float]:
    try:
        values = [float(word.rstrip(",").replace(",", ".")) for word in line.split()]
    except ValueError as error:
        raise _malformed(name, f"line {number} holds more than numbers") from error
    if not (np.abs(values) < 1e12).all():
        raise _malformed(name, f"line {number} holds a number that is missing or absurd")
    return values


def _frequency(bins: Floats, percent: Floats | None, name: str) -> Floats:
    totals = bins.sum(axis=0)
    weights = totals if percent is None else percent
    if (bins < 0).any() or (weights < 0).any() or not weights.any() or (weights[totals == 0] > 0).any():
        raise _malformed(name, "it has negative frequencies, or a sector with wind but no speeds")
    if percent is not None:
        if not np.allclose(totals[percent > 0], 1000, rtol=0.02):
            notice(
                "speed_bins_incomplete",
                f"{name}: the speed bins do not sum to 1,000 in each sector.",
                "Check that the file is whole.",
            )
        if abs(percent.sum() - 100) > 1:
            notice(
                "sectors_scaled", f"{name}: the sectors sum to {percent.sum():g} %, and were scaled to 100."
            )
    return np.asarray(bins / np.where(totals > 0, totals, 1) * weights / weights.sum())
