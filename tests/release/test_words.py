"""The source keeps to the rules of wording that a test can see."""

import ast
from collections import defaultdict

import pytest

from tests.sites import ROOT

SOURCE = {file.relative_to(ROOT).as_posix(): file for file in sorted((ROOT / "siting").rglob("*.py"))}
CORE = ("routes", "energy", "costs", "terrain", "finance", "review", "search", "analysis", "findings")


def tree_of(name):
    return ast.parse(SOURCE[name].read_text(encoding="utf-8"))


def undocumented(tree, inherited=frozenset()):
    """The public functions, classes and methods without a docstring of whole sentences."""
    for node in tree.body:
        if not isinstance(node, ast.FunctionDef | ast.ClassDef) or node.name.startswith("_"):
            continue
        text = ast.get_docstring(node)
        if node.name not in inherited and not (text and text[0] == text[0].upper() and "." in text):
            yield node.name
        if isinstance(node, ast.ClassDef):
            # A component's methods are described once, in the class that all components extend.
            is_component = any(
                "Component" in ast.unparse(base) or ast.unparse(base) in PARTS for base in node.bases
            )
            yield from undocumented(node, OF_A_COMPONENT if is_component else frozenset())


PARTS = ("RouteWorks", "HaulagePart", "ByProduct")
OF_A_COMPONENT = frozenset(("name", "cost", "routes", "kwh_per_kg", "variants"))


def test_the_scan_finds_what_lacks_a_docstring():
    source = 'def a(): ...\nclass B:\n  "Is b."\n  def c(self): "of c"\ndef _d(): ...\ndef e(): "Return e."'
    assert list(undocumented(ast.parse(source))) == ["a", "c"]


@pytest.mark.parametrize("package", CORE)
def test_all_that_is_public_in_the_core_has_a_docstring(package):
    files = [name for name in SOURCE if name.startswith(f"siting/{package}/")]
    assert files
    assert {name: missing for name in files if (missing := list(undocumented(tree_of(name))))} == {}


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for name in SOURCE:
        for node in tree_of(name).body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(name)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}


def test_nothing_is_known_by_its_identity():
    def calls_id(name):
        return any(
            isinstance(node, ast.Call) and ast.unparse(node.func) == "id" for node in ast.walk(tree_of(name))
        )

    assert [name for name in SOURCE if calls_id(name)] == []
