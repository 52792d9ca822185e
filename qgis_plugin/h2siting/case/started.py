"""Cases that the engine writes for the user to start from."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from h2siting.case.wording import start_words
from h2siting.engine.settings import proxy_variables, ready_engine
from h2siting.errors import reworded
from h2siting.language import tr

REPORT_HEADINGS = {"confirm": tr("Please confirm"), "assumed": tr("Assumed"), "found": tr("Found")}


@dataclass(frozen=True)
class StartedCase:
    path: Path
    tables: dict[str, Any]
    """The case as the engine read it, with absolute paths."""
    report: dict[str, list[str]]
    """Sentences, by heading."""


def copy_example(folder: Path, name: str, feedback: Any) -> StartedCase:
    feedback.setProgressText(tr("Copying the example"))
    engine = ready_engine(feedback)
    engine.call(feedback, "example", folder)
    return StartedCase(folder / name, engine.ask(feedback, "tables", folder / name), {})


def read_case(path: Path, feedback: Any) -> StartedCase:
    return StartedCase(path, ready_engine(feedback).ask(feedback, "tables", path), {})


def start_case(folder: Path, flags: list[str], feedback: Any) -> StartedCase:
    engine = replace(ready_engine(feedback), variables=proxy_variables())
    with reworded(start_words):
        answer = engine.ask(feedback, "init", folder, *flags, "--json")
    report = {heading: list(map(start_words, answer[key])) for key, heading in REPORT_HEADINGS.items()}
    return StartedCase(folder / "case.toml", engine.ask(feedback, "tables", folder / "case.toml"), report)
