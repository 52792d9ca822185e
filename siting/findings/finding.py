"""One thing that a run tells the user, and how grave it is."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from siting.findings.key_words import in_plain_words, keys_in


class Severity(StrEnum):
    """How grave a finding is. The gravest stands first."""

    STOP = "stop"
    """Do not build or quote this design."""
    WARNING = "warning"
    UNKNOWN = "unknown"
    """The case has no data that could show a failure."""
    NOTE = "note"
    PASSED = "passed"


@dataclass(frozen=True)
class Finding:
    """A repair, a guess, a doubt, a warning, or the outcome of a design check."""

    code: str
    """A name that stays the same from release to release, such as `homes`."""
    severity: Severity
    statement: str
    """What is so. It may name a file of the case by its key; `text` says the same without keys."""
    remedy: str = ""
    """What the user can do about it."""
    other_keys: tuple[str, ...] = ()
    """The keys that the finding concerns, and that neither sentence spells out."""
    is_check: bool = False
    """Whether this is the outcome of a design check."""

    @property
    def text(self) -> str:
        """Return what is so, in a planner's words and with no key of the case file."""
        return in_plain_words(self.statement)

    @property
    def keys(self) -> tuple[str, ...]:
        """Return the keys of the case file that the finding concerns."""
        return tuple(dict.fromkeys([*keys_in(self.statement, self.remedy), *self.other_keys]))

    @property
    def message(self) -> str:
        """Return the statement and the remedy, for a reader who edits the case file."""
        return f"{self.statement} {self.remedy}".strip()

    def as_saved(self) -> dict[str, Any]:
        """Return the finding as `summary.json` holds it."""
        return {
            "code": self.code,
            "severity": self.severity.value,
            "text": self.text,
            "remedy": self.remedy,
            "keys": list(self.keys),
        }


def note(code: str, statement: str, remedy: str = "", keys: Iterable[str] = ()) -> Finding:
    """Return a finding that qualifies a result, but need not stand beside its headline."""
    return Finding(code, Severity.NOTE, statement, remedy, tuple(keys))


def warning(code: str, statement: str, remedy: str = "", keys: Iterable[str] = ()) -> Finding:
    """Return a finding that stands beside the headline."""
    return Finding(code, Severity.WARNING, statement, remedy, tuple(keys))


def passed(code: str, statement: str) -> Finding:
    """Return the outcome of a design check that found no fault."""
    return Finding(code, Severity.PASSED, statement, is_check=True)


def failed(code: str, statement: str, remedy: str = "", severity: Severity = Severity.WARNING) -> Finding:
    """Return the outcome of a design check that found a fault."""
    return Finding(code, severity, statement, remedy, is_check=True)


def unknown(code: str, statement: str, remedy: str = "") -> Finding:
    """Return the outcome of a design check for which the case has no data."""
    return Finding(code, Severity.UNKNOWN, statement, remedy, is_check=True)


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """Return the findings by severity. Of those that say the same, only the gravest is kept."""
    ranked = sorted(findings, key=lambda finding: list(Severity).index(finding.severity))
    by_message: dict[str, Finding] = {}
    for finding in ranked:
        by_message.setdefault(finding.message, finding)
    return list(by_message.values())
