"""No phrase lacks its German. None of this needs QGIS."""

import ast
import json
import re
import string
import subprocess
import sys

from h2siting import language
from h2siting.about import MODES, OPERATING_MODELS, ROUTES
from h2siting.case.wording import dock_words

from tests.qgis_plugin.desktop import PLUGIN
from tests.qgis_plugin.phrases import bare, translated

GERMAN = json.loads((PLUGIN / "words" / "de.json").read_text(encoding="utf-8"))
TREES = {file.relative_to(PLUGIN).as_posix(): ast.parse(file.read_bytes()) for file in PLUGIN.rglob("*.py")}
_DECLARING = ("case/fields.py", "case/schema.py")  # their tables are translated as they are built
_NO_PHRASES = {
    *("Scripts", "Lib", "Python", "Programs", "Installing collected", "Source", "Point", "String", "Boolean"),
    *("ESRI Shapefile", "MapInfo File", "Demand", "Lh2", "Lohc", "Pv", "LCoH", "LCoH (€/kg)"),
}
_RECORD = """
import json
from h2siting import language
asked = set()
language.CATALOGUE = type("Recorder", (), {"get": lambda self, phrase, _: asked.add(phrase) or phrase})()
from h2siting.case import fields, schema
own = [field for fields in schema.BY_TABLE.values() for field in fields]
asked -= {field.help for field in own} - {field.help for field in fields.FIELDS}  # the engine's
asked -= {field.label for field in fields.FIELDS if field.name.endswith(("_COLUMN", "_UNIT", "_TIMEZONE"))}
asked -= {field.help for field in fields.FIELDS if field.name.endswith("_UNIT")}  # these are put together
asked |= {label for field in (*fields.FIELDS, *own) for _, label in getattr(field, "options", ())}
print(json.dumps(sorted(asked - {field.unit for field in (*fields.FIELDS, *own)} - {""})))
"""


def phrases():
    recorded = subprocess.run(
        [sys.executable, "-c", _RECORD], cwd=PLUGIN.parent, capture_output=True, check=True
    )
    engines = {label for _, label in MODES} | {label for label, _ in ROUTES.values()}
    engines |= set(OPERATING_MODELS.values())
    return set().union(*map(translated, TREES.values()), json.loads(recorded.stdout), engines, ["0 to 1"])


def test_every_phrase_has_its_german():
    assert sorted(phrases() - set(GERMAN)) == []


def test_no_prose_bypasses_the_translation():
    found = [
        f"{name}:{node.lineno}: {ast.unparse(node)}"
        for name, tree in TREES.items()
        if name not in _DECLARING
        for node in bare(tree)
        if getattr(node, "value", None) not in _NO_PHRASES
    ]
    assert found == []


def test_a_translation_takes_the_same_values():
    def values(text):
        return [(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name is not None]

    assert [english for english, german in GERMAN.items() if values(english) != values(german)] == []


def test_german_numbers_cannot_be_misread(monkeypatch):
    monkeypatch.setattr(language, "LANGUAGE", "de")
    assert language.fmt("{:,.2f} {:,} {}", 1234.5, 1500, "a.csv") == "1\u202f234,50 1\u202f500 a.csv"
    assert (
        dock_words("It is -84,092 €, and 1,234 is unclear.") == "It is -84\u202f092 €, and 1,234 is unclear."
    )


def test_the_help_needs_no_network_and_has_the_same_parts_in_both_languages():
    english, german = ((PLUGIN / "words" / f"help_{code}.html").read_text("utf-8") for code in ("en", "de"))
    assert re.findall(r"<\w+", english) == re.findall(r"<\w+", german)
    assert not re.search("src=|href=", english + german)
    assert "Sprachmodell" in german
