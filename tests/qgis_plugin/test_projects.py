"""`release1/` holds a project and a model that the plugin of release 1.0.0 saved on the layers of
`tests/release/format1`, with its choices and its figures. It is never rewritten."""

import json
import shutil
import subprocess

import pytest

from tests.qgis_plugin.desktop import HERE, IN_ROOT, case_in, qgis_environment, summary_in


def test_a_copied_project_uses_its_own_files_and_what_was_typed_last(in_qgis, folder):
    choices, results = in_qgis("projects.save_open_dialog_and_copy", folder)
    assert choices["NAME"] == "typed last"
    assert choices["WIND_SPEED"] == str(folder / "copy" / "wind.csv")
    assert choices["PARAMETERS"] == f'wacc = 0.07\npv.power.path = "{folder}/copy/wind.csv"'
    assert results == str(folder / "copy" / "qgis" / "results" / "run")


def test_nothing_of_the_example_carries_into_another_site(in_qgis, folder):
    own, reset = in_qgis("projects.own_site_after_the_example", folder)
    assert set(reset) == {"AREA", "POCC", "WATER", "DEMAND", "PRESET", "TRUCKS"}
    assert own == reset | {"POWER_MW": "7"}


def test_all_that_is_needed_is_marked_and_named_at_once(in_qgis, folder):
    marked, message = in_qgis("projects.first_refusal", folder)
    assert len(marked) == message.count(";") + 1 == 9
    assert all(label.partition(" (")[0].rstrip("\xa0*") in message for label in marked)


def test_the_map_follows_the_run_that_is_picked(in_qgis, folder):
    older, newer = (shutil.copytree(HERE.parent / "release/format1/results", folder / name) for name in "ab")
    assert in_qgis("projects.pick_the_older_run", older, newer) == [False, True]


def test_a_project_and_a_model_of_the_first_release_open_whole(in_qgis, folder):
    for source in (HERE.parent / "release" / "format1", HERE / "release1"):
        shutil.copytree(source, folder, dirs_exist_ok=True)
    (folder / "runs").mkdir()
    then = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    shown, results, modelled = in_qgis("projects.open_released", folder)
    assert shown["choices"] == then["choices"] | {"WIND_SPEED": str(folder / "wind.csv")}
    assert "copied or moved" in shown["note"]
    assert "Total 4.406" in shown["panel"]
    assert results == str(folder / "runs" / "Saved_with_1_0_0")
    for out, name in ((results, "dialog"), (modelled, "model")):
        best = summary_in(out)["best"]
        assert [best["mode"], best["lcoh_eur_per_kg"]] == [
            then[name][0],
            pytest.approx(then[name][1], rel=1e-6),
        ]


def test_qgis_process_takes_choices_by_name(home, folder):
    site = HERE.parent / "release" / "format1"
    given = {"AREA": site / "area.geojson", "WATER": site / "water.geojson", "ROADS": site / "roads.geojson"}
    given |= {
        "POCC_POINT": "9.013,52.354",
        "DEMAND_POINT": "9.058,52.358",
        "CELL_SIZE_M": 100,
        "OUTPUT": folder,
    }
    given |= {
        "POWER_MW": 2,
        "CAPACITY_FACTOR": 0.7,
        "MODES": "pipeline,gh2_diesel",
        "ROUTING": "Straight lines",
    }
    program = "qgis_process" if IN_ROOT or not shutil.which("qgis_process.bin") else "qgis_process.bin"

    def run(*arguments):
        environment = qgis_environment(home) | {"QT_QPA_PLATFORM": "offscreen"}
        ran = subprocess.run([*IN_ROOT, program, *arguments], env=environment, capture_output=True, text=True)
        return ran.stdout + ran.stderr

    flags = ["run", "h2siting:site_electrolyser", "--", *(f"{name}={value}" for name, value in given.items())]
    assert "is none of reichartz2023, " in run(*flags, "PRESET=planning")
    log = run(*flags, "PRESET=catalogue2025", "TRUCKS=2")
    assert "LCOH_EUR_PER_KG" in log, log
    case = case_in(folder)
    assert (case["preset"], case["distribution"]["modes"]) == ("catalogue2025", ["pipeline", "gh2_diesel"])
    assert case["routing"] == {"method": "straight", "trucks": "straight"}
