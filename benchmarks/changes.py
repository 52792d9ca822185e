"""A changed case, and a whole run with its files, against scikit-image's MCP field (pip install scikit-image)."""

import sys
import tempfile
from itertools import count

import numpy as np
from shapely import Point

import siting
from benchmarks.common import PRESETS, in_fresh_process, peak_megabytes, seconds, square_site
from tests.sites import WIND, layer


def routed(cells, preset):
    routing = {"method": "least_cost", "trucks": "network"}
    return square_site(cells, preset=preset, wind=WIND, electrolyser={"power_mw": 2}, routing=routing)


def field_s(cells):
    from skimage.graph import MCP_Geometric

    side = round(cells**0.5)
    return seconds(lambda: MCP_Geometric(np.ones((side, side))).find_costs([(side // 2, side // 2)]), 2)


def changes(preset):
    result, peer_s, step = siting.run(routed(1_000_000, preset)), field_s(1_000_000), count(1)
    kinds = {
        "price": lambda: {"wind.electricity_cost_eur_per_mwh": 40 + next(step)},
        "size": lambda: {"electrolyser.power_mw": 2 + next(step) / 2},
        "customer": lambda: {"site.demand": layer(Point(-2000, 5100 - 20 * next(step)))},
    }
    for kind, change in kinds.items():
        ours_s = np.median(
            [seconds(lambda change=change: result.with_changes(change()).best, 1) for _ in range(5)]
        )
        print(
            f"{preset}, a changed {kind}: {ours_s:.2f} s, one field {peer_s:.2f} s, ratio {ours_s / peer_s:.2f}",
            flush=True,
        )


def whole_run(cells, preset):
    with tempfile.TemporaryDirectory() as folder:
        run_s = seconds(lambda: siting.run(routed(cells, preset)).save(folder), 1)
    return run_s, peak_megabytes()


if __name__ == "__main__":
    cells = int(float(sys.argv[1])) if sys.argv[1:] else 4_000_000
    for preset in PRESETS:
        in_fresh_process(changes, preset)
    for preset in PRESETS:
        runs = np.array(
            [in_fresh_process(whole_run, cells, preset) for _ in range(2)]
        )  # as many as the peer's
        run_s, megabytes, peer_s = runs[:, 0].min(), runs[:, 1].max(), 4 * in_fresh_process(field_s, cells)
        print(
            f"{preset}, {cells:,} cells: {run_s:.1f} s, four fields {peer_s:.1f} s, ratio {run_s / peer_s:.2f}, {megabytes:,.0f} MB"
        )
