"""Power curves by name, from the copy of the Open Energy Database that windpowerlib ships."""

import re
from importlib.resources import files

import pandas as pd

from siting.errors import InputError, suggestion
from siting.inputs.wind.power_curve import PowerCurve


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def library_curve(name: str) -> PowerCurve:
    """Return the power curve of a turbine type, however its name is spaced."""
    folder = files("windpowerlib") / "oedb"
    watts, data = (
        pd.read_csv(str(folder / file), index_col=0) for file in ("power_curves.csv", "turbine_data.csv")
    )
    known = {_plain(key): key for key in watts.index}
    if _plain(name) not in known:
        hint = suggestion(name, watts.index) or 'Names look like "V112/3000" or "E-82/2300".'
        raise InputError(
            f'wind.turbine_type "{name}" is not in the library. {hint} Or give wind.power_curve.'
        )
    key = known[_plain(name)]
    curve = watts.loc[key].dropna()
    return PowerCurve(
        curve.index.to_numpy(float),
        curve.to_numpy(float) / 1000,
        rotor_diameter_m=float(data.loc[key, "rotor_diameter"]),
    )
