"""Opens local files within the limits, and decodes their text: case files and data alike."""

import codecs
import os
import re
from pathlib import Path, PurePath

from siting import limits
from siting.errors import InputError, suggestion
from siting.feedback import notice

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_REMOTE = ("http:", "https:", "ftp:", "s3:", "gs:", "az:", "file:")
_VIRTUAL = re.compile(
    r"vsi(7z|adls|az|cached|crypt|curl|gs|gzip|hdfs|mem|oss|pmtiles|rar|s3|sparse|stdin|stdout|subfile|swift|tar"
    r"|webhdfs|zip)(_\w+)?(\?.*)?"
)


def is_remote(path: PurePath) -> bool:
    """Whether it is a URL, or begins with the name of one of GDAL's virtual file systems."""
    parts = path.parts[1:]
    is_virtual = path.root and parts and _VIRTUAL.fullmatch(parts[0])
    return bool(is_virtual) or any(part.lower().endswith(_REMOTE) for part in parts)


def is_geodatabase(path: Path) -> bool:
    """Whether this is the one kind of folder that is read as a file."""
    return path.suffix.lower() == ".gdb" and os.path.isdir(path)  # noqa: PTH112 (Path.is_dir may raise)


def require_source(path: Path) -> None:
    """Refuse all but a local file or File Geodatabase."""
    if not is_geodatabase(path):
        require_file(path)


def require_file(path: Path) -> None:
    """Refuse all but an ordinary local file with some content."""
    if is_remote(path):
        raise InputError(
            f"{path.name} is given as a URL or a GDAL virtual path, and only local files are read.\n"
            "Download the file and give its path."
        )
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the path of a file in it.")
        if not path.is_file():
            raise InputError(f"{path} does not exist. {_missing_hint(path)}")
        if path.stat().st_size == 0:
            raise InputError(f"{path.name} is empty. Save or copy it again.")
    except (OSError, ValueError) as error:
        raise _unreadable(path, error) from error


def _missing_hint(path: Path) -> str:
    names = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
    alike = [name for name in names if Path(name).suffix.lower() == path.suffix.lower()]
    return f"Paths are relative to the case file. {suggestion(path.name, sorted(alike))}".strip()


def _unreadable(path: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return InputError(f"{path} cannot be read ({cause}). Check the path, and close programs that hold it.")


def read_head(path: Path, size: int = 2048) -> bytes:
    """The first bytes of a file, by which its format is known."""
    require_file(path)
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise _unreadable(path, error) from error


def require_small(path: Path) -> None:
    """Refuse a file that is too large to be read whole."""
    require_file(path)
    if (size := path.stat().st_size) > limits.MAX_TEXT_BYTES:
        raise InputError(
            f"{path.name} has {size / 1e6:,.0f} MB, and the limit for its format is "
            f"{limits.MAX_TEXT_BYTES / 1e6:,.0f} MB.\n"
            "Cut it down to what the case needs, or save geodata as a GeoPackage."
        )


def read_bytes(path: Path) -> bytes:
    require_small(path)
    return read_head(path, path.stat().st_size)


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file however Windows saved it, with every line ending in a line feed."""
    return decode(read_bytes(path), path.name, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else by `encoding`, else as UTF-8, else as Windows-1252."""
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    codec = marked or (encoding and known_encoding(encoding)) or _unmarked_utf16(data)
    try:
        text = data.decode(codec or "utf-8")
    except UnicodeError as error:
        if codec:
            raise InputError(f"{name} is not valid {codec} text. Save it again as UTF-8.") from error
        text = data.decode("cp1252", errors="replace")
        notice(
            "encoding_assumed",
            f"{name} is not UTF-8 and was read as Windows-1252.",
            "If letters look wrong, save it as UTF-8.",
        )
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Export it as text in UTF-8.")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def known_encoding(encoding: str) -> str:
    """Python's name of a text encoding."""
    try:
        "a".encode(encoding)
    except (LookupError, ValueError) as error:
        raise InputError(f'encoding = "{encoding}" is unknown. Try "utf-8" or "cp1252".') from error
    return codecs.lookup(encoding).name


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > 0.7 * len(odd) and 0 not in even:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > 0.7 * len(even) and 0 not in odd else None
