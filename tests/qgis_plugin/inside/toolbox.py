"""The algorithms, as Processing runs them."""

import os
from pathlib import Path
from types import SimpleNamespace

import processing
from inside import user
from inside.inputs import add_small_site
from inside.user import project
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildDependency,
    QgsProcessingModelChildParameterSource,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtWidgets import QProgressBar


def _in_background(algorithm, parameters):
    context, feedback, ends = QgsProcessingContext(), QgsProcessingFeedback(), []
    context.setProject(project)
    # QGIS builds this on first use, and crashes if the map and a worker do so at once. No user is that quick.
    project.createExpressionContextScope()
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda *end: ends.append(end))
    QgsApplication.taskManager().addTask(task)
    user.wait_until(lambda: ends)
    assert ends[0][0], feedback.textLog()
    return ends[0][1]


def help_texts():
    algorithms = QgsApplication.processingRegistry().providerById("h2siting").algorithms()
    return {algorithm.id(): algorithm.shortHelpString() for algorithm in algorithms}


def model_into_open_folder(case, results):
    """A model of two steps runs on a worker, into a folder whose results are open. Gives the folder that was used."""
    user.bench().show_results(Path(results))
    model, settings = (
        QgsProcessingModelAlgorithm("model", "tests"),
        "site.cell_size_m = 50; routing.method = straight",
    )
    first = {"CASE": case, "OUTPUT": results, "SETTINGS": f"{settings}; name = second"}
    last = {"CASE": case, "OUTPUT": f"{results}-last", "SETTINGS": settings, "LOAD": False}
    for name, values in {"first": first, "last": last}.items():
        step = QgsProcessingModelChildAlgorithm("h2siting:run_case")
        step.setChildId(name)
        for key, value in values.items():
            step.addParameterSources(key, [QgsProcessingModelChildParameterSource.fromStaticValue(value)])
        if values is last:
            after = QgsProcessingModelChildDependency()
            after.childId = "first"
            step.setDependencies([after])
        model.addChildAlgorithm(step)
    seen = set()

    def note():
        seen.add((QThread.currentThread(), Path(f"{results}-last", "summary.json").exists()))

    project.layersAdded.connect(note)
    _in_background(model, {})
    user.wait_until(lambda: len(user.groups()) == 2)
    project.layersAdded.disconnect(note)
    assert seen == {(QgsApplication.instance().thread(), True)}, (
        "layers came on a worker, or before the model's end"
    )
    return str(user.dock().results.folder())


def _start(folder, parameters):
    algorithm = QgsApplication.processingRegistry().algorithmById("h2siting:start_case")
    case = _in_background(algorithm, {**parameters, "OUTPUT": str(Path(folder, "case"))})["CASE"]
    dock = user.dock()
    user.wait_until(lambda: dock.case.report)
    user.wait_for_jobs()
    assert dock.preview.answer, dock.strip.note.text()
    assert dock.tabs.currentWidget() is dock.preview
    return case, dock


def start_and_run(folder, parameters):
    """Gives the case, the text to confirm, the page of the result, and the folder in which it was kept."""
    case, dock = _start(folder, parameters)
    dock.case.folder.setFilePath(folder)
    user.enter(dock, CELL_SIZE_M="50", ROUTING="straight", MODES=["pipeline"])
    report = dock.preview.toPlainText()
    user.click(dock.run_button)
    user.result()
    return case, report, user.text_of(dock.results.page), str(user.keep())


def download_and_run(folder, variables, parameters):
    os.environ.update(variables)
    return start_and_run(folder, {"DOWNLOAD": True, **parameters})


def start_from_turbines(folder):
    """Gives the dock's choices, and how many turbines its layer has."""
    rows = [(f"POINT({x} 6000000)", "") for x in (500000, 500400, 500800)]
    layout = user.add_memory_layer("layout", "Point", *rows)
    _, dock = _start(folder, {"TURBINES": layout.id(), "DEMAND": "9.05,54.15 [EPSG:4326]"})
    return dock.form.state(), dock.form.editors["TURBINES"].box.layer().featureCount()


def case_from_toolbox_dialog(folder):
    """Processing's own dialog has its own ways to say "not set"."""
    from h2siting.case.draft import draft_case, write_case

    layers = add_small_site()
    given = {name.upper(): layers[name].id() for name in ("area", "pocc", "water")}
    given.update(DEMAND_POINT="503000,6000055 [EPSG:25832]", POWER_MW=2, CAPACITY_FACTOR=0.7)
    given.update(EXCLUSIONS=["water", "50", "", "", ""])
    dialog = processing.createAlgorithmDialog("h2siting:site_electrolyser", given)
    tables = draft_case(dialog.createProcessingParameters(), processing.tools.dataobjects.createContext())
    dialog.close()
    return write_case(tables, Path(folder), QgsProcessingFeedback()).read_text("utf-8")


def cancel_from_the_menu(folder, engine):
    """Run a case from the plugin's menu, and press Processing's own Cancel."""
    os.environ["H2SITING_ENGINE"] = engine
    user.dock().case.folder.setFilePath(folder)
    next(action for action in user.bench().actions if action.text() == "Run a Case File…").trigger()
    dialog = user.bench().algorithm_dialog
    Path(folder, "farm.toml").touch()
    dialog.setParameters({"CASE": f"{folder}/farm.toml", "OUTPUT": folder})
    user.click(dialog.runButton())
    user.wait_until(lambda: dialog.findChild(QProgressBar).value() == 25 or dialog.runButton().isEnabled())
    user.click(dialog.cancelButton())
    user.wait_for_jobs()
    dialog.close()
    assert not user.groups()


def outputs_for(folder):
    """Gives what an algorithm that has written this folder returns, and its log."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("h2siting:run_case")
    algorithm.folder, algorithm.load, log = Path(folder), False, []
    outputs = algorithm.results(SimpleNamespace(pushInfo=log.append, pushWarning=log.append))
    assert set(outputs) == {output.name() for output in algorithm.outputDefinitions()}
    return outputs, log
