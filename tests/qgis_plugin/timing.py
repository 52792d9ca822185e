"""Times a price change in the dock against `siting run`: python -m tests.qgis_plugin.timing CASE..."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.qgis_plugin.desktop import make_profile, open_desktop, siting

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        make_profile(Path(home))
        with open_desktop(Path(home)) as in_qgis:
            for case in (Path(name).absolute() for name in sys.argv[1:]):
                seconds = in_qgis("timing.measure", home, case, [50, 60, 65, 70, 75]) | {"whole run": []}
                for number in range(3):
                    start = time.perf_counter()
                    siting("run", case, "--out", Path(home, f"{case.stem}-{number}"))
                    seconds["whole run"].append(time.perf_counter() - start)
                print(case.name, {name: round(statistics.median(all), 3) for name, all in seconds.items()})
