"""Writes files that the user will go on to edit: all of them whole, or none."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from uuid import uuid4

from siting.errors import OutputError
from siting.outputs.files.locks import discard, patiently


def write_new_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, given by their paths below `folder`. None replaces a file that has other content.

    No file gets its name before all are complete. A failure takes back all that was written.
    """
    try:
        missing = {
            folder / name: content for name, content in files.items() if _is_new(folder / name, content)
        }
        with ExitStack() as undo:
            drafts = {path: _write_draft(path, content, undo) for path, content in missing.items()}
            for path, draft in drafts.items():
                _require_free(path)  # another program may have written it meanwhile
                patiently(draft.rename, path)
                undo.callback(discard, path)
            undo.pop_all()
    except OSError as error:
        raise OutputError(
            f"Cannot write to {folder} ({error.strerror or error}). "
            "Free some disk space or choose another folder, and try again."
        ) from error


def _is_new(path: Path, content: bytes) -> bool:
    """Return whether the file has yet to be written. Refuse one that is there with other content."""
    if path.is_file() and path.read_bytes() == content:
        return False
    _require_free(path)
    return True


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise OutputError(f"{path} exists already. Move it, or choose another folder.")


def _write_draft(path: Path, content: bytes, undo: ExitStack) -> Path:
    """Write the content to a hidden file beside `path`, and return that file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".siting-part-{uuid4().hex[:8]}")
    undo.callback(discard, draft)
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # a network drive may report a full disk only now
    return draft
