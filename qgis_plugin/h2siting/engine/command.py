"""The `siting` command: calling it, and reading its progress, notices and errors."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h2siting.about import VERSION
from h2siting.engine.child import run_child
from h2siting.errors import InputError, NoEngineError, PluginError
from h2siting.language import tr

_PROGRESS = re.compile(r"\[\s*(\d+)%\] (.*)")
_EXTRA = re.compile(r"In the folder that you installed .*")
SET_UP = tr("Set it up under Plugins > H2 Siting > Engine, or with the algorithm h2siting:set_up_engine.")
NO_RUNTIME_SIGN = r"DLL load failed|llvmlite\.dll"
NO_RUNTIME = tr(
    "Most likely this computer lacks the Microsoft Visual C++ Redistributable, or has an old one. "
    "Install it from https://aka.ms/vs/17/release/vc_redist.x64.exe, and try again."
)
_NO_MEMORY = (
    -9,
    137,
    0xC0000017,
    0xC000012D,
)  # killed by the system; Windows' NO_MEMORY and COMMITMENT_LIMIT


@dataclass(frozen=True)
class Engine:
    """Each `feedback` is a QgsProcessingFeedback."""

    path: Path
    variables: Mapping[str, str] | None = None
    """Added to its environment."""

    def check(self, feedback: Any) -> Engine:
        """Refuse an engine that does not start, or whose version is not the plugin's."""
        try:
            finished = run_child([self.path, "--version"], feedback.isCanceled)
        except OSError as error:
            raise NoEngineError(
                tr("The engine {} does not start: {}. {}", self.path, error.strerror, SET_UP)
            ) from None
        name, _, version = finished.output.strip().partition(" ")
        if finished.status or name != "siting":
            raise NoEngineError(
                tr("{} is not a working siting command. {}\n{}", self.path, SET_UP, tail(finished.log))
            )
        if version != VERSION:
            raise wrong_version(self.path, version)
        return self

    def call(self, feedback: Any, *arguments: object) -> str:
        """What the command prints."""

        def show(line: str) -> None:
            progress = _PROGRESS.fullmatch(line)
            if progress:
                feedback.setProgress(int(progress[1]))
                feedback.setProgressText(tr("Done") if progress[1] == "100" else progress[2])

        finished = run_child([self.path, *arguments], feedback.isCanceled, show, variables=self.variables)
        if finished.status == 0:
            return finished.output
        error = re.search(r"^Error: (.*)", finished.log, re.MULTILINE | re.DOTALL)
        if error:
            raise refusal(error[1])
        raise crash(finished.status, finished.log)

    def ask(self, feedback: Any, *arguments: object) -> dict[str, Any]:
        """The answer of a command that prints JSON."""
        return dict(json.loads(self.call(feedback, *arguments)))


def wrong_version(path: Path, version: str) -> NoEngineError:
    return NoEngineError(
        tr("The engine {} has version {}, but this plugin needs {}. {}", path, version, VERSION, SET_UP)
    )


def refusal(message: str) -> InputError:
    remedy = tr("Set the engine up again under Plugins > H2 Siting > Engine, with wakes ticked.")
    return InputError(_EXTRA.sub(remedy, message))


def crash(status: int, log: str) -> PluginError:
    text = tr(
        "The engine stopped unexpectedly (status {}). {}Its last words were:\n{}",
        status,
        cause_of(status, log),
        tail(log),
    )
    return PluginError(text)


def cause_of(status: int, log: str) -> str:
    if re.search(NO_RUNTIME_SIGN, log):
        return f"{NO_RUNTIME} "
    if status in _NO_MEMORY or re.search("MemoryError|bad.alloc|(?i:allocat.*memory|memory alloc)", log):
        return tr("If the computer ran out of memory, choose a larger cell size.") + " "
    return ""


def tail(log: str) -> str:
    return "\n".join(log.strip().splitlines()[-6:])
