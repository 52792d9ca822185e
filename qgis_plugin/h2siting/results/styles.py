"""How results look. Colours and names are those of the engine's web map."""

from __future__ import annotations

import math
from array import array
from typing import Any, Mapping, Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalettedRasterRenderer,
    QgsPalLayerSettings,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsTextFormat,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from h2siting.about import ROUTES
from h2siting.language import LANGUAGE, fmt, tr

Summary = Mapping[str, Any]

INK = "#1d2733"
ACCENT = "#0b6e8a"
PARCELS = "#7b6a9c"
HEAT = ("#fde725", "#aadc32", "#5cc863", "#27ad81", "#21908d", "#2c718e", "#3b518b", "#472c7a", "#440154")
"""Viridis, from cheap to dear."""
_OPACITY = 0.85  # roads and buildings show through


def style_lcoh(layer: Any, summary: Summary, ends: Sequence[float] | None = None) -> None:
    """The top of the scale is cut where a few dear cells would flatten the rest. The engine may give the ends."""
    low, high = ends or _ends(layer, summary)
    is_cut = high < summary["worst_lcoh_eur_per_kg"] * (1 - 1e-6)
    stops = [(index / (len(HEAT) - 1), QColor(colour)) for index, colour in enumerate(HEAT)]
    ramp = QgsGradientColorRamp(stops[0][1], stops[-1][1], False, [QgsGradientStop(*s) for s in stops[1:-1]])
    colours = QgsColorRampShader(low, high, ramp)
    values = [(low + share * (high - low), colour) for share, colour in stops]
    colours.setColorRampItemList([QgsColorRampShader.ColorRampItem(v, c, f"{v:.3f}") for v, c in values])
    legend = QgsColorRampLegendNodeSettings()
    legend.setMinimumLabel(fmt("{:.3f} €/kg", low))
    legend.setMaximumLabel("≥ " * is_cut + fmt("{:.3f} €/kg", high))
    colours.setLegendSettings(legend)
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(colours)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    renderer.setShader(shader)
    renderer.setOpacity(_OPACITY)
    layer.setRenderer(renderer)


def style_modes(layer: Any, summary: Summary) -> None:
    classes = [
        QgsPalettedRasterRenderer.Class(entry["value"], QColor(entry["colour"]), tr(entry["label"]))
        for entry in summary["mode_legend"]
    ]
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, classes))


def style_routes(layer: Any, summary: Summary) -> None:
    _by_kind(layer, {"line_width": "0.8"}, casing_mm=1.3)


def style_alternative_routes(layer: Any, summary: Summary) -> None:
    _by_kind(layer, {"line_width": "0.5", "line_style": "dash"}, casing_mm=0)


def style_optimum(layer: Any, summary: Summary) -> None:
    layer.setName(tr("Pinned plant") if summary.get("pinned") else tr("Optimum"))
    star = {"name": "star", "size": "8", "color": "#ffffff", "outline_color": INK, "outline_width": "0.5"}
    layer.renderer().setSymbol(QgsMarkerSymbol.createSimple(star))
    _label(layer, _price("lcoh_eur_per_kg"), size_pt=11, distance_mm=4)


def style_alternatives(layer: Any, summary: Summary) -> None:
    dot = {"size": "3.2", "color": "#ffffff", "outline_color": INK, "outline_width": "0.4"}
    layer.renderer().setSymbol(QgsMarkerSymbol.createSimple(dot))
    _label(layer, '"rank"', size_pt=9, distance_mm=1.8)


def style_near_optimum(layer: Any, summary: Summary) -> None:
    outline = {"style": "no", "outline_color": INK, "outline_width": "0.3", "outline_style": "dot"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(outline))


def style_turbines(layer: Any, summary: Summary) -> None:
    _marker(layer, "triangle", 3.6, INK)


