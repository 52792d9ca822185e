import math
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

from siting.inputs.geo.country import country_at

PLACES = {
    "Prague": (14.42, 50.08, "CZ"),
    "Rødby on Lolland": (11.39, 54.69, "DK"),
    "Burg on Fehmarn": (11.20, 54.44, "DE"),
    "Kampen": (5.91, 52.56, "NL"),
    "Strasbourg": (7.751, 48.582, "FR"),
    "Kehl": (7.815, 48.572, "DE"),
    "Flensburg": (9.437, 54.783, "DE"),
    "Padborg": (9.360, 54.824, "DK"),
    "Büsingen, an exclave": (8.690, 47.698, "DE"),
    "Schaffhausen, beside it": (8.634, 47.697, "CH"),
    "Llívia, an exclave": (1.981, 42.464, "ES"),
    "Vaduz": (9.522, 47.141, "LI"),
    "Derry": (-7.31, 55.00, "GB"),
    "Kaliningrad": (20.51, 54.71, "RU"),
    "Tenerife": (-16.55, 28.27, "ES"),
    "Amarillo": (-101.83, 35.22, "US"),
    "Bangkok": (100.50, 13.75, "TH"),
    "Belgrade": (20.46, 44.81, "RS"),
}
UNTOLD = {
    "the Dogger Bank": (2.3, 54.8),
    "the Europe Bridge over the Rhine": (7.8018, 48.5736),
    "the Vaalserberg, where three countries meet": (6.0209, 50.7543),
    "Hanoi, in Bangkok's time zone": (105.85, 21.03),
    "Pristina, in Belgrade's time zone": (21.16, 42.66),
    "metres for degrees": (500_000, 6_000_000),
    "no number": (math.nan, 50),
}


@pytest.mark.parametrize(("lon", "lat", "country"), PLACES.values(), ids=PLACES)
def test_a_place_is_in_its_country(lon, lat, country):
    assert country_at(lon, lat) == country


@pytest.mark.parametrize(("lon", "lat"), UNTOLD.values(), ids=UNTOLD)
def test_no_country_is_guessed(lon, lat):
    assert country_at(lon, lat) is None


@settings(derandomize=True, deadline=None)
@given(st.floats(-180, 180), st.floats(-90, 90))
def test_any_point_has_a_code_or_none(lon, lat):
    country = country_at(lon, lat)
    assert country is None or (len(country) == 2 and country.isupper())


def test_the_borders_are_not_loaded_before_they_are_needed():
    script = "import sys, siting.inputs.geo.country; print('tzfpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_no_german_turbine_is_abroad(shared):
    turbines = pd.read_csv(shared / "registers" / "de_mastr_2022-08.csv")
    countries = pd.Series(map(country_at, turbines.lon, turbines.lat))
    assert set(countries.dropna()) == {"DE"}
    assert countries.isna().mean() < 0.002


def test_no_danish_turbine_is_abroad(shared):
    rows = pd.read_excel(shared / "registers" / "dk_register_2020.xlsx", header=None, usecols="J,M,N")
    rows.columns = ["where", "x", "y"]
    ashore = rows[rows["where"] == "LAND"][["x", "y"]].apply(pd.to_numeric, errors="coerce").dropna()
    lons, lats = Transformer.from_crs(25832, 4326, always_xy=True).transform(ashore.x, ashore.y)
    countries = pd.Series(map(country_at, lons, lats))
    assert set(countries.dropna()) == {"DK"}
    assert countries.isna().mean() < 0.005  # one farm stands along the German border
