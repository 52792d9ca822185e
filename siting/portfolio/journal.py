"""The farms of a batch that are done, kept so that an interrupted batch resumes."""

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from siting.case.document import as_tables
from siting.case.model import Case, values_of
from siting.errors import OutputError
from siting.inputs.files.sidecars import files_of
from siting.outputs.files.locks import discard
from siting.version import VERSION


class Journal:
    """An outcome is filed under a hash of all that it came from, so a changed input finds none."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / ".siting-done"
        self._hashes: dict[Path, list[str]] = {}

    def fingerprint(self, case: Case) -> str:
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
        try:
            return dict(json.loads((self._folder / f"{fingerprint}.json").read_bytes()))
        except (OSError, ValueError):  # not done, or cut short by a kill
            return None

    def write(self, fingerprint: str, outcome: dict[str, Any]) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / f"{fingerprint}.json").write_text(json.dumps(outcome), encoding="utf-8")
        except OSError as error:
            raise OutputError(
                f"Cannot write to {self._folder.parent} ({error.strerror}). Choose another folder."
            ) from error

    def keep_only(self, fingerprints: Collection[str]) -> None:
        for file in self._folder.glob(f"{'[0-9a-f]' * 64}.json"):
            if file.stem not in fingerprints:
                discard(file)
