import geopandas as gpd
import numpy as np
import pyproj
import pytest
from shapely import LineString, Point, box

from siting.case.sections.site import Site
from siting.errors import InputError
from siting.inputs.geo.roads import roads_and_railways
from siting.inputs.geo.site import read_site

GEOD = pyproj.Geod(ellps="WGS84")


def at(lon, lat):
    return {"lon": lon, "lat": lat}


def site(lon=10.5, lat=55.8, crs=4326, **layers):
    area = gpd.GeoSeries([Point(lon, lat).buffer(0.02)], crs=4326).to_crs(crs)
    return Site(
        **{"area": area, "pocc": at(lon, lat), "water": at(lon, lat), "demand": at(lon, lat)} | layers
    )


@pytest.mark.parametrize(
    ("lon", "lat", "crs", "expected"),
    [
        (10.5, 55.8, 25832, "ETRS89 / UTM zone 32N"),
        (10.5, 55.8, 4647, "zE-N"),
        (12.2, 52.5, 31468, "Gauss-Kruger zone 4"),
        (10.5, 55.8, 4326, "WGS 84 / UTM zone 32N"),
        (10.5, 55.8, 3857, "WGS 84 / UTM zone 32N"),
        (9.0, 0.1, 3857, "WGS 84 / UTM zone 32N"),  # true along the equator, but not across it
        (14.5, 52.0, 25832, "WGS 84 / UTM zone 33N"),
        (-8.0, 40.0, 3035, "WGS 84 / UTM zone 29N"),  # true in area, but not in length
        (-74.0, 40.7, 2263, "WGS 84 / UTM zone 18N"),  # feet
        (15.0, 50.0, 2065, "WGS 84 / UTM zone 33N"),  # axes point south and west
        (-35.9, -8.0, 4326, "Local transverse Mercator"),
        (179.97, -16.8, 4326, "Local transverse Mercator"),
    ],
)
def test_ground_lengths_are_true_in_every_direction(lon, lat, crs, expected):
    ring = [Point(GEOD.fwd(lon, lat, azimuth, 2000)[:2]) for azimuth in range(0, 360, 30)]
    layers = read_site(site(lon, lat, crs, turbines=gpd.GeoSeries(ring, crs=4326).to_crs(crs)))
    assert expected in layers.crs.name
    assert np.abs(layers.turbines.distance(layers.demand) / 2000 - 1).max() < 0.0005


@pytest.mark.parametrize("km", [200, 450, 900])
def test_length_to_a_far_demand_is_true(km):
    layers = read_site(site(crs=25832, demand=at(*GEOD.fwd(10.5, 55.8, 90, km * 1000)[:2])))
    assert layers.demand.distance(layers.pocc[0]) == pytest.approx(km * 1000, rel=0.001)


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ({"demand": at(55.8, 10.5)}, "site.demand lies .* swapped"),
        ({"area": box(55.79, 10.49, 55.81, 10.51)}, "swapped"),
        ({"pocc": {"x": 6_185_000, "y": 594_000, "crs": "EPSG:25832"}}, "swapped"),
        ({"pocc": at(10.5, 51.3)}, r"site.pocc lies (49|50)\d km"),
        ({"demand": gpd.GeoSeries([Point(10.5, 55.8), Point(10.6, 55.8)], crs=4326)}, "2 points"),
        ({"pocc": "a.shp", "water": "b.shp"}, r"(?s)site.pocc: .*site.water: "),
    ],
)
def test_implausible_sites_are_refused(layers, message):
    with pytest.raises(InputError, match=message):
        read_site(site(**layers))


def test_long_power_line_past_the_site_is_near(notices):
    read_site(site(pocc=LineString([(10.5, 52), (10.5, 59)])))
    assert notices == []


def test_lake_gives_its_outline(noticed):
    layers = read_site(site(water=box(10.5, 55.8, 10.51, 55.81)))
    assert [part.geom_type for part in layers.water] == ["LineString"]
    assert noticed("site.water has 1 polygons")


def roads(**columns):
    count = len(next(iter(columns.values())))
    return roads_and_railways(
        gpd.GeoDataFrame(columns, geometry=[LineString([(0, 0), (1, 1)])] * count), "roads"
    )


@pytest.mark.parametrize("column", ["highway", "fclass", "TYPE"])
def test_paths_are_not_roads_and_railways(column, noticed):
    kept = roads(**{column: ["Primary", "footway", "cycleway", "steps", "proposed", "track_grade2", None]})
    assert kept["road_class"].tolist() == ["primary", "track", ""]
    assert noticed("left out 4 lines")


def test_other_road_schemes_are_kept_whole():
    assert roads(type=["Kreisstraße", "Feldweg"])["road_class"].tolist() == ["", ""]


def test_streams_and_railways_of_an_osm_extract_are_no_roads():
    kept = roads(
        highway=["service", None, None],
        waterway=[None, "ditch", None],
        other_tags=[None, None, '"railway"=>"rail"'],
    )
    assert kept.way_kind.tolist() == ["minor_road", "railway"]


@pytest.mark.parametrize(
    ("columns", "oneway", "level"),
    [
        (
            {"oneway": ["yes", "-1", "no", None], "bridge": ["yes", None, "no", "viaduct"]},
            [1, -1, 0, 0],
            [1, 0, 0, 1],
        ),
        ({"oneway": ["F", "T", "B"], "tunnel": ["F", "T", "F"], "layer": [0, -2, 0]}, [1, -1, 0], [0, -2, 0]),
        ({"oneway": ["F", "T"]}, [0, 1], [0, 0]),
        ({"oneway": [True, False], "bridge": [0, 1]}, [1, 0], [0, 1]),
        (
            {
                "highway": ["motorway", "motorway", "primary"],
                "oneway": [None, "no", None],
                "junction": [None, None, "roundabout"],
            },
            [1, 0, 1],
            [0, 0, 0],
        ),
        (
            {"other_tags": ['"bridge"=>"yes","layer"=>"2","oneway"=>"-1"', '"oneway:bicycle"=>"yes"']},
            [-1, 0],
            [2, 0],
        ),
    ],
)
def test_direction_and_level(columns, oneway, level):
    found = roads(**columns)
    assert (found["oneway"].tolist(), found["level"].tolist()) == (oneway, level)
