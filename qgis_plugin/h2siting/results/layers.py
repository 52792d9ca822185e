"""Results as a styled group of the project. Use it on the main thread only."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsVectorLayer,
)

from h2siting.admission import admit_raster, admit_vector
from h2siting.errors import PluginError
from h2siting.folders import unused
from h2siting.language import fmt, tr
from h2siting.results import styles
from h2siting.results.runs import read_summary

_MARK = "h2siting/result"
LIVE = "h2siting/live"
"""Marks a layer of the working case, with its name."""
WORKING = Path("<working>")
"""Stands for the folder of the working case."""
HEAT_MAP = "lcoh.tif"
_DESIGN = "design.gpkg"
# From the top down: the file, or the layer of the design; its title; its style; whether it starts visible.
LAYERS: tuple[tuple[str, str, Any, bool], ...] = (
    ("optimum", tr("Optimum"), styles.style_optimum, True),
    ("deliveries", tr("Customers"), styles.style_deliveries, True),
    ("alternatives", tr("Alternatives"), styles.style_alternatives, True),
    ("turbines", tr("Turbines"), styles.style_turbines, True),
    ("prospects", tr("Possible customers"), styles.style_prospects, True),
    ("plot", tr("Plot"), styles.style_plot, True),
    ("routes", tr("Routes"), styles.style_routes, True),
    ("alternative_routes", tr("Routes of the alternatives"), styles.style_alternative_routes, False),
    ("near_optimum", tr("Near the optimum"), styles.style_near_optimum, False),
    ("parcels", tr("Best parcels"), styles.style_parcels, True),
    ("mode.tif", tr("Winning mode"), styles.style_modes, False),
    (HEAT_MAP, "LCoH (€/kg)", styles.style_lcoh, True),
)
_ALWAYS = ("optimum", "mode.tif", HEAT_MAP)


def load_results(project: Any, folder: Path) -> Any:
    """Add the group on top, and hide earlier results, whose colours stand for other prices."""
    summary = read_summary(folder)
    loaded = list(_styled_layers(folder, summary))
    show_only(project, None)
    group = QgsLayerTreeGroup(f"{group_title(summary['name'], summary)} ({folder.name})")
    for place, (layer, is_visible) in enumerate(loaded):
        add_result(project, group, layer, is_visible, place)
    return insert_group(project, group)


def group_title(name: str, summary: styles.Summary) -> str:
    return fmt("{}: {:.2f} €/kg", name, summary["best"]["lcoh_eur_per_kg"])


def insert_group(project: Any, group: Any) -> Any:
    group.setExpanded(False)  # the Layers panel only follows a change
    project.layerTreeRoot().insertChildNode(0, group)
    group.setExpanded(True)
    return group


def add_result(project: Any, group: Any, layer: Any, is_visible: bool, place: int) -> None:
    layer.setCustomProperty(_MARK, True)
    project.addMapLayer(layer, False)
    node = QgsLayerTreeLayer(layer)
    node.setItemVisibilityChecked(is_visible)
    node.setExpanded(is_visible)
    if isinstance(layer, QgsRasterLayer):  # in place of "Band 1"
        QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, tr("Cheapest delivery from each cell"))
    group.insertChildNode(place, node)


def heat_map_in(layers: Iterable[Any]) -> list[Any]:
    """It covers the farm, while routes may lead far away."""
    return [layer for layer in layers if Path(layer.source()).name == HEAT_MAP]


def show_only(project: Any, folder: Path | None) -> list[Any]:
    """Switch this run on and all others off, and give its layers."""
    root = project.layerTreeRoot()
    nodes = [node for node in root.findLayers() if is_result(node.layer())]
    for node in nodes:
        is_wanted = folder_of(node.layer()) == folder
        runs = {is_result(other.layer()) and folder_of(other.layer()) for other in node.parent().findLayers()}
        switch = node.parent() if len(runs) == 1 and node.parent() != root else node
        switch.setItemVisibilityChecked(is_wanted)
        switch.setExpanded(is_wanted)
        if is_wanted:
            switch.setItemVisibilityCheckedParentRecursive(True)
    return [node.layer() for node in nodes if folder_of(node.layer()) == folder]


def is_result(layer: Any) -> bool:
    return layer is not None and bool(layer.customProperty(_MARK))


def folder_of(layer: Any) -> Path:
    """From the layer's source, so that it follows a project that is moved."""
    return WORKING if layer.customProperty(LIVE) else Path(layer.source().split("|")[0]).parent


def open_runs(project: Any) -> dict[Path, str]:
    """The names of their groups, by folder, without the working case."""
    nodes = (node for node in project.layerTreeRoot().findLayers() if is_result(node.layer()))
    runs = {folder_of(node.layer()): node.parent().name() or node.name() for node in nodes}
    return {folder: title for folder, title in runs.items() if folder != WORKING}


def visible_run(project: Any) -> Path | None:
    nodes = (node for node in project.layerTreeRoot().findLayers() if node.isVisible())
    return next((folder_of(node.layer()) for node in nodes if is_result(node.layer())), None)


def free_folder(project: Any, folder: Path) -> Path:
    """The folder, or a new one beside it if the project has its results open.

    Windows locks open files, and elsewhere the new numbers would show under the old legend.
    """
    sources = [layer.source() for layer in project.mapLayers().values()] if project else []
    ours = {_DESIGN, "lcoh.tif", "mode.tif", "lcoh_by_mode.tif", "lengths.tif"}
    files = (Path(source.split("|")[0]) for source in sources)
    is_open = any(file.name in ours and file.parent.resolve() == folder.resolve() for file in files)
    return unused(folder.parent, folder.name) if is_open else folder


def _styled_layers(folder: Path, summary: styles.Summary) -> Iterator[tuple[Any, bool]]:
    design = admit_vector(folder / _DESIGN)
    # A style that came with the files could name pictures on a server, or code to run.
    raster_options = QgsRasterLayer.LayerOptions(loadDefaultStyle=False)
    vector_options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    for source, title, style, is_visible in LAYERS:
        if source.endswith(".tif"):
            layer = QgsRasterLayer(admit_raster(folder / source), title, "gdal", raster_options)
        else:
            layer = QgsVectorLayer(f"{design}|layername={source}", title, "ogr", vector_options)
        if layer.isValid():
            style(layer, summary)
            yield layer, is_visible
        elif source in _ALWAYS:
            raise PluginError(tr("QGIS cannot open {}. Run the case again.", layer.source()))
