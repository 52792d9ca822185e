import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import time

import dask
import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from distributed import Client, LocalCluster
from scipy.optimize import minimize

import siting
from siting.portfolio import running
from siting.search import steps as slow_steps
from tests.sites import ROOT, layer, local, make_case


@pytest.fixture
def farms(tmp_path):
    def write(count):
        shutil.copytree(ROOT / "layers", tmp_path / "layers")
        (tmp_path / "cases").mkdir()
        text = (
            (ROOT / "cases" / "paper_2mw.toml")
            .read_text(encoding="utf-8")
            .replace("cell_size_m = 10", "cell_size_m = 50")
        )
        for number in range(count):
            (tmp_path / f"cases/{number:02}.toml").write_text(
                text.replace("power_mw = 2\n", f"power_mw = {1 + number / 2}\n"), encoding="utf-8"
            )
        return sorted((tmp_path / "cases").iterdir())

    return write


def lcoh_by_case(ranking):
    return ranking.table().dropna(subset="rank").set_index("case").lcoh_eur_per_kg.to_dict()


def alone(paths):
    return {path.as_posix(): siting.run(path).best.lcoh_eur_per_kg for path in paths}


def test_a_bad_farm_is_reported_and_the_rest_are_ranked(farms, tmp_path):
    paths = farms(5)
    paths[0].write_text("nonsense")
    paths[1].write_text(paths[1].read_text().replace("water.shp", "none.shp"))
    paths[2].write_text(paths[2].read_text().replace('name = "', 'name = "=1+1 '))
    words = [
        sys.executable,
        "-m",
        "siting",
        "batch",
        tmp_path / "cases",
        "--out",
        tmp_path / "out",
        "--jobs",
        "2",
        "--json",
    ]
    done = subprocess.run(words, capture_output=True, text=True)
    assert (done.returncode, len(json.loads(done.stdout)["failed"])) == (2, 2)
    assert "none.shp" in done.stderr

    table, expected = pd.read_csv(tmp_path / "out/ranking.csv"), alone(paths[2:])
    assert table.case[:3].tolist() == sorted(expected, key=expected.get)
    assert table.name[2].startswith("'=1+1")
    cell = openpyxl.load_workbook(tmp_path / "out/ranking.xlsx").active["C4"]
    assert (cell.data_type, cell.value[:4]) == ("s", "=1+1")
    optima = gpd.read_file(tmp_path / "out/ranking.gpkg", layer="optima")
    assert dict(zip(optima.case, optima.lcoh_eur_per_kg, strict=True)) == expected


def test_an_interrupted_batch_resumes_and_redoes_what_changed(farms, tmp_path):
    paths, steps = farms(4), []

    def interrupt(step, share):
        if share == 0.5:
            raise KeyboardInterrupt

    def redone():
        steps.clear()
        ranking = siting.batch(
            paths, tmp_path / "out", jobs=1, progress=lambda step, share: steps.append(step)
        )
        assert lcoh_by_case(ranking) == alone(paths)
        return len(steps) - 1

    with pytest.raises(KeyboardInterrupt):
        siting.batch(paths, tmp_path / "out", jobs=1, progress=interrupt)
    assert [redone(), redone()] == [2, 0]
    paths[0].write_text(paths[0].read_text().replace("= 55", "= 56"))
    assert redone() == 1
    shutil.copy(tmp_path / "layers/pocc.shp", tmp_path / "layers/water.shp")
    assert redone() == 4


def test_a_second_batch_in_the_same_folder_is_refused_and_takes_nothing_away(farms, tmp_path):
    paths, steps = farms(2), []

    def start_another(step, share):
        with pytest.raises(siting.OutputError, match="Another batch is at work"):
            siting.batch(paths[1:], tmp_path / "out", jobs=1)

    siting.batch(paths, tmp_path / "out", jobs=1, progress=start_another)
    siting.batch(paths, tmp_path / "out", jobs=1, progress=lambda step, share: steps.append(step))
    assert steps == ["0 of 2 farms to do"]


