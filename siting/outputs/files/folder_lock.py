"""Lets one writer at a time work in a folder. The system holds the lock, so a crash releases it.

The library filelock leaves its file behind on Linux and macOS. A results folder holds only what its summary lists.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from siting.errors import OutputError
from siting.feedback import checkpoint, notice
from siting.outputs.files.locks import patiently

LOCK_FILE = ".siting-lock"
_POLL_S = 0.05

if sys.platform == "win32":
    import ctypes
    import msvcrt

    _NO_LINK = 0
    _KERNEL = ctypes.WinDLL(
        "kernel32", use_last_error=True
    )  # msvcrt.locking does not say reliably why it fails
    _FIRST_BYTE = (0, 0, 1, 0)

    def _lock(descriptor: int) -> None:
        if not _KERNEL.LockFile(ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), *_FIRST_BYTE):
            raise ctypes.WinError(ctypes.get_last_error())  # a PermissionError if another holds it

    def _release(descriptor: int, path: Path) -> None:
        _KERNEL.UnlockFile(ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), *_FIRST_BYTE)
        os.close(descriptor)
        with suppress(OSError):  # Windows refuses this while the next writer has the file open
            patiently(path.unlink)

else:
    import fcntl

    _NO_LINK = os.O_NOFOLLOW

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(descriptor: int, path: Path) -> None:
        with suppress(OSError):  # first, so that the next writer sees whether its file is still the lock
            patiently(path.unlink)
        os.close(descriptor)


@contextmanager
def folder_lock(folder: Path, wait_s: float, refusal: str) -> Iterator[None]:
    """Make the folder if it is missing, and hold its lock during the block.

    If another writer holds it for more than `wait_s`, raise an `OutputError` with the text `refusal`.
    """
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / LOCK_FILE
    deadline = time.monotonic() + wait_s
    while (descriptor := _try_to_take(path)) is None:
        if time.monotonic() >= deadline:
            raise OutputError(refusal)
        checkpoint()
        time.sleep(_POLL_S)
    try:
        yield
    finally:
        _release(descriptor, path)


def _try_to_take(path: Path) -> int | None:
    """Return the descriptor of the locked file, or None if another writer has it."""
    descriptor = patiently(_open, path)
    with ExitStack() as undo:
        undo.callback(os.close, descriptor)
        try:
            _lock(descriptor)
        except (BlockingIOError, PermissionError):
            return None
        except OSError:  # some network drives have no locks
            notice(
                "folder_not_locked",
                f"The drive of {path.parent} has no file locks, so two runs could mix their results there.",
                "Give each run a folder of its own.",
            )
        if not _is_still_named(descriptor, path):
            return None
        undo.pop_all()
    return descriptor


def _open(path: Path) -> int:
    try:
        return os.open(path, os.O_RDWR | os.O_CREAT | _NO_LINK, 0o666)
    except PermissionError:
        with suppress(FileNotFoundError):  # another user's file can still be locked
            return os.open(path, os.O_RDONLY | _NO_LINK)
        raise


def _is_still_named(descriptor: int, path: Path) -> bool:
    """Return whether the open file is the one at `path`. The last writer may have removed it meanwhile."""
    if sys.platform == "win32":
        return True
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False
