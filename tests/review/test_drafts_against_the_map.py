"""No check passes on a real draft if the raw map shows otherwise."""

import pytest
from typer.testing import CliRunner

import siting
from siting.cli import app
from tests.review.audit import audit

DRAFTS = {
    "kampen/kampen.osm.pbf": ["--demand", "5.92278,52.55177"],
    "bayreuth/north-bayreuth.osm.gz": ["--near", "11.6015,50.0212"],
    "samsoe/samsoe.osm.pbf": ["--near", "10.616,55.8015"],
}


@pytest.mark.parametrize("extract", DRAFTS)
def test_no_false_pass(shared, tmp_path, extract):
    file = shared / "sites" / extract
    assert (
        CliRunner().invoke(app, ["init", str(tmp_path), "--osm", str(file), *DRAFTS[extract]]).exit_code == 0
    )
    result = siting.run(tmp_path / "case.toml")
    found, false_passes = audit(file, result.save(tmp_path / "out", only=["design.gpkg"]))
    assert false_passes == [], found
    assert sum(one["severity"] == "passed" for one in result.findings) >= 5
