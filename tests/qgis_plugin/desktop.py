"""Starts the real QGIS on a virtual screen, and calls the functions of `inside/` in it."""

import json
import os
import runpy
import shutil
import signal
import socket
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from functools import partial
from pathlib import Path

HERE = Path(__file__).parent
PLUGIN = HERE.parents[1] / "qgis_plugin" / "h2siting"
ENGINE = Path(sys.executable).with_name("siting")
_LONGEST_WAIT_S = 600
IN_ROOT = ["/usr/sbin/chroot", os.environ["QGIS_ROOT"]] if "QGIS_ROOT" in os.environ else []
"""Goes before each command of QGIS's. `make test-newer-qgis` sets the variable."""

runpy.run_path(str(PLUGIN.parent / "build.py"))["generate"]()


def qgis_environment(home, engine=ENGINE):
    """A clean home for QGIS. The system's programs go first, so that QGIS finds its own Python."""
    dropped = ("PYTHON", "VIRTUAL_ENV", "H2SITING", "QGIS")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
    folders = {f"XDG_{kind}": str(home) for kind in ("RUNTIME_DIR", "DATA_HOME", "CONFIG_HOME")}
    own = {"PATH": "/usr/bin:/bin", "QGIS_CUSTOM_CONFIG_PATH": str(home), "LC_ALL": "C.UTF-8"}
    return kept | folders | own | ({"H2SITING_ENGINE": str(engine)} if engine else {})


def make_profile(home, with_plugin=True, language=None):
    profile = home / "profiles" / "default"
    (profile / "QGIS").mkdir(parents=True)
    home.chmod(0o700)
    settings = "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[qgis]\ncheckVersion=false\n"
    settings += "[app]\nprojections\\promptWhenMultipleTransformsExist=false\n"
    if language:
        settings += f"[locale]\noverrideFlag=true\nuserLocale={language}\n"
    if with_plugin:
        shutil.copytree(PLUGIN, profile / "python" / "plugins" / PLUGIN.name)
        settings += "[PythonPlugins]\nh2siting=true\n"
    (profile / "QGIS" / "QGIS3.ini").write_text(settings)


@contextmanager
def open_desktop(home, engine=ENGINE):
    """Yields `call("module.function", *arguments)`, which gives the result or raises the failure."""
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1440x900x24 -dpi 96"]
    flags = ["--nologo", "--noversioncheck", "--profiles-path", home, "--code", HERE / "inside" / "serve.py"]
    environment = qgis_environment(home, engine) | {"TEST_FOLDER": str(HERE)}
    with socket.create_server(("127.0.0.1", 0)) as server, (home / "qgis.log").open("w") as log:
        environment["TEST_PORT"] = str(server.getsockname()[1])
        server.settimeout(_LONGEST_WAIT_S)
        qgis = subprocess.Popen(
            [*IN_ROOT, *screen, "qgis", *flags],
            env=environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
            cwd=home,
        )
        try:
            with server.accept()[0] as line, line.makefile() as answers:
                line.settimeout(_LONGEST_WAIT_S)
                yield partial(_call, line, answers, home / "qgis.log")
        finally:
            os.killpg(qgis.pid, signal.SIGTERM)
            qgis.wait()


def _call(line, answers, log, name, *arguments):
    line.sendall(json.dumps([name, arguments], default=str).encode() + b"\n")
    answer = json.loads(answers.readline() or "null")
    assert answer, f"QGIS ended:\n{log.read_text()[-3000:]}"
    if "failure" in answer:
        raise AssertionError(answer["failure"])
    return answer["result"]


def siting(*arguments):
    """What the command line prints."""
    return subprocess.run([ENGINE, *arguments], check=True, capture_output=True, encoding="utf-8").stdout


def command_line_best(case, out, *flags):
    return json.loads(siting("run", case, "--out", out, "--json", *flags))["best"]


def summary_in(folder):
    return json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))


def case_in(folder):
    """The case that the plugin wrote for these results."""
    return tomllib.loads(Path(folder, "inputs", "case.toml").read_text(encoding="utf-8"))
