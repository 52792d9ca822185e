"""The wind of a draft: from the user's file, from the wind atlas, or guessed."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from siting.case.sections.sources import Climate
from siting.errors import InputError
from siting.feedback import collect_notices
from siting.findings.key_words import in_plain_words
from siting.findings.views import messages
from siting.inputs.geo.crs import WGS84
from siting.inputs.place import ELSEWHERE, USUAL_HUB_M, Place
from siting.inputs.wind.keys import wind_keys
from siting.start.download.atlas import mean_wind
from siting.start.download.client import Tell
from siting.start.farm import Farm
from siting.start.report import Question, Report, WhatIf
from siting.start.request import Request

WEIBULL_SCALE_M_S, WEIBULL_SHAPE = 7.0, 2.0
_HUB_RANGE_M = (40, 170)
_GUESSED_IN_A_CLIMATE = {
    "roughness_m": (
        "the roughness round the farm; one class more or less moves the mean wind by 0.5 m/s",
        0.93,
    ),
    "weibull_shape": ("the Weibull shape, since a map gives only the mean wind", 0.97),
    "crs": ("the coordinate system of the grid", 0.99),
}
"""What each key means, and the share of the wind that may be left if the guess is wrong."""
_OTHER_WIND = WhatIf(wind_share=0.85)
_ATLAS_ERROR = WhatIf(wind_share=0.9)
_SLIGHTLY_LESS_WIND = WhatIf(wind_share=0.96)


@dataclass(frozen=True)
class DraftWind:
    """The wind as the case will state it."""

    keys: Mapping[str, Any]
    """Of `[wind]`, less the rating, the curve and the cost."""
    guessed: tuple[str, ...]
    caveat: str
    """For the title, or empty."""
    is_from_atlas: bool = False


def draft_wind(request: Request, farm: Farm, report: Report, tell: Tell) -> DraftWind:
    """Return the wind from the user's file, else from the atlas if downloads are allowed, else a guess."""
    report.ask(
        Question(
            "The cost of the farm's electricity is the preset's.",
            "Set wind.electricity_cost_eur_per_mwh.",
            WhatIf(electricity_share=1.3),
            severity=None,
        )
    )
    points = farm.turbines.to_crs(WGS84).get_coordinates().to_numpy().tolist()
    hub_m = request.hub_height_m or farm.hub_m
    place = Place(tuple(map(tuple, points)), hub_m or _likely_hub_m(farm))
    if request.wind:
        try:
            return _from_file(request.wind, request.wind_keys, place, farm, bool(hub_m), report)
        except InputError as error:
            cause = str(error).partition(": ")[2] if str(error).startswith("wind.") else error
            raise InputError(
                f"--wind: {cause}\nGive a key for this file as --wind-key NAME=VALUE."
            ) from error
    if request.download:
        try:
            path = mean_wind(request.download, place, tell)
            wind = _from_file(path, {}, place, farm, bool(hub_m), report)
        except InputError as error:
            report.ask(
                Question(f"THE WIND ATLAS GAVE NOTHING: {' '.join(str(error).split())}", severity=None)
            )
        else:
            report.ask(
                Question(
                    "The wind is a modelled long-term mean from the Global Wind Atlas, without directions or "
                    "hours. It serves for screening.",
                    "Before you quote a cost, put the yield report's wind in [wind].",
                    _ATLAS_ERROR,
                    key="wind.climate",
                )
            )
            return DraftWind(wind.keys, wind.guessed, "wind from an atlas", is_from_atlas=True)
    report.ask(
        Question(
            f"THE WIND IS A GUESS: Weibull scale {WEIBULL_SCALE_M_S:g} m/s and shape {WEIBULL_SHAPE:g}, the same "
            "for every site.",
            "Quote no cost before [wind] holds the farm's own wind.",
            _OTHER_WIND,
            severity=None,
        )
    )
    keys = {"weibull_scale_m_s": WEIBULL_SCALE_M_S, "weibull_shape": WEIBULL_SHAPE}
    return DraftWind(keys | ({"hub_height_m": hub_m} if hub_m else {}), tuple(keys), "wind guessed")


def _likely_hub_m(farm: Farm) -> float:
    """Our assumption: a tower is about as tall as its rotor is wide."""
    return min(max(farm.rotor_m or USUAL_HUB_M, _HUB_RANGE_M[0]), _HUB_RANGE_M[1])


def _from_file(
    path: Path, given: Mapping[str, Any], place: Place, farm: Farm, is_hub_known: bool, report: Report
) -> DraftWind:
    with collect_notices() as notices:
        keys: dict[str, Any] = wind_keys(path.absolute(), place, given)
    resource = next(iter(keys))
    report.found.append(f"The wind in {path.name}, as wind.{resource}.")
    far = [text for text in messages(notices) if text.endswith(ELSEWHERE)]
    report.assumed.extend(text for text in messages(notices) if text not in far)
    doubts = [
        Question(
            f"THE WIND IS ANOTHER PLACE'S: {in_plain_words(text)}",
            what_if=WhatIf(wind_share=0.8),
            severity="warning",
            key=f"wind.{resource}",
        )
        for text in far
    ]
    doubts += [
        Question(
            f"In the wind climate, {keys[resource][key]} is a guess for {meaning}.",
            f"Set wind.climate.{key}.",
            WhatIf(wind_share=share),
            key="wind.climate",
        )
        for key, (meaning, share) in _GUESSED_IN_A_CLIMATE.items()
        if key in keys[resource] and key not in given
    ]
    if resource == "power" and "rated_power_mw" not in given:
        doubts.append(
            Question(
                f"{path.name} is taken as the power of the whole farm of {farm.rated_mw:g} MW.",
                "If it is one turbine's or another farm's, give that one's rating as wind.power.rated_power_mw.",
                WhatIf(rating_share=0.5),
                key="wind.power",
            )
        )
    guessed = [resource] if doubts else []
    if resource != "power":
        keys["hub_height_m"] = place.hub_height_m
        keys |= {"rotor_diameter_m": farm.rotor_m} if farm.rotor_m else {}
        has_directions = "wind_direction" in keys or (resource == "climate" and not Climate(path=path).is_map)
        if has_directions and not find_spec("floris"):
            keys["wakes"] = False
            doubts.append(
                Question(
                    "Wakes are not computed.",
                    'Install the extra "wakes", then remove wind.wakes = false.',
                    _SLIGHTLY_LESS_WIND,
                )
            )
        if not is_hub_known:
            guessed.append("hub_height_m")
            doubts.append(
                Question(
                    f"THE HUB HEIGHT IS A GUESS: {place.hub_height_m:g} m. The wind is brought to it.",
                    "Set wind.hub_height_m.",
                    _SLIGHTLY_LESS_WIND,
                    severity=None,
                )
            )
    report.questions.extend(doubts)
    return DraftWind(keys, tuple(guessed), "wind from elsewhere" if far else "")
