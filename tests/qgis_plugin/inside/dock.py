"""Work in the dock: changes, the map's tools, scenarios, and what is out of date."""

import os
import signal
import zipfile
from pathlib import Path

from inside import user
from inside.inputs import small_dock
from inside.user import project
from qgis.core import QgsLayoutItemLabel, QgsLayoutItemLegend, QgsLayoutItemMap, QgsPointXY, QgsRectangle
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser
from qgis.utils import iface


def _running(folder, **choices):
    dock, layers = small_dock(folder)
    user.enter(dock, **choices)
    user.click(dock.run_button)
    user.result()
    return dock, layers


def _seen(dock):
    """What the dock and the map show of the working case."""
    best, live = user.result()["best"], dock.layers.layers()
    star = next(live["optimum"].getFeatures()).geometry().centroid().asPoint()
    return {
        "best": best,
        "headline": dock.headline.text(),
        "page": user.text_of(dock.results.page),
        "star": [star.x(), star.y()],
        "under_star": live["lcoh.tif"].dataProvider().sample(star, 1)[0],
        "routes_m": {row["kind"]: row.geometry().length() for row in live["routes"].getFeatures()},
    }


def _looks_stale(dock):
    assert "<s " in dock.headline.text()
    assert "Out of date" in dock.headline.text()
    assert "€/kg" not in dock.results.page.toPlainText()
    assert not dock.keep_button.isEnabled()
    assert not dock.print_button.isEnabled()


def load_example(folder, name):
    """Gives what is shown, the layers from the top, and the folder in which it was kept."""
    dock = user.press_toolbar_button(folder)
    dock.load_example(name)
    user.result()
    user.wait_for_details()
    seen, live = _seen(dock), dock.layers.layers()
    farm, view = live["lcoh.tif"].extent(), iface.mapCanvas().extent()
    assert view.contains(farm)
    assert min(view.width() / farm.width(), view.height() / farm.height()) < 1.2
    assert "data:image/png" in dock.results.page.toHtml().partition("Size curve")[2]
    assert dock.form.editors["PARAMETERS"].state() is None  # every key has a field
    return seen, [node.name() for node in user.groups()[0].findLayers()], str(user.keep())


def change_drag_and_pin(folder):
    dock, layers = _running(folder, ELECTRICITY_COST_EUR_PER_MWH="50")
    seen = {"first": _seen(dock)}
    user.enter(dock, ELECTRICITY_COST_EUR_PER_MWH="60")
    _looks_stale(dock)
    seen["price"] = _seen(dock)
    user.click(dock.tools.drag)
    iface.mapCanvas().setExtent(QgsRectangle(502000, 5999000, 505000, 6001000))
    user.drag_map((503000, 6000055), (504000, 6000055))
    seen["drag"] = _seen(dock)
    assert next(layers["demand"].getFeatures()).geometry().asPoint() == QgsPointXY(503000, 6000055)
    iface.mapCanvas().setExtent(QgsRectangle(499950, 5999950, 500150, 6000150))
    user.click(dock.tools.inspect)
    user.click_map(500015, 6000015)
    user.wait_for_jobs()
    seen["cell"] = user.text_of(dock.results.page)
    user.click(dock.tools.pin)
    user.click_map(500015, 6000015)
    seen["pin"] = _seen(dock)
    user.click(dock.tools.unpin)
    seen["unpin"] = _seen(dock)
    layers["water"].startEditing()
    layers["water"].moveVertex(500055, 6000900, 1, 0)
    user.pause()
    seen["edit"] = _seen(dock)
    layers["water"].rollBack()
    return seen


def fail_and_crash(folder):
    """Gives the message of the failure, and the LCoH before it, after it and after each crash."""
    dock, _ = _running(folder)
    found = [user.result()["best"]["lcoh_eur_per_kg"]]
    user.enter(dock, **{"finance.tax_rate": "30"})
    user.wait_for_jobs()
    _looks_stale(dock)
    assert user.groups()[0].name() == "Working case: out of date"
    assert dock.layers.layers()["lcoh.tif"].hueSaturationFilter().grayscaleMode()
    assert not dock.layers.layers()["optimum"].labelsEnabled()
    message = dock.strip.note.text()
    user.enter(dock, **{"finance.tax_rate": None})
    found.append(_seen(dock)["under_star"])
    assert dock.layers.layers()["optimum"].labelsEnabled()
    user.wait_for_details()
    first = dock.working.link.resident
    os.kill(first.child.pid, signal.SIGKILL)
    user.wait_until(lambda: dock.working.link.resident not in (first, None))
    return message, [*found, _seen(dock)["under_star"]]


def crash_in_a_run(folder, engine):
    os.environ["H2SITING_ENGINE"] = engine
    dock, _ = small_dock(folder)
    return user.refusal(dock), user.refusal(dock)