def style_deliveries(layer: Any, summary: Summary) -> None:
    _marker(layer, "diamond", 5, ROUTES["pipeline"][1])
    _label(layer, f"customer || ': ' || {_price('cost_eur_per_kg')}", size_pt=9, distance_mm=2.5)


def style_prospects(layer: Any, summary: Summary) -> None:
    _marker(layer, "diamond", 3, PARCELS)
    text = f"if(rank <= 10, rank || '. ' || name || ': ' || {_price('cost_eur_per_kg')}, NULL)"
    _label(layer, text, size_pt=8, distance_mm=2)


def style_plot(layer: Any, summary: Summary) -> None:
    fill = {"color": "255,255,255,150", "outline_color": INK, "outline_width": "0.3"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(fill))


def style_parcels(layer: Any, summary: Summary) -> None:
    outline = {"style": "no", "outline_color": PARCELS, "outline_width": "0.5"}
    rules = QgsRuleBasedRenderer.Rule(None)
    rules.appendChild(
        QgsRuleBasedRenderer.Rule(QgsFillSymbol.createSimple(outline), 0, 0, "rank <= 10", tr("The best ten"))
    )
    layer.setRenderer(QgsRuleBasedRenderer(rules))


def _marker(layer: Any, shape: str, size_mm: float, colour: str) -> None:
    marker = {"name": shape, "size": str(size_mm), "color": colour}
    layer.renderer().setSymbol(
        QgsMarkerSymbol.createSimple({**marker, "outline_color": "#ffffff", "outline_width": "0.3"})
    )


def _price(column: str) -> str:
    return f"format_number({column}, 2, '{LANGUAGE}') || ' €/kg'"


def _ends(layer: Any, summary: Summary) -> tuple[float, float]:
    """From a sample of the cells. QGIS's own statistics can be those that it cached for an earlier run."""
    block = layer.dataProvider().block(1, layer.extent(), min(layer.width(), 400), min(layer.height(), 400))
    values = sorted(filter(math.isfinite, array("f", bytes(block.data()))))
    designs = [*summary["modes"].values(), (summary.get("pinned") or {}).get("optimum")]
    low = min([design["lcoh_eur_per_kg"] for design in designs if design] + values[:1])
    worst = summary["worst_lcoh_eur_per_kg"]
    usual = values[int(0.98 * len(values))] if values else worst
    return low, max(usual if worst - low > 1.5 * (usual - low) > 0 else worst, low + 1e-3)


def _label(layer: Any, expression: str, size_pt: float, distance_mm: float) -> None:
    text = QgsTextFormat()
    text.setSize(size_pt)
    text.setColor(QColor(INK))
    halo = text.buffer()
    halo.setEnabled(True)
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression, settings.dist = expression, True, distance_mm
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _by_kind(layer: Any, line: Mapping[str, str], casing_mm: float) -> None:
    """A white casing keeps a route legible over the heat map."""
    present = layer.uniqueValues(layer.fields().indexOf("kind"))
    categories = []
    for kind, (label, colour) in ROUTES.items():
        if kind in present:
            symbol = QgsLineSymbol.createSimple({**line, "line_color": colour, "joinstyle": "round"})
            if casing_mm:
                casing = QgsLineSymbol.createSimple({"line_color": "#ffffff", "line_width": str(casing_mm)})
                symbol.insertSymbolLayer(0, casing.symbolLayer(0).clone())
                symbol.appendSymbolLayer(_end_dot(colour))
            categories.append(QgsRendererCategory(kind, symbol, tr(label)))
    layer.setRenderer(QgsCategorizedSymbolRenderer("kind", categories))


def _end_dot(colour: str) -> Any:
    """Marks the connection, whose own layer the heat map may cover."""
    dot = {"size": "2.8", "color": colour, "outline_color": "#ffffff", "outline_width": "0.3"}
    end = QgsMarkerLineSymbolLayer.create({"placement": "lastvertex"})
    end.setSubSymbol(QgsMarkerSymbol.createSimple(dot))
    return end
