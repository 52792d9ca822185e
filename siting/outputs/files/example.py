"""Copies the bundled example."""

from pathlib import Path

from siting.outputs.files.new_files import write_new_files

_PACKAGE = Path(__file__).parents[2]


def copy_example(folder: Path) -> Path:
    """Copy the example into the folder, and return the path of its main case."""
    # A wheel carries the files inside the package, and a checkout beside it.
    root = _PACKAGE / "example" if (_PACKAGE / "example").is_dir() else _PACKAGE.parent
    files = {
        f"layers/{file.name}": file.read_bytes()
        for file in (root / "layers").glob("*.*")
        if file.suffix != ".py"
    }
    for file in (root / "cases").rglob("*.*"):
        name = file.relative_to(root / "cases").as_posix()
        files["case.toml" if name == "example.toml" else name] = file.read_bytes().replace(
            b"../layers/", b"layers/"
        )
    write_new_files(folder, files)
    return folder / "case.toml"
