"""The parts that turn typed text into a case. They need no QGIS."""

import ast
import sys
import tomllib

import pytest
from h2siting.about import PRESETS, VERSION
from h2siting.case.choices import choices_of
from h2siting.case.fields import FIELD, FIELDS
from h2siting.case.guess import guess_layer
from h2siting.case.text import parse_number, parse_overrides, put, toml_text, value_text
from h2siting.case.wording import plain_words
from h2siting.case.zones import TERRAIN, zone_cells, zone_rules
from h2siting.errors import PluginError
from h2siting.folders import safe_name
from hypothesis import given
from hypothesis import strategies as st

import siting.version
from siting.case.base import sections_in
from siting.case.model import Case
from siting.costs.modes import MODE_LABELS
from tests.qgis_plugin.desktop import PLUGIN


@pytest.mark.parametrize(
    ("text", "number"),
    [("7,2", 7.2), (" 7.2 ", 7.2), ("0,125", 0.125), ("1500", 1500), ("1e3", 1000), ("1.5000", 1.5)],
)
def test_either_decimal_mark_is_read(text, number):
    assert parse_number(text, "Size") == number


@pytest.mark.parametrize(
    "text", ["1,500", "15.000", "1.000,5", "1 500", "2 MW", "7 %", "nan", "inf", "1e999", ""]
)
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(PluginError, match=r"^Size: "):
        parse_number(text, "Size")


@given(st.floats(-1e9, 1e9).map(lambda number: round(number, 9)) | st.just(1.125))
def test_a_written_number_is_read_back(number):
    assert parse_number(value_text(number), "") == number


@given(st.text())
def test_any_text_stays_text_in_toml(text):
    tables = {"site": {"area": {"path": text}}, "name": text, "terrain": [{"name": text, "barrier": True}]}
    assert tomllib.loads(toml_text(tables)) == tables


def test_overrides_reach_parameters_and_case_keys():
    tables = {"terrain": [{}]}
    text = 'wacc = 0,07; wind.power.day_first=true\n\nwind.power.column = "a;b"\nterrain[1].applies_to = ["road"]'
    for key, value in parse_overrides(text):
        put(tables, key, value)
    assert tables == {
        "parameters": {"wacc": 0.07},
        "wind": {"power": {"day_first": True, "column": "a;b"}},
        "terrain": [{"applies_to": ["road"]}],
    }


def test_backslashes_in_an_override_stay():
    assert dict(parse_overrides(r'wind.climate = "C:\temp\farm.tab"')) == {
        "wind.climate": r"C:\temp\farm.tab"
    }


@pytest.mark.parametrize(
    "line", ["wacc", "wacc =", "a b = 1", "terrain[0].factor = 2", "terrain[2].factor = 2", "name.x = 1"]
)
def test_a_bad_override_is_refused(line):
    with pytest.raises(PluginError):
        [put({"terrain": [{}], "name": "x"}, *override) for override in parse_overrides(line)]


@pytest.mark.parametrize(
    "rules",
    [
        {"barrier": True, "invert": True},
        {"factor": 1.125, "buffer_m": 5, "classes": [23, 24]},
        {"crossing_eur": 0, "applies_to": ["water", "road"]},
    ],
)
def test_a_terrain_row_holds_its_rules(rules):
    (row,) = TERRAIN.rows(zone_cells(TERRAIN, "wood", rules))
    assert zone_rules(row, "") == rules


@pytest.mark.parametrize(
    "cells", ["a,factor,,,,,,", "a,barrier,3,,,,,", "a,dear,3,,,,,", "a,barrier,,,ja,,,", "a,factor,3"]
)
def test_a_doubtful_terrain_row_is_refused(cells):
    with pytest.raises(PluginError):
        [zone_rules(row, "") for row in TERRAIN.rows(cells.split(","))]


