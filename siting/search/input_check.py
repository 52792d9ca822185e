"""Finds all the problems of a case at once.

Each file is first read on its own, which says what it holds. What decides is the run itself: a case without
other problems is solved, so that nothing which a run refuses can pass.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from siting.case.base import paths_relative_to
from siting.case.document import load_document, read_tables
from siting.case.model import Case, routing_of, values_of
from siting.case.preset import Scalars
from siting.case.sections.energy import Wind
from siting.case.sections.sources import Climate, Layer, NamedLayer, PricedLayer, Series, Table, parse_tiles
from siting.costs.modes import modes_of
from siting.energy.supply import read_supply
from siting.errors import SitingError
from siting.feedback import collect_notices, report
from siting.findings.finding import Finding
from siting.inputs.descriptions import (
    describe_climate,
    describe_curve,
    describe_dem,
    describe_layer,
    describe_list,
    describe_series,
)
from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.prospects import FAULTY_SHARE
from siting.inputs.geo.site import LAYER_KINDS, SiteLayers, read_position
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.memo import Memo
from siting.inputs.place import ANYWHERE, Place
from siting.inputs.wind.farm_place import farm_place
from siting.search.solution import Solution
from siting.search.solve import solve
from siting.search.spreads import spreads_of
from siting.search.steps import layers_of, prospects_of, supply_of
from siting.terrain.evidence import read_stated_evidence
from siting.terrain.grid import padded
from siting.terrain.land import Land, allowed_land
from siting.terrain.routing.cost_factors import Feature, read_features
from siting.units import Bounds

_PLACES = (*(f"site.{key}" for key in (*LAYER_KINDS, "parcels")), "customers[", "heat.at")
"""How the problems begin that leave the site's layers unreadable."""
_SERIES = {
    "wind.power": "power",
    "wind.wind_speed": "wind_speed",
    "wind.wind_direction": "wind_direction",
    "pv.power": "power",
    "operation.prices": "price",
    "distribution.demand": "hydrogen",
    "heat.demand": "power",
}


@dataclass
class InputCheck:
    """What a check has understood so far, and what it has found wrong."""

    understood: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notices: list[Finding] = field(default_factory=list)
    case: Case | None = None
    layers: SiteLayers | None = None
    land: Land | None = None
    features: tuple[Feature, ...] = ()
    solution: Solution | None = None

    @contextmanager
    def trying(self) -> Iterator[None]:
        """Record an error from the block as a problem, unless it is known already."""
        try:
            yield
        except SitingError as error:
            for problem in str(error).split("\n\n"):
                if not any(problem in known for known in self.problems):
                    self.problems.append(problem)


def check_case(path: Path, changes: Mapping[str, Any], solves: bool = True) -> InputCheck:
    """Return what a case holds, and its problems. Neither a mistyped key nor one bad file hides the others.

    A check that `solves` the case also finds what only routes and prices show, such as a customer out of reach.
    """
    found = InputCheck()
    with collect_notices() as found.notices:
        tables = read_tables(path, changes)
        with found.trying():
            found.case = load_document(Case, path, changes)
        with paths_relative_to(path.absolute().parent):
            for key, describe in _files(tables):
                with found.trying(), suppress(ValidationError):  # loading the case has reported those
                    found.understood[key] = describe()
        if found.case:
            memo = Memo()
            with memo.in_use():
                _check_together(found.case, found)
            if solves and not found.problems:
                with found.trying():
                    # The samples refuse nothing beyond their spreads, which have been checked.
                    found.solution = solve(found.case.model_copy(update={"risk": None}), memo=memo)
                    report(found.solution.notices)
    return found


