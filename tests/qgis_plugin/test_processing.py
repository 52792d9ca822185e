import json
import os
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import rasterio
from affine import Affine

from tests.qgis_plugin.desktop import HERE, IN_ROOT, case_in, qgis_environment, summary_in
from tests.start.servers import country, public_data
from tests.start.test_download import shifted_farm


def headless(home, algorithm, **parameters):
    pairs = [f"{name}={value}" for name, value in parameters.items()]
    plugins = home / "profiles" / "default" / "python" / "plugins"
    command = [*IN_ROOT, "python3", HERE / "inside" / "headless.py", plugins, algorithm, *pairs]
    environment = qgis_environment(home) | {"QT_QPA_PLATFORM": "offscreen"}
    ran = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=False)
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def test_every_algorithm_has_help(in_qgis):
    texts = in_qgis("toolbox.help_texts")
    assert {"h2siting:site_electrolyser", "h2siting:run_case"} <= set(texts)
    assert all(len(text) > 100 for text in texts.values())


def test_a_model_loads_on_the_main_thread_when_it_ends_and_spares_open_results(
    in_qgis, example, example_best
):
    used = in_qgis("toolbox.model_into_open_folder", example / "case.toml", example / "out")
    assert Path(used) == example / "out-2"
    assert summary_in(used)["name"] == "second"
    assert summary_in(example / "out")["best"] == example_best


def test_without_a_window_it_takes_files_a_point_a_raster_and_tables(home, example, folder):
    layers, dem = example / "layers", folder / "Höhe.tif"
    place = {"crs": "EPSG:25832", "transform": Affine(500, 0, 505_000, 0, -500, 6_035_000)}
    with rasterio.open(dem, "w", width=60, height=60, count=1, dtype="int16", **place) as raster:
        raster.write(np.full((1, 60, 60), 7, "int16"))
    ran = headless(
        home,
        "site_electrolyser",
        **{key.upper(): layers / f"{key}.shp" for key in ("area", "pocc", "water")},
        DEMAND_POINT="9.27,54.37",
        DEM=dem,
        POWER_MW=1.125,
        CAPACITY_FACTOR=0.7,
        CELL_SIZE_M=50,
        EXCLUSIONS=f"{layers / 'wood.shp'},30,,,",
        TERRAIN=f"{dem},factor,2,,,,7,cable",
        PARAMETERS="wacc = 0.08; site.max_slope_deg = 5",
        OUTPUT=folder / "out",
    )
    assert ran["progress"] == 100, ran["log"]
    case, best = case_in(folder / "out"), summary_in(folder / "out")["best"]
    assert case["site"]["demand"] == {"lon": 9.27, "lat": 54.37}
    assert (folder / "out" / "inputs" / case["site"]["dem"]["path"]).read_bytes() == dem.read_bytes()
    assert case["exclusions"] == [{"name": "wood", "source": {"path": "wood.gpkg"}, "setback_m": 30}]
    assert best["electrolyser_mw"] == 1.125
    assert best["weighted_lengths_m"]["cable"] == pytest.approx(2 * best["lengths_m"]["cable"], rel=0.01)
    assert ran["outputs"]["LCOH_EUR_PER_KG"] == best["lcoh_eur_per_kg"]


def test_the_engines_error_reaches_the_log(home, folder):
    (folder / "case.toml").write_text("[site]\nare = 1\n")
    ran = headless(home, "run_case", CASE=folder / "case.toml", OUTPUT=folder / "out")
    assert not ran["outputs"]
    assert "site.are is not a known key" in ran["log"]
    assert "Traceback" not in ran["log"]


def test_what_the_toolbox_leaves_unset_stays_out_of_the_case(in_qgis, folder):
    case = tomllib.loads(in_qgis("toolbox.case_from_toolbox_dialog", folder))
    assert case["site"].pop("demand") == pytest.approx({"lon": 9.04593, "lat": 54.14859}, abs=1e-4)
    assert case == {
        "routing": {"trucks": "network"},
        "preset": "planning2026",
        "site": {
            "area": {"path": "Plangebiet.gpkg"},
            "pocc": {"path": "Umspannwerk.gpkg"},
            "water": {"path": "water.gpkg"},
        },
        "electrolyser": {"power_mw": 2, "capacity_factor": 0.7},
        "exclusions": [{"name": "water", "source": {"path": "water-2.gpkg"}, "setback_m": 50}],
    }


