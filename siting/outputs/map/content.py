"""What the web map's script draws, as plain data."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from siting.analysis.findings import findings_of
from siting.analysis.risk.study import monte_carlo_of
from siting.analysis.site import near_optimum
from siting.findings.views import summary_views
from siting.inputs.geo.crs import WGS84, transformer
from siting.outputs import labels, symbology
from siting.outputs.files.summary import pinned_of
from siting.outputs.files.tables import prospect_table
from siting.outputs.findings_text import check_cost_texts, checks_count_text, finding_texts
from siting.outputs.map.overlays import Mercator, packed_cells
from siting.outputs.map.scene import (
    COLOUR_MAP,
    colour_range,
    connections_of,
    site_backdrops,
    thinned,
    view_of,
    way_backdrops,
)
from siting.routes.kind import RouteId
from siting.routes.kinds import route_kinds
from siting.routes.lengths import length_column
from siting.search.cells.optimum import Pick
from siting.search.solution import Solution
from siting.terrain.segments import Segments
from siting.units import Floats, Shapes

REGRET_TITLE = "Expected regret of building here, €/kg"
_LEVELS = 128
_MOST_PROSPECTS = 1000
_REMOVED = 1000  # a cell's code: 0 outside, from 1 its option, from here on its exclusion


def map_data(solution: Solution) -> dict[str, Any]:
    survey, prices, risk = solution.survey, solution.prices, monte_carlo_of(solution)
    mercator = Mercator(survey.land.grid, survey.layers.crs)
    modes, numbers = prices.modes, prices.mode_numbers
    wins = np.array([np.count_nonzero(numbers == number) for number in range(1, len(modes) + 1)])
    routes = [RouteId(kind, number) for kind in route_kinds() for number in range(len(solution.customers))]
    views = summary_views(findings_of(solution))
    several = len(solution.customers) > 1
    greys = symbology.removal_colours(survey.land.removals[:255])
    return {
        "name": solution.case.name,
        "credit": solution.case.credit,
        "bounds": mercator.bounds,
        "toCell": mercator.to_cell(),
        "cellM": survey.land.grid.cell_m,
        "cells": packed_cells(lambda step: _cell_values(solution, step), survey.land.grid),
        "removedCode": _REMOVED,
        "views": [
            _heat(solution, mercator, prices.lowest, "LCoH", "Lowest LCoH of each cell, €/kg"),
            {
                "name": "Mode",
                "title": f"Cheapest mode{' of the largest delivery' * (len(solution.option.scheme) > 1)}, and its share of the cells",
                "image": mercator.image(
                    survey.raster(numbers, 0), [symbology.mode_colour(mode) for mode in modes]
                ),
                "classes": [
                    [symbology.mode_colour(mode), labels.mode_label(mode), f"{count / wins.sum():.1%}"]
                    for mode, count in zip(modes, wins, strict=True)
                    if count
                ],
            },
            *([_heat(solution, mercator, risk.regret_eur_per_kg, "Regret", REGRET_TITLE)] if risk else []),
        ],
        "modes": [
            {
                "label": " + ".join(dict.fromkeys(m.label for m in (o.mode, *o.scheme))),
                "routes": [route.text for route in o.routes if not route.is_optional],
            }
            for o in solution.options
        ],
        "removals": [
            [colour, removal.name, f"{removal.removed_m2 / 1e4:,.1f} ha" if removal.removed_m2 else None]
            for colour, removal in zip(greys, survey.land.removals, strict=False)
        ],
        "removedImage": mercator.image(survey.land.removed_by, greys) if greys else None,
        "routeStyles": {
            route.text: [labels.route_label(route, solution.customers), route.kind.colour] for route in routes
        },
        "siteRoutes": [route.text for route in routes if route.is_built and not route.works.leads_to_buyer],
        "deliveries": [
            [one["customer"], f"{one['cost_eur_per_kg']:.2f} €/kg"]
            for one in solution.best.deliveries
            if several
        ],
        "pinned": (pinned := pinned_of(solution)) and labels.pinned_text(pinned),
        "prospects": _prospects(solution),
        "places": [_place(solution, pick) for pick in (solution.optimum, *prices.alternatives)],
        "zoneName": f"Within {100 * solution.values['near_optimum_share']:g} % of the optimum",
        "warnings": finding_texts(views, "stop", "warning"),
        "checks": " ".join([checks_count_text(views), *check_cost_texts(views)]),
        "unchecked": finding_texts(views, "unknown"),
        "notices": finding_texts(views, "note"),
        **_vectors(solution),
    }


def _heat(solution: Solution, mercator: Mercator, values: Floats, name: str, title: str) -> dict[str, Any]:
    low, high, is_cut = colour_range(values)
    colours = [to_hex(colour) for colour in colormaps[COLOUR_MAP](np.linspace(0, 1, _LEVELS))]
    levels = np.empty(len(values), np.uint8)
    for part, own in zip(
        np.array_split(values, 64), np.array_split(levels, 64), strict=True
    ):  # spares memory
        own[:] = np.where(
            np.isfinite(part), 1 + np.rint(np.clip((part - low) / (high - low), 0, 1) * (_LEVELS - 1)), 0
        )
    digits = 2 if high - low >= 0.08 else 3 if high - low >= 0.008 else 4
    ticks = [f"{value:.{digits}f}" for value in np.linspace(low, high, 5)]
    return {
        "name": name,
        "title": title,
        "image": mercator.image(solution.survey.raster(levels, 0), colours),
        "ramp": [*colours[::8], colours[-1]],
        "ticks": [*ticks[:-1], "≥ " * is_cut + ticks[-1]],
    }


def _cell_values(solution: Solution, step: int) -> Iterator[tuple[str, np.ndarray]]:
    def sampled(values: np.ndarray, scale: float) -> np.ndarray:
        raster = solution.survey.raster(values, 0)[::step, ::step]
        return np.rint(np.where(np.isfinite(raster), np.clip(raster * scale, -1e8, 1e8), 0))

    prices, removed_by = solution.prices, solution.survey.land.removed_by[::step, ::step]
    modes = sampled((prices.winner + 1) * np.isfinite(prices.lowest), 1)
    yield "code", np.where(removed_by, _REMOVED - 1 + removed_by, modes)
    yield "lcoh", sampled(prices.lowest, 1000)
    for column in solution.survey.estimates.columns():
        if column == length_column(column.route):
            yield column.route.text, sampled(solution.survey.column(column), 1)


def _on_map(solution: Solution, shapes: Any) -> list[Any]:
    """Each part as its dimension and its latitudes and longitudes, nested as Leaflet takes them."""
    parts = shapely.get_parts(np.asarray(shapes, object))
    transform = transformer(solution.survey.layers.crs, WGS84).transform
    parts = shapely.transform(
        parts[~shapely.is_empty(parts)], lambda xy: np.round(transform(*xy.T)[::-1], 6).T
    )
    dimensions = shapely.get_dimensions(parts)
    outlines, owner = shapely.get_rings(parts, return_index=True)
    pieces, owner = np.r_[parts[dimensions < 2], outlines], np.r_[np.flatnonzero(dimensions < 2), owner]
    corners, counts = iter(shapely.get_coordinates(pieces).tolist()), shapely.get_num_coordinates(pieces)
    rings: list[list[Any]] = [[] for _ in parts]
    for index, count in zip(owner.tolist(), counts.tolist(), strict=True):
        rings[index].append(list(islice(corners, count)))
    return [[kind, own if kind else own[0][0]] for kind, own in zip(dimensions.tolist(), rings, strict=True)]


def _place(solution: Solution, pick: Pick) -> dict[str, Any]:
    design = solution.design(pick)
    return {
        "at": [design.lat, design.lon],
        "lcoh": design.lcoh_eur_per_kg,
        "mode": labels.scheme_text(vars(design)),
        "plant": f"{labels.plant_text(vars(design))}, {design.delivered_kg_per_year / 1000:,.0f} t/a delivered",
        "position": labels.position(design.lon, design.lat),
        "routes": [
            {"kind": route.text, "metres": metres, "shapes": _on_map(solution, [line])}
            for route, metres, line in solution.routes(pick)
        ],
    }


def _prospects(solution: Solution) -> list[list[Any]]:
    table = prospect_table(solution).head(_MOST_PROSPECTS)
    if table.empty:
        return []
    colours = colormaps[COLOUR_MAP](np.linspace(0, 1, len(table)))
    return [
        [
            [row.lat, row.lon],
            to_hex(colour),
            row.cost_eur_per_kg,
            f"{row.rank}. {row.name}",
            labels.prospect_text(row._asdict()),
        ]
        for row, colour in zip(table.itertuples(), colours, strict=True)
    ]


def _labelled_at(solution: Solution, shapes: Shapes) -> list[Any]:
    """Its first few points, or else the place on it that is nearest to the plant."""
    if (shapely.get_dimensions(shapes) > 0).any():
        shapes = shapely.points(
            [Segments.of(shapes).nearest(np.array([solution.best.x, solution.best.y]))[1]]
        )
    return [at for _, at in _on_map(solution, shapes[:5])]


def _vectors(solution: Solution) -> dict[str, Any]:
    layers = solution.survey.layers
    bounds, focus = view_of(solution)

    def drawn(shapes: Any, most_points: int = 3000) -> list[Any]:
        return _on_map(solution, thinned(np.asarray(shapes, object), bounds, focus, most_points))

    return {
        "area": drawn([layers.area]),
        "zone": drawn([near_optimum(solution)], 6000),
        "plot": drawn([plot] if (plot := solution.plot(solution.optimum)).area else []),
        "ways": [
            [*symbology.WAYS[kind], kind in symbology.CASED, _on_map(solution, lines)]
            for kind, lines in way_backdrops(layers, bounds, focus).items()
        ],
        "turbines": drawn([] if layers.turbines is None else layers.turbines.geometry.values),
        "connections": [
            [name, symbology.CONNECTIONS[kind][1], drawn(shapes, 1000), _labelled_at(solution, shapes)]
            for kind, name, shapes in connections_of(layers, solution.customers)
        ],
        "parcels": [
            symbology.PARCELS,
            drawn([] if layers.parcels is None else layers.parcels.boundary.values, 20_000),
        ],
        "terrain": [
            [backdrop.name, backdrop.colour, _on_map(solution, backdrop.shapes)]
            for backdrop in site_backdrops(solution)
        ],
    }
