"""H2 Siting: where to put an electrolyser on a wind farm, how large, and how the hydrogen should travel.

The names in `__all__` are the public API. Every module is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from siting import errors
from siting.errors import InfeasibleError, InputError, MissingExtraError, OutputError, SitingError
from siting.version import VERSION

if TYPE_CHECKING:
    from siting.api.many import Ranking, batch, compare
    from siting.api.single import Result, load_case, run
    from siting.api.study import StudyResult, study
    from siting.case.model import Case
    from siting.design import Design

__version__ = VERSION
__all__ = [
    "Case",
    "Design",
    "InfeasibleError",
    "InputError",
    "MissingExtraError",
    "OutputError",
    "Ranking",
    "Result",
    "SitingError",
    "StudyResult",
    "batch",
    "compare",
    "load_case",
    "run",
    "study",
]

# Loaded on first use, so that `siting --help` need not wait for the GIS libraries.
_HOMES = {
    "Case": "siting.case.model",
    "Design": "siting.design",
    **dict.fromkeys(("Result", "load_case", "run"), "siting.api.single"),
    **dict.fromkeys(("Ranking", "batch", "compare"), "siting.api.many"),
    **dict.fromkeys(("StudyResult", "study"), "siting.api.study"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'siting' has no attribute '{name}'")
    with errors.needs_runtime():
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
