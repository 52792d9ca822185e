"""Small wind files in the layouts that their publishers use."""

import numpy as np
import pandas as pd
import xarray as xr

TIMES = pd.date_range("2023-01-20", periods=6, freq="h")
LONS, LATS = [8.75, 9.0, 9.25], [52.5, 52.25]


def era5(time="valid_time", lons=LONS):
    """At 100 m the wind is (3, -4) m/s times 1 + lon index + 3 × lat index, over 2; at 10 m half of it."""
    size = np.broadcast_to(np.arange(1, 7).reshape(2, 3) / 2, (6, 2, 3))
    parts = {"u100": 3, "v100": -4, "u10": 1.5, "v10": -2}
    return xr.Dataset(
        {
            name: ((time, "latitude", "longitude"), size * part, {"units": "m s**-1"})
            for name, part in parts.items()
        },
        {time: TIMES, "latitude": LATS, "longitude": lons},
    )


def lib(scale=lambda z0, z: 8.0, position="9.0,52.35"):
    """Roughness 0, 0.03 and 0.4 m; heights 50 and 200 m; four sectors with a shape of 2."""
    lines = [f"Atlas<coordinates>{position},0.0</coordinates>", "3 2 4", "0.000 0.030 0.400", "50.0 200.0"]
    for z0 in (0, 0.03, 0.4):
        lines.append("10.0 20.0 30.0 40.0")
        for z in (50, 200):
            lines += [f"{scale(z0, z):9.2f}" * 4, "    2.000" * 4]
    return "\n".join(lines) + "\n"


def resource_line(x, y, scale, height=100, name="GridPoint"):
    """In WAsP's fixed columns. All wind is from the east and the west, with a shape of 2."""
    sectors = "".join(
        f"{share:4}{round(10 * scale) * bool(share):4}{200 * bool(share):5}" for share in (0, 250, 0, 750)
    )
    return f"{name:10}{x:10.1f}{y:10.1f}{12:8.1f}{height:5.1f}{scale:5.2f}{2:6.3f}{400:15.4e}{4:3}{sectors}\n"


def wrg(scales=(6, 8, 10)):
    """A row of points 500 m apart, eastward from the origin of the tests' sites."""
    points = (resource_line(500_000 + 500 * i, 5_800_000, scale) for i, scale in enumerate(scales))
    return f"{len(scales)} 1 500000 5800000 500\n" + "".join(points)
