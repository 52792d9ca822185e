"""The lists of the summary and the API that each show a part of the findings."""

from collections.abc import Iterable
from typing import Any

from siting.findings.finding import Finding, Severity


def messages(findings: Iterable[Finding], *severities: Severity) -> list[str]:
    """Return the messages of the findings with these severities, or of all if none is named."""
    return [finding.message for finding in findings if not severities or finding.severity in severities]


def notices_in(findings: Iterable[Finding]) -> list[str]:
    """Return the messages of the repairs, assumptions and doubts."""
    return messages(findings, Severity.NOTE)


def warnings_in(findings: Iterable[Finding]) -> list[str]:
    """Return the messages that stand beside the headline."""
    return messages(findings, Severity.STOP, Severity.WARNING)


def summary_views(findings: list[Finding]) -> dict[str, Any]:
    """Return the findings and each view of them, under their names in `summary.json`."""
    judged = [one for one in findings if one.is_check and one.severity != Severity.UNKNOWN]
    return {
        "findings": [finding.as_saved() for finding in findings],
        "notices": notices_in(findings),
        "warnings": warnings_in(findings),
        "checks": [
            {"name": one.code, "passed": one.severity == Severity.PASSED, "message": one.message}
            for one in judged
        ],
        "unchecked": messages(findings, Severity.UNKNOWN),
        "unconfirmed": [key for one in findings if one.code == "unconfirmed" for key in one.other_keys],
    }
