"""Zip archives (also KMZ and XLSX) and gzip files, opened within the stated limits."""

import gzip
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from siting import limits
from siting.errors import InputError
from siting.local_files import read_head

ZIP_MAGIC = b"PK\x03\x04"
GZIP_MAGIC = b"\x1f\x8b"
_CHUNK_BYTES = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, OSError, ValueError)


@contextmanager
def open_zip(path: Path, max_bytes: int) -> Iterator[zipfile.ZipFile]:
    """Open an archive whose content is within `max_bytes`. No member unpacks past its declared size."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check_content(archive.infolist(), path.name, max_bytes)
            yield archive
    except _DAMAGE as error:
        raise InputError(
            f"{path.name} cannot be unzipped ({error}). Save it again, without a password."
        ) from error


def _check_content(members: list[zipfile.ZipInfo], name: str, max_bytes: int) -> None:
    size = sum(member.file_size for member in members)
    if size > max_bytes or len(members) > limits.MAX_ZIP_MEMBERS:
        raise InputError(
            f"{name} unzips to {size / 1e6:,.0f} MB in {len(members):,} files, and the limit is "
            f"{max_bytes / 1e6:,.0f} MB in {limits.MAX_ZIP_MEMBERS:,} files.\n"
            "Save only the part that the case needs."
        )
    # Python bounds the memory of unpacking only for these two methods.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError(f"{name} is packed with an unusual method. Unzip it, or zip it again with Deflate.")


def unpack(path: Path, suffixes: tuple[str, ...], folder: Path) -> list[Path]:
    """Write the members with these suffixes below `folder`. No member chooses where it lands."""
    places: dict[PurePosixPath, Path] = {}
    files = []
    with open_zip(path, limits.MAX_UNZIPPED_BYTES) as archive:
        for member in archive.infolist():
            inner = PurePosixPath(member.filename.replace("\\", "/"))
            if inner.suffix.lower() not in suffixes or inner.name.startswith("._") or member.is_dir():
                continue
            place = places.setdefault(inner.parent, folder / str(len(places)))
            place.mkdir(exist_ok=True)
            target = place / plain_name(inner.stem, inner.suffix)
            with archive.open(member) as packed, target.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
            files.append(target)
    return files


@contextmanager
def gunzipped(path: Path, max_bytes: int) -> Iterator[Path]:
    """Unpack a gzip file into a temporary one, which is named without ".gz", and give its path."""
    inner = PurePosixPath(path.stem if path.suffix.lower() == ".gz" else path.name)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        target = Path(scratch, plain_name(inner.stem, inner.suffix).lstrip(".") or "unpacked")
        # A browser may unpack a download and keep its name.
        opener = gzip.open if read_head(path).startswith(GZIP_MAGIC) else open
        try:
            with opener(path, "rb") as packed, target.open("wb") as unpacked:
                while chunk := packed.read(_CHUNK_BYTES):
                    if unpacked.tell() + len(chunk) > max_bytes:
                        raise InputError(
                            f"{path.name} unpacks to more than the limit of {max_bytes / 1e6:,.0f} MB for its format.\n"
                            "Save only the part that the case needs."
                        )
                    unpacked.write(chunk)
        except _DAMAGE as error:
            raise InputError(
                f"{path.name} cannot be unpacked ({error}). Download or copy it again."
            ) from error
        if read_head(target).startswith(GZIP_MAGIC):
            raise InputError(f"{path.name} is packed twice. Unpack it, and give the file that it holds.")
        yield target


def plain_name(stem: str, suffix: str) -> str:
    """A file name with a lower-case suffix and no character that a file system or GDAL gives a meaning."""
    return "".join(c if c.isalnum() or c in " -." else "_" for c in stem) + suffix.lower()
