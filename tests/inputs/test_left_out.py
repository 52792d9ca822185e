"""Rows that are switched off or filtered, and prospects that cannot be served, are named."""

import pandas as pd
from shapely import Point

from siting.case.sections.sources import Series
from siting.inputs.series.reader import read_series
from tests.sites import layer, run

HOURS = pd.date_range("2021-01-01", periods=48, freq="h").strftime("%Y-%m-%d %H:%M+00:00")


def test_a_first_record_that_is_commented_out_is_no_heading(write, noticed):
    rows = [f"{hour},{number}" for number, hour in enumerate(HOURS)]
    file = write("power.csv", "\n".join(["time,power [MW]", f"# {rows[0]}", *rows[1:]]))
    assert read_series(Series(path=file), "wind.power", "power").values.tolist() == list(range(1, 48))
    assert noticed('left out 1 row marked as a comment by "#" (line 2)')


def test_a_series_is_filtered_by_an_id_as_it_is_written(write):
    rows = [f"{hour},{turbine},{mw}" for hour in HOURS for turbine, mw in (("0012", 1.5), ("12", 2.5))]
    file = write("power.csv", "\n".join(["time,turbine,power [MW]", *rows]))
    source = Series(path=file, column="power", where="turbine = '0012'")
    assert set(read_series(source, "wind.power", "power").values) == {1.5}


def test_a_prospect_that_no_mode_serves_is_named():
    buyers = layer(Point(3000, 0), Point(140_000, 0), name=["Near", "Far"])
    result = run(
        {"cell_size_m": 100},
        prospects={"source": {"data": buyers, "name_column": "name"}},
        distribution={"modes": ["gh2_hydrogen"]},
        parameters={
            "hydrogen_tractor_fuel": "deducted",
            "hydrogen_kg_per_100km": 1000,
        },  # A load lasts for 110 km.
    )
    assert [one["name"] for one in result.summary()["prospects"]] == ["Near"]
    assert any("No mode can serve 1 of the prospects, such as Far" in text for text in result.notices)
