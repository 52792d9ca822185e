"""Starting the engine. These parts need no QGIS."""

import json
import os
import queue
import site
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from h2siting.engine.command import Engine
from h2siting.engine.environment import child_environment, without_folders
from h2siting.engine.install import lend_osgeo4w_libraries
from h2siting.engine.pythons import find_python, is_fit
from h2siting.engine.resident import Resident
from h2siting.engine.steps import run_step
from h2siting.errors import NoEngineError, PluginError

INHERITED = (
    "PYTHONHOME",
    "PYTHONPATH",
    "PYTHONEXECUTABLE",
    "PROJ_LIB",
    "PROJ_DATA",
    "GDAL_DATA",
    "GDAL_DRIVER_PATH",
)


@pytest.fixture
def feedback():
    heard = []
    return SimpleNamespace(
        heard=heard, isCanceled=lambda: False, setProgress=heard.append, setProgressText=heard.append
    )


def test_the_child_gets_its_arguments_whole_and_none_of_qgis_variables(stand_in, feedback, monkeypatch):
    engine = Engine(stand_in("import json; print(json.dumps([sys.argv[1:], dict(os.environ)]))"))
    for name in (*INHERITED, "KEPT"):
        monkeypatch.setenv(name, "/of/qgis")
    arguments, environment = json.loads(engine.call(feedback, 'Größe "1" & $HOME', "a b"))
    assert arguments == ['Größe "1" & $HOME', "a b"]
    assert [name for name, value in environment.items() if value == "/of/qgis"] == ["KEPT"]


def test_qgis_folders_leave_the_path_but_the_systems_stay(tmp_path):
    path = os.pathsep.join([str(tmp_path / "bin"), "", ".", os.path.realpath("/usr/bin")])
    cleaned = child_environment({"PATH": path, "OSGEO4W_ROOT": str(tmp_path), "QGIS_PREFIX_PATH": "/usr"})
    assert cleaned["PATH"] == os.path.realpath("/usr/bin")


def test_windows_folders_match_in_any_case_and_only_whole():
    entries = map(
        PureWindowsPath, [r"c:\osgeo4w\apps\qgis\bin", r"C:\OSGeo4W", r"C:\OSGeo4W-tools", r"C:\Windows"]
    )
    assert without_folders(entries, [PureWindowsPath("C:/OSGeo4W")]) == [r"C:\OSGeo4W-tools", r"C:\Windows"]


def test_progress_is_passed_on_and_an_error_keeps_all_its_lines(stand_in, feedback):
    code = r"sys.stderr.write('[ 25%] Straße\nNotice: x\nError: one €\n\ntwo\n'); sys.exit(2)"
    with pytest.raises(PluginError, match=r"^one €\n\ntwo$"):
        Engine(stand_in(code)).call(feedback)
    assert feedback.heard == [25, "Straße"]


@pytest.mark.parametrize(
    ("code", "words", "blames_memory"),
    [
        ("1 / 0", "ZeroDivisionError", False),
        ("raise ImportError('DLL load failed while importing _osmium')", r"Visual C\+\+.*_osmium", False),
        ("os._exit(137)", "status 137", True),
    ],
)
def test_a_crash_is_reported_with_its_cause_and_last_words(stand_in, feedback, code, words, blames_memory):
    with pytest.raises(PluginError, match=f"(?s)stopped unexpectedly.*{words}") as raised:
        Engine(stand_in(code)).call(feedback)
    assert ("out of memory" in str(raised.value)) == blames_memory


def test_the_set_up_names_a_missing_runtime(feedback):
    feedback.pushConsoleInfo = feedback.heard.append
    with pytest.raises(PluginError, match=r"^Most likely.*Visual C\+\+"):
        run_step([sys.executable, "-c", "raise ImportError('DLL load failed')"], feedback, {})


def test_another_program_is_no_engine(feedback, folder):
    with pytest.raises(NoEngineError, match="not a working siting command"):
        Engine(Path(sys.executable)).check(feedback)
    with pytest.raises(NoEngineError, match="does not start"):
        Engine(folder).check(feedback)


@pytest.mark.skipif(not find_spec("venv"), reason="this Python has no venv module")
def test_a_python_is_found_where_sys_executable_is_qgis(stand_in, monkeypatch):
    qgis = stand_in("sys.exit(1)")
    monkeypatch.setattr(sys, "executable", str(qgis))
    assert not is_fit(qgis, lambda: False)
    assert find_python(lambda: False).name.startswith("python")


def test_only_a_venv_from_osgeo4ws_python_borrows_its_libraries(folder, monkeypatch):
    packages, added = folder / "venv" / "Lib" / "site-packages", []
    packages.mkdir(parents=True)
    (folder / "bin").mkdir()
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)
    for parent in ("Programs", "apps"):
        lend_osgeo4w_libraries(folder / parent / "Python312" / "python.exe", folder / "venv")
        site.addpackage(packages, "osgeo4w.pth", set())
    assert added == [str(folder / "bin")]


def test_on_windows_the_resident_engine_gets_no_console_and_ends_with_its_input(stand_in, monkeypatch):
    flags, replies, start = [], queue.SimpleQueue(), subprocess.Popen

    def record(*arguments, creationflags, **more):
        flags.append(creationflags)
        return start(*arguments, **more)

    engine = stand_in("print(input()); sys.stdin.read()")
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(subprocess, "CREATE_NO_WINDOW", 0x08000000, raising=False)
        windows.setattr(subprocess, "Popen", record)
        resident = Resident(engine, lambda _, reply: replies.put(reply))
    resident.send({"name": "Grüne Höhe"})
    resident.child.stdin.close()
    assert flags == [0x08000000]
    assert [replies.get(timeout=60) for _ in range(2)] == [{"name": "Grüne Höhe"}, {"ended": 0, "log": ""}]
