"""The dialog's choices, kept in the project file."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from h2siting.case.fields import NEW_PROJECT

_ENTRY = ("h2siting", "choices")


def recall(project: Any) -> dict[str, Any]:
    try:
        return dict(json.loads(project.readEntry(*_ENTRY, "")[0]))
    except (ValueError, TypeError):
        return dict(NEW_PROJECT)


def remember(project: Any, choices: Mapping[str, Any]) -> None:
    if choices != recall(project):  # writing marks the project as changed
        project.writeEntry(*_ENTRY, json.dumps(choices))
