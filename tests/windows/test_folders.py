"""Folders as Windows users have them. Elsewhere, Windows' refusals are imitated."""

import errno
import os
import stat
import sys
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest
import rasterio

import siting
from siting.case.sections.sources import Layer
from siting.inputs.geo.raster.dataset import open_raster
from siting.local_files import is_remote
from siting.outputs.files import locks
from siting.search.saved_cell import inspect_cell
from tests.outputs.test_files import contents, write
from tests.sites import lonlat, run


@pytest.fixture
def refuse(monkeypatch):
    """Makes a function of `os` fail for the paths that a test picks."""
    monkeypatch.setattr(locks, "PAUSES_S", (0, 0, 0))
    monkeypatch.setattr("shutil._use_fd_functions", False)

    def install(name, is_refused):
        def refusing(path, *arguments, real=getattr(os, name), **options):  # noqa: B008
            if is_refused(Path(path)):
                raise PermissionError(errno.EACCES, "Access is denied", str(path))
            return real(path, *arguments, **options)

        monkeypatch.setattr(os, name, refusing)

    return install


def test_read_only_results_are_replaced_and_leave_nothing(tmp_path, refuse):
    if sys.platform != "win32":
        refuse("unlink", lambda path: path.is_file() and not path.stat().st_mode & stat.S_IWUSR)
    for text in "123":
        write(tmp_path, a=text)
        assert sorted(file.name for file in tmp_path.iterdir()) == ["a", "summary.json"]
        assert (tmp_path / "a").read_text() == text
        (tmp_path / "a").chmod(stat.S_IREAD)


def test_an_old_result_that_cannot_be_removed_fails_no_run_and_never_returns(tmp_path, refuse):
    locked = ["a"]
    refuse("unlink", lambda path: path.name in locked)
    for text in "123":
        write(tmp_path, a=text)
    (tmp_path / "summary.json").unlink()
    with pytest.raises(siting.OutputError, match="in the way"):
        write(tmp_path, a="4")
    assert (tmp_path / "a").read_text() == "3"
    locked.clear()
    write(tmp_path, b="5")
    assert not any(tmp_path.glob(".siting-old*"))


def test_brief_locks_are_waited_out(tmp_path, refuse):
    write(tmp_path, a="1", b="1")
    tries = []
    for name in ("rename", "replace", "unlink"):
        refuse(name, lambda path: tries.append(path) or tries.count(path) < 3)
    write(tmp_path, a="2", c="2")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a", "c", "summary.json"]
    assert (tmp_path / "a").read_text() == "2"


def test_results_that_cannot_be_put_back_are_not_called_unchanged(tmp_path, refuse):
    write(tmp_path, a="1")
    before, locked = contents(tmp_path), ["a"]
    refuse("replace", lambda path: path.name in locked)
    with pytest.raises(siting.OutputError, match=r"Earlier results wait in \.siting-old"):
        write(tmp_path, a="2")
    locked.clear()
    with pytest.raises(siting.OutputError, match="is an input"):
        write(tmp_path, inputs=[tmp_path / "a"], a="2")
    assert contents(tmp_path) == before


def test_a_folder_with_the_signs_of_a_url_is_written_and_read(tmp_path):
    result, folder = run(), tmp_path / "Neu! a;b #1 50% [ü]" / "alt.zip!"
    result.save(folder)
    assert siting.run(folder / "case.toml").best == result.best
    assert inspect_cell(folder, *lonlat(305, 105))["best"]
    with open_raster(Layer(path=folder / "lcoh.tif")) as raster:
        assert raster.width * raster.height >= result.summary()["candidates"]


def test_what_a_gis_noted_about_earlier_results_goes_with_them(tmp_path):
    run().save(tmp_path)
    with rasterio.open(tmp_path / "lcoh.tif") as raster:
        raster.stats()
    assert (tmp_path / "lcoh.tif.aux.xml").exists()
    for name in ("lcoh.tif.ovr", "design.gpkg-wal", "lcoh.qml", "dem.tif.aux.xml"):
        (tmp_path / name).write_text("old")
    dearer = run(parameters={"wacc": 0.15})
    dearer.save(tmp_path)
    assert {name for name, text in contents(tmp_path).items() if text == b"old"} == {
        "lcoh.qml",
        "dem.tif.aux.xml",
    }
    with rasterio.open(tmp_path / "lcoh.tif") as raster:
        assert raster.stats()[0].min == pytest.approx(dearer.best.lcoh_eur_per_kg)


@pytest.mark.parametrize("kind", [PureWindowsPath, PurePosixPath])
def test_only_the_names_of_gdal_are_virtual(kind):
    for path in (
        "C:/VSI Projekte/a.shp",
        "C:/vsi/a.shp",
        "/VSI Projekte/a.shp",
        "/vsidata/a.shp",
        "x/vsizip/a.shp",
    ):
        assert not is_remote(kind(path))
    for path in ("/vsizip/a.zip/a.shp", "/vsis3_streaming/b/a.tif", "/vsicurl?url=x", "/vsimem/a.tif"):
        assert is_remote(kind(path))
