"""What a case admits that it does not know."""

from typing import Annotated, Literal

from pydantic import Field

from siting.case.base import Section
from siting.case.sections.site import Zone


class Gap(Zone):
    """Land where the layers are known to lack something. The map shades it, and no check passes on it.

    A gap changes no price. To keep the plant or the routes out of it, also list it as an exclusion or as terrain.
    """

    lacks: tuple[Literal["homes", "land_cover", "protected"], ...] = ("homes", "land_cover", "protected")
    """What the layers may miss there."""


class Doubt(Section):
    """Something that must be found out. Every result repeats it until you delete the entry."""

    text: Annotated[str, Field(min_length=1, max_length=2000)]
    """What is in doubt, in a planner's words."""
    remedy: Annotated[str, Field(max_length=2000)] = ""
    """What to do about it."""
    key: str | None = None
    """A key in `[guesses]`. The doubt then also ends when that guess is changed or confirmed."""
    severity: Literal["warning", "note"] = "warning"
    """A warning stands beside the headline, and a note among the notices."""
