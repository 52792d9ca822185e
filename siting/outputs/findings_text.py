"""A summary's findings in words, alike in the terminal, on the map and in the report."""

from collections.abc import Mapping
from typing import Any

_TOPICS = {
    "reachable": "whether a lorry gets through",
    "off_road": "the roads at the plot",
    "contracts": "whether the contracts are met",
    "cable_voltage": "the cable's voltage",
    "crossings": "the land along the routes",
    "coverage": "the land along the routes",
    "plot_size": "the room on the plot",
    "plot_land": "what covers the plot",
    "slope": "the slope",
    "protected": "protected areas",
    "seveso": "the law on major accidents",
    "permit": "the permit",
    "homes": "the distance to homes",
}


def unknown_topics_text(summary: Mapping[str, Any]) -> str:
    """Return one sentence that names what the unknown checks are about, or "" if there are none."""
    codes = [finding["code"] for finding in summary["findings"] if finding["severity"] == "unknown"]
    topics = dict.fromkeys(_TOPICS.get(code, code.replace("_", " ")) for code in codes)
    return f"Not known: {'; '.join(topics)}." if topics else ""


def checks_count_text(summary: Mapping[str, Any]) -> str:
    """Return how many design checks passed, failed, and are unknown. The unknown ones count in the total."""
    passed = sum(check["passed"] for check in summary["checks"])
    failed = len(summary["checks"]) - passed
    unknown = len(summary["unchecked"])
    text = f"{passed} of {passed + failed + unknown} design checks passed"
    others = []
    if failed:
        others.append(f"{failed} failed")
    if unknown:
        others.append(f"{unknown} {'is' if unknown == 1 else 'are'} unknown for lack of data")
    return f"{text}; {' and '.join(others)}." if others else f"{text}."


def check_cost_texts(summary: Mapping[str, Any]) -> list[str]:
    """Return a sentence for what each obeyed check costs."""
    return [finding["text"] for finding in summary["findings"] if finding["code"] == "check_cost"]


def finding_texts(summary: Mapping[str, Any], *severities: str) -> list[str]:
    """Return the findings of these severities as a client reads them: with no remedy, and no key of the case file."""
    return [finding["text"] for finding in summary["findings"] if finding["severity"] in severities]
