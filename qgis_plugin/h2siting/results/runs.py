"""Runs the engine into a result folder. Nothing here touches the project, so any thread may call it."""

from __future__ import annotations

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from h2siting.case.draft import write_case
from h2siting.case.wording import plain_words
from h2siting.engine.settings import ready_engine
from h2siting.errors import PluginError, reworded
from h2siting.folders import new_folder
from h2siting.language import tr

SUMMARY = "summary.json"
_FORMAT_VERSION = 1


def run_case(case: Path, folder: Path, feedback: Any, settings: Sequence[str] = ()) -> Path:
    flags = [f"--set={setting}" for setting in settings]
    ready_engine(feedback).call(feedback, "run", case.absolute(), "--out", folder.absolute(), *flags)
    return folder


def run_draft(tables: Mapping[str, Any], folder: Path, feedback: Any) -> Path:
    """Run the tables, and return the folder. The case and its layers go to a new subfolder, which a failure removes."""
    is_new = not folder.exists()
    inputs = new_folder(folder, "inputs")
    try:
        with reworded(plain_words):
            return run_case(write_case(tables, inputs, feedback), folder, feedback)
    except BaseException:
        shutil.rmtree(inputs, ignore_errors=True)
        # Another run may have come into the folder meanwhile. A cancelled engine leaves only hidden drafts.
        if is_new and all(left.name.startswith(".siting-") for left in folder.glob("*")):
            shutil.rmtree(folder, ignore_errors=True)
        raise


def read_summary(folder: Path) -> dict[str, Any]:
    try:
        summary = dict(json.loads((folder / SUMMARY).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        summary = {}
    if summary.get("format_version") != _FORMAT_VERSION or "mode_legend" not in summary:
        raise PluginError(tr("{} holds no results of a siting run that this plugin can read.", folder))
    return summary
