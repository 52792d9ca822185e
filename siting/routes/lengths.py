"""All that economics learns of geography. No cost falls when one of these figures grows; search relies on that."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from siting.case.preset import Values
from siting.routes.kind import RouteId
from siting.routes.reach import Drive, Reach
from siting.units import Floats, Index, Quantity


class Column(NamedTuple):
    """Names one array over cells: a field of one route's `Reach` or `Drive`."""

    route: RouteId
    field: str

    @property
    def text(self) -> str:
        """Return the name of its band in `lengths.tif`, such as `cable_length_m`."""
        return f"{self.route.text}_{self.field}"


class Lengths(Mapping[RouteId, Reach | Drive]):
    """The figures of each route. A figure is an array over cells, or one number that holds for them all."""

    def __init__(self, routes: Mapping[RouteId, Reach | Drive]) -> None:
        self._routes = dict(routes)

    def __getitem__(self, route: RouteId) -> Reach | Drive:
        return self._routes[route]

    def __iter__(self) -> Iterator[RouteId]:
        return iter(self._routes)

    def __len__(self) -> int:
        return len(self._routes)

    def __repr__(self) -> str:
        return f"Lengths({self._routes!r})"

    def reach(self, route: RouteId) -> Reach:
        """Return the figures of a route that is built."""
        figures = self._routes[route]
        assert isinstance(figures, Reach)
        return figures

    def drive(self, route: RouteId) -> Drive:
        """Return the figures of a route that is driven."""
        figures = self._routes[route]
        assert isinstance(figures, Drive)
        return figures

    def metres(self, route: RouteId) -> Quantity:
        """Return the length of a route as it is built, or as it is driven one way."""
        figures = self._routes[route]
        return figures.length_m if isinstance(figures, Reach) else figures.one_way_m

    def only(self, routes: Iterable[RouteId]) -> "Lengths":
        """Return the figures of these routes alone."""
        wanted = set(routes)
        return Lengths({route: figures for route, figures in self._routes.items() if route in wanted})

    def with_routes(self, routes: Mapping[RouteId, Reach | Drive]) -> "Lengths":
        """Return the lengths with the figures of some routes replaced."""
        return Lengths({**self._routes, **routes})

    def columns(self) -> dict[Column, Floats]:
        """Return each figure that is an array over cells."""
        return {
            Column(route, field): value
            for route, figures in self._routes.items()
            for field, value in vars(figures).items()
            if isinstance(value, np.ndarray) and value.ndim
        }

    def with_columns(self, columns: Mapping[Column, Quantity]) -> "Lengths":
        """Return the lengths with some figures replaced."""
        changes: dict[RouteId, dict[str, Any]] = {}
        for column, value in columns.items():
            changes.setdefault(column.route, {})[column.field] = value
        return self.with_routes({route: replace(self[route], **own) for route, own in changes.items()})

    def apply(self, change: Callable[[Floats], Floats]) -> "Lengths":
        """Return the lengths with a change made to every array over cells."""
        return self.with_columns({column: change(array) for column, array in self.columns().items()})

    def take(self, cells: Index) -> "Lengths":
        """Return the figures of some cells, in double precision."""
        return self.apply(lambda array: np.array(array[cells], np.float64, order="C")[()])


def length_column(route: RouteId) -> Column:
    """Return the column that holds a route's length as it is built, or as it is driven one way."""
    return Column(route, "length_m" if route.is_built else "one_way_m")


def even_route(route: RouteId, length_m: Quantity, speed_km_h: Quantity = 1.0) -> Reach | Drive:
    """Return the figures of a route of this length over even ground. Only a drive uses the speed."""
    return Reach(length_m) if route.is_built else Drive.plain(length_m, speed_km_h)


def ways_to_customer(routes: Iterable[RouteId], distance_m: Quantity, values: Values) -> Lengths:
    """Return figures for those routes that lead to a customer: the straight distance, times the detour factor."""
    found = {}
    for route in routes:
        if route.customer is not None:
            detour = values[f"{route.works.laid_like}_detour"] if route.is_built else values["drive_detour"]
            found[route] = even_route(route, distance_m * detour, values["truck_speed_km_h"])
    return Lengths(found)


def lengths_from_bands(routes: Iterable[RouteId], bands: Mapping[str, float]) -> Lengths:
    """Return the figures of these routes from one cell of `lengths.tif`. A route with no band leads nowhere."""
    found = {}
    for route in routes:
        nowhere = even_route(route, np.inf)
        band_names = {field.name: Column(route, field.name).text for field in fields(nowhere)}
        saved: dict[str, Any] = {field: bands[name] for field, name in band_names.items() if name in bands}
        found[route] = replace(nowhere, **saved)
    return Lengths(found)
