"""What the user starts from."""

from dataclasses import dataclass
from pathlib import Path

from siting.errors import InputError
from siting.inputs.geo.farm_outline import LONGEST_FARM_M
from siting.local_files import require_source
from siting.start.projection import LonLat


@dataclass(frozen=True)
class Request:
    osm: Path | None = None
    turbines: Path | None = None
    crs: str | None = None
    """Of `turbines`."""
    near: LonLat | None = None
    radius_m: float | None = None
    demand: LonLat | None = None
    layer: str | None = None
    where: str | None = None
    """With `layer`, picks from `turbines`."""

    def __post_init__(self) -> None:
        if (self.near or self.demand) and not (self.osm or self.turbines):
            raise InputError("--near and --demand need a farm. Add --osm FILE or --turbines FILE.")
        if self.crs and not self.turbines:
            raise InputError("--crs is the coordinate system of --turbines. Add that, or remove --crs.")
        for flag, choice in (("--layer", self.layer), ("--where", self.where)):
            if choice is not None and not self.turbines:
                raise InputError(f"{flag} picks from --turbines. Add that, or remove {flag}.")
        if self.radius_m is not None and not self.near:
            raise InputError("--radius-m is measured from --near. Add --near LON,LAT.")
        if self.radius_m is not None and not 50 <= self.radius_m <= LONGEST_FARM_M / 2:
            raise InputError(f"--radius-m takes metres, from 50 to {LONGEST_FARM_M // 2}.")
        for flag, path in (("--osm", self.osm), ("--turbines", self.turbines)):
            if path:
                _require_file(path, flag)


def _require_file(path: Path, flag: str) -> None:
    try:
        require_source(path.absolute())
    except InputError as error:
        raise InputError(f"{flag}: {error}".replace("the case file", "the current folder")) from error
