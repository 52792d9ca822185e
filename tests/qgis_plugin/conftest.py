import shutil
import sys

import pytest

from tests.qgis_plugin.desktop import PLUGIN, command_line_best, make_profile, open_desktop, siting

sys.path.append(str(PLUGIN.parent))  # for the modules that need no QGIS


@pytest.fixture(scope="session")
def qgis_installed():
    missing = [name for name in ("qgis", "xvfb-run") if not shutil.which(name)]
    if missing:
        pytest.skip(f"needs {', '.join(missing)}: apt-get install qgis python3-qgis python3-venv xvfb xauth")


@pytest.fixture(scope="session")
def home(qgis_installed, tmp_path_factory):
    """A QGIS profile that has the plugin."""
    folder = tmp_path_factory.mktemp("qgis") / "Jürgen Groß"
    make_profile(folder)
    return folder


@pytest.fixture(scope="session")
def in_qgis(home):
    with open_desktop(home) as call:
        yield call


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Grüne Höhe & Co").mkdir()
    return tmp_path / "Grüne Höhe & Co"


@pytest.fixture(scope="session")
def example(qgis_installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    siting("example", folder)
    return folder


@pytest.fixture(scope="session")
def example_best(example):
    """The command line's answer. Its results are in `example / "out"`."""
    return command_line_best(example / "case.toml", example / "out")


@pytest.fixture
def stand_in(folder):
    """Makes a program that gives a version, and otherwise runs some lines of Python."""

    def make(code, version=None):
        from h2siting.about import VERSION

        script = folder / "stand in"
        body = f"import os, sys, time\nif '--version' in sys.argv:\n    print('siting {version or VERSION}')\n    sys.exit()\n{code}\n"
        if sys.platform == "win32":  # a launcher as pip makes one for `siting`
            from pip._vendor.distlib.scripts import ScriptMaker

            script.with_suffix(".py").write_text(f"#!python\n{body}", encoding="utf-8")
            maker = ScriptMaker(str(folder), str(folder))
            maker.clobber = maker.force = True
            maker.make("stand in.py")
            return script.with_suffix(".exe")
        # Through sh, since the path may have spaces.
        script.write_text(f'#!/bin/sh\n"exec" "{sys.executable}" "$0" "$@"\n{body}', encoding="utf-8")
        script.chmod(0o755)
        return script

    return make
