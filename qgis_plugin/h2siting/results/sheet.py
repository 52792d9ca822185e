"""An A3 print layout of a kept result. Its layers are locked, so that map and figures stay a pair."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFillSymbol,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsPrintLayout,
    QgsRasterLayer,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

from h2siting.about import TITLE, VERSION
from h2siting.case.wording import dock_words
from h2siting.language import LANGUAGE, fmt, tr
from h2siting.results import figures
from h2siting.results.charts import CREDIT
from h2siting.results.layers import folder_of, heat_map_in, is_result
from h2siting.results.runs import read_summary
from h2siting.results.styles import ACCENT, INK, Summary

# In mm on a landscape page of 420 by 297.
_MAP = QRectF(12, 28, 238, 246)
_LEGEND = QRectF(254, 26, 54, 246)
_COLUMN = QRectF(310, 28, 98, 246)
_ROW_MM, _TEXT_PT, _MOST_COSTS = 5.0, 9.0, 8
_OVERVIEW_MM = 72
_MM_PER_PT = 25.4 / 72


def make_sheet(project: Any, folder: Path) -> Any:
    """Adds it to the project. The map has what is visible of this result and of the other layers."""
    summary, layout = read_summary(folder), QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize("A3", QgsLayoutItemPage.Orientation.Landscape)
    names = itertools.chain([summary["name"]], (f"{summary['name']} ({n})" for n in itertools.count(2)))
    layout.setName(next(name for name in names if project.layoutManager().layoutByName(name) is None))
    root = project.layerTreeRoot()
    own = [layer for layer in root.layerOrder() if is_result(layer) and folder_of(layer) == folder]
    others = [
        layer for layer in root.layerOrder() if not is_result(layer) and root.findLayer(layer).isVisible()
    ]
    layers = [layer for layer in own if root.findLayer(layer).itemVisibilityChecked()] + others
    view = _add_maps(layout, layers, own, QgsCoordinateReferenceSystem(summary["crs"]))
    _add_legend(layout, view, layers)
    best = summary["best"]
    _text(layout, summary["name"], QRectF(12, 11, 290, 14), min(20, 1400 / len(summary["name"] or " ")), True)
    _text(layout, fmt("{:.2f} €/kg", best["lcoh_eur_per_kg"]), QRectF(310, 11, 98, 10), 20, True, ACCENT)
    _text(layout, f"LCoH, {figures.scheme_text(best)}", QRectF(310, 20, 98, 8), _TEXT_PT)
    _add_figures(layout, summary)
    _text(layout, _credits(summary, others), QRectF(12, 277, 396, 12), 7.5, colour="#59616a")
    project.layoutManager().addLayout(layout)
    return layout


def _add_maps(layout: Any, layers: Sequence[Any], own: Sequence[Any], crs: Any) -> Any:
    """Gives the farm's map. If routes lead far out of it, a smaller one under it has them whole."""
    farm = _extent(heat_map_in(own) or own, crs, layout)
    whole = _extent(
        [layer for layer in own if layer.source().endswith(("=routes", ".tif"))] or own, crs, layout
    )
    if farm.scaled(1.3).contains(whole):
        return _add_map(layout, layers, crs, whole.scaled(1.1), _MAP)
    strip = QRectF(_MAP.left(), _MAP.bottom() - _OVERVIEW_MM, _MAP.width(), _OVERVIEW_MM)
    view = _add_map(layout, layers, crs, farm.scaled(1.12), _MAP.adjusted(0, 0, 0, -_OVERVIEW_MM - 3))
    crowded = ("=alternatives", "=turbines", "=parcels")
    _add_map(
        layout, [one for one in layers if not one.source().endswith(crowded)], crs, whole.scaled(1.25), strip
    )
    return view


def _extent(layers: Iterable[Any], crs: Any, layout: Any) -> Any:
    extent, *others = (
        QgsCoordinateTransform(layer.crs(), crs, layout.project()).transformBoundingBox(layer.extent())
        for layer in layers
    )
    for other in others:
        extent.combineExtentWith(other)
    return extent


