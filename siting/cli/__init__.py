"""The command line: parse, call, print. Heavy imports wait inside the commands."""

import gc
import sys

from siting.cli import many_cases, one_case, parameters, start, study  # noqa: F401 (they add their commands)
from siting.cli.app import app
from siting.cli.console import prepare_streams, tell
from siting.errors import SitingError, needs_runtime

_HELP_ORDER = (
    "example",
    "init",
    "check",
    "run",
    "inspect",
    "compare",
    "batch",
    "study",
    "parameters",
    "tables",
    "serve",
)
app.registered_commands.sort(key=lambda command: _HELP_ORDER.index(getattr(command.callback, "__name__", "")))


def main() -> None:
    gc.set_threshold(100_000)  # the libraries make a million objects as they load, and no garbage
    prepare_streams()
    try:
        with needs_runtime():
            app(prog_name="siting")
    except SitingError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except MemoryError:
        tell(
            "Error: This computer ran out of memory. Raise site.cell_size_m, or cut the layers down to the site."
        )
        sys.exit(2)
    finally:
        gc.freeze()  # spares Python's exit a search through them all