def _files(tables: Mapping[str, Any]) -> Iterator[tuple[str, Callable[[], str]]]:
    def given(key: str) -> Any:
        section, name = key.split(".")
        return tables[section].get(name) if isinstance(tables.get(section), dict) else None

    def reader(
        key: str, model: Any, raw: Any, describe: Any, *more: Any
    ) -> Iterator[tuple[str, Callable[[], str]]]:
        if raw is not None:
            yield key, lambda: describe(model.model_validate(raw), key, *more)

    for name, kinds in LAYER_KINDS.items():
        model = PricedLayer if name in ("pocc", "water") else Layer
        yield from reader(
            f"site.{name}",
            model,
            given(f"site.{name}"),
            describe_layer,
            kinds,
        )
    for number, one in enumerate(tables["customers"] if isinstance(tables.get("customers"), list) else [], 1):
        if isinstance(one, dict):
            yield from reader(f"customers[{number}].at", Layer, one.get("at"), describe_layer, KINDS)
            yield from reader(
                f"customers[{number}].demand",
                Series,
                one.get("demand"),
                describe_series,
                "hydrogen",
                ANYWHERE,
            )
    yield from reader("heat.at", Layer, given("heat.at"), describe_layer, KINDS)
    yield from reader("site.position", Layer, given("site.position"), describe_layer, ("point",))
    yield from reader("site.mapped", Layer, given("site.mapped"), describe_layer, ("polygon",))
    yield from reader("prospects.source", NamedLayer, given("prospects.source"), describe_list, FAULTY_SHARE)
    if dem := given("site.dem"):
        yield "site.dem", lambda: describe_dem(parse_tiles(dem), "site.dem")
    place = _wind_place(given) if given("wind.climate") or given("wind.wind_speed") else ANYWHERE
    for key, quantity in _SERIES.items():
        yield from reader(key, Series, given(key), describe_series, quantity, place)
    yield from reader("wind.power_curve", Table, given("wind.power_curve"), describe_curve)
    yield from reader("wind.climate", Climate, given("wind.climate"), describe_climate, place)
    home = "site.area" if given("site.area") else "site.turbines"
    near = _near_site(given(home), home)
    yield from reader("site.parcels", NamedLayer, given("site.parcels"), describe_layer, ("polygon",), near)
    for section in ("exclusions", "terrain", "gaps"):
        for number, zone in enumerate(tables[section] if isinstance(tables.get(section), list) else [], 1):
            source = zone.get("source") if isinstance(zone, dict) else None
            yield from reader(f"{section}[{number}].source", Layer, source, describe_layer, None, near)


def _wind_place(given: Callable[[str], Any]) -> Place:
    with suppress(ValidationError):
        turbines, area = (
            Layer.model_validate(raw) if raw else None for raw in map(given, ("site.turbines", "site.area"))
        )
        return farm_place(turbines, area, Wind(hub_height_m=given("wind.hub_height_m")).hub_height_m)
    return ANYWHERE


def _near_site(raw: Any, key: str) -> Bounds | None:
    with suppress(SitingError, ValidationError), collect_notices():
        return padded(tuple(read_layer(Layer.model_validate(raw), key, KINDS, WGS84).total_bounds), 0.3)
    return None


def _check_together(case: Case, found: InputCheck) -> None:
    """Take the run's steps up to the routes, and go on after each that fails."""
    values = values_of(case)
    routing = routing_of(case)
    with found.trying():
        found.understood["modes"] = ", ".join(
            dict.fromkeys(mode.name for modes in modes_of(case) for mode in modes)
        )
    with found.trying():
        spreads_of(case, values)
    found.understood["routing"] = f"{routing.method}; trucks: {routing.trucks}"
    if not any(problem.startswith(_PLACES) for problem in found.problems):
        with found.trying():
            found.layers = layers_of(case)
    with found.trying():
        supply = supply_of(case, found.layers, values) if found.layers else read_supply(case, None, values)
        if case.wind.rated_power_mw and not case.electrolyser.capacity_factor:
            share = supply.curve(values).capacity_factor(case.wind.rated_power_mw)
            found.understood["wind"] = f"{case.wind.rated_power_mw:g} MW at a capacity factor of {share:.1%}"
    if found.layers:
        _check_buyers(case, found.layers, found)
        _check_land(case, found.layers, values, found)


def _check_buyers(case: Case, layers: SiteLayers, found: InputCheck) -> None:
    found.understood["working CRS"] = layers.crs.name
    names = [one.name for one in case.customers] or ["demand"]
    targets = dict(zip(names, layers.customers, strict=True))
    if layers.heat:
        targets["heat buyer"] = layers.heat
    for name, target in targets.items():
        found.understood[name] = f"{layers.area.distance(target.anchor) / 1000:,.1f} km from the area"
    with found.trying():
        if (prospects := prospects_of(case, layers)) is not None:
            found.understood["prospects"] = f"{len(prospects):,} to be ranked"


def _check_land(case: Case, layers: SiteLayers, values: Scalars, found: InputCheck) -> None:
    if case.site.position:
        with found.trying():
            read_position(case.site.position, layers.crs)
    with found.trying():
        found.land = land = allowed_land(case.site, case.exclusions, layers, values)
        cells = f"{land.allowed.sum():,} of {land.in_area.sum():,} cells of {land.grid.cell_m:g} m"
        found.understood["candidates"] = f"{cells}, in {layers.area.area / 1e4:,.1f} ha"
    bounds = padded(layers.span.bounds, 10_000)
    with found.trying():
        found.features = read_features(
            case.terrain, layers.crs, bounds, case.site.cell_size_m, values["barrier_clearance_m"]
        )
    with found.trying():
        read_stated_evidence(case, layers)
