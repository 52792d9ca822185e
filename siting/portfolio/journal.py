"""The farms of a batch that are done, kept so that an interrupted batch resumes."""

import hashlib
import json
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from siting.case.document import as_tables
from siting.case.model import Case, values_of
from siting.errors import OutputError
from siting.inputs.files.sidecars import files_of
from siting.outputs.files.folder_lock import folder_lock
from siting.outputs.files.locks import discard
from siting.version import VERSION


class Journal:
    """An outcome is filed under a hash of all that it came from, so a changed input finds none."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / ".siting-done"
        self._hashes: dict[Path, list[str]] = {}

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep other batches out during the block. They would take this one's farms for outdated, and drop them."""
        refusal = f"Another batch is at work in {self._folder.parent}. Wait until it ends, or choose another folder."
        with ExitStack() as held:
            try:
                held.enter_context(folder_lock(self._folder, 0, refusal))
            except OSError as error:
                raise self._write_error(error) from error
            yield

    def fingerprint(self, case: Case) -> str:
        """Return a hash of the case, its files and the release."""
        content = as_tables(case, lambda value: self._hash(value) if isinstance(value, Path) else value)
        return hashlib.sha256(
            json.dumps([VERSION, content, values_of(case)], default=str).encode()
        ).hexdigest()

    def _hash(self, path: Path) -> list[str]:
        if path not in self._hashes:
            self._hashes[path] = [path.name]
            for file in files_of(path):
                if file.is_file() and file.stat().st_size:
                    with suppress(OSError), file.open("rb") as content:
                        self._hashes[path].append(hashlib.file_digest(content, "sha256").hexdigest())
        return self._hashes[path]

    def read(self, fingerprint: str) -> dict[str, Any] | None:
        """Return the outcome that is filed under the fingerprint, or None."""
        try:
            return dict(json.loads((self._folder / f"{fingerprint}.json").read_bytes()))
        except (OSError, ValueError):  # not done, or cut short by a kill
            return None

    def write(self, fingerprint: str, outcome: dict[str, Any]) -> None:
        """File an outcome under its fingerprint."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / f"{fingerprint}.json").write_text(json.dumps(outcome), encoding="utf-8")
        except OSError as error:
            raise self._write_error(error) from error

    def _write_error(self, error: OSError) -> OutputError:
        return OutputError(
            f"Cannot write to {self._folder.parent} ({error.strerror}). Free some disk space, or choose another folder."
        )

    def keep_only(self, fingerprints: Collection[str]) -> None:
        """Remove all other outcomes."""
        for file in self._folder.glob(f"{'[0-9a-f]' * 64}.json"):
            if file.stem not in fingerprints:
                discard(file)