def _add_map(layout: Any, layers: Sequence[Any], crs: Any, extent: Any, box: Any) -> Any:
    view = QgsLayoutItemMap(layout)
    _place(layout, view, box)
    view.setCrs(crs)
    view.setLayers(layers)
    view.setKeepLayerSet(True)
    view.setFrameEnabled(True)
    per_mm = max(extent.width() / box.width(), extent.height() / box.height())
    view.setExtent(
        QgsRectangle.fromCenterAndSize(extent.center(), per_mm * box.width(), per_mm * box.height())
    )
    scale = QgsLayoutItemScaleBar(layout)
    scale.setLinkedMap(view)
    scale.applyDefaultSettings()
    scale.applyDefaultSize()
    scale.setNumberOfSegmentsLeft(0)
    scale.setBackgroundEnabled(True)
    scale.setBackgroundColor(QColor(255, 255, 255, 200))
    text = scale.textFormat()
    text.setSize(_TEXT_PT)
    scale.setTextFormat(text)
    layout.addLayoutItem(scale)
    scale.attemptMove(QgsLayoutPoint(box.left() + 3, box.bottom() - 15))
    north = QgsLayoutItemPicture(layout)
    north.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    north.setLinkedMap(view)
    _place(layout, north, QRectF(box.right() - 12, box.top() + 3, 9, 12))
    return view


def _add_legend(layout: Any, view: Any, layers: Sequence[Any]) -> None:
    """A base map has no entry, and an input has none if the result draws it too."""
    legend, named = QgsLayoutItemLegend(layout), set()
    legend.setLinkedMap(view)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    inputs = root.addGroup(tr("Inputs"))
    QgsLegendRenderer.setNodeLegendStyle(inputs, QgsLegendStyle.Style.Subgroup)
    for layer in layers:
        is_raster = isinstance(layer, QgsRasterLayer)
        if layer.name() not in named and (is_result(layer) or not is_raster):
            named.add(layer.name())
            node = (
                root.insertLayer(len(root.children()) - 1, layer)
                if is_result(layer)
                else inputs.addLayer(layer)
            )
            if is_raster:
                QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Subgroup)
                count = len(legend.model().layerLegendNodes(node))
                QgsMapLayerLegendUtils.setLegendNodeOrder(node, list(range(1, count)))  # without "Band 1"
                if count == 2:  # the ramp
                    QgsMapLayerLegendUtils.setLegendNodeSymbolSize(node, 1, QSizeF(7, 36))
                legend.model().refreshLayerLegend(node)
    legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, _font(_TEXT_PT))
    legend.setStyleFont(QgsLegendStyle.Style.Subgroup, _font(_TEXT_PT, True))
    legend.setBackgroundEnabled(False)
    legend.setSymbolHeight(3.2)
    legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1.6)
    legend.setResizeToContents(False)
    _place(layout, legend, _LEGEND)


def _add_figures(layout: Any, summary: Summary) -> None:
    """All of it shrinks until it fits: no warning may fall off the page."""
    best = summary["best"]
    groups = {
        tr("Plant and routes"): [*figures.plant_rows(best), *figures.route_rows(best)],
        tr("Customers"): list(figures.customer_rows(summary)),
        tr("Finance"): list(figures.finance_rows(summary)),
        tr("Risk, P10 / P50 / P90"): [
            (label, " / ".join(ends)) for label, *ends in figures.spread_rows(summary)
        ]
        + list(figures.chance_rows(summary)),
        tr("Checks"): list(figures.verdict_rows(summary)),
    }
    groups = {title: rows for title, rows in groups.items() if rows}
    costs = _main_costs(figures.costs_eur_per_kg(best))
    notes = [
        figures.pinned_text(summary),
        *map(dock_words, summary.get("warnings", ())),
        *figures.risk_limits(summary),
    ]
    text = "\n".join(f"• {note}" for note in notes if note)
    count = sum(len(rows) + 1.5 for rows in (*groups.values(), costs)) + 1.5

    def height_mm(share: float) -> float:
        return count * _ROW_MM * share + _height_mm(text, _TEXT_PT * share)

    share = next((step / 20 for step in range(20, 6, -1) if height_mm(step / 20) <= _COLUMN.height()), 0.3)
    rows = _Rows(layout, share)
    rows.title(tr("Costs (€/kg)"))
    for name, eur in costs.items():
        rows.bar(eur / max(map(abs, costs.values())))
        rows.pair(name, fmt("{:.2f}", eur))
    for title, pairs in groups.items():
        rows.title(title)
        for label, value in pairs:
            rows.pair(label, value)
    if text:
        rows.title(tr("Warnings"))
        _text(layout, text, rows.box(_COLUMN.bottom() - rows.top), rows.size_pt)


