"""The plugin's phrases in QGIS's language. English is the source, and `words/` has the others."""

from __future__ import annotations

import json
import string
from pathlib import Path
from typing import Any

WORDS = Path(__file__).parent / "words"
_GERMAN_MARKS = str.maketrans({".": ",", ",": "\u202f"})


def _language() -> str:
    try:
        from qgis.core import QgsApplication
    except ImportError:
        return "en"
    return "de" if QgsApplication.locale().lower().startswith("de") else "en"


LANGUAGE = _language()
CATALOGUE = {} if LANGUAGE == "en" else json.loads((WORDS / f"{LANGUAGE}.json").read_text(encoding="utf-8"))


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.translate(_GERMAN_MARKS) if LANGUAGE == "de" and isinstance(value, (int, float)) else text


def fmt(template: str, *values: object) -> str:
    """As `str.format`, with the language's decimal mark."""
    return _Formatter().format(template, *values)


def tr(phrase: str, *values: object) -> str:
    text = str(CATALOGUE.get(phrase, phrase))
    return fmt(text, *values) if values else text
