"""The resident engine, through its pipes."""

import json
import subprocess
import sys

import psutil
import pytest
import rasterio

import siting
from siting.resident.fields import describe_fields
from tests.sites import EXAMPLE

COARSE = {"site.cell_size_m": 60}
SERVE = [sys.executable, "-m", "siting", "serve"]


class Engine:
    def __init__(self):
        self.process = subprocess.Popen(SERVE, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert json.loads(self.process.stdout.readline()) == {"ready": siting.__version__}

    def send(self, *requests):
        lines = (one if isinstance(one, bytes) else json.dumps(one).encode() for one in requests)
        self.process.stdin.write(b"".join(line + b"\n" for line in lines))
        self.process.stdin.flush()

    def reply(self):
        return next(found for line in self.process.stdout if "progress" not in (found := json.loads(line)))

    def ask(self, do, **more):
        self.send({"id": 0, "do": do, **more})
        return self.reply()


@pytest.fixture(scope="module")
def started():
    engine = Engine()
    with engine.process:
        yield engine
    assert engine.process.returncode == 0  # it ends with its input


@pytest.fixture
def engine(started):
    assert "result" in started.ask("run", case=str(EXAMPLE), changes=COARSE)
    return started


def test_changes_add_up_and_equal_a_fresh_run(engine, tmp_path):
    engine.ask("change", changes={"electrolyser.power_mw": 4})
    found = engine.ask("change", changes={"parameters.wacc": 0.1}, heat_map=str(tmp_path / "a.tif"))["result"]
    fresh = siting.run(
        siting.load_case(EXAMPLE, COARSE | {"electrolyser.power_mw": 4, "parameters.wacc": 0.1})
    )
    assert engine.ask("details")["result"]["summary"] == json.loads(json.dumps(fresh.summary()))
    assert found["summary"]["best"] == fresh.summary()["best"]
    assert found["layers"]["optimum"][0]["geometry"].startswith("POINT")
    with rasterio.open(tmp_path / "a.tif") as heat:
        assert (
            heat.read(1, masked=True).min()
            == pytest.approx(fresh.best.lcoh_eur_per_kg)
            == found["colour_range"][0]
        )
    other = fresh.alternatives[0]
    cell = engine.ask("inspect", lon=other.lon, lat=other.lat)["result"]
    assert cell["best"]["lcoh_eur_per_kg"] == fresh.at(other.lon, other.lat).lcoh_eur_per_kg
    engine.ask("save", folder=str(tmp_path / "kept"), only=["case"])
    assert siting.run(tmp_path / "kept" / "case.toml").best == fresh.best


def test_a_newer_request_overtakes_an_older_one_whose_keys_stay(engine):
    slow = {"id": 1, "do": "change", "changes": {"site.cell_size_m": 2, "electrolyser.power_mw": 3}}
    engine.send(
        slow,
        {"id": 2, "do": "inspect", "lon": 9.34, "lat": 54.33},
        {"id": 3, "do": "change", "changes": COARSE},
    )
    replies = [engine.reply() for _ in range(3)]
    assert [reply["id"] for reply in replies] == [2, 1, 3]
    assert replies[1] == {"id": 1, "cancelled": True}
    assert replies[2]["result"]["summary"]["best"]["electrolyser_mw"] == 3
    engine.send(slow, {"id": 4, "do": "cancel"})
    assert sorted((engine.reply(), engine.reply()), key=lambda reply: reply["id"])[0] == {
        "id": 1,
        "cancelled": True,
    }


@pytest.mark.parametrize(
    "bad",
    [
        b"\xff{",
        b"[1]",
        b'{"id": NaN, "do": "fields"}',
        b"x" * 9_000_000,
        {"do": "dance"},
        {"do": ["run"]},
        {"do": "run"},
        {"do": "run", "case": "no such.toml"},
        {"do": "inspect", "lon": "west"},
        {"do": "change", "changes": {"electrolyser.power_mw": -1}},
        {"do": "change", "changes": {"site.position": {"lon": 9.0, "lat": 54.0}}},
        {"do": "change", "heat_map": str(EXAMPLE)},
    ],
    ids=range(12),
)
def test_it_survives_a_bad_request(engine, bad):
    engine.send(bad)
    assert "unexpectedly" not in engine.reply()["error"]
    assert engine.ask("change")["result"]["summary"]["pinned"] is None


def test_it_ends_with_its_parent_though_the_pipe_stays_open():
    script = (
        f"import subprocess; child = subprocess.Popen({SERVE!r}); print(child.pid, flush=True); child.wait()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        assert b"ready" in parent.stdout.readline()
        parent.kill()
        if sys.platform == "win32":
            parent.stdin.close()
        assert parent.stdout.read() == b""  # the last that held the pipe is gone
        assert not psutil.wait_procs([child], timeout=5)[1] or child.status() == psutil.STATUS_ZOMBIE


def test_the_fields_describe_the_schema():
    tables = {
        table["name"]: {one["key"]: one for one in table["fields"]} for table in describe_fields()["tables"]
    }
    assert set(tables["customers"]) == set(
        siting.Case.model_fields["customers"].annotation.__args__[0].model_fields
    )
    expected = {"kind": "number", "unit": "€/kg", "low": 0, "high": 100, "rare": False, "required": False}
    assert expected.items() <= tables["customers"]["price_eur_per_kg"].items()
    kinds = [
        tables[table][key]["kind"]
        for table, key in (("heat", "at"), ("heat", "demand"), ("heat", "season"), ("rfnbo", "farm_start"))
    ]
    assert kinds == ["layer", "series", "choice", "date"]
    assert tables["electrolyser"]["power_mw"]["auto"]
