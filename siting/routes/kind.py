"""What the declaration of a kind of route holds, and how one route is identified."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import shapely

from siting.case.preset import Scalars, Values
from siting.case.sections.site import Laying
from siting.design import Delivery
from siting.findings.finding import Finding
from siting.inputs.geo.site import SiteLayers
from siting.routes.reach import Reach
from siting.units import Floats, Mask, Quantity, Shapes


class Scope(Enum):
    """What a kind has one route for."""

    PLANT = auto()
    FARM = auto()
    CUSTOMER = auto()


class Need(Enum):
    """When a route is built. That also decides what happens to a cell from which it cannot be laid."""

    ALWAYS = auto()
    """Every design builds it and pays for it. A cell that is cut off is no candidate."""
    BY_MODE = auto()
    """The modes whose components name it build it. They cannot serve a cell that is cut off."""
    IF_IT_PAYS = auto()
    """A by-product builds it from the cells where it earns more than it costs."""


@dataclass(frozen=True)
class Destination:
    """The points and lines on which one route may end."""

    key: str
    """Its key in the case, for messages."""
    shapes: Shapes
    connection_eur: Floats | None = None
    """The price of connecting to each shape."""


@dataclass(frozen=True)
class Upkeep:
    """How long a route lasts, and what it costs each year."""

    lifetime_years: Quantity
    share_of_capex: Quantity | None = None
    eur_per_m_year: Quantity | None = None


class Load(Protocol):
    """What a route's price per metre may depend on. `energy.production.Production` provides it."""

    @property
    def electrolyser_mw(self) -> Quantity:
        """The rating of the electrolyser, or the part of it that serves this route's customer."""

    @property
    def peak_kg_per_day(self) -> Quantity:
        """The most hydrogen that the plant makes, or that is sent to this route's customer."""

    @property
    def heat_peak_mw(self) -> Quantity:
        """The most heat that is sold."""

    def peak_mw(self, values: Values) -> Quantity:
        """Return the most power that the plant draws."""


@dataclass(frozen=True)
class LaidRoute:
    """One route of the optimum as it is drawn and priced, for the checks of its kind."""

    line: shapely.LineString
    reach: Reach
    load: Load
    """The whole plant's load."""
    delivery: Delivery | None
    """The delivery that the route serves, if the kind has one route for each customer."""
    values: Scalars


@dataclass(frozen=True)
class Limit:
    """A design check of a route, in the form that the search can apply to many cells and sizes at once."""

    code: str
    holds: Callable[[Load, Reach, Values], Mask]
    """Returns where the check passes. If it fails for some length, it must fail for every longer one."""


@dataclass(frozen=True)
class Works:
    """How a kind of route is laid, priced and checked."""

    called: str
    """Its name within a sentence, such as "water pipe"."""
    destinations: Callable[[SiteLayers], Sequence[Destination]] | None
    """Returns where each route of the kind ends, by the route's number. None stands for the roads open to a lorry."""
    laid_like: Laying
    """Whose crossing rules, terrain factors, slope cost and detour factor the route follows."""
    eur_per_m: Callable[[Load, Values], Quantity]
    """Returns the price of a metre in open land."""
    upkeep: Callable[[Values], Upkeep]
    need: Need
    checks: tuple[Callable[[LaidRoute], Finding | None], ...] = ()
    """Each returns its outcome, or None if it does not apply."""
    limits: tuple[Limit, ...] = ()
    """The checks that the search can obey."""
    leads_to_buyer: bool = False
    """Whether the route may lead far from the site. It then gets routing grids of its own."""


@dataclass(frozen=True, eq=False)
class RouteKind:
    """The declaration of a kind of route. Two kinds are the same if they have the same name."""

    name: str
    """Its name in files, such as `cable`."""
    label: str
    """Its name in legends and tables."""
    colour: str
    scope: Scope
    works: Works | None
    """None for a way that trucks drive, and that nobody builds."""
    is_always_listed: bool = False
    """Whether every result gives its length, even if the design has no such route."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RouteKind) and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"RouteKind({self.name!r})"


@dataclass(frozen=True)
class RouteId:
    """One route: its kind, and the number of its customer or farm, counted from 0."""

    kind: RouteKind
    number: int = 0

    @property
    def text(self) -> str:
        """Return the route's name in files: `pipeline` for the first customer, `pipeline2` for the second.

        No code takes this text apart. To read a file, make the text of each route that is wanted.
        """
        return f"{self.kind.name}{self.number + 1}" if self.number else self.kind.name

    @property
    def customer(self) -> int | None:
        """Return the number of the customer that the route serves, or None if it serves them all."""
        return self.number if self.kind.scope == Scope.CUSTOMER else None

    @property
    def is_built(self) -> bool:
        """Return whether the route is built, and not driven."""
        return self.kind.works is not None

    @property
    def works(self) -> Works:
        """Return how the route is laid, priced and checked. Only a route that is built has this."""
        assert self.kind.works is not None, f"{self.text} is driven, and not built"
        return self.kind.works

    @property
    def is_optional(self) -> bool:
        """Return whether the route is built only where it pays."""
        return self.is_built and self.works.need == Need.IF_IT_PAYS
