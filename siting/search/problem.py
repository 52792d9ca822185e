"""All that is settled before the search begins."""

from dataclasses import dataclass

from siting.case.model import Case
from siting.costs.modes import Menu
from siting.search.cells.index import CellIndex
from siting.search.options import OptionFactory
from siting.search.search_space import SearchSpace
from siting.terrain.survey import Survey


@dataclass(frozen=True)
class Problem:
    """The plants, modes and places to choose from, before any design check narrows them."""

    factory: OptionFactory
    menu: Menu
    space: SearchSpace
    survey: Survey
    index: CellIndex
    pin: int | None = None
    """The candidate of `site.position`, if the plant must stand there."""

    @property
    def case(self) -> Case:
        """Return the case that poses the problem."""
        return self.factory.supply.case
