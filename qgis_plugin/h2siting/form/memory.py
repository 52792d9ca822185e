"""The dock's choices, kept in the project file. Their paths are relative to it, as those of its layers are."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from h2siting.case.fields import NEW_PROJECT, OVERRIDES, File
from h2siting.case.schema import ANY_FIELD, BY_TABLE, CUSTOMERS

_ENTRY = ("h2siting", "choices")
_PATHS = {
    "FOLDER",
    *(field.name for field in (*ANY_FIELD.values(), *BY_TABLE[CUSTOMERS]) if isinstance(field, File)),
}
_ABSOLUTE = r"[A-Za-z]:[/\\]|[/\\]"
_PATH_IN_A_LINE = re.compile(rf'(= *"?)((?:{_ABSOLUTE}|\.\.?/)[^";\n]*)')


def recall(project: Any, on_move: Callable[[str], None]) -> dict[str, Any]:
    """`on_move` gets each file that is now taken from beside the project, and not from where it was stored."""
    resolver = project.pathResolver()

    def read(path: str) -> str:
        # Release 1.0.0 stored full paths, which in a copied project lead to the original.
        was_full = re.match(_ABSOLUTE, path) and project.fileName() and not _stored(project).get("RELATIVE")
        twin = _twin(path, Path(project.absolutePath())) if was_full else None
        if twin:
            on_move(twin)
        return twin or str(resolver.readPath(path))

    return _with_paths(_stored(project), read)


def remember(project: Any, choices: Mapping[str, Any]) -> None:
    resolver = project.pathResolver()
    kept = _with_paths(choices, lambda path: resolver.writePath(path) if Path(path).is_absolute() else path)
    if kept != {name: value for name, value in _stored(project).items() if name != "RELATIVE"}:
        project.writeEntry(*_ENTRY, json.dumps({**kept, "RELATIVE": True}))  # marks the project as changed


def _stored(project: Any) -> dict[str, Any]:
    try:
        return dict(json.loads(project.readEntry(*_ENTRY, "")[0]))
    except (ValueError, TypeError):
        return dict(NEW_PROJECT)


def _with_paths(choices: Mapping[str, Any], convert: Callable[[str], str]) -> dict[str, Any]:
    def converted(name: str, value: Any) -> Any:
        if name == "GUESSES":
            return _with_paths(value, convert)
        if name == CUSTOMERS:
            return [_with_paths(customer, convert) for customer in value]
        if name == OVERRIDES and value:
            return _PATH_IN_A_LINE.sub(lambda match: match[1] + convert(match[2]), value)
        return convert(value) if name in _PATHS and value else value

    return {name: converted(name, value) for name, value in choices.items()}


def _twin(path: str, home: Path) -> str | None:
    """What has the longest end of the path below the project's folder, unless that is the path itself."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    twins = (home.joinpath(*parts[start:]) for start in range(1, len(parts)))
    twin = next((twin for twin in twins if twin.exists()), None)
    return str(twin) if twin and home not in Path(path).parents else None
