"""What the user starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from siting.errors import InputError
from siting.inputs.geo.farm_outline import LONGEST_FARM_M
from siting.local_files import require_source
from siting.start.download.services import Download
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
    wind: Path | None = None
    wind_keys: Mapping[str, Any] = field(default_factory=dict)
    hub_height_m: float | None = None
    download: Download | None = None

    @property
    def has_farm(self) -> bool:
        return bool(self.osm or self.turbines or (self.download and self.near))

    def __post_init__(self) -> None:
        if self.download and not self.has_farm:
            raise InputError("--download needs a place. Add --near LON,LAT or --turbines FILE.")
        if (self.near or self.demand or self.wind or self.hub_height_m) and not self.has_farm:
            raise InputError(
                "--near, --demand, --wind and --hub-height-m need a farm. Add --osm FILE, --turbines FILE or --download."
            )
        if self.wind_keys and (not self.wind or "path" in self.wind_keys):
            raise InputError("--wind-key describes the file of --wind. Name the file with that.")
        if self.hub_height_m is not None and not 10 <= self.hub_height_m <= 300:
            raise InputError("--hub-height-m takes metres, from 10 to 300.")
        if self.crs and not self.turbines:
            raise InputError("--crs is the coordinate system of --turbines. Add that, or remove --crs.")
        for flag, choice in (("--layer", self.layer), ("--where", self.where)):
            if choice is not None and not self.turbines:
                raise InputError(f"{flag} picks from --turbines. Add that, or remove {flag}.")
        if self.radius_m is not None and not self.near:
            raise InputError("--radius-m is measured from --near. Add --near LON,LAT.")
        if self.radius_m is not None and not 50 <= self.radius_m <= LONGEST_FARM_M / 2:
            raise InputError(f"--radius-m takes metres, from 50 to {LONGEST_FARM_M // 2}.")
        for flag, path in (("--osm", self.osm), ("--turbines", self.turbines), ("--wind", self.wind)):
            if path:
                _require_file(path, flag)


def _require_file(path: Path, flag: str) -> None:
    try:
        require_source(path.absolute())
    except InputError as error:
        raise InputError(f"{flag}: {error}".replace("the case file", "the current folder")) from error
