"""The resident engine on the example: a price change against a whole run, and its memory over a thousand changes."""

import subprocess
import sys
import tempfile

import numpy as np
import psutil

from benchmarks.common import seconds
from tests.cli.test_serve import Engine
from tests.sites import EXAMPLE

if __name__ == "__main__":
    engine, rng, times, megabytes = Engine(), np.random.default_rng(0), [], []
    with engine.process, tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "siting", "run", EXAMPLE, "--out", folder]
        run_s = seconds(lambda: subprocess.run(command, check=True, capture_output=True), 2)
        engine.ask("run", case=str(EXAMPLE))
        for number in range(1000):
            changes = {
                "wind.electricity_cost_eur_per_mwh": rng.uniform(30, 80),
                "electrolyser.power_mw": rng.uniform(1, 9),
            }
            if number % 25 == 0:
                changes["site.demand"] = {"lon": 9.263 + rng.uniform(0, 0.002), "lat": 54.3698}
            times.append(
                seconds(
                    lambda c=changes, n=number: engine.ask("change", changes=c, heat_map=f"{folder}/{n}.tif")[
                        "result"
                    ],
                    1,
                )
            )
            megabytes.append(psutil.Process(engine.process.pid).memory_info().rss / 1e6)
    print(
        f"a change {np.median(times):.2f} s, a whole run {run_s:.1f} s, ratio {np.median(times) / run_s:.3f}"
    )
    print("MB in each fifth of the changes:", *np.reshape(megabytes, (5, -1)).max(1).round())
