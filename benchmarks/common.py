"""What the benchmarks share. Run each from the project's root, as `python -m benchmarks.NAME`."""

import multiprocessing
import sys
import time

import shapely

from tests.sites import layer, line, make_case

PRESETS = ("reichartz2023", "planning2025")


def seconds(work, repeats=3):
    """The quickest of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def square_site(cells, more=None, **tables):
    """A 10 km square with a dozen roads, on which both pipeline and trucks win somewhere."""
    roads = layer(*(line((-2000, y), (4000, y + 700), (12_000, y)) for y in range(0, 10_000, 850)))
    site = {
        "area": shapely.box(0, 0, 10_000, 10_000),
        "roads": roads,
        "pocc": shapely.Point(6000, 4000),
        "water": shapely.Point(2500, 7000),
        "demand": shapely.Point(-2000, 5100),
        "cell_size_m": 10_000 / round(cells**0.5),
    }
    return make_case(site | (more or {}), **tables)


def peak_megabytes():
    """Of this process."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def in_fresh_process(work, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        return fresh.apply(work, arguments)
