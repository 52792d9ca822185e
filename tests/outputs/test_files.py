import errno
import json
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import rasterio
from shapely import Point, box

import siting
from siting.outputs.files.folder import text_writer, write_results
from siting.outputs.files.folder_lock import LOCK_FILE
from siting.search.saved_cell import inspect_cell
from tests.sites import ROOT, at, layer, line, lonlat, run

HEAD = {"format_version": 1}


@pytest.fixture(scope="module")
def result():
    pond = layer(box(400, 200, 600, 400))
    terrain = [
        {"source": pond, "factor": 2},
        {"source": layer(line((700, -9000), (700, 9000))), "crossing_eur": 5000},
    ]
    return run({"demand": Point(4600, -100)}, exclusions=[{"source": pond}], terrain=terrain)


@pytest.fixture(scope="module")
def saved(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("Ergebnis ü"))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def test_rasters_summary_and_design_agree(result, saved):
    summary = json.loads((saved / "summary.json").read_text())
    best = summary["best"]
    with rasterio.open(saved / "lcoh.tif") as low, rasterio.open(saved / "lcoh_by_mode.tif") as by_mode:
        assert (low.dtypes, low.crs.to_string()) == (("float32",), summary["crs"])
        lcoh, bands, names = low.read(1, masked=True), by_mode.read(), by_mode.descriptions
        assert lcoh[low.index(best["x"], best["y"])] == lcoh.min() == pytest.approx(best["lcoh_eur_per_kg"])
    assert lcoh.count() == summary["candidates"] == 6000 - 400
    assert dict(zip(names, np.nanmin(bands, (1, 2)), strict=True)) == pytest.approx(
        {mode: design["lcoh_eur_per_kg"] for mode, design in summary["modes"].items()}
    )
    with rasterio.open(saved / "mode.tif") as mode:
        assert (mode.read(1) == np.where(lcoh.mask, 0, bands.argmin(0) + 1)).all()
    drawn = gpd.read_file(saved / "design.gpkg", layer="routes")
    assert dict(zip(drawn.kind, drawn.length_m, strict=True)) == {
        k: m for k, m in best["lengths_m"].items() if k in set(drawn.kind)
    }
    assert gpd.read_file(saved / "design.gpkg", layer="optimum").geometry[0] == Point(best["x"], best["y"])


def test_the_saved_case_gives_the_same_result_even_from_layers_in_memory(result, saved):
    again = siting.run(saved / "case.toml")
    assert again.modes == result.modes
    again.save(saved)  # its own inputs stay
    assert siting.run(saved / "case.toml").best == result.best


def test_a_saved_cell_is_priced_as_the_run_priced_it(result, saved):
    for mode, design in inspect_cell(saved, *lonlat(305, 105))["modes"].items():
        assert design["costs_eur_per_year"] == pytest.approx(at(result, 305, 105, mode).costs_eur_per_year)
    assert inspect_cell(saved, *lonlat(505, 305))["best"] is None
    assert inspect_cell(saved, 0, 0)["best"] is None


def write(folder, inputs=(), **texts):
    write_results(
        folder, HEAD, {name: text_writer(lambda text=text: text) for name, text in texts.items()}, inputs
    )


def test_only_our_own_files_are_replaced_or_removed(tmp_path):
    write(tmp_path, a="1", b="1")
    (tmp_path / "notes").write_text("mine")
    write(tmp_path, a="2")
    assert {name: text for name, text in contents(tmp_path).items() if name != "summary.json"} == {
        "a": b"2",
        "notes": b"mine",
    }
    with pytest.raises(siting.OutputError, match="not from an earlier run"):
        write(tmp_path, a="3", notes="3")
    with pytest.raises(siting.OutputError, match="is an input"):
        write(tmp_path, inputs=[tmp_path / "a"], a="3")
    assert (tmp_path / "a").read_text() == "2"


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_fault_while_writing_leaves_earlier_results_whole(tmp_path, fault):
    def fail(path):
        path.write_text("half")
        raise fault

    write(tmp_path, a="1", b="1")
    before = contents(tmp_path)
    with pytest.raises((siting.OutputError, KeyboardInterrupt)):
        write_results(tmp_path, HEAD, {"a": text_writer(lambda: "2"), "b": fail}, [])
    assert contents(tmp_path) == before
    assert len(list(tmp_path.iterdir())) == 3


def test_a_file_that_windows_holds_locked_leaves_earlier_results_whole(tmp_path, monkeypatch):
    def rename(path, target, real=Path.rename):
        if path == tmp_path / "b":
            raise PermissionError(errno.EACCES, "in use by another process", str(path))
        return real(path, target)

    write(tmp_path, a="1", b="1")
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "rename", rename)
    monkeypatch.setattr("siting.outputs.files.locks.PAUSES_S", (0,))
    with pytest.raises(siting.OutputError, match=r"(?s)b: in use.*Close programs"):
        write(tmp_path, a="2", b="2", c="2")
    assert contents(tmp_path) == before


KILLED = """
import os, pathlib, sys
from siting.outputs.files.folder import text_writer, write_results
left = int(sys.argv[2])
def dying(real):
    def step(*arguments):
        global left
        left -= 1
        return real(*arguments) if left >= 0 else os._exit(9)
    return step
os.fsync, os.rename, os.replace = map(dying, (os.fsync, os.rename, os.replace))
write_results(pathlib.Path(sys.argv[1]), {"format_version": 1}, dict.fromkeys("ac", text_writer(lambda: "2")), [])
"""


@pytest.mark.parametrize("steps", range(9))
def test_a_kill_at_any_step_loses_nothing(tmp_path, steps):
    write(tmp_path, a="1", b="1")
    before = contents(tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path, str(steps)], cwd=ROOT).returncode == 9
    assert contents(tmp_path) == before | {LOCK_FILE: b""} or not (tmp_path / "summary.json").exists()
    with pytest.raises(ZeroDivisionError):  # the next run puts the earlier set back before it starts
        write_results(tmp_path, HEAD, {"a": lambda path: 1 / 0}, [])
    assert contents(tmp_path) == before
