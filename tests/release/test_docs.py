"""The docs' commands and examples work as printed."""

import re
import runpy
import shlex
import tomllib

import pytest

import siting
from siting.case.document import as_tables
from siting.cli import app
from siting.studies.model import Study
from tests.sites import EXAMPLE, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(*languages):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if any(b[0] in languages for b in blocks(p))], ids=lambda p: p.stem
    )


@pages_with("sh", "python")
def test_commands_and_python_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for language, file, text in blocks(page):
        if file:
            (tmp_path / file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for command in text.splitlines():
                program, *words = shlex.split(command, comments=True)
                assert (program, app(words, standalone_mode=False)) == ("siting", None)
    assert "€/kg" in capsys.readouterr().out


@pages_with("toml")
def test_toml_fits_the_schema(page):
    """Each block is laid over the example case, or on the page about studies over a study."""
    for text in (text for language, _, text in blocks(page) if language == "toml"):
        if page.stem == "studies":
            assert Study(**tomllib.loads(text)).name
            continue
        tables = as_tables(siting.load_case(EXAMPLE))
        given = tomllib.loads(text)
        site = tables["site"] | given.get("site", {})
        site["demand"] = None if "customers" in given else site["demand"]
        wind = {"rated_power_mw": 8} | given.get("wind", {"power": "series.csv"})
        assert siting.Case(**tables | given | {"site": site, "wind": wind}).name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_case_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["reference"]()
    assert (ROOT / "docs" / "case.md").read_text(encoding="utf-8") == made


def test_the_readme_quotes_the_examples_lcoh():
    for preset in ("reichartz2023", "planning2026"):
        lcoh = siting.run(siting.load_case(EXAMPLE, {"preset": preset, "risk": None})).best.lcoh_eur_per_kg
        assert f"{lcoh:.2f} €/kg" in PAGES[0].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_no_merge_is_left_open(page):
    assert not re.search(r"^(<{7}|={7}|>{7})( |$)", page.read_text(encoding="utf-8"), re.MULTILINE)
