"""Barrier nodes and rare tags reach the trucks from a download, through the files that `init` writes."""

import pytest
from typer.testing import CliRunner

import siting
from siting.cli import app
from siting.outputs.layers import design_layers
from tests.start.extracts import Extract, lon_lat
from tests.start.servers import country, public_data


def test_a_downloaded_gate_and_axle_limit_send_trucks_round(tmp_path, monkeypatch):
    """Three roads lead from the fork to the customer: 1 km with a gate, 2 km that are weak one way, and 5 km."""
    extract = Extract().turbines([(200, 100), (600, 100), (1000, 100)])
    extract.node((2500, -300), barrier="gate", locked="yes")
    extract.way([(-2000, -300), (2000, -300)], highway="unclassified")
    extract.way([(2000, -300), (2500, -300), (3000, -300)], highway="unclassified")
    weak = {"maxaxleload:backward": "6"}
    extract.way([(2000, -300), (2000, 200), (3000, 200), (3000, -300)], highway="unclassified", **weak)
    extract.way([(2000, -300), (2000, -2300), (3000, -2300), (3000, -300)], highway="unclassified")
    places = ["--near", "9.003,54.001", "--demand", "{},{}".format(*lon_lat(3000, -300))]
    with public_data(*country(extract)) as server:
        for name, value in server.variables.items():
            monkeypatch.setenv(name, value)
        assert CliRunner().invoke(app, ["init", str(tmp_path), *places, "--download"]).exit_code == 0

    lon, lat = lon_lat(1300, -200)
    changes = {"distribution.modes": ["gh2_diesel"], "site.position": {"lon": lon, "lat": lat}}
    result = siting.run(siting.load_case(tmp_path / "case.toml", changes))
    lengths_m = design_layers(result._solution)["routes"].set_index("kind").length
    assert lengths_m["drive_back"] - lengths_m["drive"] == pytest.approx(3000, abs=5)
    assert lengths_m["drive"] - lengths_m["road"] == pytest.approx(700 + 2000, abs=50)
