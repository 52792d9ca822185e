"""Seven modes over a million and ten million cells, against a per-cell Python loop of the same model."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

import siting
from benchmarks.common import in_fresh_process, peak_megabytes, seconds, square_site
from siting.outputs.save import save_solution
from siting.search.cells.optimum import price_site
from siting.search.solve import solve
from tests import reference

SAMPLE = 10_000


def lowest(lengths):
    return min(reference.lcoh(mode, 2, 0.7708, *lengths) for mode in reference.MODES)


def measure(cells):
    """Seconds by arrays and by the loop (timed on a sample): for pricing alone, and with measuring the lengths."""
    case = square_site(cells)
    targets = [getattr(case.site, key).data.union_all() for key in ("pocc", "water", "roads", "demand")]
    run_s = seconds(lambda: siting.run(case))
    solution = solve(case)
    survey = solution.survey
    undrawn = replace(survey, drawn={}, exact={})
    price_s = seconds(lambda: price_site(solution.options, undrawn, solution.index, solution.values, 0))

    chosen = np.random.default_rng(0).choice(len(survey.cells), SAMPLE)
    points = shapely.points(survey.land.grid.centres(survey.cells[chosen]))
    lengths = shapely.distance(points[:, None], targets).tolist()
    assert np.allclose([lowest(one) for one in lengths], solution.prices.lowest[chosen])
    price_loop_s = seconds(lambda: [lowest(one) for one in lengths]) * cells / SAMPLE
    run_loop_s = (
        seconds(lambda: [lowest([point.distance(t) for t in targets]) for point in points]) * cells / SAMPLE
    )
    with tempfile.TemporaryDirectory() as folder:
        save_s = seconds(lambda: save_solution(solution, Path(folder)), 1)
    return (
        (price_s, price_loop_s),
        (run_s, run_loop_s),
        save_s,
        peak_megabytes(),
    )


if __name__ == "__main__":
    print("cells       pricing s  loop s  ratio   whole run s  loop s  ratio   files s  peak MB")
    for cells in (1_000_000, 10_000_000):
        *pairs, save_s, megabytes = in_fresh_process(measure, cells)
        ratios = "".join(f"{ours_s:11.2f} {loop_s:7.0f} {loop_s / ours_s:6.0f}  " for ours_s, loop_s in pairs)
        print(f"{cells:<10,}{ratios}{save_s:9.1f} {megabytes:8.0f}")
