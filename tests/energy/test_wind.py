import math
import sys

import numpy as np
import pandas as pd
import pytest
import windpowerlib
from scipy import integrate, stats
from shapely import MultiPoint

import siting
from siting.case.model import values_of
from siting.energy.supply import read_supply
from siting.feedback import collect_notices
from siting.findings.views import messages
from tests.sites import WIND, layer, make_case, run, windy_year, write_series

SMALL = {"cell_size_m": 100}
GENERIC = {"rated_power_mw": 20, "specific_power_w_per_m2": 300}


def farm(wind, turbines=None, **parameters):
    """The farm's duration curve, and the notices."""
    case = make_case(wind=wind, electrolyser={"power_mw": 2}, parameters=parameters)
    with collect_notices() as notices:
        return read_supply(case, turbines, values_of(case)).curve(values_of(case)), messages(notices)


def test_worked_capacity_factors():
    assert farm(WIND)[0].capacity_factor(np.array([20, 2])) == pytest.approx([0.3168, 0.7435], rel=5e-4)


def test_a_curve_from_a_file_against_quadrature(tmp_path):
    (tmp_path / "curve.csv").write_text("speed [m/s];power [kW]\n3;0\n8;1200\n12;3000\n20;3000\n")
    curve, _ = farm(WIND | {"specific_power_w_per_m2": None, "power_curve": tmp_path / "curve.csv"})

    def used(v):
        return min(np.interp(v, [3, 8, 12], [0, 8, 20]), 5) / 5 * stats.weibull_min.pdf(v, 2, scale=7)

    assert curve.capacity_factor(5) == pytest.approx(integrate.quad(used, 3, 20, points=[6.125])[0], rel=1e-5)


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # within windpowerlib
def test_shear_and_a_library_turbine_against_windpowerlib(tmp_path):
    speeds = windy_year()
    series = {"path": write_series(tmp_path / "wind.csv", speeds, "speed [m/s]"), "height_m": 50}
    curve, _ = farm(
        {"rated_power_mw": 23.5, "wind_speed": series, "turbine_type": "e-82 2300", "hub_height_m": 110}
    )
    table = windpowerlib.WindTurbine(110, turbine_type="E-82/2300").power_curve
    at_hub = windpowerlib.wind_speed.hellman(speeds, 50, 110, hellman_exponent=0.143)
    assert curve.power_mw == pytest.approx(
        windpowerlib.power_output.power_curve(at_hub, table.wind_speed, table.value) / 1e5
    )


@pytest.mark.parametrize("storage", ["half_day", "hourly"])  # the second takes the way through dispatch
def test_hours_agree_with_the_duration_curve(tmp_path, storage):
    series = write_series(tmp_path / "wind.csv", windy_year(), "speed [m/s]")
    tables = {"electrolyser": {"power_mw": 2}, "parameters": {"gh2_storage_capex_eur_per_kg": 0}}
    by_curve = run(SMALL, wind=WIND, **tables).best
    by_hour = run(
        SMALL, wind=GENERIC | {"wind_speed": series}, distribution={"storage": storage}, **tables
    ).best
    assert by_hour.capacity_factor == pytest.approx(by_curve.capacity_factor, rel=2e-4)
    assert by_hour.lcoh_eur_per_kg == pytest.approx(by_curve.lcoh_eur_per_kg, rel=2e-4)


def test_wind_beyond_the_curve_gives_nothing_and_power_is_averaged_not_speed(tmp_path):
    times = pd.date_range("2021-01-01", periods=288, freq="10min", tz="UTC")
    pd.DataFrame({"time": times, "speed [m/s]": [0, 14, 30] * 96}).to_csv(tmp_path / "wind.csv", index=False)
    assert farm(GENERIC | {"wind_speed": tmp_path / "wind.csv"})[0].power_mw == pytest.approx([20 / 3] * 48)


