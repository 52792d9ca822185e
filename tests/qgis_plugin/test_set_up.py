"""The parts of the set-up that need neither QGIS nor a package index."""

import os
import re
import runpy
import socketserver
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from h2siting.engine import fetch_python as fetching
from h2siting.engine import pythons
from h2siting.engine.command import Engine
from h2siting.engine.locks import LOCKS, lock_for, own_lock, pip_flags, trust_flags
from h2siting.engine.steps import PIP_INSTALL, run_step
from h2siting.engine.trial import try_engine
from h2siting.errors import NoPythonError, PluginError
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.qgis_plugin.desktop import PLUGIN

FEEDBACK = SimpleNamespace(
    isCanceled=lambda: False,
    progress=lambda: 0,
    setProgress=print,
    setProgressText=print,
    pushConsoleInfo=print,
)

LOCKING = SimpleNamespace(**runpy.run_path(str(PLUGIN.parent / "lock.py")))


def pins_in(text, python):
    pins = map(Requirement, text.splitlines()[1:])
    held = (pin for pin in pins if not pin.marker or pin.marker.evaluate({"python_version": python}))
    return {pin.name: str(pin.specifier).removeprefix("==") for pin in held}


@pytest.mark.parametrize("name", LOCKING.PLATFORMS)
def test_each_lock_pins_every_dependency_and_names_no_host(name):
    text = (LOCKS / f"{name}.txt").read_text(encoding="utf-8")
    assert "/" not in text
    for line in text.splitlines()[1:]:
        assert re.fullmatch(r'[a-z\d-]+==[\w.]+(; python_version \S+ "[\d.]+")?', line)
    for python in LOCKING.PLATFORMS[name].pythons:
        pins = pins_in(text, python)
        for wanted in LOCKING.wanted():
            pin = pins.get(canonicalize_name(wanted.name))
            assert pin and pin in wanted.specifier, f"The lock does not serve {wanted}. Run: make lock"  # noqa: PT018


def test_a_pin_that_differs_holds_for_its_own_python():
    by_python = {"3.11": {"a": "1", "b": "1"}, "3.12": {"a": "1", "b": "2"}, "3.13": {"a": "1", "b": "3"}}
    text = LOCKING.lock_text(by_python)
    assert {python: pins_in(text, python) for python in by_python} == by_python
    assert pins_in(text, "3.14") == by_python["3.13"]


def test_each_computer_gets_its_lock():
    expected = {
        ("win32", "AMD64", ""): "windows",
        ("win32", "ARM64", ""): "windows",
        ("linux", "x86_64", ""): "linux-intel",
        ("linux", "aarch64", ""): "linux-arm",
        ("darwin", "x86_64", "15.1"): "macos-intel",
        ("darwin", "arm64", "13.7.1"): "macos-arm-12",
        ("darwin", "arm64", ""): "macos-arm-12",
        ("darwin", "arm64", "14.0"): "macos-arm-14",
        ("darwin", "arm64", "26"): "macos-arm-14",
    }
    assert {computer: lock_for(*computer).stem for computer in expected} == expected
    assert set(expected.values()) == set(LOCKING.PLATFORMS) == {file.stem for file in LOCKS.iterdir()}
    assert pip_flags(Path(sys.executable), FEEDBACK.isCanceled)[0] == f"--constraint={own_lock()}"


def test_pip_is_told_to_trust_the_system_where_it_can_and_must_be():
    versions = ("23.2.1", "23.3", "24.0", "24.1.2", "24.2", "25.0")
    assert [version for version in versions if trust_flags(version)] == ["23.3", "24.0", "24.1.2"]


def test_a_refused_proxy_login_is_said_plainly(folder, monkeypatch):
    class Proxy(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(65_536)
            self.request.sendall(b"HTTP/1.1 407 Proxy Authentication Required\r\nContent-Length: 0\r\n\r\n")

    for name in [name for name in os.environ if re.fullmatch("(?i)pip_.*|.*_proxy", name)]:
        monkeypatch.delenv(name)
    with socketserver.TCPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        address = "{}:{}".format(*proxy.server_address)
        variables = {
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_INDEX_URL": f"https://{address}",
            "PIP_PROXY": f"http://ann:wrong@{address}",
        }
        with pytest.raises(PluginError, match=r"^The proxy refused your login"):
            run_step([sys.executable, *PIP_INSTALL, "--target", folder, "uv"], FEEDBACK, variables)
        proxy.shutdown()


@pytest.mark.skipif(sys.platform == "win32", reason="its stand-in for uv makes symbolic links")
def test_without_a_python_one_is_fetched_and_found_again(folder, stand_in, monkeypatch):
    """The stand-in is first QGIS's Python, which works only with its PYTHONHOME, and then uv."""
    own = stand_in(
        "from pathlib import Path\n"
        "if 'pip' in sys.argv and os.environ['PYTHONHOME']:\n"
        "    link, to = Path(sys.argv[-2], 'bin', 'uv'), sys.argv[0]\n"
        "else:\n"
        "    link, to = Path(sys.argv[sys.argv.index('--install-dir') + 1], 'cpython-3.11.9/bin/python3'), sys._base_executable\n"
        "link.parent.mkdir(parents=True); link.symlink_to(to)"
    )
    monkeypatch.setenv("PYTHONHOME", sys.base_prefix)
    monkeypatch.setattr(pythons, "_candidates", lambda: [own])
    monkeypatch.setattr(fetching, "own_pythons", lambda: [own])
    with pytest.raises(NoPythonError, match="Have one fetched"):
        pythons.find_python(FEEDBACK.isCanceled, fetching.fetched_pythons(folder))
    fetched = fetching.fetch_python(folder, FEEDBACK, {})
    assert fetched == Path(folder, "python", "cpython-3.11.9", "bin", "python3")
    assert pythons.find_python(FEEDBACK.isCanceled, fetching.fetched_pythons(folder)) == fetched


def test_a_missing_library_shows_in_the_trial(stand_in):
    with pytest.raises(PluginError, match=r"(?s)fails on a trial case.*No module named 'rasterio_dll'"):
        try_engine(Engine(stand_in("if 'run' in sys.argv: import rasterio_dll")), FEEDBACK, wakes=True)
