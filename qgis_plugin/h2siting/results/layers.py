"""Results as a styled group of the project. Use it on the main thread only."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import QgsLayerTreeGroup, QgsMapLayerLegendUtils, QgsRasterLayer, QgsVectorLayer

from h2siting.errors import PluginError
from h2siting.folders import unused
from h2siting.results import styles
from h2siting.results.runs import read_summary

_MARK = "h2siting/result"
_DESIGN = "design.gpkg"
# From the top down: the file, or the layer of the design; its title; its style; whether it starts visible.
_LAYERS = (
    ("optimum", "Optimum", styles.style_optimum, True),
    ("alternatives", "Alternatives", styles.style_alternatives, True),
    ("routes", "Routes", styles.style_routes, True),
    ("alternative_routes", "Routes of the alternatives", styles.style_alternative_routes, False),
    ("near_optimum", "Near the optimum", styles.style_near_optimum, False),
    ("mode.tif", "Winning mode", styles.style_modes, False),
    ("lcoh.tif", "LCoH (€/kg)", styles.style_lcoh, True),
)
_ALWAYS = ("optimum", "mode.tif", "lcoh.tif")


def load_results(project: Any, folder: Path) -> Any:
    """Add the group on top, and hide earlier results, whose colours stand for other prices."""
    summary = read_summary(folder)
    loaded = list(_styled_layers(folder, summary))
    root = project.layerTreeRoot()
    show_only(project, None)
    group = QgsLayerTreeGroup(
        f"{summary['name']}: {summary['best']['lcoh_eur_per_kg']:.2f} €/kg ({folder.name})"
    )
    for layer, is_visible in loaded:
        project.addMapLayer(layer, False)
        node = group.addLayer(layer)
        node.setItemVisibilityChecked(is_visible)
        node.setExpanded(is_visible)
        if isinstance(layer, QgsRasterLayer):  # in place of "Band 1"
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, "Cheapest delivery from each cell")
    group.setExpanded(False)  # the Layers panel only follows a change
    root.insertChildNode(0, group)
    group.setExpanded(True)
    return group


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
    return Path(layer.source().split("|")[0]).parent


def open_runs(project: Any) -> dict[Path, str]:
    """The names of their groups, by folder."""
    nodes = (node for node in project.layerTreeRoot().findLayers() if is_result(node.layer()))
    return {folder_of(node.layer()): node.parent().name() or node.name() for node in nodes}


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
    for source, title, style, is_visible in _LAYERS:
        if source.endswith(".tif"):
            layer = QgsRasterLayer(str(folder / source), title, "gdal")
        else:
            layer = QgsVectorLayer(f"{folder / _DESIGN}|layername={source}", title, "ogr")
        if layer.isValid():
            style(layer, summary)
            layer.setCustomProperty(_MARK, True)
            yield layer, is_visible
        elif source in _ALWAYS:
            raise PluginError(f"QGIS cannot open {layer.source()}. Run the case again.")