class _Rows:
    """Fills the column from the top down."""

    def __init__(self, layout: Any, share: float) -> None:
        self._layout, self.top = layout, _COLUMN.top()
        self._step_mm, self.size_pt = _ROW_MM * share, _TEXT_PT * share

    def box(self, height_mm: float = 0) -> Any:
        return QRectF(_COLUMN.left(), self.top, _COLUMN.width(), height_mm or self._step_mm)

    def title(self, text: str) -> None:
        self.top += self._step_mm / 2
        _text(self._layout, text, self.box(), self.size_pt, True, ACCENT)
        self.top += self._step_mm

    def pair(self, label: str, value: str) -> None:
        size_pt = min(
            self.size_pt, self.size_pt * _COLUMN.width() / _width_mm(f"{label}    {value}", self.size_pt)
        )
        _text(self._layout, label, self.box(), size_pt)
        _text(self._layout, value, self.box(), size_pt).setHAlign(Qt.AlignmentFlag.AlignRight)
        self.top += self._step_mm

    def bar(self, share: float) -> None:
        shape, width_mm = QgsLayoutItemShape(self._layout), max(36 * abs(share), 0.2)
        shape.setSymbol(
            QgsFillSymbol.createSimple({"color": CREDIT if share < 0 else ACCENT, "outline_style": "no"})
        )
        _place(
            self._layout,
            shape,
            QRectF(_COLUMN.right() - 12 - width_mm, self.top + 0.5, width_mm, 0.55 * self._step_mm),
        )


def _main_costs(costs: dict[str, float]) -> dict[str, float]:
    largest = sorted(costs, key=lambda name: -abs(costs[name]))[:_MOST_COSTS]
    rest = {tr("All others"): sum(eur for name, eur in costs.items() if name not in largest)}
    return {
        **{name: eur for name, eur in costs.items() if name in largest},
        **(rest if len(costs) > _MOST_COSTS else {}),
    }


def _credits(summary: Summary, layers: Iterable[Any]) -> str:
    sources = [summary.get("credit")]
    for layer in layers:
        server = layer.serverProperties()
        sources += [
            *layer.metadata().rights(),
            (server if hasattr(server, "attribution") else layer).attribution(),
        ]
    named = "; ".join(dict.fromkeys(filter(None, sources)))
    made = tr("Made with {} {} on {}.", TITLE, summary.get("version", VERSION), date.today().isoformat())
    crs = QgsCoordinateReferenceSystem(summary["crs"]).description()
    parts = [
        tr("Data: {}.", named) * bool(named),
        made,
        tr("{}, cells of {:g} m.", crs, summary["cell_size_m"]),
    ]
    parts.append(tr("A screening estimate, and no permit or offer."))
    parts.append(
        tr("The translation is model-made. The engine's messages stay English.") * (LANGUAGE != "en")
    )
    return " ".join(filter(None, parts))


def _font(size_pt: float, is_bold: bool = False) -> Any:
    font = QFont(QgsApplication.font())
    font.setPointSizeF(size_pt)
    font.setBold(is_bold)
    return font


def _metrics() -> Any:
    """Of a font of 100 units."""
    font = _font(1)
    font.setPixelSize(100)
    return QFontMetricsF(font)


def _width_mm(text: str, size_pt: float) -> float:
    return float(_metrics().horizontalAdvance(text)) * size_pt * _MM_PER_PT / 100


def _height_mm(text: str, size_pt: float) -> float:
    unit_mm = size_pt * _MM_PER_PT / 100
    room = QRectF(0, 0, 0.95 * _COLUMN.width() / unit_mm, 1e6)
    return float(_metrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()) * unit_mm * 1.1


def _text(layout: Any, text: str, box: Any, size_pt: float, is_bold: bool = False, colour: str = INK) -> Any:
    label = QgsLayoutItemLabel(layout)
    label.setText(text.replace("[%", "[\u200b%").replace("$CURRENT", "$\u200bCURRENT"))  # no expression
    label.setFont(_font(size_pt, is_bold))
    label.setFontColor(QColor(colour))
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    _place(layout, label, box)
    return label


def _place(layout: Any, item: Any, box: Any) -> None:
    layout.addLayoutItem(item)
    item.attemptMove(QgsLayoutPoint(box.left(), box.top()))
    item.attemptResize(QgsLayoutSize(box.width(), box.height()))
