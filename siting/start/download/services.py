"""Where public data comes from, whose it is, and the folder that keeps it."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from siting.errors import InputError
from siting.outputs.files.new_files import write_new_files

OVERPASS_URL = "https://overpass-api.de/api/interpreter"
WIND_ATLAS_URL = "https://globalwindatlas.info/api/gis/country"
DEM_URL = "https://copernicus-dem-30m.s3.amazonaws.com"

FOLDER = "downloads"
WIND_CREDIT = "Wind: Global Wind Atlas, Technical University of Denmark and World Bank Group (CC BY 4.0)"
DEM_CREDIT = (
    "Terrain produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH "
    "2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved"
)
_CREDITS_FILE = "credits.txt"
_CREDITS = f"""Keep these credits with the files, and with maps made from them.

*.osm: © OpenStreetMap contributors, Open Database License 1.0, https://www.openstreetmap.org/copyright
*wind-speed*.tif, cut to the farm. {WIND_CREDIT}, https://globalwindatlas.info
surface*.tif, cut to the site. {DEM_CREDIT}
"""


@dataclass(frozen=True)
class Download:
    """The servers that a new case may ask, and the folder that keeps their answers."""

    case_folder: Path
    overpass_url: str
    wind_atlas_url: str
    dem_url: str
    country: str | None = None
    """For the wind atlas. Default: the one in which the map puts the farm."""

    def __post_init__(self) -> None:
        for url in (self.overpass_url, self.wind_atlas_url, self.dem_url):
            if not re.fullmatch(r"https?://([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?(/[!-~]*)?", url, re.ASCII):
                raise InputError(f'"{url}" is no address of a server. Write it as https://host/path.')
        if self.country is not None and not is_country(self.country):
            raise InputError("--country takes the three capitals of ISO 3166, such as DEU or DNK.")

    def kept(self, pattern: str, request: object, fetch: Callable[[], bytes]) -> Path:
        """Return the file for this request. It is fetched unless an earlier try left it."""
        folder = self.case_folder / FOLDER
        path = folder / pattern.format(hashlib.sha256(repr(request).encode()).hexdigest()[:8])
        if not path.is_file():
            files = {path.name: fetch()}
            if not (folder / _CREDITS_FILE).exists():
                files[_CREDITS_FILE] = _CREDITS.encode()
            write_new_files(folder, files)
        return path


def is_country(code: str) -> bool:
    """Return whether the code has the form of ISO 3166-1 alpha-3."""
    return bool(re.fullmatch("[A-Z]{3}", code))


def host(url: str) -> str:
    """Return the name of a URL's server, with its port."""
    return urlsplit(url).netloc
