"""The whole way of a new user. It downloads the engine's libraries."""

import json
import shutil
import socket
import subprocess
import sys
import zipfile
from importlib.metadata import distributions

import pytest
from h2siting.engine.locks import own_lock
from packaging.utils import canonicalize_name

from siting.version import VERSION
from tests.qgis_plugin.desktop import PLUGIN, command_line_best, make_profile, open_desktop, summary_in

LAYERS = ("area", "roads", "pocc", "water", "demand", "turbines")
FIGURES = {
    "PRESET": "reichartz2023",
    "TRUCKS": "",  # as the paper
    "RATED_POWER_MW": "8",
    "WEIBULL_SCALE_M_S": "7,2",
    "WEIBULL_SHAPE": "2",
    "SPECIFIC_POWER_W_PER_M2": "437",
    "ELECTRICITY_COST_EUR_PER_MWH": "55",
    "POWER_MW": "1",
}


@pytest.fixture(scope="module")
def archive(qgis_installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, PLUGIN.parent / "build.py", folder], check=True, capture_output=True)
    return folder / "h2siting.zip"


def test_the_zip_is_one_package_with_the_wheel_and_the_licence(archive):
    with zipfile.ZipFile(archive) as packed:
        names = set(packed.namelist())
    wheel = f"wheel/h2_siting-{VERSION}-py3-none-any.whl"
    assert {
        f"h2siting/{name}"
        for name in (
            "metadata.txt",
            "LICENSE",
            "locks/windows.txt",
            "icons/h2siting.svg",
            "words/help_de.html",
            wheel,
        )
    } <= names
    assert all(name.startswith("h2siting/") and "__pycache__" not in name for name in names)


def test_the_zip_passes_bandit(archive, tmp_path):
    """The plugin repository unpacks the zip and reports medium and high findings. We allow no low ones either."""
    shutil.unpack_archive(archive, tmp_path)
    scan = subprocess.run(
        [sys.executable, "-m", "bandit", "-r", tmp_path, "-f", "json", "--quiet"], capture_output=True
    )
    report = json.loads(scan.stdout)
    assert report["metrics"]["_totals"]["loc"] > 1000
    assert (report["results"], report["errors"]) == ([], [])


def test_from_the_zip_to_the_command_lines_lcoh(archive, shared, folder):
    site = shared / "sites" / "samsoe"
    files = [*(site / f"{name}.shp" for name in LAYERS), *site.glob("*.gpkg")]
    make_profile(folder / "home", with_plugin=False)
    with open_desktop(folder / "home", engine=None) as in_qgis, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # and never listens
        in_qgis("first_use.install", archive)
        assert in_qgis("first_use.cancel_set_up", folder) == "Cancelled."
        offline = in_qgis("first_use.set_up_offline", folder, f"http://127.0.0.1:{closed.getsockname()[1]}")
        assert "Connect to the internet" in offline
        assert "needs a 64-bit Python" in in_qgis("first_use.point_at_no_python", folder)
        best = summary_in(in_qgis("first_use.set_up_and_run", folder, files, FIGURES))["best"]
    (packages,) = folder.glob("home/profiles/default/h2siting/engine*/lib/*/site-packages")
    installed = {
        f"{canonicalize_name(one.name)}=={one.version}" for one in distributions(path=[str(packages)])
    }
    locked = {line.partition(";")[0] for line in own_lock().read_text(encoding="utf-8").splitlines()}
    assert {pin.partition("==")[0] for pin in installed - locked} <= {"h2-siting", "pip", "setuptools"}
    assert any(pin.startswith("floris") for pin in installed)
    ready = next(packages.parents[2].glob("ready")).stat().st_mtime
    assert (
        max(file.stat().st_mtime for file in packages.glob("siting/**/*.nbc")) < ready
    )  # compiled by the trial
    expected = command_line_best(site / "case.toml", folder / "command line")
    assert (best["mode"], best["x"], best["y"]) == (expected["mode"], expected["x"], expected["y"])
    assert best["lcoh_eur_per_kg"] == pytest.approx(expected["lcoh_eur_per_kg"], rel=1e-9)