def guess_and_fail_a_check(folder):
    """Gives the page and the headline with a guess, and the page once that is confirmed."""
    dock, _ = small_dock(folder)
    mills = user.add_memory_layer("turbines", "Point", ("POINT(500150 6000050)", ""))
    user.enter(dock, TURBINES={"layer": mills.id()}, PRESET="planning2025", MODES=["pipeline"])
    dock.case.guesses = {"WATER": dock.form.editors["WATER"].state()}
    dock.tabs.setCurrentWidget(dock.preview)
    user.wait_for_jobs()
    preview = user.text_of(dock.preview)
    assert not dock.working.summary
    user.click(dock.run_button)
    guessed, summary = _seen(dock), user.result()
    dock.preview.confirm_guesses()
    return preview, guessed, summary["checks"], _seen(dock)["page"]


def keep_compare_and_print(folder):
    dock, _ = _running(folder, CREDIT="© Someone", HYDROGEN_PRICE_EUR_PER_KG="8")
    first = user.keep("Small [% 1 + 1 %] <b>")
    user.enter(dock, POWER_MW="4")
    assert user.groups()[1].isVisible()
    user.result()
    user.click(dock.print_button)
    user.wait_for_jobs()
    second = dock.results.folder()
    dock.tabs.setCurrentWidget(dock.scenarios)
    comparison = user.text_of(dock.scenarios.page)
    dock.results.choose(first)
    assert not dock.form.levers.isVisible()
    user.click(dock.print_button)
    for designer in iface.openLayoutDesigners():
        designer.close()
    layout = project.layoutManager().layoutByName("Small [% 1 + 1 %] <b>")

    def items(kind):
        return [item for item in layout.items() if isinstance(item, kind)]

    (legend,), page = items(QgsLayoutItemLegend), layout.pageCollection().page(0)
    view, overview = sorted(items(QgsLayoutItemMap), key=lambda one: one.scale())
    assert overview.extent().contains(QgsPointXY(503000, 6000055))
    assert view.extent().contains(QgsRectangle(500000, 6000000, 500100, 6000100))
    assert len(project.layoutManager().layouts()) == 2
    sheet = {
        "size_mm": [page.pageSize().width(), page.pageSize().height()],
        "texts": [label.currentText().replace("\u200b", "") for label in items(QgsLayoutItemLabel)],
        "legend": [node.name() for node in legend.model().rootGroup().findLayers()],
        "rasters": [layer.source() for layer in view.layers() if layer.source().endswith(".tif")],
    }
    return str(first), str(second), comparison, sheet, _saved_and_opened(Path(folder, "farm.qgz"))


def _saved_and_opened(path):
    """Gives the groups of the project. It holds nothing of the working case."""
    for layer in list(project.mapLayers().values()):
        if layer.providerType() == "memory" and not layer.customProperty("h2siting/live"):
            layer.setCustomProperty("skipMemoryLayersCheck", 1)
    heat_map = Path(user.dock().layers.layers()["lcoh.tif"].source())
    assert project.write(str(path))
    with zipfile.ZipFile(path) as packed:
        assert heat_map.parents[1].name not in packed.read("farm.qgs").decode()
    assert iface.addProject(str(path))
    assert not heat_map.exists()
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert not user.dock().layers.layers()
    return [group.name() for group in user.groups()]


def schema_fields(folder):
    """Gives the folder of a case with a customer, heat, oxygen, prospects, prices per source and finance."""
    dock, _ = small_dock(folder)
    user.click(dock.form.editors["customers"].add)
    (card,) = dock.form.editors["customers"].cards
    card.editors["customers.price_eur_per_kg"].setText("9,5")
    grid = user.add_memory_layer(
        "g", "Point", ("POINT(499000 6000055)", "90000"), ("POINT(498000 6000055)", "0")
    )
    buyers = user.add_memory_layer("b", "Point", ("POINT(510000 6000000)", "Glassworks"))
    choices = {
        "POCC": {"layer": grid.id()},
        "site.pocc.price_column": "tag",
        "heat": True,
        "heat.at": {"point": [9.002, 54.149]},
        "heat.price_eur_per_mwh": "40",
        "oxygen.price_eur_per_t": "50",  # but not switched on
        "prospects": True,
        "prospects.source": {"layer": buyers.id()},
        "prospects.source.name_column": "tag",
        "finance.years": "15",
        "finance.residual_value": False,
        "rfnbo": True,
        "rfnbo.country": "DE",
        "rfnbo.connection": "direct",
        "rfnbo.farm_start": "2026-01-01",
    }
    user.enter(dock, **choices)
    message = user.refusal(dock)
    user.enter(dock, **{"rfnbo.plant_start": "2027-01-01"})
    page = _seen(dock)["page"]
    return message, page, str(user.keep()), [node.name() for node in user.groups()[0].findLayers()]


def help_text(folder):
    dock = user.press_toolbar_button(folder)
    user.click(dock.help_button)
    return user.text_of(dock.findChild(QDialog, "h2siting_help").findChild(QTextBrowser))