def test_a_process_that_dies_takes_at_most_its_own_farm(farms, tmp_path):
    killed = []

    def kill_one(step, share):
        if share and not killed:
            killed.append(multiprocessing.active_children()[0])
            killed[0].kill()

    table = siting.batch(farms(12), tmp_path / "out", jobs=2, progress=kill_one).table()
    assert table["rank"].count() == 11
    assert "process died" in table.error.iloc[-1]


def test_on_a_real_dask_cluster_that_loses_a_worker(farms, tmp_path):
    paths, address_file, started = farms(16), tmp_path / "scheduler.json", []

    def start(*words):
        words = [
            sys.executable,
            "-m",
            "dask",
            *words,
            "--host",
            "127.0.0.1",
            "--scheduler-file",
            address_file,
        ]
        words += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        started.append(
            subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=tmp_path)
        )

    def kill_one(step, share):
        if share == 0.25:
            started[1].kill()

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny")
        deadline = time.monotonic() + 90
        while not address_file.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
        with Client(scheduler_file=address_file, timeout=60) as client:
            client.wait_for_workers(2, timeout=90)
            ranking = siting.batch(
                paths, tmp_path / "out", scheduler=client.scheduler.address, progress=kill_one
            )
            assert len(client.nthreads()) == 1
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert lcoh_by_case(ranking) == alone(paths)


def test_on_dask_a_crashing_farm_does_not_take_its_neighbour_along(tmp_path, monkeypatch):
    def evaluate(farm, begun=tmp_path / "begun"):
        if farm == "healthy" and not begun.exists():
            begun.touch()
            time.sleep(120)  # still at work when its worker dies
        while not begun.exists():
            time.sleep(0.01)
        return {"best": 1} if farm == "healthy" else os._exit(1)

    monkeypatch.setattr(running, "evaluate", evaluate)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "threads_per_worker": 2}
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}), LocalCluster(**local) as cluster:
        outcomes = dict(running.on_dask({"a": "crashing", "b": "healthy"}, cluster.scheduler_address))
    assert outcomes["b"] == {"best": 1}
    assert "process died" in outcomes["a"]["error"]


def test_on_dask_the_loss_of_the_last_worker_ends_the_wait(monkeypatch):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "processes": False}
    monkeypatch.setattr(running, "evaluate", lambda farm: {"best": farm})
    monkeypatch.setattr(running, "_WORKER_WAIT_S", 0.2)
    with LocalCluster(**local, protocol="tcp", threads_per_worker=1) as cluster:
        outcomes = running.on_dask({str(number): number for number in range(70)}, cluster.scheduler_address)
        next(outcomes)
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        with pytest.raises(siting.InputError, match="has no workers"):
            list(outcomes)


def test_scenarios_with_one_geography_are_routed_once_and_match_single_runs(monkeypatch):
    base = make_case(terrain=[{"source": layer(shapely.box(300, 100, 500, 500)), "factor": 4}])
    changes = [{}, {"electrolyser.power_mw": 9}, {"parameters.wacc": 0.1}, {"parameters.route_slack": 1.2}]
    cases = {str(change): base.with_changes(change) for change in changes}
    expected = {label: siting.run(case).best.lcoh_eur_per_kg for label, case in cases.items()}
    surveys, real = [], slow_steps.survey_site
    monkeypatch.setattr(slow_steps, "survey_site", lambda *arguments: surveys.append(1) or real(*arguments))
    assert lcoh_by_case(siting.compare(cases)) == expected
    assert len(surveys) == 2


def test_turbines_alone_give_an_area_and_a_pocc():
    positions = np.array([(0, 0), (900, 100), (1000, 800), (100, 600), (2500, 300)])
    site = {
        "area": None,
        "pocc": None,
        "turbines": shapely.MultiPoint(positions),
        "area_margin_m": 200,
        "cell_size_m": 20,
    }
    result = siting.run(make_case(site))
    hull = shapely.MultiPoint(positions).convex_hull
    assert result.summary()["candidates"] * 400 == pytest.approx(
        hull.area + 200 * hull.length + np.pi * 200**2, rel=0.005
    )
    cells = result.candidates()
    median = minimize(lambda p: np.hypot(*(positions - p).T).sum(), [500, 500]).x
    assert local(cells.geometry[cells.cable_m.idxmin()]).distance(shapely.Point(median)) < 15
    assert len(result.notices) == 2
