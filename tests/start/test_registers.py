"""Turbine registers with the headings and statuses that their publishers use."""

import datetime as dt
import json

import geopandas as gpd
import pandas as pd
import pytest
from shapely import Point
from typer.testing import CliRunner

from siting.cli import app
from siting.errors import InputError
from siting.feedback import collect_notices
from siting.start.draft import draft_case
from siting.start.ratings import hubs_m, rating_columns, ratings_mw, rotors_m
from siting.start.request import Request
from siting.start.statuses import withdrawals
from tests.start.test_farm import from_table


def register(headings, *rows):
    return f"lon;lat;{headings}\n" + "".join(f"9.0;54.{30 * n:04};{row}\n" for n, row in enumerate(rows))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Maxeffekt;Rotordia;Totalhojd", "3;100;150"),
        ("Maxeffekt (MW);Rotordiameter (m);Källjud (db)", "3;100;104"),
        ("MAXEFFEKT;ROTDIAMETER", "3;100"),
        ("Kapacitet (kW);Rotor-diameter (m);Navhøjde (m)", "3000;100;90"),
        ("Power_kW;Dia_m;Hub_m;PS_Dia", "3000;100;90;80"),
        ("t_cap;t_rd;p_cap;t_hh", "3000;100;6;90"),
        ("Bruttoleistung;Nettonennleistung;Rotordurchmesser", "3000;3000;100"),
        ("NENNLEISTU;ROTORDURCH", "3000;100"),
        ("RatedPowerkW;RotorDiameterM", "3000;100"),
        ("Puissance (MW);Puissance du parc;Diamètre du rotor", "3;6;100"),
        ("Potencia;Diámetro de rotor", "3;100"),
        ("Capacity;Rotor diameter (ft);Rotor radius", "3;328,08;50"),
    ],
)
def test_ratings_and_rotors_under_real_headings(tmp_path, headings, cells):
    farm = from_table(tmp_path, register(headings, cells, cells)).farm
    assert (farm.rated_mw, farm.is_rated, farm.w_per_m2) == (6, True, 382)  # 3 MW over 7,854 m²


@pytest.mark.parametrize(
    ("heading", "standing", "gone"),
    [
        ("Status", "Uppfört", "Inte aktuellt eller återkallat"),
        ("STATUS", "Beviljat", "Avslag"),
        ("Status", "Uppfört", "Nedmonterat"),
        ("Betriebs-Status", "Vorübergehend stillgelegt", "Endgültig stillgelegt"),
        ("Development Status", "Operational", "Application Withdrawn"),
        ("État", "En service", "Démantelée"),
        ("Dato for afmeldning", "", "2012-08-13"),
        ("Date of decommissioning", "2099-01-01", "2005-10-03"),
        ("Decommissioned", "no", "yes"),
    ],
)
def test_withdrawn_turbines_are_left_out(tmp_path, heading, standing, gone):
    draft = from_table(tmp_path, register(f"MW;{heading}", f"0,8;{standing}", f"2;{gone}", f"0,6;{standing}"))
    assert draft.farm.rated_mw == 1.4
    assert any(f'1 turbine that "{heading}" marks' in sentence for sentence in draft.report.confirm)


def test_only_a_past_date_takes_a_turbine_down():
    dates = ["2020-06-30", "2020-07-02", "30.06.2020", "1999", "2020", "1899-12-30", None, 20190101.0]
    table = pd.DataFrame({"Stilllegung": dates, "Planned decommissioning": "2019"})
    marks = withdrawals(table, dt.date(2020, 7, 1))
    assert {name: rows.nonzero()[0].tolist() for name, rows in marks.items()} == {"Stilllegung": [0, 2, 3, 7]}


def test_a_withdrawn_turbine_does_not_hide_the_one_in_its_place(tmp_path):
    table = "lon;lat;MW;Status\n9.0;54.0;0,6;dismantled\n9.0;54.0;4;built\n"
    assert from_table(tmp_path, table).farm.rated_mw == 4


def test_where_picks_rows_and_overrules_the_status_that_it_names(tmp_path):
    table = register("MW;Status;Park", "1;built;A", "2;planned;A", "4;refused;A", "8;built;B")
    draft = from_table(tmp_path, table, where="Park = 'A'")
    assert draft.farm.rated_mw == 3
    assert any('1 "built", 1 "planned"' in sentence for sentence in draft.report.confirm)
    assert from_table(tmp_path, table, where="status = 'refused'").farm.rated_mw == 4
    with pytest.raises(InputError, match="every turbine as withdrawn"):
        from_table(tmp_path, table, where="MW = 4")
    with pytest.raises(InputError, match=r'--where names "Prak".*"Park"'):
        from_table(tmp_path, table, where="Prak = 'A'")


