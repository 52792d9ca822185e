"""Files that release 1.0.0 wrote still open, and still give their figures. `format1/` is never rewritten."""

import json
import shutil
from pathlib import Path

import geopandas as gpd
import pytest
import rasterio

import siting
from siting.search.saved_cell import inspect_cell

FOLDER = Path(__file__).parent / "format1"


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


WORDS = ("notices", "warnings", "checks", "unchecked")


def assert_checks_hold(new, old):
    severities = {finding["code"]: finding["severity"] for finding in new["findings"]}
    for check in old["checks"]:
        assert severities[check["name"]] in (
            ("passed", "unknown") if check["passed"] else ("stop", "warning")
        )
    assert len(new["warnings"]) >= len(old["warnings"])


def assert_holds(new, old, key=""):
    """Everything that the old summary had is there, with its value. Wording may change.

    A check that failed still fails. One that passed may now be unknown, since a pass needs evidence.
    """
    if isinstance(old, dict):
        if "checks" in old:
            assert_checks_hold(new, old)
        for name in old.keys() - {"version", "files", "label", "colour", "about", *WORDS}:
            assert_holds(new[name], old[name], f"{key}.{name}")
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_holds(new_item, old_item, key)
    else:
        assert new == (pytest.approx(old, rel=1e-5, abs=1e-5) if isinstance(old, float) else old), key


def test_the_case_as_typed_gives_the_stored_optimum():
    assert_holds(siting.run(FOLDER / "case.toml").summary()["best"], summary_in(FOLDER / "results")["best"])


def test_the_saved_case_gives_the_whole_stored_summary_and_its_files(tmp_path):
    old = shutil.copytree(FOLDER, tmp_path / "format1") / "results"
    new = siting.run(old / "case.toml").save(tmp_path / "again")
    assert_holds(summary_in(new), summary_in(old))
    assert set(summary_in(old)["files"]) <= set(summary_in(new)["files"])
    for file in old.glob("*.tif"):
        with rasterio.open(file) as before, rasterio.open(new / file.name) as after:
            assert (after.descriptions, after.transform) == (before.descriptions, before.transform)
            assert after.read() == pytest.approx(before.read(), rel=1e-4, abs=1e-4, nan_ok=True)
    for layer in gpd.list_layers(old / "design.gpkg").name:
        before, after = (gpd.read_file(folder / "design.gpkg", layer=layer) for folder in (old, new))
        assert set(before.columns) <= set(after.columns)


def test_stored_results_can_be_inspected():
    best = summary_in(FOLDER / "results")["best"]
    assert_holds(inspect_cell(FOLDER / "results", best["lon"], best["lat"])["best"], best)


def test_the_stored_study_gives_its_summary():
    assert_holds(siting.study(FOLDER / "study" / "study.toml").summary(), summary_in(FOLDER / "study"))


def test_the_results_of_release_1_1_with_all_its_tables(tmp_path):
    """`format1_customers/` has customers, heat, parcels, a pin, prospects, finance, risk and RFNBO."""
    old = FOLDER.with_name("format1_customers")
    best = summary_in(old)["best"]
    assert_holds(inspect_cell(old, best["lon"], best["lat"])["best"], best)
    assert_holds(summary_in(siting.run(old / "case.toml").save(tmp_path, only=["case"])), summary_in(old))
