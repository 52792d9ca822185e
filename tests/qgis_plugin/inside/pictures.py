"""The screenshots of docs/qgis.md, and of the other windows for a look."""

import os
from pathlib import Path

import processing
from h2siting.errors import NoPythonError
from inside import user
from qgis.core import QgsLayoutExporter
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QDialog, QDockWidget
from qgis.utils import iface


def take(folder, scratch):
    def shoot(widget, name):
        iface.messageBar().clearWidgets()
        user.pause(0.5)
        iface.mapCanvas().waitWhileRendering()
        widget.grab().save(str(Path(folder, f"qgis-{name}.png")))

    window, offer = iface.mainWindow(), user.bench().engine_dialog
    window.findChild(QDockWidget, "Browser").hide()
    engine = os.environ.pop("H2SITING_ENGINE")
    dock = user.press_toolbar_button(scratch)
    shoot(offer, "engine")
    offer.strip.fail(NoPythonError("No Python was found."))
    shoot(offer, "python")
    offer.close()
    os.environ["H2SITING_ENGINE"] = engine
    shoot(dock, "empty")
    dock.load_example()
    user.result()
    user.wait_for_details()
    user.groups()[1].setExpanded(False)
    shoot(window, "result")
    user.click(dock.tools.inspect)
    user.click_map(522_000, 6_021_500)
    user.wait_for_jobs()
    shoot(window, "cell")
    dock.load_example("customers.toml")
    user.keep("Base")
    user.click(dock.print_button)
    sheet = QgsLayoutExporter(user.project.layoutManager().layouts()[0]).renderPageToImage(0, QSize(), 90)
    sheet.save(str(Path(folder, "qgis-layout.png")))
    iface.openLayoutDesigners()[0].close()
    user.click(dock.tools.pin)
    user.click_map(522_555, 6_020_225)
    user.result()
    dock.tabs.setCurrentWidget(dock.scenarios)
    shoot(window, "scenarios")
    dock.case.folder.setFilePath("H2 Siting")
    dock.form.sections["site"].head.setChecked(False)
    dock.form.sections["customers"].head.setChecked(True)
    for page, name in ((dock.case, "inputs"), (dock.preview, "preview")):
        dock.tabs.setCurrentWidget(page)
        user.wait_for_jobs()
        shoot(dock, name)
    user.click(dock.help_button)
    shoot(dock.findChild(QDialog, "h2siting_help"), "help")
    for name in ("site_electrolyser", "run_case", "start_case"):
        algorithm = processing.createAlgorithmDialog(f"h2siting:{name}")
        algorithm.resize(900, 640)
        algorithm.show()
        shoot(algorithm, name)
        algorithm.close()
