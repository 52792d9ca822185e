"""Computers that lack something. Each test starts a Python of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.sites import ROOT
from tests.start.extracts import farm


def python(code, *arguments, cwd=ROOT, **variables):
    words = [sys.executable, "-c", code, *arguments]
    return subprocess.run(words, cwd=cwd, env=os.environ | variables, capture_output=True, text=True)


NO_RUNTIME = """
import sys, siting.cli
class Loader:
    def find_spec(name, *rest):
        if name == "{}":
            sys.platform = "win32"
            raise {}
sys.meta_path.insert(0, Loader)
"""


@pytest.mark.parametrize(
    ("library", "fault", "use"),
    [
        ("numba", "OSError('Could not find/load shared object file')", "import siting.compiled"),
        ("numpy", "ImportError('DLL load failed while importing _x')", "siting.run"),
        ("numpy", "ImportError('DLL load failed while importing _x')", "siting.cli.main()"),
    ],
)
def test_a_missing_runtime_is_named_with_its_remedy(tmp_path, library, fault, use):
    done = python(NO_RUNTIME.format(library, fault) + use, "run", "cases/example.toml", "--out", tmp_path)
    assert "vc_redist.x64.exe" in done.stderr
    assert ("Traceback" not in done.stderr) if "cli" in use else ("SitingError" in done.stderr)


@pytest.mark.parametrize("has_home", [True, False])
def test_a_read_only_install_compiles(tmp_path, has_home):
    """A file in place of each folder stops even root."""
    shutil.copy(ROOT / "siting/compiled.py", tmp_path)
    (tmp_path / "loop.py").write_text("import compiled\n@compiled.compiled\ndef twice(x): return 2 * x")
    (tmp_path / "__pycache__").touch()
    home = str(tmp_path / ("home" if has_home else "__pycache__"))
    code = "import compiled, sys; compiled.user_cache_dir = lambda *_, **__: sys.argv[1]; import loop; print(loop.twice(21))"
    done = python(
        code, home, cwd=tmp_path, PYTHONPATH=str(ROOT), HOME=home, XDG_CACHE_HOME=home, NUMBA_CACHE_DIR=""
    )
    assert done.stdout.strip() == "42"
    assert any(tmp_path.rglob("*.nbi")) == has_home
    assert ("NUMBA_CACHE_DIR" in done.stderr) != has_home


INDEXING = """
import os, pathlib, sys, osmium
from siting.start.osm.passes import node_index, objects
with node_index() as index:
    list(objects(pathlib.Path(sys.argv[1]), osmium.osm.NODE, *index))
    print(*(way.nodes[0].lat for way in objects(pathlib.Path(sys.argv[1]), osmium.osm.WAY, *index)), flush=True)
    os._exit(9)
"""


def test_the_node_index_leaves_no_file_even_after_a_kill(tmp_path):
    (scratch := tmp_path / "temp").mkdir()
    done = python(
        INDEXING, farm().save(tmp_path / "a.osm"), **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch))
    )
    assert (done.returncode, float(done.stdout)) == (9, pytest.approx(54, abs=0.01))
    assert list(scratch.iterdir()) == []
