"""Remembers the result of each slow step with all that it depends on, so that a changed case redoes only what it must.

A step names its inputs. Files count by what is in them, and the parameters that the step reads are recorded.
Results are shared between runs, so nothing may change them.
"""

import hashlib
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import shapely

from siting.case.document import as_tables
from siting.case.preset import Scalars
from siting.feedback import checkpoint, collect_notices, notice
from siting.inputs.files.sidecars import files_of
from siting.memory import give_back

T = TypeVar("T")
_HASHED_BYTES = 2_000_000  # a larger file counts by its size and its times


@dataclass(frozen=True)
class _Entry:
    key: Any
    read: dict[str, Any]
    result: Any
    notices: list[str]


@dataclass(frozen=True)
class Memo:
    """Holds the last result of each step, and no more."""

    _entries: dict[Any, _Entry] = field(default_factory=dict)
    _locks: dict[Any, threading.Lock] = field(default_factory=dict)
    _seen: dict[Path | int, Any] = field(default_factory=dict)

    def copy(self) -> "Memo":
        return Memo(dict(self._entries))

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """For one run, in which files and layers are taken not to change."""
        token = _memo.set(self)
        try:
            yield
        finally:
            _memo.reset(token)
            self._seen.clear()

    def recall(self, step: Any, inputs: Any, values: Scalars, compute: Callable[[Scalars], T]) -> T:
        """The step's notices are given again each time."""
        key = as_tables(inputs, self._fingerprint)
        with self._locks.setdefault(step, threading.Lock()):
            entry = self._entries.get(step)
            if (
                entry is None
                or entry.key != key
                or any(values.get(name) != value for name, value in entry.read.items())
            ):
                checkpoint()
                self._entries.pop(step, None)
                entry, recorder = None, Recorder(values)
                with collect_notices() as notices:
                    self._entries[step] = entry = _Entry(key, recorder.read, compute(recorder), notices)
                give_back()
        for text in entry.notices:
            notice(text)
        return cast(T, entry.result)

    def _fingerprint(self, value: Any) -> Any:
        if value is None or isinstance(value, str | int | float | date | np.generic):
            return value
        if isinstance(value, Path):
            if value not in self._seen:
                self._seen[value] = [_file_state(file) for file in files_of(value)]
            return self._seen[value]
        if isinstance(value, np.ndarray):
            return value.shape, hashlib.sha256(value.tobytes()).digest()
        if not hasattr(type(value), "geom_type"):
            return _Same(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, _layer_state(value)  # held, so that no other gets its id
        return self._seen[id(value)][1]


_memo: ContextVar[Memo | None] = ContextVar("memo", default=None)


def remembered(step: str, inputs: Any, values: Scalars, compute: Callable[[Scalars], T]) -> T:
    """By the memo that is in use, if any. An input that is no plain data counts as changed unless it is the same object."""
    memo = _memo.get()
    return compute(values) if memo is None else memo.recall(step, inputs, values, compute)


class Recorder(Mapping[str, float]):
    def __init__(self, values: Scalars) -> None:
        self._values = values
        self.read: dict[str, Any] = {}

    def __getitem__(self, name: str) -> float:
        self.read[name] = value = self._values[name]
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


@dataclass(frozen=True, eq=False)
class _Same:
    thing: object

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.thing is self.thing


def _file_state(path: Path) -> Any:
    with suppress(OSError):
        stat = path.stat()
        if path.is_file() and stat.st_size <= _HASHED_BYTES:
            return path, hashlib.sha256(path.read_bytes()).digest()
        return path, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino
    return path


def _layer_state(layer: Any) -> Any:
    """Of a layer in memory, which its owner may have edited."""
    shapes = np.atleast_1d(np.asarray(getattr(layer, "geometry", layer), object))
    digest = hashlib.sha256(b"".join(wkb or b"" for wkb in shapely.to_wkb(shapes)))
    for name in getattr(layer, "columns", ()):
        if name != layer.geometry.name:
            digest.update(repr((name, layer[name].to_numpy().tolist())).encode(errors="replace"))
    return str(getattr(layer, "crs", None)), digest.digest()
