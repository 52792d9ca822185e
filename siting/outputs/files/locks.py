"""File operations that outlast the brief locks of virus scanners, search indexers and OneDrive."""

import os
import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
PAUSES_S = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
"""Our assumption: a lock that lasts longer is that of a program which the user must close."""


def patiently(action: Callable[..., T], *arguments: Any) -> T:
    """Windows reports a locked file as it does a forbidden one, so both are tried again."""
    for pause_s in PAUSES_S:
        with suppress(PermissionError):
            return action(*arguments)
        time.sleep(pause_s)
    return action(*arguments)


def discard(path: Path) -> None:
    """Remove a file or folder of ours, even a read-only one. What stays locked is left, without an error."""
    with suppress(OSError):
        patiently(_remove, path)


def _remove(path: Path) -> None:
    _allow_removal(path)
    if path.is_symlink() or not path.is_dir():
        path.unlink(missing_ok=True)
        return
    for folder, folders, files in os.walk(path):
        for name in (*folders, *files):
            _allow_removal(Path(folder, name))
    shutil.rmtree(path, ignore_errors=True)  # all that is not locked
    if path.exists():
        shutil.rmtree(path)


def _allow_removal(path: Path) -> None:
    with suppress(OSError):
        if not path.is_symlink() and not path.stat().st_mode & stat.S_IWUSR:
            path.chmod(path.stat().st_mode | stat.S_IWUSR)
