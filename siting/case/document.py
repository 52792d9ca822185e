"""A TOML document of ours, a case or a study: reading it, changing keys, and finding its files."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import PrivateAttr, ValidationError, field_validator

from siting.case.base import Section, paths_relative_to
from siting.case.messages import input_error
from siting.case.thousands import doubtful_thousands, parse_float
from siting.errors import InputError
from siting.feedback import collect_notices, report
from siting.findings.finding import Finding
from siting.local_files import read_text

FORMAT_VERSION = 1

# A quoted file name, in which a Windows user means each backslash as a folder separator.
_QUOTED_PATH = re.compile(r'(=\s*)"([^"\n]*\\[^"\n]*\.[A-Za-z][A-Za-z0-9]{1,6})"')
_UNQUOTED_NO_BREAK = re.compile(r"""("[^"\n]*"|'[^'\n]*')|\xa0""")  # as text copied from a web page has them
_SEPARATOR = re.compile(r"\\\\|\\(?!u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})")


class Document(Section):
    format_version: int = FORMAT_VERSION
    """The version of the file format."""

    _file: Path | None = PrivateAttr(default=None)
    _notices: tuple[Finding, ...] = PrivateAttr(default=())

    @field_validator("format_version")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise ValueError(f"is {version}, but this release reads {FORMAT_VERSION}. Upgrade H2 Siting")
        return version

    def __init__(self, /, **tables: Any) -> None:
        try:
            super().__init__(**tables)
        except ValidationError as error:
            raise input_error(error, type(self)) from None

    def with_changes(self, changes: Mapping[str, Any]) -> Self:
        """Return a checked copy with keys set, such as `{"electrolyser.power_mw": 5}`. None removes a key."""
        kept = [finding for finding in self._notices if not set(finding.keys) & set(changes)]
        notices = (*kept, *doubtful_thousands(dict(changes)))
        return _build(type(self), _changed(as_tables(self), changes), self._file, notices)


D = TypeVar("D", bound=Document)


def read_tables(path: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the file's content with the changes made. It is not yet checked, but doubtful numbers are reported."""
    text = read_text(path.absolute())
    with _blaming(path):
        tables = _changed(_parse(text), changes)
    report(doubtful_thousands(tables))
    return {name: as_tables(value, _plain) for name, value in tables.items()}


def _plain(value: Any) -> Any:
    return float(value) if isinstance(value, float) else value


def load_document(model: type[D], path: str | Path, changes: Mapping[str, Any] | None = None) -> D:
    """Read a TOML file, make the changes, and return it as a checked document."""
    file = Path(path).absolute()
    with collect_notices() as notices:
        tables = read_tables(file, changes or {})
    with _blaming(file):
        return _build(model, tables, file, tuple(notices))


@contextmanager
def _blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("\n".join(f"{file.name}: {line}" for line in str(error).splitlines())) from None


def _with_slashes(path: str) -> str:
    """Backslashes may be doubled as TOML wants, or single as Explorer gives them, with two before a server."""
    is_share = re.match(r"\\\\[^\\]+\\[^\\]", path)
    return "/" * bool(is_share) + _SEPARATOR.sub("/", path)


def _parse(text: str) -> dict[str, Any]:
    text = _QUOTED_PATH.sub(lambda match: f'{match[1]}"{_with_slashes(match[2])}"', text)
    text = _UNQUOTED_NO_BREAK.sub(lambda match: match[1] or " ", text)
    try:
        return tomllib.loads(re.sub(r"\r\n?", "\n", text), parse_float=parse_float)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"not valid TOML: {error}. Put text in straight quotes, and write numbers with a decimal "
            "point and no unit."
        ) from None


def _build(model: type[D], tables: dict[str, Any], file: Path | None, notices: tuple[Finding, ...]) -> D:
    with paths_relative_to(file.parent if file else Path()):
        document = model(**tables)
    document._file, document._notices = file, notices
    return document


def _changed(tables: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in changes.items():
        _set(tables, key, as_tables(value))  # a copy, since later changes may reach into it
    return tables


def _set(tables: dict[str, Any], key: str, value: Any) -> None:
    parts: list[Any] = [int(part) - 1 if part.isdecimal() else part for part in re.findall(r"[^.\[\]]+", key)]
    node: Any = tables
    try:
        if -1 in parts:
            raise IndexError
        for part in parts[:-1]:
            if isinstance(node, dict) and isinstance(node.setdefault(part, {}), str):
                node[part] = {"path": node[part]}
            node = node[part]
        if isinstance(node, dict) and not isinstance(parts[-1], str):
            raise IndexError
        node[parts[-1]] = value
    except (LookupError, TypeError):
        raise InputError(
            f'"{key}" cannot be set. Write keys like electrolyser.power_mw or exclusions[1].setback_m.'
        ) from None
    if value is None:
        del node[parts[-1]]


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split `key=value` from the command line. A value that is not TOML is text; none removes the key."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise InputError(f'--set "{setting}" needs the form key=value, such as electrolyser.power_mw=5.')
    try:
        return key, _parse(f"value = {text}")["value"] if text else None
    except InputError:
        return key, text


def parse_variation(variation: str) -> list[tuple[str, Any]]:
    """Split `key=a,b,c` into one setting for each value."""
    key, _, text = variation.partition("=")
    listed = parse_setting(f"{key}=[{text}]")[1]
    if isinstance(listed, list) and listed:
        return [(key.strip(), value) for value in listed]
    if not text:
        raise InputError(
            f'--vary "{variation}" needs the form key=a,b,c, such as electrolyser.power_mw=2,5,10.'
        )
    return [parse_setting(f"{key}={value}") for value in text.split(",")]


def as_tables(node: Any, leaf: Callable[[Any], Any] = lambda value: value) -> Any:
    """Return a section as plain dicts and lists, without the keys that are None. `leaf` converts the values."""
    if isinstance(node, Section):
        # A case that names no preset gets a warning, so its copies must not name the default one.
        names = [
            name for name in type(node).model_fields if name != "preset" or name in node.model_fields_set
        ]
        node = {name: getattr(node, name) for name in names}
    if isinstance(node, dict):
        return {name: as_tables(value, leaf) for name, value in node.items() if value is not None}
    if isinstance(node, list | tuple):
        return [as_tables(value, leaf) for value in node]
    return leaf(node)


def reading_notices(document: Document) -> tuple[Finding, ...]:
    """Return what was guessed or doubted in reading the document's file."""
    return document._notices


def input_paths(document: Document) -> Iterator[Path]:
    """Return the document's own file and every file that it names."""
    paths = [document._file]
    as_tables(document, paths.append)
    return (path for path in paths if isinstance(path, Path))
