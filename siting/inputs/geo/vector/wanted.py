"""What a caller wants of a layer, by which a file with several things in it is read."""

from collections.abc import Collection
from dataclasses import dataclass

from siting.inputs.geo.geometry import Kind


@dataclass(frozen=True)
class Wanted:
    """What a caller wants of a layer."""

    key: str
    """The case key or flag that the layer is for."""
    kinds: Collection[Kind]
    as_drawn: bool = False
    """The size of a feature matters, so that a drawing's symbol is not reduced to a point."""
    is_list: bool = False
    """Each feature is a thing of its own, so that even those which a filter or a window leaves out are named."""
    faulty_share: float = 0
    """The share of a table's rows that may be left out because they cannot be read."""

    @property
    def only_points(self) -> bool:
        """Return whether lines and polygons are of no use."""
        return set(self.kinds) == {"point"}
