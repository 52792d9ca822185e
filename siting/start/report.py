"""What the user is told about a drafted case."""

import re
from dataclasses import dataclass, field
from typing import Literal

_NAMES_A_KEY = re.compile(r"--[a-z]|\b(site|wind)\.[a-z]")


@dataclass(frozen=True)
class WhatIf:
    """How far the truth may lie from the draft. Every figure is our assumption."""

    wind_share: float = 1.0
    """The wind speed, as a share of the draft's."""
    rating_share: float = 1.0
    electricity_share: float = 1.0
    cable_m: float = 0.0
    """The length that is added to the cable."""
    water_m: float = 0.0
    delivery_m: float = 0.0


@dataclass(frozen=True)
class Question:
    """Something that the user must find out, because the result may be wrong until then."""

    text: str
    """What is in doubt, with no key of the case file."""
    remedy: str = ""
    what_if: WhatIf | None = None
    """The change that is priced to rank the question."""
    is_decisive: bool = False
    """Whether the answer could rule out the place or the project, whatever the price."""
    severity: Literal["warning", "note"] | None = "note"
    """How every result repeats it. It is None if `[guesses]` already says the same."""
    key: str | None = None
    """The guess with which the question ends."""

    @property
    def sentences(self) -> str:
        """Return the doubt and its remedy as one text."""
        return f"{self.text} {self.remedy}".strip()


@dataclass(frozen=True)
class Report:
    """What is gathered for the user while the case is drafted."""

    found: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    confirm: list[str] = field(default_factory=list)
    """Doubts as plain text. In a finished draft it holds the text of every question, the weightiest first."""
    questions: list[Question] = field(default_factory=list)

    def ask(self, question: Question) -> None:
        """Add a question."""
        self.questions.append(question)


def as_question(text: str) -> Question:
    """Return a plain doubt as a question. Its last sentence is the remedy if that names a key or a flag."""
    doubt, stop, last = text.rpartition(". ")
    if stop and _NAMES_A_KEY.search(last):
        return Question(f"{doubt}.", last)
    return Question(text)


def counted(number: int, noun: str) -> str:
    """Return the number with its noun, such as "2 turbines"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(name: str) -> str:
    """Return a name from the map in quotes, with a space before it, or "" if there is none."""
    return f' "{name[:80]}"' if name else ""
