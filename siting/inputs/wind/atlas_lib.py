"""WAsP .lib files, as from the Global Wind Atlas: the wind over flat ground, by roughness and height."""

import re

import numpy as np

from siting.case.sections.sources import Climate
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import USUAL_HUB_M, Place
from siting.inputs.wind.distribution import WindClimate, is_weibull, weibull_climate
from siting.local_files import read_text
from siting.units import Floats

USUAL_ROUGHNESS_M = 0.1
"""Our assumption: farmland with hedges and some buildings."""
_WATER_M = 0.0002
"""What WAsP means by a roughness of 0."""


def read_lib(source: Climate, place: Place) -> WindClimate:
    """Read a .lib file, and interpolate it to the hub height and the roughness."""
    name = source.path.name
    title, _, body = read_text(source.path, source.encoding).lstrip("\n").partition("\n")
    roughness_m, heights_m, figures = _parse(body, name)
    if position := re.search(r"<coordinates>\s*(-?\d+\.?\d*),\s*(-?\d+\.?\d*)", title):
        place.mention_if_far(float(position[1]), float(position[2]), name)
    wanted_m = source.height_m or place.hub_height_m or USUAL_HUB_M
    height_m = float(np.clip(wanted_m, heights_m[0], heights_m[-1]))
    by_roughness = _between(np.moveaxis(figures, 1, 0), heights_m, height_m)
    z0_m = USUAL_ROUGHNESS_M if source.roughness_m is None else source.roughness_m
    if not roughness_m[0] <= z0_m <= roughness_m[-1]:
        raise InputError(
            f"{name} has roughness lengths from {roughness_m[0]:g} to {roughness_m[-1]:g} m, not {z0_m:g}.\n"
            "Set roughness_m to one in that range."
        )
    climate = weibull_climate(height_m, *_between(by_roughness, roughness_m, z0_m)[:, None])
    notice(
        "flat_ground_wind",
        f"{name} is for flat, even ground, and knows neither hills nor shelter. At {height_m:g} m and a roughness "
        f"of {z0_m:g} m its mean is {climate.mean_speed_m_s:.2f} m/s.",
    )
    if source.roughness_m is None:
        means = (weibull_climate(height_m, *one[:, None]).mean_speed_m_s for one in by_roughness)
        listed = ", ".join(
            f"{mean:.2f} m/s for {z0:g} m" for mean, z0 in zip(means, roughness_m, strict=True)
        )
        notice(
            "roughness_assumed",
            f"{name}: the roughness of {z0_m:g} m is a guess. The mean is {listed}.",
            "Set roughness_m.",
        )
    return climate


def _between(figures: Floats, lengths_m: Floats, wanted_m: float) -> Floats:
    """Along the first axis, linear in the logarithm of the length, as the wind's profile is."""
    logs = np.log(np.maximum(lengths_m, _WATER_M))
    weights = [np.interp(np.log(max(wanted_m, _WATER_M)), logs, one) for one in np.eye(len(logs))]
    return np.asarray(np.tensordot(weights, figures, 1))


def _parse(body: str, name: str) -> tuple[Floats, Floats, Floats]:
    """Roughness lengths, heights, and for each pair of them the frequency, A and k of every sector."""

    def malformed(why: str) -> InputError:
        return InputError(f"{name} is not a WAsP .lib file: {why}. Download or export it again.")

    counts, _, rest = body.lstrip().partition("\n")
    try:
        classes, heights, sectors = (int(word) for word in counts.replace(",", " ").split()[:3])
        numbers = np.array(
            [word.rstrip(",").replace(",", ".") for word in rest.split(maxsplit=200_000)], float
        )
    except ValueError as error:
        raise malformed("after its title it must hold only numbers, first three counts") from error
    expected = classes + heights + classes * sectors * (1 + 2 * heights)
    if not (0 < classes <= 20 and 0 < heights <= 50 and 0 < sectors <= 72) or len(numbers) != expected:
        raise malformed(f"it has {len(numbers):,} numbers where its counts call for {expected:,}")
    roughness_m, heights_m, table = np.split(numbers, [classes, classes + heights])
    table = table.reshape(classes, 1 + 2 * heights, sectors)
    weight, scale, shape = np.broadcast_arrays(table[:, :1], table[:, 1::2], table[:, 2::2])
    rising = (np.diff(roughness_m) > 0).all() and (np.diff(heights_m, prepend=0) > 0).all()
    if not (rising and np.isfinite(numbers).all() and is_weibull(weight, scale, shape)):
        raise malformed("its roughnesses and heights do not rise, or its Weibull figures are impossible")
    if (np.abs(weight.sum(axis=-1) - 100) > 2).any():
        notice("sectors_scaled", f"{name}: the sectors do not sum to 100 %, and were scaled to it.")
    return roughness_m, heights_m, np.stack([weight, scale, shape], axis=2)
