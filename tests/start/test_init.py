import json
import re
import tomllib

import geopandas
import pytest
import shapely
from typer.testing import CliRunner

import siting
from siting.cli import app
from siting.errors import OutputError
from tests.start.extracts import farm, lon_lat, ring

COARSE = ["--set", "site.cell_size_m=25", "--set", "routing.corridor_cell_size_m=125"]


def init(*arguments):
    result = CliRunner().invoke(app, ["init", *map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(result.stdout)


def test_the_template_is_a_case_also_with_its_tables_uncommented(tmp_path):
    case = tmp_path / "case.toml"
    assert init(tmp_path)["case"] == str(case)
    assert siting.load_case(case).wind.rated_power_mw == 20
    case.write_text(re.sub(r"(?m)^# (\[|(?!power )\w+ = )", r"\1", case.read_text("utf-8")), "utf-8")
    assert siting.load_case(case).terrain[0].factor == 3


def test_a_layout_alone_runs_and_is_never_overwritten(tmp_path):
    (layout := tmp_path / "layout.csv").write_text("lon,lat,MW\n9.0,54.0,4\n9.006,54.0,4\n")
    answer = init(tmp_path, "--turbines", layout, "--demand", "9.05,54")
    assert list(answer) == ["case", "found", "assumed", "confirm", "find_out"]
    assert answer["find_out"][0].startswith("The draft has no map")
    assert any(sentence.startswith("THE WIND IS A GUESS") for sentence in answer["find_out"])
    best = siting.run(siting.load_case(answer["case"])).summary()["best"]
    assert (best["mode"], best["electrolyser_mw"]) == ("pipeline", 2)
    (tmp_path / "case.toml").write_text("mine")
    for arguments in (["--turbines", layout], []):
        with pytest.raises(OutputError, match="exists already"):
            init(tmp_path, *arguments)
    assert (tmp_path / "case.toml").read_text() == "mine"


def test_names_stay_comments_and_the_map_is_credited(tmp_path):
    extract = farm()
    extract.node((0, 600), man_made="water_works", name='Å"\n[parameters]\nwacc = 0\x7f {{ 1+1 }}')
    init(tmp_path, "--osm", extract.save(tmp_path / "{{ 2+2 }} #.osm"))
    text = (tmp_path / "case.toml").read_text("utf-8")
    assert "parameters" not in tomllib.loads(text)
    assert "{{ 2+2 }} #.osm" in text
    assert "© OpenStreetMap contributors" in tomllib.loads(text)["credit"]
    assert "ODbL" in (tmp_path / "layers_licence.txt").read_text("utf-8")


def test_neither_plant_nor_pipeline_enters_the_sea(tmp_path):
    extract, bay = farm(), ring(700, -200, 1200, 9000)
    shore = [(9000, 300), (1200, 300), (1200, -200), (700, -200), (700, 300), (-9000, 300)]
    extract.way(shore, natural="coastline")
    extract.way([(-2000, -900), (2000, -900)], railway="rail")
    demand = "{},{}".format(*lon_lat(1500, 200))
    answer = init(tmp_path, "--osm", extract.save(tmp_path / "map.osm"), "--demand", demand)
    case = tmp_path / "case.toml"
    case.write_text(
        case.read_text("utf-8")
        + '\n[distribution]\nmodes = ["pipeline"]\n[routing]\ncorridor_cell_size_m = 130\n',
        "utf-8",
    )
    result = siting.run(siting.load_case(answer["case"]))
    result.save(tmp_path / "out", only=["design"])
    sea = shapely.union_all(
        [shapely.Polygon([lon_lat(*point) for point in part]) for part in (bay, ring(-2000, 301, 2000, 9000))]
    )
    routes = geopandas.read_file(tmp_path / "out/design.gpkg", layer="routes").to_crs(4326)
    assert "pipeline" in set(routes.kind)
    assert not routes.intersects(sea).any()
    assert not result.candidates().to_crs(4326).intersects(sea).any()


def test_samsoe_goes_to_a_map_in_two_commands(shared, tmp_path):
    site = shared / "sites/samsoe"
    init(tmp_path, "--osm", site / "samsoe.osm.pbf", "--near", "10.615,55.80", "--demand", "10.55,55.8627")
    options = ["--out", str(tmp_path / "out"), "--only", "map", "--json", *COARSE]
    summary = json.loads(CliRunner().invoke(app, ["run", str(tmp_path / "case.toml"), *options]).stdout)
    assert "ODbL" in (tmp_path / "out/map.html").read_text("utf-8")
    assert all(summary["modes"].values())

    def layer(path, **options):
        return geopandas.read_file(path, **options).to_crs(summary["crs"]).union_all()

    ours = {name: layer(tmp_path / "layers.gpkg", layer=name) for name in ("turbines", "land")}
    assert [turbine.distance(layer(site / "turbines.shp")) < 30 for turbine in ours["turbines"].geoms] == [
        True
    ] * 5
    assert (ours["land"] ^ layer(site / "land.gpkg")).intersection(ours["turbines"].buffer(10_000)).area < 1e4
    plant = shapely.Point(summary["best"]["x"], summary["best"]["y"])
    assert layer(site / "buildings.gpkg").distance(plant) > 20
