"""Maps for paper, as PNG. North is the working CRS's."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from siting.analysis.site import near_optimum
from siting.inputs.geo.site import SiteLayers
from siting.outputs import symbology
from siting.outputs.chart_style import chart, png
from siting.outputs.map.scene import (
    COLOUR_MAP,
    Backdrop,
    colour_range,
    connections_of,
    site_backdrops,
    terrain_backdrops,
    view_of,
    way_backdrops,
)
from siting.search.solution import Solution
from siting.terrain.grid import padded, span_m
from siting.terrain.land import Land
from siting.terrain.segments import Segments
from siting.units import Bounds, Floats

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature

_HALO: Any = [withStroke(linewidth=2.5, foreground="white")]
_HEIGHT_IN = 4.5
_MOST_PIXELS = 1200
_EXCLUDED, _ALLOWED = "#cdd0d3", "#f6e9a8"


def _draw(axes: Axes, shapes: Any, colour: str, width: float = 0.6, size: float = 4, **line: Any) -> None:
    parts = shapely.get_parts(np.asarray(shapes, object))
    points, lines, polygons = (parts[shapely.get_dimensions(parts) == dimension] for dimension in range(3))
    if len(polygons):
        corners, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.orient_polygons(polygons)), return_index=True
        )
        codes = np.where(np.r_[True, np.diff(ring) > 0], Path.MOVETO, Path.LINETO)
        axes.add_artist(PathPatch(Path(corners, codes), color=colour, alpha=0.4, lw=0.3, zorder=-1))
    if len(lines):
        corners, index = shapely.get_coordinates(lines, return_index=True)
        pieces = np.split(corners, np.flatnonzero(np.diff(index)) + 1)
        axes.add_collection(LineCollection(pieces, colors=colour, linewidths=width, **line), autolim=False)
    if len(points):
        edge = symbology.INK if colour == "white" else "white"
        axes.plot(*shapely.get_coordinates(points).T, "o", color=colour, mec=edge, mew=0.8, ms=size, zorder=5)


def _frame(axes: Axes, bounds: Bounds) -> Bounds:
    """Fill the axes with the bounds at true shape, add a scale bar, and give what is in view."""
    west, south, east, north = padded(bounds, 0.05 * span_m(bounds))
    box = axes.get_window_extent()
    per_pixel = max((east - west) / box.width, (north - south) / box.height) / 2
    x, y = (west + east) / 2, (south + north) / 2
    view = (
        x - per_pixel * box.width,
        y - per_pixel * box.height,
        x + per_pixel * box.width,
        y + per_pixel * box.height,
    )
    axes.set(xlim=view[::2], ylim=view[1::2], xticks=[], yticks=[], facecolor="#f4f3ee", autoscale_on=False)
    axes.spines[:].set_visible(True)
    width_m = view[2] - view[0]
    bar_m = max(m for m in np.outer(10.0 ** np.arange(-1, 7), [1, 2, 5]).ravel() if m <= width_m / 4)
    axes.plot(
        [0.04, 0.04 + bar_m / width_m],
        [0.04, 0.04],
        color=symbology.INK,
        lw=2,
        transform=axes.transAxes,
        path_effects=_HALO,
        zorder=9,
    )
    axes.text(
        0.04,
        0.06,
        f"{bar_m / 1000:g} km" if bar_m >= 1000 else f"{bar_m:g} m",
        transform=axes.transAxes,
        path_effects=_HALO,
        zorder=9,
        fontsize=7,
    )
    return view


def _cells(axes: Axes, land: Land, raster: np.ndarray, **style: Any) -> Any:
    west, south, east, north = land.grid.bounds
    step = 1 + max(raster.shape) // _MOST_PIXELS
    return axes.imshow(
        raster[::step, ::step],
        extent=(west, east, south, north),
        aspect="auto",
        interpolation="nearest",
        interpolation_stage="data",  # the same picture, without a copy of it in four floats a pixel
        **style,
    )


def _inputs(
    axes: Axes,
    layers: SiteLayers,
    customers: Sequence[str],
    backdrops: Sequence[Backdrop],
    view: Bounds,
    labelled: Collection[str] = symbology.CONNECTIONS,
    thickness: float = 1,
) -> None:
    for backdrop in backdrops:
        _draw(axes, shapely.clip_by_rect(backdrop.shapes, *view), backdrop.colour, 1.2)
    for kind, lines in way_backdrops(layers, view, layers.area).items():
        _, colour, pixels, dashes = symbology.WAYS[kind]
        width, is_cased = 0.45 * pixels * thickness, kind in symbology.CASED
        if is_cased:
            _draw(axes, lines, colour if dashes else "#8f2443", width + 0.7 * thickness)
        _draw(
            axes, lines, "white" if is_cased and dashes else colour, width, linestyles="--" if dashes else "-"
        )
    _draw(axes, [layers.area.boundary], symbology.INK, 0.9)
    middle = np.array(layers.area.centroid.coords[0])
    if layers.parcels is not None and thickness == 1:
        _draw(axes, shapely.clip_by_rect(layers.parcels.boundary.values, *view), symbology.PARCELS, 0.3)
    for key, name, shapes in connections_of(layers, customers):
        _draw(axes, shapes, symbology.CONNECTIONS[key][1], 1.5, 6, linestyles=":")
        nearest = Segments.of(shapes).nearest(middle)[1]
        if key in labelled:
            is_east = nearest[0] > (view[0] + view[2]) / 2 and thickness < 1
            axes.annotate(
                name[:24],
                tuple(nearest),
                (-4 if is_east else 4, 4),
                ha="right" if is_east else "left",
                textcoords="offset points",
                path_effects=_HALO,
                zorder=8,
                fontsize=7,
            )


def _site_and_surroundings(
    axes: Axes, layers: SiteLayers, customers: Sequence[str], backdrops: Sequence[Backdrop], whole: Bounds
) -> tuple[Axes, list[Any]]:
    """Draws both views, and gives the smaller one's axes and the legend's entries."""
    figure: Any = axes.figure
    overview = figure.add_axes((0.745, 0.55, 0.25, 1 - 0.55 - 0.1 / _HEIGHT_IN))
    _inputs(axes, layers, customers, backdrops, _frame(axes, layers.area.bounds))
    _inputs(
        overview,
        layers,
        customers,
        backdrops,
        _frame(overview, padded(whole, 0.07 * span_m(whole))),
        labelled=("demand",),
        thickness=0.5,
    )
    entries: list[Any] = [
        Patch(color=backdrop.colour, alpha=0.4, label=backdrop.name[:36]) for backdrop in backdrops
    ]
    kinds = set() if layers.ways is None else set(layers.ways.way_kind)
    for name, colour, *_ in (symbology.WAYS[kind] for kind in symbology.CASED if kind in kinds):
        entries.insert(0, Line2D([], [], color=colour, lw=2, label=name))
    entries += [Line2D([], [], color=symbology.PARCELS, lw=0.6, label="Parcels")] * (
        layers.parcels is not None
    )
    if layers.turbines is not None:
        _draw(axes, layers.turbines.geometry.values, "white")
        entries.insert(
            0, Line2D([], [], ls="", marker="o", color="white", mec=symbology.INK, ms=4, label="Turbine")
        )
    return overview, entries


def _legend(axes: Axes, entries: list[Any]) -> None:
    axes.figure.legend(
        handles=entries[:18],
        loc="upper left",
        bbox_to_anchor=(0.735, 0.54),
        fontsize=6.5,
        handlelength=1.3,
        labelspacing=0.3,
    )


def heat_picture(solution: Solution, per_candidate: Floats, title: str) -> bytes:
    survey = solution.survey
    _, focus = view_of(solution)
    with chart(_HEIGHT_IN, left_in=0.03, right_in=2.0, bottom_in=0.6) as axes:
        backdrops = site_backdrops(solution)
        overview, entries = _site_and_surroundings(
            axes, survey.layers, solution.customers, backdrops, focus.bounds
        )
        if survey.land.removals:
            _cells(
                axes,
                survey.land,
                np.ma.masked_equal(survey.land.removed_by, 0, copy=False),
                cmap=ListedColormap([_EXCLUDED]),
                zorder=-2,
            )
            entries.append(Patch(color=_EXCLUDED, label="Excluded land"))
        low, high, is_cut = colour_range(per_candidate)
        image = _cells(
            axes, survey.land, survey.raster(per_candidate, np.nan), cmap=COLOUR_MAP, vmin=low, vmax=high
        )
        bar = axes.figure.add_axes((0.1, 0.095, 0.54, 0.024))
        axes.figure.colorbar(
            image, bar, orientation="horizontal", label=title, extend="max" if is_cut else "neither"
        )
        _draw(
            axes,
            [near_optimum(solution).boundary.simplify(survey.land.grid.cell_m)],
            symbology.INK,
            0.6,
            linestyles="--",
        )
        own = [
            Line2D(
                [],
                [],
                ls="",
                marker="*",
                color="black",
                ms=8,
                label=f"{'Pinned' if solution.unpinned else 'Optimum'}; 2, 3, … alternatives",
            )
        ]
        own += [
            Line2D(
                [],
                [],
                ls="--",
                lw=0.7,
                color=symbology.INK,
                label=f"Within {100 * solution.values['near_optimum_share']:g} % of the optimum",
            )
        ]
        for route, _, line in reversed(solution.routes(solution.optimum)):
            colour = route.kind.colour
            if all(entry.get_label() != route.kind.label for entry in own):
                own.insert(2, Line2D([], [], color=colour, label=route.kind.label))
            for view, width in ((axes, 1.6), (overview, 1.1)):
                _draw(
                    view,
                    [line],
                    colour,
                    width,
                    zorder=4,
                    path_effects=[withStroke(linewidth=width + 1.2, foreground="white")],
                )
        for view, size in ((axes, 14), (overview, 8)):
            view.plot(
                solution.best.x, solution.best.y, "*", color="black", mec="white", mew=0.7, ms=size, zorder=7
            )
        for rank, design in enumerate(solution.alternatives, 2):
            ring = {"boxstyle": "circle,pad=0.15", "fc": "white", "lw": 0.8}
            axes.text(
                design.x, design.y, str(rank), ha="center", va="center", fontsize=6.5, bbox=ring, zorder=6
            )
        _legend(axes, own + entries)
        return png(axes)


def input_picture(
    layers: SiteLayers, customers: Sequence[str], land: Land | None, features: tuple["Feature", ...]
) -> bytes:
    with chart(_HEIGHT_IN, left_in=0.03, right_in=2.0, bottom_in=0.05) as axes:
        middle = np.array(layers.area.centroid.coords[0])
        nearest = [
            shapely.Point(Segments.of(shapes).nearest(middle)[1]) for shapes in (layers.pocc, layers.water)
        ]
        whole = tuple(shapely.total_bounds([layers.span, *nearest]))
        backdrops = terrain_backdrops(features, padded(whole, span_m(whole)), layers.area.envelope)
        _, entries = _site_and_surroundings(axes, layers, customers, backdrops, whole)
        if land:
            colours = [
                _ALLOWED,
                *symbology.removal_colours(land.removals),
            ]
            names = ["Allowed land", *(f"Excluded: {removal.name}"[:36] for removal in land.removals)]
            classes = np.ma.masked_where(~land.in_area, land.removed_by)
            _cells(axes, land, classes, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(colours) - 0.5)
            entries[:0] = [
                Patch(color=colour, label=name)
                for number, (colour, name) in enumerate(zip(colours, names, strict=True))
                if not number or land.removals[number - 1].removed_m2
            ]
        _legend(axes, entries)
        return png(axes)