def test_a_case_fills_the_fields_and_a_key_without_one_becomes_an_override():
    buyer = {"name": "Depot", "at": {"lon": 9, "lat": 54}, "demand": {"path": "d.csv", "day_first": True}}
    tables = {
        "site": {"tip_height_m": 150.0, "pocc": {"path": "grid", "price_column": "eur"}},
        "electrolyser": {"power_mw": "auto"},
        "battery": {"capacity_mwh": "auto"},
        "distribution": {"storage": "half_day"},
        "risk": {},
        "customers": [buyer],
    }
    choices = choices_of(tables, lambda source, role: source["path"], lambda *_: None)
    assert dict(parse_overrides(choices.pop("PARAMETERS"))) == {"customers[1].demand.day_first": True}
    assert {name: state for name, state in choices.items() if state} == {
        "site.tip_height_m": "150",
        "POCC": {"layer": "grid"},
        "site.pocc.price_column": "eur",
        "AUTO_SIZE": "auto",
        "battery": True,
        "battery.capacity_mwh": "auto",
        "risk": True,
        "customers": [
            {"customers.name": "Depot", "customers.at": {"point": [9, 54]}, "customers.demand": "d.csv"}
        ],
    }


@pytest.mark.parametrize(
    ("role", "names", "guess"),
    [
        ("WATER", ["waterways", "water", "water bodies"], "water"),
        ("WATER", ["waterways", "Gewässer"], None),
        ("AREA", ["protected area", "Naturschutzgebiet"], None),
        ("AREA", ["land", "WindFarmArea"], "WindFarmArea"),
        ("ROADS", ["railroads", "gis_osm_roads_free_1"], "gis_osm_roads_free_1"),
        ("POCC", ["pocc 1", "pocc 2"], None),
        ("TURBINES", ["WEA_Bestand", "weather"], "WEA_Bestand"),
    ],
)
def test_guesses(role, names, guess):
    assert guess_layer(role, {name: name for name in names}) == guess


def test_case_keys_become_labels_but_file_names_stay():
    message = "case.toml: exclusions[2].setback_m is odd. site.roads: roads.gpkg needs rated_power_mw."
    assert (
        plain_words(message)
        == "Exclusions, row 2 setback_m is odd. “Roads”: roads.gpkg needs “Wind farm rating”."
    )


def test_layer_names_become_file_names_that_windows_takes():
    assert [safe_name(name) for name in ("../Straße: 1?", "CON", "***")] == ["Straße_1", "CON_", "unnamed"]


@pytest.mark.parametrize("field", FIELDS, ids=lambda field: field.name)
def test_every_field_is_a_key_of_the_engine(field):
    model = Case
    for part in field.key.split("."):
        assert part in model.model_fields
        model = next(sections_in(model.model_fields[part].annotation), None)


def test_the_modes_and_the_version_are_the_engines():
    assert dict(FIELD["MODES"].options) == MODE_LABELS
    assert siting.version.VERSION == VERSION


def test_the_plugin_is_python_37_and_imports_only_qgis_and_the_standard_library():
    trees = [ast.parse(file.read_bytes(), feature_version=(3, 7)) for file in PLUGIN.rglob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names == {
        "h2siting",
        "qgis",
        "osgeo",  # part of every QGIS
        "processing",
    }


def test_every_preset_of_the_engine_can_be_chosen():
    assert {name for name, _ in FIELD["PRESET"].options} == set(PRESETS)


def test_gaps_doubts_and_what_a_zone_shows_pass_through_the_dock():
    doubts = [{"text": 'A 6" pipe; or "none;"', "severity": "note"}]
    gaps = [{"source": {"path": "C:\\farm\\a.gpkg", "where": "lacks = 'homes'"}, "lacks": ["homes"]}]
    zones = [{"source": {"path": "a.shp"}, "shows": "other"}]
    marks = []
    tables = {"doubts": doubts, "gaps": gaps, "exclusions": zones}
    choices = choices_of(tables, lambda *_: "layer", lambda *mark: marks.append(mark))
    assert dict(parse_overrides(choices["PARAMETERS"])) == {"doubts": doubts, "gaps": gaps}
    assert marks == [("layer", "shows", "other")]
