import pytest

from siting.case.sections.sources import Table
from siting.errors import InputError
from siting.inputs.wind.climate import read_wind_climate
from siting.inputs.wind.power_curve import read_power_curve


@pytest.mark.parametrize(
    "text",
    [
        "wind_speed_m_s,power_kw\n3,0\n7.5,900\n12,2000\n25,2000\n",
        "Turbine X 2 MW\nNabenhöhe;100\n\nWind;Leistung;cp\nm/s;kW;-\n3;0;0\n7,5;900;0,4\n12;2.000;0,3\n25;2.000;0\n",
        "Power [MW]\tWind speed [km/h]\n2\t90\n2\t43.2\n0.9\t27\n0\t10.8\n",
        "wind_speed,value\n3,0\n7.5,900000\n12,2000000\n25,2000000\n",
        "3 0\n7.5 900\n12 2000\n25 2000\n",
        "Wind speed (m/s)   Power (kW)\n3   0\n7,5   900\n12   2000\n25   2000\n",
        ",speed,power\n0,3,0\n1,7.5,900\n2,12,2000\n3,25,2000\n4,26,\n",
    ],
)
def test_curves_as_people_save_them(write, text):
    curve = read_power_curve(Table(path=write("curve.csv", text)), "wind.power_curve")
    assert curve.wind_speed_m_s == pytest.approx([3, 7.5, 12, 25])
    assert curve.power_kw == pytest.approx([0, 900, 2000, 2000])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed,power (MW)\n3,0\n12,2000\n25,2000\n", "kW given as MW"),
        ("speed,power\n3,0\n12,1\n25,1\n", "unit ="),
        ("speed,A (kW),B (kW)\n3,0,0\n12,2000,3000\n25,2000,3000\n", "column ="),
        ("speed,kW\n3,0\n12,2000\n12,1500\n25,2000\n", "two powers at 12"),
        ("speed,kW\n3,0\n10,1500\n11,180\n12,2000\n25,2000\n", "typing errors"),
        ("speed;kW\n3.0;0\n7.5;900\n12.0;2.000\n25.0;2.000\n", "decimal ="),
        ("speed,kW\n3,0\n7.5,900\n12,2.000\n25,2.000\n", "decimal ="),
        ("speed,kW\n3,0\n7.5,900\n12,2.0\n25,2.0\n", "collapses"),
        ("speed,kW\n3,0\n12,2000\n13,200\n25,2000\n", "collapses"),
        ("speed,power (pu)\n3,0\n8,0.45\n25,0.3\n", "not near 1"),
        ("speed,kW\nca. 3,0\n10,1500\n12,2000\n25,2000\n", "line 2"),
    ],
)
def test_doubtful_curves_name_the_remedy(write, text, message):
    with pytest.raises(InputError, match=message):
        read_power_curve(Table(path=write("curve.csv", text)), "wind.power_curve")


def test_thousands_beside_decimals(write):
    path = write("curve.csv", "speed;kW\n3.0;0\n7.5;900\n12.0;2.000\n25.0;2.000\n")
    curve = read_power_curve(Table(path=path, decimal=","), "x")
    assert (curve.wind_speed_m_s[1], curve.power_kw.tolist()) == (7.5, [0, 900, 2000, 2000])
    path = write("curve.csv", "speed,kW\n3,0\n7.5,450.125\n12,800\n25,800\n")
    assert read_power_curve(Table(path=path), "x").power_kw[1] == 450.125


@pytest.mark.parametrize(
    ("heading", "full", "unit"), [("Power [-]", 1, None), ("power", 1, "pu"), ("Output (%)", 100, None)]
)
def test_normalised_curve(write, heading, full, unit):
    path = write("curve.csv", f"speed,{heading}\n3,0\n8,{0.25 * full}\n12,{full}\n25,{full}\n")
    curve = read_power_curve(Table(path=path, unit=unit), "x")
    assert (curve.normalised, curve.power_kw.tolist()) == (True, [0, 250, 1000, 1000])


def test_curve_that_ends_early_gets_a_notice(write, noticed):
    read_power_curve(Table(path=write("curve.csv", "speed,kW\n3,0\n8,900\n13,2000\n")), "x")
    assert noticed("ends at 13 m/s")


def test_wtg_takes_standard_air(write):
    def performance(density, watts):
        points = (
            f'<DataPoint WindSpeed="{v}" PowerOutput="{watts * (v > 4)}" ThrustCoEfficient="0.5"/>'
            for v in (4, 12, 25, 30)
        )
        strategy = '<StartStopStrategy LowSpeedCutIn="4" HighSpeedCutOut="25"/>'
        return f'<PerformanceTable AirDensity="{density}">{strategy}{"".join(points)}</PerformanceTable>'

    text = f'<Generator RotorDiameter="80">{performance(1.0, 1e6)}{performance(1.225, 2e6)}</Generator>'
    curve = read_power_curve(Table(path=write("t.WTG", text)), "x")
    assert (curve.power_kw.tolist(), curve.rotor_diameter_m) == ([0, 2000, 2000], 80)
    assert curve.thrust_coefficient.tolist() == [0.5] * 3


TAB = "Mast\n55.0 14.0 80.0\n2 2.00 10.00\n40.0 60.0\n2 500 0\n4 500 250\n6 0 750\n"


def test_wind_climate(write):
    climate = read_wind_climate(Table(path=write("m.tab", TAB)), "x")
    assert (climate.height_m, climate.directions_deg.tolist()) == (80, [10, 190])
    assert climate.mean_speed_m_s == pytest.approx(0.4 * (2 + 6) / 2 + 0.6 * (0.25 * 6 + 0.75 * 10))
    with pytest.raises(InputError, match="2 sectors"):
        read_wind_climate(Table(path=write("m.tab", TAB[:-5])), "x")
