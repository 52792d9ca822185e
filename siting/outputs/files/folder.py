"""Writes a set of result files so that a failure, or a kill, leaves the earlier set whole.

Files are written to a hidden folder first, and swapped in only when all are complete. `summary.json` lists
the files that are ours; no other file is ever replaced or removed, but for what a GIS has noted about those.
One writer works in a folder at a time, and the others wait for it.
"""

import json
import os
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from siting.errors import OutputError
from siting.feedback import checkpoint, in_threads
from siting.inputs.files.sidecars import files_of
from siting.memory import give_back
from siting.outputs.files.folder_lock import folder_lock
from siting.outputs.files.locks import discard, patiently
from siting.outputs.files.new_files import write_new_files

SUMMARY = "summary.json"
LONGEST_WAIT_S = 600
"""Our assumption: a writer that needs longer for its files is stuck."""
_NEW = ".siting-new-"
_OLD = ".siting-old"
_PLAN = "plan"
_DERIVED = {
    ".tif": (".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".vat.dbf", ".vat.cpg"),
    ".gpkg": ("-wal", "-shm", "-journal", ".aux.xml"),
}
"""Statistics, pyramids and journals, which a GIS would apply to the next file of the same name."""

Writer = Callable[[Path], object]


def text_writer(text: Callable[[], str]) -> Writer:
    """Return a writer of the text, in UTF-8 with line feeds."""
    return lambda path: path.write_text(text(), encoding="utf-8", newline="\n")


def write_results(
    folder: Path, summary: Mapping[str, Any], writers: Mapping[str, Writer], inputs: Iterable[Path]
) -> None:
    """Replace the folder's results by the summary and the writers' files. No file of `inputs` is changed."""
    listed = {**summary, "files": [SUMMARY, *writers]}
    writers = {**writers, SUMMARY: text_writer(lambda: json.dumps(listed, indent=2, allow_nan=False) + "\n")}
    refusal = f"Another run is still writing to {folder}. Wait until it ends, or choose another folder."
    give_back()
    with ExitStack() as held:
        try:
            held.enter_context(folder_lock(folder, LONGEST_WAIT_S, refusal))
            _recover(folder)
            # On Windows, files from mkdtemp would stay private.
            staging = folder / f"{_NEW}{uuid4().hex[:8]}"
            held.callback(discard, staging)
            _stage(staging, writers)
            _swap(folder, staging, *_plan(folder, staging, writers, inputs))
        except OSError as error:
            raise _write_error(folder, error) from error


def _write_error(folder: Path, error: OSError) -> OutputError:
    where = f"{Path(error.filename).name}: " if error.filename else ""
    aside = _unfinished(folder)
    earlier = f"wait in {aside.name}, and the next run recovers them" if aside else "are unchanged"
    return OutputError(
        f"Cannot write the results to {folder} ({where}{error.strerror or error}).\n"
        "Close programs that have them open, free some disk space, or choose another folder. "
        f"Earlier results {earlier}."
    )


def _stage(staging: Path, writers: Mapping[str, Writer]) -> None:
    staging.mkdir()
    # Rasters and the web map are mostly packed outside Python, so they are written beside the other files.
    lanes: dict[str, dict[str, Writer]] = {"": {}, ".tif": {}, "map.html": {}}
    for name, write in writers.items():
        lanes[max(filter(name.endswith, lanes), key=len)][name] = write
    in_threads(partial(_write_all, staging, lane) for lane in lanes.values())


def _write_all(folder: Path, writers: Mapping[str, Writer]) -> None:
    for name, write in writers.items():
        checkpoint()
        write(folder / name)
        with patiently((folder / name).open, "ab") as file:
            os.fsync(file.fileno())
        give_back()


def write_picture(path: Path, png: bytes) -> None:
    """Write a picture. It replaces only a picture of our own."""
    with suppress(OSError):
        if b"Software\0H2 Siting" in path.read_bytes()[:200]:
            discard(path)
    write_new_files(path.parent, {path.name: png})


def listed_files(folder: Path) -> list[str]:
    """Return the files that the folder's summary names as ours."""
    try:
        summary = json.loads(patiently((folder / SUMMARY).read_bytes))
        names = summary["files"] if "format_version" in summary else []
        return [name for name in names if name == Path(name).name and (folder / name).is_file()]
    except PermissionError:  # locked, which does not make the files another's
        raise
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _plan(
    folder: Path, staging: Path, names: Collection[str], inputs: Iterable[Path]
) -> tuple[list[str], list[str]]:
    """The files that go and those that come. One that is an input stays, and must not need to change."""
    protected = [file for path in inputs for file in files_of(path) if file.exists()]
    ours = listed_files(folder)
    present = [name for name in dict.fromkeys([*ours, *names]) if os.path.lexists(folder / name)]
    read = [n for n in present if (folder / n).exists() and any((folder / n).samefile(f) for f in protected)]
    for name in present:
        if name in read and name in names and (folder / name).read_bytes() != (staging / name).read_bytes():
            raise OutputError(
                f"{folder / name} is an input of this run. Choose another folder for the results."
            )
        if name not in read and name not in ours:
            raise OutputError(
                f"{folder / name} is in the way, and is not from an earlier run. Move it, or choose another folder."
            )
    going, coming = ([name for name in some if name not in read] for some in (present, names))
    derived = {name + end for name in (*going, *coming) for end in _DERIVED.get(Path(name).suffix, ())}
    return going + sorted(name for name in derived if (folder / name).is_file()), coming


def _swap(folder: Path, staging: Path, going: list[str], coming: list[str]) -> None:
    """The summary leaves first and arrives last, so a folder that has one is complete. Then nothing fails."""
    old = folder / f"{_OLD}-{time.time_ns():x}"  # an earlier one may still hold a locked file
    old.mkdir()
    try:
        (old / _PLAN).write_text(json.dumps([name for name in coming if name not in going]), encoding="utf-8")
        for name in sorted(going, key=lambda name: name != SUMMARY):
            patiently((folder / name).rename, old / name)
        for name in coming:
            patiently((staging / name).replace, folder / name)
    finally:
        _recover(folder)


def _unfinished(folder: Path) -> Path | None:
    """Where a swap that was cut short has put the earlier set."""
    with suppress(OSError):
        last = max(folder.glob(f"{_OLD}*"), default=None)
        if last and not last.is_symlink() and (last / _PLAN).exists() and not (folder / SUMMARY).exists():
            return last
    return None


def _recover(folder: Path) -> None:
    """Finish a swap: put the earlier set back unless the new one is complete. Then drop what is left over."""
    if old := _unfinished(folder):
        with suppress(ValueError):
            for name in json.loads(patiently((old / _PLAN).read_bytes)):
                patiently((folder / Path(name).name).unlink, True)
        for file in sorted(old.iterdir(), key=lambda file: file.name == SUMMARY):
            if file.name != _PLAN:
                patiently(file.replace, folder / file.name)
    with suppress(OSError):
        for left in [*folder.glob(f"{_OLD}*"), *folder.glob(f"{_NEW}*")]:
            discard(left)
