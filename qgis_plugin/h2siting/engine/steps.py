"""One step of the set-up: a program that may download, and its failures in plain words."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from h2siting.engine.child import run_child
from h2siting.engine.command import NO_RUNTIME, NO_RUNTIME_SIGN, tail
from h2siting.errors import NoPythonError, PluginError
from h2siting.language import tr

PIP_INSTALL = (
    *("-m", "pip", "install", "--only-binary=:all:"),
    *("--no-input", "--disable-pip-version-check", "--retries=2", "--timeout=30"),
)
_WRONG_PYTHON = r"No matching distribution|ResolutionImpossible"
_CAUSES = {
    NO_RUNTIME_SIGN: NO_RUNTIME,
    r"No space left|Errno 28|not enough space": tr("The disk is full. Free about 2 GB, then try again."),
    r"(?i)failed: 407|proxy authentication required": (
        tr(
            "The proxy refused your login. Correct the user and password under Settings > Options > Network. If it "
            "only takes your Windows login, ask your IT department, or set the engine up on another network."
        )
    ),
    r"SSLError|CERTIFICATE_VERIFY|invalid peer certificate": (
        tr(
            "The secure connection was refused, as happens behind some company firewalls. Try another network, or "
            "ask your IT department."
        )
    ),
    r"NewConnectionError|ProxyError|TimeoutError|NameResolutionError|ConnectionResetError|error sending request": (
        tr(
            "The download failed. Connect to the internet and try again. Behind a proxy, enter it under Settings > "
            "Options > Network."
        )
    ),
    _WRONG_PYTHON: (
        tr(
            "The tested libraries are not to be had for this Python. Have one fetched, or point at a Python 3.11 or 3.12."
        )
    ),
}


def run_step(command: Sequence[object], feedback: Any, variables: Mapping[str, str]) -> None:
    def show(line: str) -> None:
        feedback.pushConsoleInfo(line)
        package = re.match(r"Collecting ([\w.-]+)", line)
        if package:  # pip does not tell how many there will be
            feedback.setProgress(feedback.progress() + (70 - feedback.progress()) / 20)
            feedback.setProgressText(tr("Downloading {}", package[1]))
        elif line.startswith("Installing collected"):
            feedback.setProgress(75)
            feedback.setProgressText(tr("Installing the libraries"))

    finished = run_child(command, feedback.isCanceled, show, merge=True, variables=variables)
    if finished.status:
        causes = (cause for sign, cause in _CAUSES.items() if re.search(sign, finished.log))
        cause = next(causes, tr("The engine could not be set up:\n{}", tail(finished.log)))
        raise (NoPythonError if cause == _CAUSES[_WRONG_PYTHON] else PluginError)(cause)
