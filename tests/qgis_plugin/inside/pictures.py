"""The screenshots of docs/qgis.md, and of every other tab for a look."""

import os
from pathlib import Path

import processing
from h2siting.errors import NoPythonError
from inside import user
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import iface


def take(folder, scratch):
    def shoot(widget, name):
        iface.messageBar().clearWidgets()
        user.pause(0.5)
        iface.mapCanvas().waitWhileRendering()
        widget.grab().save(str(Path(folder, f"qgis-{name}.png")))

    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    layers = iface.mainWindow().findChild(QDockWidget, "Layers")
    iface.mainWindow().resizeDocks([layers], [340], Qt.Orientation.Horizontal)
    engine = os.environ.pop("H2SITING_ENGINE")
    dialog = user.press_toolbar_button(scratch)
    shoot(user.bench().engine_dialog, "engine")
    user.bench().engine_dialog.strip.fail(NoPythonError("No Python was found."))
    shoot(user.bench().engine_dialog, "python")
    user.bench().engine_dialog.close()
    os.environ["H2SITING_ENGINE"] = engine
    user.click(dialog.example_button)
    user.wait_for_jobs()
    assert not dialog.isVisible(), dialog.strip.note.text()
    user.groups()[1].setExpanded(False)
    shoot(iface.mainWindow(), "result")
    user.groups()[0].findLayers()[-2].setItemVisibilityChecked(True)
    user.groups()[0].findLayers()[-2].setExpanded(True)
    user.click(user.bench().panel.inspect)
    user.click_map(522_000, 6_021_500)
    user.wait_for_jobs()
    shoot(iface.mainWindow(), "cell")
    user.press_toolbar_button("")
    dialog.folder.setFilePath("H2 Siting")
    for index, name in enumerate(["site", "plant", "zones", "delivery", "parameters"]):
        dialog.form.setCurrentIndex(index)
        user.wait_for_jobs()
        shoot(dialog, name)
    user.enter(dialog, WIND_DATA="WIND_SPEED", STRATEGY="price_led")
    user.refusal(dialog)
    shoot(dialog, "refusal")
    user.enter(dialog, WIND_DATA="CLIMATE")
    shoot(dialog, "climate")
    dialog.close()
    for name in ("site_electrolyser", "run_case", "start_case"):
        algorithm = processing.createAlgorithmDialog(f"h2siting:{name}")
        algorithm.resize(900, 640)
        algorithm.show()
        shoot(algorithm, name)
        algorithm.close()
