"""Runs one fuzz target under atheris. Anything but a result or our own error is a fault.

A target is a file `fuzz_NAME.py` that ends with a call of `fuzz`. From the project's folder:

    python -m tests.fuzz.fuzz_tables -max_total_time=180    # any flag of libFuzzer
    python -m tests.fuzz.fuzz_tables FILE                   # replay one input

The run goes on after a fault. The shortest input for each place that raises is kept in `build/fuzz/NAME/faults`.
"""

import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

import atheris

from siting.errors import SitingError
from siting.feedback import collect_notices

_SCRATCH = tempfile.TemporaryDirectory()
_FLAGS = ["-max_len=4096", "-timeout=20", "-rss_limit_mb=2000", "-max_total_time=180", "-print_final_stats=1"]


def instrumented():
    """Return the context in which a target imports the code that it tests."""
    return atheris.instrument_imports(include=["siting"], enable_loader_override=False)


def as_file(data: bytes, name: str) -> Path:
    """Write the input to a scratch file of this name, and return its path."""
    path = Path(_SCRATCH.name, name)
    path.write_bytes(data)
    return path


def fuzz(name: str, read: Callable[[bytes], object], seeds: Iterable[str | bytes], words: Iterable[str] = ()):
    """Call `read` with mutations of the seeds until the time is up. The words are spliced into them."""
    folder = Path("build", "fuzz", name)
    for part in ("corpus", "faults"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed.encode() if isinstance(seed, str) else seed)
    escaped = ["".join(f"\\x{byte:02x}" for byte in word.encode()) for word in [*words, "1e999"]]
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped), encoding="ascii")
    is_replay = any(not argument.startswith("-") for argument in sys.argv[1:])

    def try_one(data: bytes) -> None:
        try:
            with collect_notices(), warnings.catch_warnings(action="error", category=RuntimeWarning):
                read(data)
        except SitingError:
            pass
        except Exception as error:
            if is_replay:
                raise
            _keep(data, error, folder / "faults")

    flags = [*_FLAGS, f"-dict={folder / 'words'}", f"-artifact_prefix={folder / 'faults'}/", *sys.argv[1:]]
    atheris.Setup(
        [sys.argv[0], *flags] if is_replay else [sys.argv[0], *flags, str(folder / "corpus")], try_one
    )
    atheris.Fuzz()


def _keep(data: bytes, error: Exception, folder: Path) -> None:
    frames = traceback.extract_tb(error.__traceback__)
    last = [frame for frame in frames if "siting" in Path(frame.filename).parts] or frames
    path = folder / f"{type(error).__name__}-{Path(last[-1].filename).stem}-{last[-1].lineno}"
    if not path.exists():
        print(f"FAULT {path}: {str(error)[:200]}", file=sys.stderr)
    if not path.exists() or len(data) < path.stat().st_size:
        path.write_bytes(data)
