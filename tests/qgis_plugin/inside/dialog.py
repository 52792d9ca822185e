"""The main dialog, from the toolbar button on."""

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


def _small_dialog(folder):
    layers = add_small_site()
    dialog = user.press_toolbar_button(folder)
    user.enter(dialog, **FIGURES)
    return dialog, layers


def load_example(folder):
    dialog = user.press_toolbar_button(folder)
    user.click(dialog.example_button)
    user.wait_for_jobs()
    assert not dialog.isVisible(), dialog.strip.note.text()
    first = user.bench().panel.folder()
    written = (first / "lcoh.tif").read_bytes()

    dialog = user.press_toolbar_button(folder)
    user.enter(dialog, CELL_SIZE_M="50", ROUTING="straight", PARAMETERS="wacc = 0,12", MODES=["gh2_diesel"])
    second = user.run(dialog)
    assert (first / "lcoh.tif").read_bytes() == written
    assert [group.isVisible() for group in user.groups()] == [True, False, True]
    assert user.bench().panel.runs.count() == 2
    return str(first), str(second)


def run_on_what_qgis_shows(folder, name):
    """Memory layers, a filter, a selection, an unsaved edit, a curve, and a point clicked in another system."""
    dialog, layers = _small_dialog(folder)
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
        dialog,
        NAME=name,
        AREA={"layer": area.id()},
        POCC={"layer": pocc.id(), "selected": True},
        ROADS={"layer": roads.id()},
        EXCLUSIONS=[ponds.id(), "", "", "yes", ""],
    )
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    iface.mapCanvas().setExtent(QgsRectangle(1007000, 7198000, 1007100, 7198100))
    user.click(dialog.form.editors["DEMAND"].pick)
    assert not dialog.isVisible()
    user.click_map(1007050, 7198050)
    assert dialog.isVisible()
    results = user.run(dialog)
    layers["water"].rollBack()
    assert user.groups()[0].name().startswith(name)
    return str(results)


def guess_and_remember(folder, example):
    layers = user.add_files(*sorted(Path(example, "layers").glob("*.shp")))
    dialog = user.press_toolbar_button(folder)
    for role in ("AREA", "ROADS", "POCC", "WATER", "DEMAND", "TURBINES"):
        assert dialog.form.editors[role].box.layer() == layers[role.lower()]
    wood = layers["wood"].id()
    user.enter(
        dialog,
        ROADS={},
        POCC={"point": [9.3, 54.3]},
        TERRAIN=[wood, "factor", "3", "", "", "", "", "cable"],
        **FIGURES,
    )
    chosen = dialog.form.state()
    dialog.close()
    assert project.write(str(Path(folder, "farm.qgz")))
    project.clear()
    assert dialog.form.state() == {"PRESET": "planning2025"}
    assert iface.addProject(str(Path(folder, "farm.qgz")))
    user.click(iface.pluginToolBar().widgetForAction(user.bench().actions[0]))
    assert dialog.form.state() == chosen
    assert dialog.form.editors["ROADS"].box.layer() is None
    assert dialog.folder.filePath() == folder


def escape_from_picking(folder):
    dialog, layers = _small_dialog(folder)
    before = iface.mapCanvas().mapTool()
    user.click(dialog.form.editors["POCC"].pick)
    QTest.keyClick(iface.mapCanvas(), Qt.Key.Key_Escape)
    assert dialog.isVisible()
    assert iface.mapCanvas().mapTool() == before
    assert dialog.form.editors["POCC"].state()["layer"] == layers["pocc"].id()


def refuse(folder, choices):
    dialog, _ = _small_dialog(folder)
    user.enter(dialog, **choices)
    return user.refusal(dialog)


def refuse_layer(folder, fault):
    dialog, layers = _small_dialog(folder)
    if fault == "removed":
        user.add_memory_layer("other", "Point", ("POINT(500000 6000000)", ""))
        project.removeMapLayer(layers["water"])
    elif fault == "no crs":
        layers["water"].setCrs(QgsCoordinateReferenceSystem())
    elif fault == "no selection":
        dialog.form.editors["WATER"].selected.setChecked(True)
    else:
        layers["water"].setSubsetString("tag = 'none such'")
    return user.refusal(dialog)


def cancel(folder, engine):
    os.environ["H2SITING_ENGINE"] = engine
    dialog, _ = _small_dialog(folder)
    user.click(dialog.run_button)
    user.wait_until(lambda: dialog.strip.bar.value() == 25)
    child = int(dialog.strip.note.text())
    assert not dialog.run_button.isEnabled()
    user.click(dialog.strip.cancel)
    user.wait_for_jobs()
    assert dialog.strip.note.text() == "Cancelled."
    assert dialog.run_button.isEnabled()
    assert not user.groups()
    return child


def replace_wrong_engine(folder, wrong):
    """Gives what the engine's dialog said before and after the user named the right one."""
    right, offer = os.environ.pop("H2SITING_ENGINE"), user.bench().engine_dialog
    said = []
    dialog, _ = _small_dialog(folder)
    dialog.close()
    for path in (wrong, right, ""):
        offer.offer()
        user.wait_for_jobs()
        offer.path.setFilePath(path)
        user.click(offer.use_button)
        user.wait_for_jobs()
        said.append(offer.strip.note.text() or offer.status.text())
    return said


def run_with(folder, choices):
    dialog, _ = _small_dialog(folder)
    user.enter(dialog, **choices)
    return str(user.run(dialog)), user.bench().panel.page.toPlainText()