def test_measured_power_is_scaled_only_when_asked_and_kw_is_not_taken_for_mw(tmp_path):
    path = write_series(tmp_path / "power.csv", [0, 1800, 3600] * 16, "power")
    scaled, _ = farm({"rated_power_mw": 20, "power": {"path": path, "unit": "kW", "rated_power_mw": 3.6}})
    assert scaled.power_mw[:3] == pytest.approx([0, 10, 20])
    as_is, notices = farm({"rated_power_mw": 20, "power": {"path": path, "unit": "kW"}})
    assert as_is.power_mw.max() == pytest.approx(3.6)
    assert any("peaks at only" in text for text in notices)
    with pytest.raises(siting.InputError, match="Is it in kW"):
        farm({"rated_power_mw": 20, "power": {"path": path, "unit": "MW"}})


def test_wind_from_near_the_ground_needs_a_hub_height(tmp_path):
    series = {"path": write_series(tmp_path / "wind.csv", [5] * 48, "speed [m/s]"), "height_m": 10}
    with pytest.raises(siting.InputError, match="hub_height_m"):
        farm(GENERIC | {"wind_speed": series})


def waked(tmp_path, positions, direction_deg):
    speed = write_series(tmp_path / "speed.csv", [7.5] * 48, "speed [m/s]")
    direction = write_series(tmp_path / "direction.csv", [direction_deg] * 48, "direction [deg]")
    wind = GENERIC | {"rated_power_mw": 6, "wind_speed": speed, "wind_direction": direction}
    free_mw = 6 * 0.5 * 1.225 * 0.44 * 7.5**3 / 300
    return farm(wind, layer(MultiPoint(positions)).explode())[0].power_mw.mean() / free_mw


def test_a_turbine_behind_another_loses_what_the_gaussian_wake_formula_says(tmp_path):
    """Bastankhah and Porté-Agel 2016, eq. 7.1 to 7.3, with the growth rate of Niayifar and Porté-Agel 2016."""
    diameter = math.sqrt(4 * 3e6 / 300 / math.pi)
    a = next(root.real for root in sorted(np.roots([4, -8, 4, -0.44 / 0.92]), key=abs))
    thrust, growth = 4 * a * (1 - a), 0.38 * 0.1 + 0.004
    near_wake = (1 + math.sqrt(1 - thrust)) / (
        math.sqrt(2) * (2.32 * 0.1 + 0.154 * (1 - math.sqrt(1 - thrust)))
    )
    sigma = growth * (8 - near_wake) + 1 / math.sqrt(8)
    r2 = np.add.outer(*[np.array([-0.25, 0, 0.25]) ** 2] * 2)
    speed = 1 - (1 - math.sqrt(1 - thrust / (8 * sigma**2))) * np.exp(-r2 / (2 * sigma**2))
    row = [(0, 0), (8 * diameter, 0)]
    assert waked(tmp_path, row, 270) == pytest.approx((1 + np.mean(speed**3)) / 2, rel=0.015)
    assert waked(tmp_path, row, 0) == pytest.approx(1, abs=1e-3)


def test_missing_floris_names_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "floris", None)
    with pytest.raises(siting.MissingExtraError, match=r"pip install .*wakes"):
        waked(tmp_path, [(0, 0), (500, 0)], 270)


def test_wasp_files_and_a_tighter_layout(shared):
    wind = {
        "rated_power_mw": 12.3,
        "climate": shared / "series/winds100.tab",
        "power_curve": shared / "series/Vestas V112-3.0 MW.wtg",
    }
    squares = (layer(MultiPoint([(0, 0), (m, 0), (0, m), (m, m)])).explode() for m in (300, 900))
    tight, wide, free = (farm(wind, turbines)[0].capacity_factor(12.3) for turbines in (*squares, None))
    assert 0.85 * free < tight < wide - 0.01 < free - 0.01
    assert farm(wind, wake_loss_share=0.1)[0].capacity_factor(12.3) == pytest.approx(0.9 * free)


def test_a_loss_acts_like_weaker_wind_and_leaves_the_peak():
    weaker, free = farm(WIND | {"weibull_scale_m_s": 6.7})[0], farm(WIND)[0]
    lossy = farm(WIND, wake_loss_share=1 - weaker.capacity_factor(20) / free.capacity_factor(20))[0]
    sizes_mw = np.array([2, 5, 10, 20])
    assert lossy.capacity_factor(sizes_mw) == pytest.approx(weaker.capacity_factor(sizes_mw), rel=0.015)
    assert lossy.power_mw.max() == pytest.approx(20)
