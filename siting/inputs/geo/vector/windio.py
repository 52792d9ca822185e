"""windIO plant files: a wind farm, a site, or a wind energy system that holds both.

Read here because the windIO package follows every include, wherever it leads.
"""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.xml import check_nodes
from siting.inputs.files.yaml_files import Include, read_yaml
from siting.inputs.geo.crs import parse_crs
from siting.inputs.geo.vector.windio_rating import rating_mw
from siting.units import Floats

ROLES = {"turbines": "turbines", "pocc": "substation", "area": "boundary", "exclusions": "exclusions"}
"""The layer that a case key takes, unless it names another."""
_MALFORMED = (
    ArithmeticError,
    OSError,
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    shapely.errors.ShapelyError,
)

Load = Callable[[], GeoDataFrame]


class WindioPlant:
    """Follows an include only when a layer needs it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: dict[Path, Any] = {}
        self._vertices = 0
        self._root = read_yaml(path)

    def layers(self) -> dict[str, Load]:
        found = self._checked(lambda: dict(self._layers()))
        if not found:
            raise InputError(
                f"{self._path.name} has no layouts or boundaries. Give a windIO wind farm or site."
            )
        return {name: partial(self._checked, load) for name, load in found.items()}

    def _checked(self, read: Callable[[], Any]) -> Any:
        try:
            return read()
        except _MALFORMED as error:
            raise InputError(
                f"{self._path.name} is not valid windIO ({error}). Check it against the schema."
            ) from error

    def _follow(self, node: Any, optional: bool = False) -> Any:
        for _ in range(limits.MAX_INCLUDES):
            if not isinstance(node, Include):
                return node
            path = node.path(self._path)
            if not path.is_file():
                text = f"{node.origin.name} includes {node.target}, which is missing"
                if not optional:
                    raise InputError(f"{text}. Copy it there.")
                notice("include_missing", f"{text}, so what it holds is not known.")
                return None
            if path not in self._files:
                if len(self._files) >= limits.MAX_INCLUDES:
                    break
                self._files[path] = read_yaml(path)
            node = self._files[path]
        raise InputError(
            f"{self._path.name} includes itself, or more files than the limit of {limits.MAX_INCLUDES}. Merge them."
        )

    def _get(self, node: Any, *keys: str, optional: bool = False) -> Any:
        for key in keys:
            node = self._follow(node.get(key), optional) if isinstance(node, dict) else None
        return node

    def _each(self, node: Any) -> list[Any]:
        """The schema allows one or a list in most places."""
        items = node if isinstance(node, list) else [node] if node else []
        self._count(len(items) * 100)
        return [self._follow(item) for item in items]

    def _count(self, vertices: int) -> None:
        """Aliases can repeat a list many times in a few bytes."""
        self._vertices += vertices
        check_nodes(self._vertices, self._path.name)

    def _layers(self) -> Iterator[tuple[str, Load]]:
        farms = self._each(self._get(self._root, "wind_farm") or self._root)
        for number, farm in enumerate(farms, 1):
            of_farm = f" {number}" * (len(farms) > 1)
            layouts = self._layouts(farm)
            for label, layout in layouts.items():
                name = f"turbines{of_farm}" + f" {label}" * (len(layouts) > 1)
                yield name, partial(self._turbines, farm, layout)
            if farm and isinstance(farm, dict) and farm.get("electrical_substations"):
                yield f"substation{of_farm}", partial(self._substations, farm)
            if len(layouts) == 1 and farm.get("electrical_collection_array"):
                yield f"cables{of_farm}", partial(self._cables, farm, *layouts.values())
        site = self._get(self._root, "site", optional=True) or self._root
        for name, key in (("boundary", "boundaries"), ("exclusions", "exclusions")):
            if isinstance(site, dict) and site.get(key):
                yield name, partial(self._areas, site, key, farms)

    def _layouts(self, farm: Any) -> dict[str, Any]:
        given = self._get(farm, "layouts")
        if isinstance(given, dict) and "coordinates" not in given:  # the first schema names them
            return dict(zip(given, self._each(list(given.values())), strict=True))
        return {str(number): layout for number, layout in enumerate(self._each(given), 1)}

    def _xy(self, coordinates: Any) -> Floats:
        x, y = ([float(value) for value in self._listed(coordinates, axis)] for axis in "xy")
        if len(x) != len(y):
            raise ValueError(f"there are {len(x)} x and {len(y)} y")
        return np.column_stack([x, y])

    def _listed(self, node: Any, key: str) -> list[Any]:
        values = self._get(node, key)
        if values is None:
            raise ValueError(f"{key} is missing")
        self._count(len(values))
        return values if isinstance(values, list) else [values]

    def _crs(self, own: list[Any], farms: list[Any]) -> Any:
        """That of these coordinates, or else that of the layouts."""
        layouts = [
            self._get(layout, "coordinates") for farm in farms for layout in self._layouts(farm).values()
        ]
        for holders in (own, layouts):
            texts = (self._get(holder, "crs") for holder in holders)
            if named := {text for text in texts if isinstance(text, str)}:
                if len(named) > 1:
                    raise ValueError("it mixes coordinate systems")
                return parse_crs(named.pop())
        return None

    def _turbines(self, farm: Any, layout: Any) -> GeoDataFrame:
        coordinates = self._get(layout, "coordinates")
        xy = self._xy(coordinates)
        if self._get(layout, "turbine_types"):
            kinds, types = self._listed(layout, "turbine_types"), self._get(farm, "turbine_types")
            types = dict(enumerate(types)) if isinstance(types, list) else types
            known = {
                str(k): self._machine(self._follow(turbine, optional=True)) for k, turbine in types.items()
            }
            rows = [known[kind] for kind in kinds]
        else:
            rows = [self._machine(self._get(farm, "turbines", optional=True))] * len(xy)
        frame = GeoDataFrame(rows, geometry=shapely.points(xy), crs=self._crs([coordinates], [farm]))
        if self._get(layout, "turbine_identifiers"):
            frame["name"] = [
                name if isinstance(name, str) else "" for name in self._listed(layout, "turbine_identifiers")
            ]
        return frame

    def _machine(self, turbine: Any) -> dict[str, float]:
        """Return a turbine's rating, rotor and hub height, with NaN for what the file does not give."""
        performance = self._get(turbine, "performance")
        rotor_m = float(self._get(turbine, "rotor_diameter") or np.nan)
        rated_mw = np.nan
        if rated := self._get(performance, "rated_power"):
            rated_mw = rating_mw(rated, rotor_m, "rated_power", self._path.name)
        elif curve := self._get(performance, "power_curve"):
            peak = max(map(float, self._listed(curve, "power_values")))
            rated_mw = rating_mw(peak, rotor_m, "power_values", self._path.name)
        return {
            "rated_power_mw": rated_mw,
            "rotor_diameter_m": rotor_m,
            "hub_height_m": float(self._get(turbine, "hub_height") or np.nan),
        }

    def _substations(self, farm: Any) -> GeoDataFrame:
        listed = self._each(self._get(farm, "electrical_substations"))
        held = [self._get(self._get(one, "electrical_substation") or one, "coordinates") for one in listed]
        xy = np.vstack([self._xy(coordinates) for coordinates in held])
        return GeoDataFrame(geometry=shapely.points(xy), crs=self._crs(held, [farm]))

    def _cables(self, farm: Any, layout: Any) -> GeoDataFrame:
        coordinates = self._get(layout, "coordinates")
        turbines, crs = self._xy(coordinates), self._crs([coordinates], [farm])
        stations = np.empty((0, 2))
        if farm.get("electrical_substations"):
            frame = self._substations(farm)
            if crs and frame.crs != crs:
                raise ValueError("it mixes coordinate systems")
            stations = frame.get_coordinates().to_numpy()
        edges = self._listed(self._get(farm, "electrical_collection_array"), "edges")
        ends = np.array([(int(edge[0]), int(edge[1])) for edge in edges])
        if ends.min() < -len(stations):
            raise ValueError(f"a cable ends at the substation {ends.min()}, which is not there")
        lines = shapely.linestrings(np.vstack([turbines, stations])[ends])
        if ends.min() >= 0 and ends.max() >= len(turbines):  # the schema does not say how nodes are numbered
            other = shapely.linestrings(np.vstack([stations, turbines])[ends])
            lines = min(lines, other, key=lambda cables: shapely.length(cables).sum())
            notice(
                "substations_renumbered",
                f"{self._path.name}: numbered the substations so that the cables are shortest.",
                "Check the map.",
            )
        types = [edge[2] if len(edge) > 2 and isinstance(edge[2], str) else None for edge in edges]
        return GeoDataFrame({"cable_type": types}, geometry=lines, crs=crs)

    def _areas(self, site: Any, key: str, farms: list[Any]) -> GeoDataFrame:
        polygons = self._each(self._get(site, key, "polygons"))
        shapes = [shapely.Polygon(self._xy(polygon)) for polygon in polygons]
        circle = self._get(site, key, "circle")
        crs = self._crs([*polygons, self._get(circle, "center")], farms)
        if circle:
            centre = self._xy(self._get(circle, "center"))[0]
            if (crs and crs.is_geographic) or (not crs and (np.abs(centre) <= 180).all() and centre.any()):
                raise ValueError("a circle needs coordinates in metres")
            radius = float(self._get(circle, "radius"))
            if not 0 < radius < 1e9:
                raise ValueError(f"a circle has the radius {radius:g}")
            shapes.append(shapely.Point(centre).buffer(radius, quad_segs=64))
        return GeoDataFrame(geometry=shapes, crs=crs)
