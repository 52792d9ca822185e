"""The inputs of the dock, from the toolbar button on."""

import os
from pathlib import Path

from inside import user
from inside.user import project
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

FIGURES = {
    "PRESET": "reichartz2023",
    "WIND_DATA": "CAPACITY_FACTOR",
    "CAPACITY_FACTOR": "0,7",
    "POWER_MW": "2",
}


def _square(x, y, side):
    return f"POLYGON(({x} {y}, {x + side} {y}, {x + side} {y + side}, {x} {y + side}, {x} {y}))"


def add_small_site():
    """One hectare at (500000, 6000000)."""
    return {
        "area": user.add_memory_layer("Plangebiet", "Polygon", (_square(500000, 6000000, 100), "ours")),
        "pocc": user.add_memory_layer("Umspannwerk", "PointZ", ("POINT Z(499000 6000055 9)", "")),
        "water": user.add_memory_layer("water", "Point", ("POINT(500055 6000500)", "")),
        "demand": user.add_memory_layer("demand", "Point", ("POINT(503000 6000055)", "")),
    }


def small_dock(folder):
    layers = add_small_site()
    dock = user.press_toolbar_button(folder)
    user.enter(dock, **FIGURES)
    return dock, layers


def run_on_what_qgis_shows(folder, name):
    """Memory layers, a filter, a selection, an unsaved edit, a curve, and a point clicked in another system."""
    dock, layers = small_dock(folder)
    rows = [(_square(500000, 6000000, 100), "ours"), (_square(499000, 6000000, 100), "theirs")]
    area = user.add_memory_layer('Fläche <"1">', "Polygon", *rows)
    area.setSubsetString("tag = 'ours'")
    pocc = user.add_memory_layer("p", "Point", ("POINT(499000 6000055)", ""), ("POINT(500110 6000055)", ""))
    pocc.selectByIds([1])
    ponds = user.add_memory_layer(
        "ponds", "Polygon", *[(_square(500000, y, 20), "") for y in (6000000, 6000080)]
    )
    ponds.selectByIds([2])
    arc = "CIRCULARSTRING(500200 6000000, 501500 6000300, 503000 6000055)"
    roads = user.add_memory_layer(
        "r", "CompoundCurve", (arc, ""), ("LINESTRING(500200 6000000, 500200 5999000)", "")
    )
    layers["water"].startEditing()
    layers["water"].moveVertex(500055, 6000300, 1, 0)
    user.enter(
        dock,
        NAME=name,
        AREA={"layer": area.id()},
        POCC={"layer": pocc.id(), "selected": True},
        ROADS={"layer": roads.id()},
        EXCLUSIONS=[ponds.id(), "", "", "yes", ""],
    )
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    iface.mapCanvas().setExtent(QgsRectangle(1007000, 7198000, 1007100, 7198100))
    user.click(dock.form.editors["DEMAND"].pick)
    user.click_map(1007050, 7198050)
    user.click(dock.run_button)
    results = user.keep(name)
    layers["water"].rollBack()
    assert user.groups()[0].name().startswith(name)
    return str(results)


def guess_and_remember(folder, example):
    layers = user.add_files(*sorted(Path(example, "layers").glob("*.shp")))
    dock = user.press_toolbar_button(folder)
    for role in ("AREA", "ROADS", "POCC", "WATER", "DEMAND", "TURBINES"):
        assert dock.form.editors[role].box.layer() == layers[role.lower()]
    wood = layers["wood"].id()
    user.enter(
        dock,
        ROADS={},
        POCC={"point": [9.3, 54.3]},
        TERRAIN=[wood, "factor", "3", "", "", "", "", "cable"],
        **FIGURES,
    )
    chosen = dock.form.state()
    dock.close()
    assert project.write(str(Path(folder, "farm.qgz")))
    project.clear()
    assert dock.form.state() == {"PRESET": "planning2026", "TRUCKS": "network"}
    assert iface.addProject(str(Path(folder, "farm.qgz")))
    user.click(iface.pluginToolBar().widgetForAction(user.bench().actions[0]))
    assert dock.form.state() == chosen
    assert dock.form.editors["ROADS"].box.layer() is None
    assert dock.case.folder.filePath() == folder


def escape_from_picking(folder):
    dock, layers = small_dock(folder)
    before = iface.mapCanvas().mapTool()
    user.click(dock.form.editors["POCC"].pick)
    QTest.keyClick(iface.mapCanvas(), Qt.Key.Key_Escape)
    assert dock.isVisible()
    assert iface.mapCanvas().mapTool() == before
    assert dock.form.editors["POCC"].state()["layer"] == layers["pocc"].id()


def refuse(folder, choices):
    dock, _ = small_dock(folder)
    user.enter(dock, **choices)
    return user.refusal(dock)


def refuse_layer(folder, fault):
    dock, layers = small_dock(folder)
    if fault == "removed":
        user.add_memory_layer("other", "Point", ("POINT(500000 6000000)", ""))
        project.removeMapLayer(layers["water"])
    elif fault == "no crs":
        layers["water"].setCrs(QgsCoordinateReferenceSystem())
    elif fault == "no selection":
        dock.form.editors["WATER"].selected.setChecked(True)
    else:
        layers["water"].setSubsetString("tag = 'none such'")
    return user.refusal(dock)


def cancel(folder, engine):
    os.environ["H2SITING_ENGINE"] = engine
    dock, _ = small_dock(folder)
    user.click(dock.run_button)
    user.wait_until(lambda: dock.strip.bar.value() == 25)
    child = int(dock.strip.note.text())
    user.click(dock.strip.cancel)
    user.wait_for_jobs()
    assert dock.strip.note.text() == "Cancelled."
    assert not user.groups()
    return child


def replace_wrong_engine(folder, wrong):
    """Gives what the engine's dock said before and after the user named the right one."""
    right, offer = os.environ.pop("H2SITING_ENGINE"), user.bench().engine_dialog
    said = []
    dock, _ = small_dock(folder)
    dock.close()
    for path in (wrong, right, ""):
        offer.offer()
        user.wait_for_jobs()
        offer.path.setFilePath(path)
        user.click(offer.use_button)
        user.wait_for_jobs()
        said.append(offer.strip.note.text() or offer.status.text())
    return said


def run_with(folder, choices):
    dock, _ = small_dock(folder)
    user.enter(dock, **choices)
    return str(user.run(dock)), user.dock().results.page.toPlainText()
