"""Draws the example's layers. Everything here is invented: no such farm, village or road exists.

Run it from anywhere: python layers/draw.py
"""

from pathlib import Path

import numpy as np
import shapely
from geopandas import GeoDataFrame
from scipy.interpolate import splev, splprep
from shapely import LineString, Point, Polygon, affinity
from shapely.ops import nearest_points

ORIGIN = (520_000, 6_020_000)  # in UTM zone 32


def curve(*points, closed=False):
    points = np.array([*points, points[0]] if closed else points, float)
    spline, _ = splprep(points.T, s=0, k=min(3, len(points) - 1), per=closed)
    drawn = np.transpose(splev(np.linspace(0, 1, 9 * len(points)), spline))
    return Polygon(drawn) if closed else LineString(drawn)


def branch(road, near, *points):
    """A road that starts on another."""
    return curve(nearest_points(road, Point(near))[0].coords[0], *points)


def houses(street, start_m, end_m, rng):
    for at_m in np.arange(start_m, end_m, 34):
        here, ahead = (np.array(street.interpolate(m).coords[0]) for m in (at_m, at_m + 1))
        dx, dy = ahead - here
        for side in (-1, 1):
            if rng.random() < 0.85:
                house = shapely.box(-rng.uniform(6, 11), -5, rng.uniform(6, 11), rng.uniform(4, 9))
                house = affinity.rotate(house, np.arctan2(dy, dx), use_radians=True)
                yield affinity.translate(house, *(here + side * rng.uniform(20, 32) * np.array([-dy, dx])))


def save(name, shapes, **columns):
    moved = [shapely.set_precision(affinity.translate(shape, *ORIGIN), 0.01) for shape in shapes]
    frame = GeoDataFrame({**columns, "note": ["invented"] * len(moved)}, geometry=moved, crs="EPSG:25832")
    frame.to_file(Path(__file__).parent / f"{name}.shp")


def main():
    main_road = curve((-4300, 5400), (-3100, 4300), (-1300, 2500), (-650, 1300), (-450, 0), (-700, -1900))
    south = branch(main_road, (-450, -300), (700, -330), (1900, -120), (3200, -250), (4800, 200))
    lane = branch(south, (1500, -200), (1480, 500), (1750, 1150), (1700, 1900), (2000, 2700), (2500, 3900))
    village = branch(main_road, (-700, 1400), (-350, 1560), (-50, 1600), (150, 1750))
    close = branch(main_road, (-620, 1150), (-950, 1080), (-1250, 1180))
    works = branch(main_road, (-3100, 4300), (-2980, 4500), (-2900, 4680))
    turbines = [(520, 520), (1050, 1080), (900, 1850), (2150, 620), (2350, 1350), (2900, 950), (2750, 1950)]
    tracks = [
        branch(south, (600, -330), (560, 100), turbines[0]),
        branch(lane, (1700, 1000), (1400, 1010), turbines[1]),
        branch(lane, (1700, 1900), (1300, 1930), turbines[2]),
        branch(lane, (1500, 550), turbines[3], (2600, 720), turbines[5]),
        branch(lane, (1750, 1400), turbines[4], (2620, 1600), turbines[6]),
    ]
    footpath = curve((150, 1750), (500, 1450), (700, 900), (520, 520))
    roads = [main_road, south, lane, village, close, works, *tracks, footpath]
    kinds = ["primary", "tertiary", "unclassified", "residential", "residential", "service"]
    grades = [*[""] * len(kinds), *["grade2"] * len(tracks), ""]
    save("roads", roads, highway=[*kinds, *["track"] * len(tracks), "footway"], tracktype=grades)

    outline = [
        (100, 60),
        (1500, 90),
        (3150, 180),
        (3350, 1100),
        (3200, 2300),
        (1900, 2450),
        (450, 2350),
        (50, 1300),
    ]
    save("area", [Polygon(outline)])
    save("turbines", map(Point, turbines), power_kw=[3400] * 7, hub_m=[120] * 7, rotor_m=[120] * 7)
    save("pocc", [Point(2950, 330)])
    save("water", [Point(880, 1430)])
    save("demand", [Point(-2890, 4700)])

    rng = np.random.default_rng(1)
    along_m = main_road.project(Point(-650, 1300))
    buildings = [*houses(main_road, along_m - 420, along_m + 380, rng), *houses(village, 70, 900, rng)]
    buildings += [*houses(close, 70, 620, rng), *houses(south, 3250, 3320, rng)]
    streets = shapely.union_all(roads)
    save("village", [house for house in buildings if house.distance(streets) > 6])
    woods = [
        curve((1830, 760), (2150, 800), (2560, 930), (2520, 1200), (2150, 1180), (1900, 1080), closed=True),
        curve((-900, 2600), (-300, 2250), (350, 2500), (300, 3200), (-500, 3400), closed=True),
        curve((1050, 300), (1330, 350), (1350, 750), (1150, 820), (950, 600), closed=True),
    ]
    save("wood", woods)
    bends = [(3900, 2900), (3100, 2250), (2500, 2200), (2000, 1700), (1400, 1420), (1150, 1300), (800, 950)]
    save("stream", [curve(*bends, (300, 850), (-200, 450), (-900, 350), (-1900, -300))])

    save("network", [curve((5200, -2500), (4300, -300), (4100, 1500), (4600, 3400), (4300, 6000))])
    seeds = np.mgrid[-900:4700:420, -700:3100:380].reshape(2, -1).T
    cells = shapely.voronoi_polygons(shapely.multipoints(seeds + rng.uniform(-110, 110, seeds.shape)))
    fields = shapely.get_parts(
        shapely.intersection(shapely.get_parts(cells), shapely.box(-700, -500, 4400, 2800))
    )
    fields = sorted(
        fields[shapely.area(fields) > 5000], key=lambda one: (round(one.centroid.y / 380), one.centroid.x)
    )
    save("parcels", fields, id=[f"{1 + n // 30}/{1 + n % 30}" for n in range(len(fields))])


if __name__ == "__main__":
    main()
