"""Projects that are saved, copied and opened again."""

import shutil
from pathlib import Path

import processing
from inside import user
from inside.inputs import FIGURES, add_small_site
from inside.user import project
from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication, QLabel, QMessageBox
from qgis.utils import iface


def save_open_dialog_and_copy(folder):
    """Gives the dock's choices and its next folder, in the copy."""
    original, copy = Path(folder, "original"), Path(folder, "copy")
    (original / "qgis").mkdir(parents=True)
    (original / "wind.csv").touch()
    dock = user.press_toolbar_button(original / "qgis" / "results")
    lines = f'wacc = 0.07\npv.power.path = "{original}/wind.csv"'
    user.enter(dock, NAME="typed last", WIND_SPEED=str(original / "wind.csv"), PARAMETERS=lines)
    assert project.write(str(original / "qgis" / "farm.qgz"))
    assert not project.isDirty()
    shutil.copytree(original, copy)
    assert iface.addProject(str(copy / "qgis" / "farm.qgz"))
    return dock.form.state(), str(dock.case.next_folder("run"))


def _choose(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)


def own_site_after_the_example(folder):
    """Gives the choices once another area is picked, and after Reset."""
    dock = user.press_toolbar_button(folder)
    dock.run = lambda: None  # another test runs the example
    dock.load_example()
    user.wait_for_jobs()
    del dock.run
    layers, area = add_small_site(), dock.form.editors["AREA"].box
    user.enter(dock, POWER_MW="7")
    area.choose(area.layer_id())
    _choose(area, area.findData(layers["area"].id()))
    assert "were cleared" in dock.strip.note.text()
    assert dock.form.editors["POCC"].box.layer() == layers["pocc"]
    own = dock.form.state()
    QTimer.singleShot(
        0, lambda: QApplication.activeModalWidget().button(QMessageBox.StandardButton.Yes).click()
    )
    next(action for action in dock.menu.actions() if action.text() == "Reset").trigger()
    return own, dock.form.state()


def first_refusal(folder):
    """Gives the labels that are marked, and the message."""
    dock = user.press_toolbar_button(folder)
    labels = dock.findChildren(QLabel)
    marked = [one.text() for one in labels if one.text().endswith("\xa0*")]
    message = user.refusal(dock)
    add_small_site()
    user.enter(dock, **FIGURES)
    assert dock.form.values()
    return marked, message


def pick_the_older_run(older, newer):
    """Gives which groups are on, from the top."""
    for folder in (older, newer):
        user.bench().show_results(Path(folder))
    runs = user.dock().results.runs
    _choose(runs, runs.findData(older))
    return [group.isVisible() for group in user.groups()]


def open_released(folder):
    """Gives what the project shows, the results of Run, and the model's LCoH."""
    assert iface.addProject(str(Path(folder, "farm.qgz")))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    dock, panel = user.dock(), user.dock().results
    shown = {
        "choices": dock.form.state(),
        "panel": user.text_of(panel.page),
        "note": dock.strip.note.text(),
    }
    dock.present()
    results = user.run(dock)
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(Path(folder, "farm.model3")))
    assert model.validate()[0], model.validate()[1]
    outputs = processing.run(
        model, {"wind": str(Path(folder, "wind.csv")), "step:results": f"{folder}/model"}
    )
    return shown, str(results), outputs["step:results"]
