"""The styled group and the panel, on results of the command line."""

import json
import shutil
from pathlib import Path

from inside import user
from inside.user import project
from qgis import utils
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsPointXY
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction
from qgis.utils import iface


def _show(folder):
    user.bench().show_results(Path(folder))
    user.pause(0.1)
    return {node.name(): node.layer() for node in user.groups()[0].findLayers()}


def describe_group(folder):
    layers = _show(folder)
    heat = layers["LCoH (€/kg)"].renderer().shader().rasterShaderFunction()
    routes = layers["Routes"].renderer().categories()
    return {
        "layers": list(layers),
        "legend": [heat.legendSettings().minimumLabel(), heat.legendSettings().maximumLabel()],
        "heat": [item.color.name() for item in heat.colorRampItemList()],
        "modes": [[c.value, c.label, c.color.name()] for c in layers["Winning mode"].renderer().classes()],
        "routes": {c.value(): [c.label(), c.symbol().symbolLayer(1).color().name()] for c in routes},
        "is_expanded": iface.layerTreeView().isExpanded(iface.layerTreeView().node2index(user.groups()[0])),
        "optimum": layers["Optimum"].renderer().symbol().symbolLayer(0).properties()["name"],
        "panel": user.dock().results.page.toPlainText(),
    }


def page_of(summary):
    from h2siting.results.pages import result_page

    return result_page(summary)


def refusal_of(folder):
    """Why the results are not loaded, or None."""
    from h2siting.errors import PluginError
    from h2siting.results.layers import load_results

    try:
        load_results(project, Path(folder))
    except PluginError as error:
        return str(error)
    return None


def opens_in_a_case(path, role=""):
    from h2siting.errors import PluginError
    from h2siting.form.case_layers import CaseLayers

    try:
        return bool(CaseLayers().layer_id({"path": path}, role))
    except PluginError:
        return False


def click_cells(folder, places):
    """Gives the panel's text and the raster's value for each place. All but the last of a burst are dropped."""
    heat, panel, found = _show(folder)["LCoH (€/kg)"], user.dock().results, []
    user.click(user.dock().tools.inspect)
    for x, y in places:
        user.click_map(x + 500, y)
        iface.mapCanvas().setCenter(QgsPointXY(x, y))
        iface.mapCanvas().zoomScale(2000)
        user.click_map(x, y)
        user.wait_for_jobs()
        value, is_valid = heat.dataProvider().sample(QgsPointXY(x, y), 1)
        found.append([panel.page.toPlainText(), value if is_valid else None])
    return found


def opened_files(folder):
    class Browser(QObject):
        @pyqtSlot(QUrl)
        def open(self, url):
            opened.append(url.toLocalFile())

    opened, browser = [], Browser()
    _show(folder)
    QDesktopServices.setUrlHandler("file", browser.open)
    for button in user.dock().results.files.values():
        user.click(button)
    QDesktopServices.unsetUrlHandler("file")
    return opened


def move_project(results, folder):
    """The panel finds the results again in a project that was saved, moved and opened."""
    old, new = Path(folder, "old"), Path(folder, "new")
    shutil.copytree(results, old / "run")
    _show(old / "run")
    project.write(str(old / "farm.qgz"))
    project.clear()
    assert "no result yet" in user.dock().results.page.toPlainText()
    old.rename(new)
    iface.addProject(str(new / "farm.qgz"))
    assert user.dock().results.folder() == new / "run"
    project.removeAllMapLayers()
    assert not user.dock().results.summary()


def show_notice(results, folder, text):
    shutil.copytree(results, Path(folder, "run"))
    file = Path(folder, "run", "summary.json")
    file.write_text(json.dumps({**json.loads(file.read_text("utf-8")), "notices": [text]}))
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    _show(file.parent)
    return user.dock().results.page.toPlainText(), user.dock().headline.text()


def reload_plugin():
    def traces():
        user.pause()
        provider = QgsApplication.processingRegistry().providerById("h2siting")
        return provider is not None, len(iface.mainWindow().findChildren(QAction, "h2siting_open"))

    engine = user.dock().working.link.start().child
    utils.unloadPlugin("h2siting")
    assert engine.poll() is not None
    assert traces() == (False, 0)
    assert utils.loadPlugin("h2siting")
    assert utils.startPlugin("h2siting")
    assert traces() == (True, 1)
