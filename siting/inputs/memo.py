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
from siting.feedback import checkpoint, collect_notices, report
from siting.findings.finding import Finding
from siting.inputs.files.sidecars import files_of
from siting.memory import give_back

T = TypeVar("T")
_HASHED_BYTES = 2_000_000  # a larger file counts by its size and its times


@dataclass(frozen=True)
class _Remembered:
    key: Any
    read: dict[str, Any]
    result: Any
    notices: list[Finding]


@dataclass(frozen=True)
class Memo:
    """Holds the last result of each step, and no more."""

    _entries: dict[Any, _Remembered] = field(default_factory=dict)
    _locks: dict[Any, threading.Lock] = field(default_factory=dict)
    _files: dict[Path, Any] = field(default_factory=dict)
    _layers: list[tuple[Any, Any]] = field(default_factory=list)
    """The files and the layers in memory that this run has looked at, each with its fingerprint."""

    def copy(self) -> "Memo":
        """Return a memo with the same results, which a run may replace without changing this one."""
        return Memo(dict(self._entries))

    def __reduce__(self) -> tuple[type["Memo"], tuple[()]]:
        """A memo is pickled or deep-copied as an empty one, since all that it holds can be computed again."""
        return Memo, ()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Make `remembered` use this memo for one run, in which files and layers are taken not to change."""
        token = _memo.set(self)
        try:
            yield
        finally:
            _memo.reset(token)
            self._files.clear()
            self._layers.clear()

    def recall(self, step: Any, inputs: Any, values: Scalars, compute: Callable[[Scalars], T]) -> T:
        """Return the stored result of a step if it still holds, or else compute it. Its notices are given again."""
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
                entry = None  # frees the old result before the new one takes memory
                recorder = Recorder(values)
                with collect_notices() as notices:
                    entry = _Remembered(key, recorder.read, compute(recorder), notices)
                self._entries[step] = entry
                give_back()
        report(entry.notices)
        return cast(T, entry.result)

    def _fingerprint(self, value: Any) -> Any:
        if value is None or isinstance(value, str | int | float | date | np.generic):
            return value
        if isinstance(value, Path):
            if value not in self._files:
                self._files[value] = [_file_state(file) for file in files_of(value)]
            return self._files[value]
        if isinstance(value, np.ndarray):
            return value.shape, hashlib.sha256(value.tobytes()).digest()
        if not hasattr(type(value), "geom_type"):
            return _Same(value)
        for layer, state in self._layers:
            if layer is value:
                return state
        state = _layer_state(value)
        self._layers.append((value, state))
        return state


_memo: ContextVar[Memo | None] = ContextVar("memo", default=None)


def remembered(step: str, inputs: Any, values: Scalars, compute: Callable[[Scalars], T]) -> T:
    """Return the result of a step, from the memo that is in use if its inputs and parameters are unchanged.

    An input that is not plain data counts as changed unless it is the same object.
    """
    memo = _memo.get()
    return compute(values) if memo is None else memo.recall(step, inputs, values, compute)


class Recorder(Mapping[str, float]):
    """Parameter values that note in `read` which of them are looked up."""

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
    """Return a fingerprint of a layer in memory, which its owner may have edited since the last run."""
    shapes = np.atleast_1d(np.asarray(getattr(layer, "geometry", layer), object))
    digest = hashlib.sha256(b"".join(wkb or b"" for wkb in shapely.to_wkb(shapes)))
    for name in getattr(layer, "columns", ()):
        if name != layer.geometry.name:
            digest.update(repr((name, layer[name].to_numpy().tolist())).encode(errors="replace"))
    return str(getattr(layer, "crs", None)), digest.digest()
