"""The presets of studies. Each is a folder under `presets/`, and lists where it departs from the default one."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from siting.case.preset import DEFAULT_PRESET, Parameter, load_preset, read_entries

DEFAULT_STUDY_PRESET = "singlitico2021"
_FOLDER = Path(__file__).parent / "presets"


def study_preset_names() -> list[str]:
    """Return the names of the presets for studies, in alphabetical order."""
    return sorted(path.name for path in _FOLDER.iterdir() if path.is_dir())


@cache
def load_study_preset(name: str) -> Mapping[str, Parameter]:
    """Return all parameters of a study preset by name, with prices converted to euros.

    The default study preset takes the electrolyser technologies from the default preset of cases, and any other
    parameter of that preset that it names. Every other study preset builds on the default one.
    """
    entries = list(read_entries(_FOLDER / name))
    if name == DEFAULT_STUDY_PRESET:
        known = load_preset(DEFAULT_PRESET)
        parameters = {key: known[key] for key in known if known[key].group == "technologies"}
    else:
        known = load_study_preset(DEFAULT_STUDY_PRESET)
        parameters = dict(known)
    rates = {key: entry["value"] for key, _, entry in entries if key.endswith("_per_eur")}
    for key, group, entry in entries:
        printed_in = entry.pop("currency", None)
        if "outlook" in entry:
            entry["outlook"] = {
                scenario: {int(year): value for year, value in path.items()}
                for scenario, path in entry["outlook"].items()
            }
        if name != DEFAULT_STUDY_PRESET:
            parameters[key] = replace(known[key], **entry)
        elif key in known:
            parameters[key] = replace(known[key], group=group, **entry)
        else:
            parameters[key] = Parameter(key, group, **entry)
        if printed_in:
            parameters[key] = _in_euros(parameters[key], printed_in, rates[f"{printed_in.lower()}_per_eur"])
    return parameters


def _in_euros(printed: Parameter, currency: str, per_eur: float) -> Parameter:
    """Return the parameter converted to euros. Its source then quotes the figure as the paper prints it."""

    def euros(amount: float | str) -> float:
        return float(f"{float(amount) / per_eur:.8g}")

    outlook = printed.outlook and {
        scenario: {year: euros(value) for year, value in path.items()}
        for scenario, path in printed.outlook.items()
    }
    source = f"{printed.source} ({printed.value:,.10g} {printed.unit.replace('€', currency)})"
    return replace(printed, value=euros(printed.value), source=source, outlook=outlook)
