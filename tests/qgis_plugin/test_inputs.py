import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
from pyproj import Transformer

from tests.qgis_plugin.desktop import case_in, command_line_best, summary_in


def test_a_run_uses_what_qgis_shows_and_the_command_line_repeats_it(in_qgis, folder):
    name = 'C:\\new "farm" <b>[site]\t🌬'
    results = Path(in_qgis("inputs.run_on_what_qgis_shows", folder, name))
    summary, site = summary_in(results), case_in(results)["site"]

    def points(key):
        return [(p.x, p.y) for p in pyogrio.read_dataframe(results / "inputs" / site[key]["path"]).geometry]

    assert summary["name"] == name
    assert summary["candidates"] == 10 * 10 - 2 * 2
    assert points("pocc") == [(499000, 6000055)]
    assert points("water") == [(500055, 6000300)]
    assert len(roads := pyogrio.read_dataframe(results / "inputs" / site["roads"]["path"])) == 2
    assert roads.length[0] > 2850  # the arc's chord is 2,800 m
    clicked = Transformer.from_crs(3857, 4326, always_xy=True).transform(1007050, 7198050)
    assert (site["demand"]["lon"], site["demand"]["lat"]) == pytest.approx(clicked, abs=1e-5)
    moved = shutil.move(results, folder / "moved")
    assert command_line_best(Path(moved, "case.toml"), folder / "again") == summary["best"]


def test_layers_are_guessed_and_choices_are_kept_in_the_project(in_qgis, folder, example):
    in_qgis("inputs.guess_and_remember", folder, example)


def test_escape_ends_picking_and_keeps_the_layer(in_qgis, folder):
    in_qgis("inputs.escape_from_picking", folder)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"POWER_MW": None}, "“Electrolyser size” is needed"),
        ({"POWER_MW": "1.500"}, "Electrolyser size: 1.500 can be read in two ways"),
        ({"MODES": []}, "tick at least one"),
        ({"PARAMETERS": "electrolyser.power_mw = 3"}, "given twice"),
        ({"EXCLUSIONS": ["", "100", "", "", ""]}, "Exclusions, row 1: the layer is missing"),
        ({"POWER_MW": "9000"}, "“Electrolyser size” must lie between"),
    ],
)
def test_bad_figures_are_refused_in_the_docks_words(in_qgis, folder, choices, message):
    assert message in in_qgis("inputs.refuse", folder, choices)
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("removed", "the layer is missing"),
        ("no crs", '"water" has no coordinate system'),
        ("no selection", '"water" has no features'),
        ("filtered away", '"water" has no features'),
    ],
)
def test_a_layer_that_cannot_serve_is_named(in_qgis, folder, fault, message):
    assert f"Water supply: {message}" in in_qgis("inputs.refuse_layer", folder, fault)


def test_cancel_ends_the_child_and_leaves_nothing(in_qgis, folder, stand_in):
    engine = stand_in(
        "import json\nfor line in sys.stdin:\n"
        "    print(json.dumps({'id': json.loads(line)['id'], 'progress': str(os.getpid()), 'share': 0.25}))"
    )
    child = in_qgis("inputs.cancel", folder, engine)
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)
    assert list(folder.iterdir()) == [engine]


def test_an_engine_of_another_version_is_refused(in_qgis, folder, stand_in):
    wrong, right, none = in_qgis("inputs.replace_wrong_engine", folder, stand_in("", version="0.9.0"))
    assert "has version 0.9.0, but this plugin needs" in wrong
    assert "is ready" in right
    assert "not installed yet" in none


def test_series_technology_preset_operation_and_automatic_size_reach_the_engine(in_qgis, folder):
    hours = pd.date_range("2023-01-01", periods=8760, freq="h", name="time")
    wave = np.sin(np.arange(8760) / 20)
    pd.DataFrame({"Leistung": 400 + 400 * wave, "Preis": 60 - 40 * wave}, hours).to_csv(
        folder / "Meßwerte.csv"
    )
    series = {"": str(folder / "Meßwerte.csv"), "_TIMEZONE": "UTC"}
    choices = {
        **{f"{name}{part}": text for name in ("WIND_POWER", "PRICES") for part, text in series.items()},
        "WIND_POWER_COLUMN": "Leistung",
        "WIND_POWER_UNIT": "kW",
        "WIND_POWER_RATED_MW": "0,8",
        "PRICES_COLUMN": "Preis",
        "PRICES_UNIT": "EUR/MWh",
        "MAX_PRICE_EUR_PER_MWH": "80",
        "WIND_DATA": "WIND_POWER",
        "RATED_POWER_MW": "8",
        "STRATEGY": "price_led",
        "AUTO_SIZE": True,
        "TECHNOLOGY": "alkaline",
        "PRESET": "catalogue2025",
        "MODES": ["pipeline"],
    }
    results, panel = in_qgis("inputs.run_with", folder, choices)
    case, best = case_in(results), summary_in(results)["best"]
    assert case["preset"] == "catalogue2025"
    assert case["electrolyser"] == {"power_mw": "auto", "technology": "alkaline"}  # no hidden field's value
    assert case["wind"]["power"] == {
        "path": "Meßwerte.csv", "column": "Leistung", "unit": "kW", "timezone": "UTC", "rated_power_mw": 0.8,
    }  # fmt: skip
    assert (best["technology"], best["max_price_eur_per_mwh"]) == ("alkaline", 80)
    assert "Alkaline" in panel
    assert f"{best['electrolyser_mw']:.4g} MW" in panel
