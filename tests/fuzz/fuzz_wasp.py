"""Fuzzes the readers of WAsP's climates and of power curves. The first byte chooses the format."""

import numpy as np

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.case.sections.sources import Climate, Table
    from siting.inputs.place import Place
    from siting.inputs.wind.climate import read_wind_climate
    from siting.inputs.wind.power_curve import read_power_curve

SUFFIXES = (".tab", ".lib", ".wrg", ".wtg", ".csv", ".rsf")
POINTS = "".join(
    f'<DataPoint WindSpeed="{v}" PowerOutput="{v}00000" ThrustCoEfficient="0.5"/>' for v in (3, 12, 25)
)
SEEDS = [
    "0Mast\n55 14 80\n2 1.0 0.0\n40 60\n4 500 0\n8 500 250\n12 0 750\n",
    "0Counts\n0 0 80\n1 1 0\n4 5\n8 50\n12 7\n",
    "1<coordinates>9.0,54.0,0</coordinates>\n2 2 1\n0 0.4\n50 200\n100\n7\n2\n9\n2\n100\n6\n2\n8\n2\n",
    "21 1 500000 5983500 100\nGridPoint 500000 5983500 10 100 8 2 400 2 400 80 200 600 85 210\n",
    f'3<G RotorDiameter="90"><PerformanceTable AirDensity="1.2"><StartStopStrategy LowSpeedCutIn="3"/>{POINTS}'
    "</PerformanceTable></G>",
    "4speed (km/h),power (kW),ct\n10,0,0.8\n30,900,0.7\n40,,\n45,2000,0.4\n90,2000,0.1\n90,0,0\n",
    "5Site 1      500000.0 5983500.0    10.0100.0  8.0  2.00          400.0  11000  80  200\n",
]
WORDS = ["nan", "inf", "-1", "1e308", "1e-320", "99999999999"]


def read(data: bytes) -> None:
    suffix = SUFFIXES[sum(data[:1]) % len(SUFFIXES)]
    path = as_file(data[1:], f"wind{suffix}")
    if suffix in (".wtg", ".csv"):
        curve = read_power_curve(Table(path=path), "curve")
        assert np.isfinite(curve.power_kw).all()
        assert (np.diff(curve.wind_speed_m_s) > 0).all()
        return
    crs = "EPSG:25832" if suffix in (".wrg", ".rsf") else None
    climate = read_wind_climate(Climate(path=path, crs=crs), "climate", Place(((9.0, 54.0),)))
    assert np.isclose(climate.frequency.sum(), 1)
    assert (climate.frequency >= 0).all()


fuzz("wasp", read, SEEDS, WORDS)
