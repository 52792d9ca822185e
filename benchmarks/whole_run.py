"""A whole run from process start to the last file, against only importing the libraries that it needs.

python -m benchmarks.whole_run CASE
"""

import subprocess
import sys
import tempfile

from benchmarks.common import seconds

LIBRARIES = "folium, geopandas, matplotlib.figure, numba, openpyxl, pydantic, pyogrio, rasterio, typer"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        jobs = [
            ["-m", "siting", "run", sys.argv[1], "--out", folder],
            ["-c", f"import {LIBRARIES}"],
            ["-m", "siting", "--help"],
        ]
        run_s, import_s, help_s = (
            seconds(
                lambda job=job: subprocess.run([sys.executable, *job], check=True, capture_output=True), 4
            )
            for job in jobs
        )
    print(
        f"run {run_s:.1f} s, imports {import_s:.1f} s, ratio {run_s / import_s:.1f}; siting --help {help_s:.2f} s"
    )
