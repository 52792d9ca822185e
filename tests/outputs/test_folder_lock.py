"""Two writers never work in one folder at once, and a crash blocks nobody."""

import errno
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from siting.errors import OutputError
from siting.feedback import Stopped, collect_notices, stopping_when
from siting.outputs.files import folder as results
from siting.outputs.files import folder_lock as locking
from siting.outputs.files.folder_lock import LOCK_FILE, folder_lock

ROOT = Path(__file__).parents[2]
HALF_WAY = """
import pathlib, sys
from siting.outputs.files.folder import write_results
def write(path):
    path.write_text("theirs")
    print(flush=True)
    sys.stdin.read()
write_results(pathlib.Path(sys.argv[1]), {"format_version": 1}, {"a": write}, [])
"""


def save(folder, text, names="ab"):
    writers = dict.fromkeys(names, results.text_writer(lambda: text))
    results.write_results(folder, {"format_version": 1}, writers, [])


def texts(folder):
    return {file.name: file.read_text() for file in folder.iterdir() if file.name != "summary.json"}


@contextmanager
def another_writer(folder):
    """A process that stays half way through its files until the block ends."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HALF_WAY, folder], cwd=ROOT, **pipes) as process:
        assert process.stdout.readline()
        yield process


def test_a_second_writer_waits_its_turn(tmp_path):
    is_waiting = threading.Event()

    def second():
        with stopping_when(is_waiting.set):
            save(tmp_path, "ours")

    with ThreadPoolExecutor() as pool, another_writer(tmp_path) as first:
        saving = pool.submit(second)
        assert is_waiting.wait(60)
    saving.result()
    assert first.returncode == 0
    assert texts(tmp_path) == {"a": "ours", "b": "ours"}


def test_the_wait_has_an_end_and_can_be_cancelled(tmp_path, monkeypatch):
    with another_writer(tmp_path):
        with stopping_when(lambda: True), pytest.raises(Stopped):
            save(tmp_path, "ours")
        monkeypatch.setattr(results, "LONGEST_WAIT_S", 0)
        with pytest.raises(OutputError, match="Another run is still writing"):
            save(tmp_path, "ours")
    assert texts(tmp_path) == {"a": "theirs"}


def test_a_crash_releases_the_lock_and_the_next_run_frees_its_space(tmp_path):
    with another_writer(tmp_path) as first:
        first.kill()
        first.wait()
    assert (tmp_path / LOCK_FILE).exists()
    save(tmp_path, "ours")
    assert texts(tmp_path) == {"a": "ours", "b": "ours"}


def test_racing_writers_all_succeed_and_leave_one_whole_set(tmp_path, monkeypatch):
    monkeypatch.setattr(locking, "_POLL_S", 0.001)
    monkeypatch.setattr("siting.outputs.files.locks.PAUSES_S", (0.01, 0.02, 0.05))
    sets = ["abc", "bcd", "cde", "ae"] * 10
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda names: save(tmp_path, names, names), sets))
    assert texts(tmp_path) in [dict.fromkeys(names, names) for names in sets]


def test_a_lock_that_was_removed_after_it_was_opened_does_not_count(tmp_path, monkeypatch):
    first = folder_lock(tmp_path, 0, "first")
    first.__enter__()
    pending = [first]

    def lock_after_the_first_has_left(descriptor, real=locking._lock):
        if pending:
            pending.pop().__exit__(None, None, None)
        real(descriptor)

    monkeypatch.setattr(locking, "_lock", lock_after_the_first_has_left)
    third = folder_lock(tmp_path, 0, "third")
    with folder_lock(tmp_path, 60, "second"), pytest.raises(OutputError, match="third"):
        third.__enter__()


def test_another_users_lock_file_is_used(tmp_path, monkeypatch):
    def open_as_a_guest(path, flags, *arguments, real=os.open, **options):
        if Path(path).name == LOCK_FILE and flags & os.O_RDWR:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, flags, *arguments, **options)

    (tmp_path / LOCK_FILE).touch()
    monkeypatch.setattr(os, "open", open_as_a_guest)
    save(tmp_path, "ours")
    assert texts(tmp_path) == {"a": "ours", "b": "ours"}


def test_a_drive_without_locks_is_written_to_and_named(tmp_path, monkeypatch):
    def unsupported(descriptor):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(locking, "_lock", unsupported)
    with collect_notices() as notices:
        save(tmp_path, "ours")
    assert [notice.code for notice in notices] == ["folder_not_locked"]
    assert texts(tmp_path) == {"a": "ours", "b": "ours"}
