"""What a raster's sidecar files say of it.

GDAL would follow them to any file or server, so it is not shown them, and their few values are read here.
"""

from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from affine import Affine

from siting.errors import InputError
from siting.inputs.files.sidecars import sidecar, world_suffixes
from siting.inputs.files.xml import parse_xml
from siting.local_files import read_bytes, read_text


@dataclass(frozen=True)
class Stated:
    """The content of an .aux.xml, which overrules the raster itself. None where it says nothing."""

    crs: str | None = None
    transform: Affine | None = None
    nodata: float | None = None
    scale: float | None = None
    offset: float | None = None
    unit: str | None = None


def read_aux(path: Path) -> Stated:
    file = sidecar(path, f"{path.suffix}.aux.xml")
    if file is None or not file.stat().st_size:
        return Stated()
    root = parse_xml(read_bytes(file), file.name)
    band = next((b for b in root.findall("PAMRasterBand") if b.get("band", "1") == "1"), Element("none"))
    try:
        nodata, scale, offset = (
            float(text) if (text := band.findtext(tag)) else None
            for tag in ("NoDataValue", "Scale", "Offset")
        )
        # A value for the whole dataset comes before that of its band.
        if shared := root.findtext("Metadata/MDI[@key='NODATA_VALUES']"):
            nodata = float(shared.split()[0])
        numbers = root.findtext("GeoTransform")
        transform = Affine.from_gdal(*map(float, numbers.split(","))) if numbers else None
    except (ValueError, TypeError, IndexError) as error:
        raise _damaged(file) from error
    if scale is not None or offset is not None:  # GDAL writes only the one that is not neutral
        scale, offset = 1.0 if scale is None else scale, offset or 0.0
    crs = root.findtext("SRS") or root.findtext(".//GeodataXform/SpatialReference/WKT")
    return Stated(crs, transform, nodata, scale, offset, band.findtext("UnitType"))


def read_world_file(path: Path) -> Affine | None:
    file = next(filter(None, (sidecar(path, suffix) for suffix in world_suffixes(path))), None)
    if file is None:
        return None
    try:
        a, d, b, e, x, y = map(float, read_text(file).replace(",", ".").split())
    except ValueError as error:
        raise _damaged(file) from error
    return Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)


def _damaged(file: Path) -> InputError:
    return InputError(f"{file.name} is damaged. Export the raster that it belongs to again.")
