"""YAML with windIO's `!include`, read as plain text, lists and tables: no tag runs anything."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from siting import limits
from siting.errors import InputError
from siting.local_files import read_text, require_file

YAML_SUFFIXES = (".yaml", ".yml")
_INCLUDE = re.compile(r"""!include\s+(?:"([^"\n]+)"|'([^'\n]+)'|([^\n#,\]}]+))""")


@dataclass(frozen=True)
class Include:
    """A reference to another file, not yet followed."""

    target: str
    origin: Path

    def path(self, top: Path) -> Path:
        """It must be YAML, and lie within the folder above that of `top`, the file that the user named."""
        target = self.target.replace("\\", "/")
        path = Path(os.path.normpath(self.origin.parent / target))
        is_local = not re.search("^/|[:\0]", target) and path.suffix.lower() in YAML_SUFFIXES
        if not (is_local and path.resolve().is_relative_to(top.parent.resolve().parent)):
            raise InputError(
                f'{self.origin.name} includes "{self.target}", which is not followed.\n'
                f"Copy that YAML file beside {top.name}, and include it by its name."
            )
        return path


def read_yaml(path: Path) -> Any:
    """Return the content of a file, in which every value is text, a list, a dict or an `Include`."""
    import yaml

    loader: Any = type("Loader", (yaml.BaseLoader,), {})  # a class of its own, which holds the constructor
    loader.add_constructor("!include", lambda _, node: Include(str(node.value), path))
    try:
        return yaml.load(_text(path), loader)
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(
            f"{path.name} is not valid YAML ({cause}). Correct it, or export it again."
        ) from error


def _text(path: Path) -> str:
    require_file(path)
    if path.stat().st_size > limits.MAX_YAML_BYTES:
        raise InputError(
            f"{path.name} is past the limit of {limits.MAX_YAML_BYTES / 1e6:g} MB for YAML.\n"
            "Move the wind resource to a file of its own, with !include."
        )
    return read_text(path)


def included_files(top: Path) -> list[Path]:
    """The existing files that `top` includes, also through others."""
    files = [top]
    for file in files:
        with suppress(InputError, OSError):
            for match in _INCLUDE.finditer(_text(file)):
                with suppress(InputError):
                    path = Include("".join(match.groups("")).strip(), file).path(top)
                    if path.is_file() and path not in files and len(files) <= limits.MAX_INCLUDES:
                        files.append(path)
    return files[1:]