def test_an_osm_extract_fills_the_dock_and_reaches_the_run_whole(in_qgis, shared, folder):
    extract = shared / "sites" / "samsoe" / "samsoe.osm.pbf"
    points = {"NEAR": "10.62,55.80 [EPSG:4326]", "DEMAND": "10.55,55.86 [EPSG:4326]"}
    case, report, page, results = in_qgis(
        "toolbox.start_and_run", folder, {"OSM": extract, "RADIUS_M": 600, **points}
    )
    assert "Please confirm" in report
    assert "⚠ Still a guess: " in page
    assert "--" not in report
    drafted, written = tomllib.loads(Path(case).read_text(encoding="utf-8")), case_in(results)
    for table in ("preset", "credit", "wind", "electrolyser"):
        assert written[table] == drafted[table]
    for table in ("exclusions", "terrain"):
        for ours, theirs in zip(written[table], drafted[table], strict=True):
            source = theirs["source"]
            rows = pyogrio.read_dataframe(
                folder / "case" / source["path"], layer=source["layer"], where=source.get("where")
            )
            assert pyogrio.read_info(Path(results, "inputs", ours["source"]["path"]))["features"] == len(rows)
            rules = {key: value for key, value in theirs.items() if value and key not in ("name", "source")}
            assert rules.items() <= ours.items()


@pytest.mark.parametrize(
    "wind",
    ["", "time,wind speed,wind direction\n2023-01-01 00:00,8,270\n2023-01-01 01:00,9,250\n"],
    ids=["atlas", "series"],
)
def test_downloaded_tiles_and_any_wind_reach_the_run(in_qgis, folder, wind):
    given = {"NEAR": "9.003,54.001 [EPSG:4326]", "DEMAND": "9.03,53.997 [EPSG:4326]"}
    if wind:
        (folder / "mast.csv").write_text(wind)
        given |= {
            "WIND": folder / "mast.csv",
            "WIND_KEYS": "timezone = UTC+1; height_m = 80",
            "HUB_HEIGHT_M": 120,
        }
    with public_data(*country(shifted_farm())) as server:
        case, report, _, results = in_qgis("toolbox.download_and_run", folder, server.variables, given)
    assert "--" not in report
    drafted, written = tomllib.loads(Path(case).read_text(encoding="utf-8")), case_in(results)
    assert [tile["path"] for tile in written["site"]["dem"]] == drafted["site"]["dem"]
    assert written["guesses"].keys() == drafted["guesses"].keys() == set(summary_in(results)["unconfirmed"])
    for key, value in drafted["wind"].items():
        if isinstance(value, dict):
            original, copy = (
                folder / "case" / value.pop("path"),
                Path(results, "inputs", written["wind"][key].pop("path")),
            )
            assert copy.read_bytes() == original.read_bytes()
    assert written["wind"] == drafted["wind"]


def test_a_layer_of_turbines_fills_the_dock(in_qgis, folder):
    choices, turbines = in_qgis("toolbox.start_from_turbines", folder)
    assert turbines == 3
    assert choices["DEMAND"] == {"point": [9.05, 54.15]}
    overridden = {line.partition(" = ")[0].split(".")[-1] for line in choices["PARAMETERS"].splitlines()}
    assert overridden <= {"gaps", "doubts", "shows", "homes"}
    assert choices["PRESET"] == "planning2026"


def test_cancel_in_processing_ends_the_child(in_qgis, folder, stand_in):
    note_id = "open(sys.argv[-1] + '/pid', 'w').write(str(os.getpid()))"
    engine = stand_in(f"{note_id}; print('[ 25%] Waiting', file=sys.stderr); time.sleep(900)")
    in_qgis("toolbox.cancel_from_the_menu", folder, engine)
    with pytest.raises(ProcessLookupError):
        os.kill(int((folder / "pid").read_text()), 0)
