"""Charts as pictures inside a page."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QBuffer, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QGuiApplication, QImage, QPainter, QPen, QPolygonF

from h2siting.language import fmt
from h2siting.results.html import Markup
from h2siting.results.styles import ACCENT, INK, Summary

CREDIT = "#2e9e5b"
_WIDTH, _HEIGHT = 340, 180
_FRAME = QRectF(40, 20, _WIDTH - 50, _HEIGHT - 42)
_GRID, _GREY = QColor("#e1e5e9"), QColor("#737b84")


def bar(share: float) -> Markup:
    """Green if the share is negative."""
    source = _swatch(CREDIT if share < 0 else ACCENT)
    return Markup(f"<img src='{source}' width='{max(round(110 * abs(share)), 1)}' height='10'>")


def thumbnail(path: Path, width: int) -> str:
    """A page would scale it coarsely."""
    pixels = round(width * QGuiApplication.instance().devicePixelRatio())
    image = QImage(str(path)).scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
    return f"<img src='{_address(image)}' width='{width}'>"


def size_curve(summary: Summary) -> tuple[str, list[Summary]]:
    """The picture, and the entries of the legend that are in it. The scales are those of the report."""
    curve, best = summary["size_curve"], summary["best"]
    sizes, here = curve["electrolyser_mw"], best["lcoh_eur_per_kg"]
    lines = {
        mode: [(mw, lcoh) for mw, lcoh in zip(sizes, costs) if lcoh is not None]
        for mode, costs in curve["lcoh_eur_per_kg"].items()
    }
    low = min([here, *(lcoh for line in lines.values() for _, lcoh in line)])
    high = max(low + 0.45 * abs(low), here + 0.15 * abs(low)) + 0.01
    low -= 0.08 * (high - low)
    first, last = min(*sizes, best["electrolyser_mw"]) / 1.05, max(*sizes, best["electrolyser_mw"]) * 1.05

    def at(mw: float, lcoh: float) -> Any:
        across, up = math.log(mw / first) / math.log(last / first), (lcoh - low) / (high - low)
        return QPointF(_FRAME.left() + across * _FRAME.width(), _FRAME.bottom() - up * _FRAME.height())

    shown = [one for one in summary["mode_legend"] if any(y < high for _, y in lines.get(one["mode"], ()))]
    image, painter = _canvas()
    _draw_axes(painter, at, (first, last), (low, high))
    painter.setClipRect(_FRAME)
    for entry in reversed(shown):
        painter.setPen(QPen(QColor(entry["colour"]), 2))
        painter.drawPolyline(QPolygonF([at(*point) for point in lines[entry["mode"]]]))
    painter.setClipping(False)
    painter.setPen(QPen(QColor("white"), 1.5))
    painter.setBrush(QColor(INK))
    painter.drawEllipse(at(best["electrolyser_mw"], here), 5, 5)
    painter.end()
    return f"<img src='{_address(image)}' width='{_WIDTH}' height='{_HEIGHT}'>", shown


def _canvas() -> tuple[Any, Any]:
    scale = QGuiApplication.instance().devicePixelRatio()
    image = QImage(round(scale * _WIDTH), round(scale * _HEIGHT), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(scale, scale)
    font = painter.font()
    font.setPixelSize(11)
    painter.setFont(font)
    return image, painter


def _draw_axes(painter: Any, at: Callable[..., Any], sizes: Sequence[float], costs: Sequence[float]) -> None:
    def tick(start: Any, end: Any, box: Any, value: float) -> None:
        painter.setPen(_GRID)
        painter.drawLine(start, end)
        painter.setPen(_GREY)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, fmt("{:.4g}", value))

    rounds = [digit * 10.0**power for power in range(-3, 5) for digit in (1, 2, 5)]
    step = next((step for step in rounds if (costs[1] - costs[0]) / step <= 6), rounds[-1])
    for count in range(math.ceil(costs[0] / step), math.floor(costs[1] / step) + 1):
        left = at(sizes[0], count * step)
        tick(left, at(sizes[1], count * step), QRectF(2, left.y() - 8, 36, 16), count * step)
    for mw in (mw for mw in rounds if sizes[0] <= mw <= sizes[1]):
        foot = at(mw, costs[0])
        tick(foot, at(mw, costs[1]), QRectF(foot.x() - 20, foot.y() + 2, 40, 16), mw)
    painter.drawText(QRectF(2, 0, 36, 16), Qt.AlignmentFlag.AlignCenter, "€/kg")
    painter.drawText(QRectF(0, _FRAME.bottom() + 6, 28, 16), Qt.AlignmentFlag.AlignCenter, "MW")


@lru_cache(maxsize=None)
def _swatch(colour: str) -> str:
    image = QImage(1, 1, QImage.Format.Format_RGB32)
    image.fill(QColor(colour))
    return _address(image)


def _address(image: Any) -> str:
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return f"data:image/png;base64,{bytes(buffer.data().toBase64()).decode()}"
