"""One cost-distance field against GRASS `r.cost -k` (Debian: grass-core) and pyorps (pip install pyorps)."""

import subprocess
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
from pyorps.graph.search_session import _DeltaTree
from pyorps.utils._dijkstra import make_dijkstra_solver
from pyorps.utils.neighborhood import get_neighborhood_steps
from scipy.ndimage import gaussian_filter

from benchmarks.common import seconds
from siting.terrain.kernel.field import Seeds, solve
from tests.sites import ORIGIN, write_raster

SIDE = 2000
TIME_GRASS = """
import subprocess, sys, time
subprocess.run(["r.in.gdal", "--q", "input=" + sys.argv[1], "output=factor"], check=True)
subprocess.run(["g.region", "raster=factor"], check=True)
times = []
for _ in range(2):
    start = time.perf_counter()
    subprocess.run(["r.cost", "-k", "--q", "--o", "input=factor", "output=cost", "memory=4000",
                    "start_coordinates=" + sys.argv[2]], check=True)
    times.append(time.perf_counter() - start)
print(min(times))
"""


def grounds(side):
    """Whole-number factors, since pyorps takes no others."""
    rng = np.random.default_rng(0)
    hills = gaussian_filter(rng.standard_normal((side, side), "f4"), 12)
    hills /= hills.std()
    yield "uniform", np.ones((side, side), "f4")
    yield "land use", np.select([hills > 1.5, hills > 0.6], [8, 3], 1).astype("f4")
    yield "slopes", np.rint(100 + 60 * np.abs(hills))
    yield "noise", rng.integers(1, 11, (side, side)).astype("f4")


def middle(factor):
    return factor.size // 2 + len(factor) // 2


def ours(factor):
    return solve(factor, Seeds(np.array([middle(factor)]), *np.zeros((3, 1))))


def pyorps(factor):
    solver = make_dijkstra_solver(factor.astype(np.uint16), get_neighborhood_steps(3))
    solver.reset_root(middle(factor))
    solver.settle_all()


def pyorps_delta_s(factor):
    """Its fastest solver on a CPU: delta-stepping on two threads, with the best of four bucket widths."""
    raster, steps = factor.astype(np.uint16), get_neighborhood_steps(3)
    widths = factor.mean() * np.array([0.5, 1, 3, 8])
    return min(
        seconds(lambda width=width: _DeltaTree(raster, steps, 65535, middle(factor), width, 2).close(), 1)
        for width in widths
    )


def grass_s(factor):
    with tempfile.TemporaryDirectory() as folder:
        raster = write_raster(Path(folder) / "factor.tif", factor, 0, 0, 1)
        start = ",".join(map(str, ORIGIN + (len(factor) / 2 + 0.5) * np.array([1, -1])))
        words = [
            "grass",
            "--tmp-location",
            "EPSG:25832",
            "--exec",
            "python3",
            "-c",
            TIME_GRASS,
            raster,
            start,
        ]
        return float(subprocess.run(words, capture_output=True, text=True, check=True).stdout)


if __name__ == "__main__":
    even = np.ones((SIDE, SIDE), "f4")
    exact = np.hypot(*(np.indices(even.shape) - SIDE // 2)).ravel()
    bias = np.max(ours(even).totals(np.arange(even.size))[0][exact > 0] / exact[exact > 0]) - 1
    tracemalloc.start()
    ours(even)
    print(
        f"bias {bias:.2%}; {4 + tracemalloc.get_traced_memory()[1] / even.size:.0f} bytes a cell with the input"
    )
    tracemalloc.stop()

    print("ground      ours s   r.cost s  ratio   Dijkstra s ratio    delta s  ratio   10 × the cells")
    for (name, factor), (_, large) in zip(grounds(SIDE), grounds(round(SIDE * 10**0.5)), strict=True):
        ours_s, large_s = seconds(lambda f=factor: ours(f)), seconds(lambda f=large: ours(f), 1)
        rival_s = grass_s(factor), seconds(lambda f=factor: pyorps(f), 1), pyorps_delta_s(factor)
        rivals = "".join(f"{s:11.2f} {s / ours_s:6.1f}" for s in rival_s)
        print(f"{name:10} {ours_s:7.2f}{rivals} {large_s / ours_s:10.1f} ×", flush=True)
