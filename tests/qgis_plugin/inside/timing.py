"""How long the dock takes, from an entry until the map is drawn."""

import time
from pathlib import Path

from inside import user
from qgis.core import QgsPointXY
from qgis.utils import iface


def _timed(action, is_done):
    start = time.perf_counter()
    action()
    while not is_done():
        user.pause(0.001)
    return time.perf_counter() - start


def measure(folder, case, prices):
    """Seconds for each change of the cost of power, ended with Enter, and for a clicked cell."""
    dock = user.press_toolbar_button(folder)
    dock.read_case(Path(case))
    user.wait_for_jobs()
    user.click(dock.run_button)
    best, editor, drawn = user.result()["best"], dock.form.editors["ELECTRICITY_COST_EUR_PER_MWH"], []
    iface.mapCanvas().mapCanvasRefreshed.connect(lambda: drawn.append(dock.working.is_current))
    found = {"figures": [], "map": [], "cell": []}
    for price in prices:
        user.wait_for_details()
        user.pause(0.3)
        drawn.clear()

        def change(price=price):
            editor.setText(str(price))
            editor.returnPressed.emit()

        found["figures"].append(_timed(change, lambda: dock.working.is_current))
        found["map"].append(found["figures"][-1] + _timed(lambda: None, lambda: any(drawn)))
        found["cell"].append(
            _timed(
                lambda: dock.results.show_cell(best["lon"], best["lat"], QgsPointXY()),
                lambda: "€/kg" in dock.results.page.toPlainText(),
            )
        )
    return found
