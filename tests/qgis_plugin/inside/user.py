"""What a user does in QGIS. All of `inside/` runs in QGIS's own Python."""

import os
import sys
import time
import traceback
from contextlib import contextmanager
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialog, QMessageBox
from qgis.utils import iface

project = QgsProject.instance()


def bench():
    return utils.plugins["h2siting"].workbench


def dock():
    return bench().dock


@contextmanager
def fresh_start():
    """An exception in a slot, which QGIS would only show, fails the call."""
    faults, environment = [], dict(os.environ)
    sys.excepthook = lambda *fault: faults.append("".join(traceback.format_exception(*fault)))
    iface.mainWindow().setGeometry(0, 0, 1440, 900)
    watch = QTimer(interval=500, timeout=lambda: _dismiss_question(faults))
    watch.start()
    try:
        yield
    finally:
        watch.stop()
        for dialog in iface.mainWindow().findChildren(QDialog):
            dialog.hide()
        if "h2siting" in utils.plugins:
            dock().close()
        project.clear()
        iface.messageBar().clearWidgets()
        os.environ.clear()
        os.environ.update(environment)
        assert not faults, faults[0]


def _dismiss_question(faults):
    """Nobody is there to answer it."""
    box = QApplication.activeModalWidget()
    if isinstance(box, QDialog):
        faults.append(f"QGIS asked: {box.text() if isinstance(box, QMessageBox) else box.windowTitle()}")
        box.done(0)


def wait_until(is_done):
    deadline = time.monotonic() + 400
    while not is_done():
        assert time.monotonic() < deadline, "waited in vain"
        pause()
    pause()


def pause(seconds=0.02):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.005)


def wait_for_jobs():
    def is_idle():
        dock().form.settle()
        working = dock().working
        is_waiting = working.is_busy or working.keeping or working.link.is_waiting() or dock().strip.job
        return not (is_waiting or QgsApplication.taskManager().count())

    wait_until(is_idle)


def wait_for_details():
    wait_until(
        lambda: dock().working.has_details or not dock().working.is_current or dock().working.details_fault
    )


def press_toolbar_button(folder):
    action = iface.mainWindow().findChild(QAction, "h2siting_open")
    click(iface.pluginToolBar().widgetForAction(action))
    assert dock().isVisible()
    dock().case.folder.setFilePath(str(folder))
    return dock()


def click(widget):
    assert widget.isEnabled()
    widget.click()
    pause()


def _pixel(x, y):
    pixel = iface.mapCanvas().getCoordinateTransform().transform(QgsPointXY(x, y))
    return QPoint(round(pixel.x()), round(pixel.y()))


def click_map(x, y):
    QTest.mouseClick(iface.mapCanvas().viewport(), Qt.MouseButton.LeftButton, pos=_pixel(x, y))
    pause()


def drag_map(start, end):
    QTest.mousePress(iface.mapCanvas().viewport(), Qt.MouseButton.LeftButton, pos=_pixel(*start))
    QTest.mouseRelease(iface.mapCanvas().viewport(), Qt.MouseButton.LeftButton, pos=_pixel(*end))
    pause()


def enter(dock, **choices):
    for name, choice in choices.items():
        dock.form.editors[name].restore(choice)
    dock.form.settle()


def result():
    """Waits for the working case, and gives its summary."""
    wait_for_jobs()
    assert dock().working.is_current, dock().strip.note.text()
    return dock().working.summary


def keep(name=None):
    """Press Keep, and type a name or take the one that is offered. Gives the folder."""

    def answer():
        question = QApplication.activeModalWidget()
        question.setTextValue(name or question.textValue())
        question.accept()

    result()
    QTimer.singleShot(0, answer)
    click(dock().keep_button)
    wait_for_jobs()
    assert dock().results.folder().is_dir(), dock().strip.note.text()
    return dock().results.folder()


def run(dock):
    """Press Run and Keep. Gives the folder of the results."""
    click(dock.run_button)
    return keep()


def refusal(dock):
    """Press Run. Gives the message that the dock shows."""
    click(dock.run_button)
    wait_for_jobs()
    assert dock.strip.note.isVisible()
    assert not dock.keep_button.isEnabled()
    return dock.strip.note.text()


def text_of(page):
    return " ".join(page.toPlainText().replace("\ufffc", "").split())


def add_files(*paths):
    return {Path(path).stem: iface.addVectorLayer(str(path), Path(path).stem, "ogr") for path in paths}


def add_memory_layer(name, kind, *rows, crs="EPSG:25832"):
    """Each row is a WKT and the value of the field `tag`. All have the same `fid`, as after a merge."""
    layer = QgsVectorLayer(f"{kind}?crs={crs}&field=tag:string&field=fid:integer", name, "memory")
    for wkt, tag in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes([tag, 1])
        layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return project.addMapLayer(layer)


def groups():
    return project.layerTreeRoot().findGroups()
