"""A full disk during `init` or `example` leaves nothing that blocks the next try."""

import errno
import os
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from siting.cli import app
from siting.errors import OutputError
from siting.outputs.files.new_files import write_new_files
from tests.start.extracts import farm

FULL = OSError(errno.ENOSPC, "No space left on device")


def files_in(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def fail_at(patch, step, fault=FULL):
    """Make that one of all flushes and renamings fail."""
    steps = count()
    for name in ("fsync", "rename"):

        def failing(*arguments, real=getattr(os, name)):  # noqa: B008
            if next(steps) == step:
                raise fault
            return real(*arguments)

        patch.setattr(os, name, failing)


@given(
    st.dictionaries(st.sampled_from(["a", "b", "in/c", "in/most/d"]), st.binary(), min_size=1),
    st.sampled_from([FULL, KeyboardInterrupt()]),
    st.data(),
)
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(files, fault, data):
    with TemporaryDirectory() as scratch:
        folder, before = Path(scratch), {"mine": b"notes", "same": b"kept"}
        write_new_files(folder, before)
        with pytest.MonkeyPatch.context() as patch:
            fail_at(patch, data.draw(st.integers(0, 2 * len(files) - 1)), fault)
            with pytest.raises((OutputError, KeyboardInterrupt)):
                write_new_files(folder, {"same": b"kept", **files})
        assert files_in(folder) == before
        write_new_files(folder, {"same": b"kept", **files})
        assert files_in(folder) == before | files


@pytest.mark.parametrize(("command", "step"), [("example", 20), ("template", 0), ("draft", 1), ("draft", 4)])
def test_the_same_command_works_once_there_is_room(tmp_path, monkeypatch, command, step):
    folder = tmp_path / "new"
    arguments = ["example" if command == "example" else "init", str(folder)]
    if command == "draft":
        arguments += ["--osm", str(farm().save(tmp_path / "map.osm"))]
    with monkeypatch.context() as patch:
        fail_at(patch, step)
        with pytest.raises(OutputError, match=r"No space left.*Free some disk space"):
            CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert files_in(folder) == {}
    assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0
    assert "case.toml" in files_in(folder)


def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tmp_path / "b").write_bytes(b"theirs"))
    with pytest.raises(OutputError, match="b exists already"):
        write_new_files(tmp_path, {"a": b"ours", "b": b"ours"})
    assert files_in(tmp_path) == {"b": b"theirs"}