@pytest.mark.parametrize("near", [None, (9, 54)])
def test_a_swapped_row_is_not_just_left_out(tmp_path, near):
    with pytest.raises(InputError, match='swapped in "T2"'):
        from_table(tmp_path, "name,lon,lat\nT1,9.0,54.0\nT2,54.003,9.0\nT3,9.0,54.006\n", near=near)


def test_layer_and_where_on_the_command_line(tmp_path):
    path = tmp_path / "register.gdb"
    for layer, mw in (("old", [1.0, 1.5]), ("new", [4.0, 5.0])):
        points = gpd.GeoDataFrame({"mw": mw}, geometry=[Point(9, 54), Point(9, 54.004)], crs=4326)
        points.to_file(path, layer=layer, driver="OpenFileGDB", mode="a" if path.exists() else "w")
    with pytest.raises(InputError, match=r"old, new.\n.*--layer"):
        draft_case(Request(turbines=path))
    flags = ["--turbines", str(path), "--layer", "new", "--where", "mw > 4.5", "--json"]
    shown = CliRunner().invoke(app, ["init", str(tmp_path / "farm"), *flags])
    assert "A rating of 5 MW in all." in json.loads(shown.stdout)["found"]


@pytest.mark.parametrize("option", ["layer", "where"])
def test_a_choice_needs_turbines(option):
    with pytest.raises(InputError, match=f"--{option} picks from --turbines"):
        Request(**{option: "a"})


def test_a_windio_layout_gives_ratings_and_rotors(tmp_path):
    (path := tmp_path / "farm.yaml").write_text(
        "layouts: {coordinates: {x: [500000, 500400], y: [5983522, 5983522]}}\n"
        "turbines: {rotor_diameter: 100, hub_height: 90, performance: {rated_power: 3000000}}\n"
        "electrical_substations: {coordinates: {x: [500000], y: [5984000]}}\n"
    )
    farm = draft_case(Request(turbines=path, crs="EPSG:25832")).farm
    assert (len(farm.turbines), farm.rated_mw, farm.w_per_m2) == (2, 6, 382)


@pytest.mark.parametrize(
    ("heading", "cells", "rated_mw"),
    [
        ("Rated power", ("2100 kW", "3 MW"), 5.1),
        ("Rated power (kW)", ("2100", "3 MW"), 5.1),
        ("Capacity (GW)", ("0.0021", "0.003"), 5.1),
        ("Leistung [kWel]", ("2100", "3000"), 5.1),
    ],
)
def test_a_rating_is_read_in_its_whole_unit(tmp_path, heading, cells, rated_mw):
    assert from_table(tmp_path, register(heading, *cells)).farm.rated_mw == rated_mw


@pytest.mark.parametrize("heading", ["Capacity (kVA)", "Power (kW/rotor)", "Power (%)"])
def test_a_rating_in_another_unit_is_not_used(heading):
    with collect_notices() as notices:
        assert pd.isna(ratings_mw(pd.Series([21, 30], name=heading))).all()
    assert [one.code for one in notices] == ["rating_unit_unknown"]


@pytest.mark.parametrize(
    "heading",
    [
        "Rated wind speed",
        "rated_rpm",
        "Rated voltage",
        "Rated current (A)",
        "Power mode",
        "Power (hp)",
        "Leistung PS",
    ],
)
def test_other_rated_values_are_no_rating(heading):
    assert rating_columns(pd.DataFrame({heading: [12]})) == []


@pytest.mark.parametrize(
    ("heading", "cells", "expected_mw"),
    [
        ("Nennleistung [MW]", ["2.300", "3,075"], [2.3, 3.075]),
        ("Leistung", ["2,3", "3,450"], [2.3, 3.45]),
        ("Leistung", ["2.300", "800"], [2.3, 0.8]),
        ("Leistung (kW)", ["2.300", "7.5"], [2.3, 0.0075]),
    ],
)
def test_three_decimals_in_a_rating(heading, cells, expected_mw):
    assert ratings_mw(pd.Series(cells, name=heading)) == pytest.approx(expected_mw)


def test_lengths_are_told_from_their_neighbours():
    table = pd.DataFrame(
        {
            "Hub height": ["100"],
            "Hub height ASL": ["250"],
            "Wind speed at hub height": ["10.2"],
            "Rotor diameter": ["112.000"],
        }
    )
    assert hubs_m(table).tolist() == [100]
    assert rotors_m(table).tolist() == [112]
