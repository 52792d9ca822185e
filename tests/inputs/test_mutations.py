"""A damaged file gives a sound result or our own error."""

from contextlib import suppress

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.case.sections.sources import Climate, Layer, Series, Table
from siting.errors import InputError
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.place import Place
from siting.inputs.series.align import join
from siting.inputs.series.reader import read_series
from siting.inputs.tables.numbers import to_number
from siting.inputs.wind.climate import read_wind_climate
from siting.inputs.wind.power_curve import read_power_curve
from tests.inputs.wind_files import lib, wrg


def sound_series(path):
    table = join({"mw": read_series(Series(path=path, step_minutes=60), "x", "power")}).table
    return len(table) > 0 and np.isfinite(table["mw"]).all() and (table["mw"] >= 0).all()


def sound_curve(path):
    curve = read_power_curve(Table(path=path), "x")
    return np.isfinite(curve.power_kw).all() and (np.diff(curve.wind_speed_m_s) > 0).all()


def sound_climate(path):
    source = Climate(path=path, crs="EPSG:25832" if path.suffix == ".wrg" else None)
    return read_wind_climate(source, "x", Place(((9.0, 52.35),))).frequency.sum() == pytest.approx(1)


def sound_prices(path):
    return np.isfinite(read_series(Series(path=path), "x", "price").values.mean())


def sound_layer(path):
    layer = read_layer(Layer(path=path), "x", ["point", "polygon"])
    return (
        len(layer) > 0 and layer.is_valid.all() and np.isfinite(shapely.get_coordinates(layer.geometry)).all()
    )


SAMPLES = {
    "iso.csv": (
        sound_series,
        "time,power (kW)\n" + "".join(f"2023-10-29T0{h}:00+01:00,{h}0.5\n" for h in range(6)),
    ),
    "local.csv": (
        sound_series,
        "Datum;Zeit (MEZ);kWh\n" + "".join(f"26.03.23;0{h}:00;1.0{h}0,5\n" for h in range(6)),
    ),
    "parts.csv": (
        sound_series,
        "year,month,day,hour,MW\n" + "".join(f"2023,1,2,{h},1.5\n" for h in range(4)),
    ),
    "curve.csv": (sound_curve, "speed,power (kW),ct\n3,0,0.8\n8,900,0.7\n12,2000,0.4\n25,2000,0.1\n"),
    "curve.wtg": (
        sound_curve,
        "<G><PerformanceTable>"
        + "".join(f'<DataPoint WindSpeed="{v}" PowerOutput="{v}00000"/>' for v in (3, 12, 25))
        + "</PerformanceTable></G>",
    ),
    "wind.tab": (sound_climate, "Mast\n55 14 80\n2 1.0 0.0\n40 60\n4 500 0\n8 500 250\n12 0 750\n"),
    "wind.lib": (sound_climate, lib()),
    "wind.wrg": (sound_climate, wrg()),
    "prices.json": (
        sound_prices,
        '{"unix_seconds":[1700002800,1700006400,1700010000],"price":[50.5,null,7],"unit":"EUR/MWh"}',
    ),
    "periods.csv": (
        sound_prices,
        "UTC offset: 1\nMissing: -77\ndate;period;EUR/MWh;valid\n"
        + "".join(f"2023-01-02;{n};5;1\n" for n in (1, 2, 3, 96)),
    ),
    "points.csv": (sound_layer, "name;lon;lat\nA;9,5;54,1\nB;9,6;54,2\n"),
    "area.geojson": (sound_layer, '{"type":"Polygon","coordinates":[[[9,54],[9.1,54],[9,54.1],[9,54]]]}'),
    "area.kml": (
        sound_layer,
        "<kml><Placemark><LineString><coordinates>9,54 9.1,54 9,54.1 9,54</coordinates></LineString></Placemark></kml>",
    ),
}
PIECES = [
    *'0129,;.:-+ \t\n"#()[]%e\0²٣',
    "",
    "",
    "NaN",
    "inf",
    "1e308",
    "-999",
    "99999",
    "null",
    "Mai",
    "kW",
    "24:00",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 400), st.integers(0, 12), st.sampled_from(PIECES)), min_size=1, max_size=3
)


def mutate(text, edits):
    for position, length, piece in edits:
        start = position % (len(text) + 1)
        text = text[:start] + piece + text[start + length :]
    return text


@pytest.mark.parametrize("name", SAMPLES)
def test_mutated_file(write, name):
    is_sound, text = SAMPLES[name]
    assert is_sound(write(name, text))

    @settings(max_examples=40)
    @given(EDITS)
    def check(edits):
        with suppress(InputError):
            assert is_sound(write(name, mutate(text, edits)))

    check()


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_numbers_survive_any_locale(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert to_number(text, marks[1]) == cents / 100
