"""What all sections of a case file share."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetPydanticSchema,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)


class Section(BaseModel):
    """A frozen table of the case file. The docstring under a field is its entry in the case reference."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_default=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )


def parts_of(annotation: Any) -> Iterator[Any]:
    """Yield a key's type, and every type that is nested in it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    """Yield the section classes within a key's type, such as `Customer` in `tuple[Customer, ...]`."""
    return (part for part in parts_of(annotation) if isinstance(part, type) and issubclass(part, Section))


def _refuse_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_refuse_flag)]
Whole = Annotated[int, BeforeValidator(_refuse_flag)]


def within(low: float, high: float, hint: str = "") -> AfterValidator:
    """Return a validator that accepts `low` to `high`, both included.

    `hint` names the likely mistake behind a value that is too high.
    """
    return AfterValidator(Range(low, high, hint).check)


@dataclass(frozen=True)
class Range:
    """The values that a number may take, with a hint for one that is too high."""

    low: float
    high: float
    hint: str = ""

    def check(self, value: float) -> float:
        """Return the value if it lies in the range, and else raise `ValueError`."""
        if not self.low <= value <= self.high:
            why = f" {self.hint}" if self.hint and value > self.high else ""
            raise ValueError(
                f"must lie between {self.low:,.10g} and {self.high:,.10g}, but is {value:,.10g}.{why}"
            )
        return value


Megawatts = Annotated[Number, within(0.001, 5000, "Is it in kW? This key takes MW.")]


def _number_or_auto(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    return "auto" if isinstance(value, str) and value.lower() == "auto" else handler(value)


Auto = Literal["auto"]


def or_auto(number: Any) -> GetPydanticSchema:
    """Return the schema for a `float

    Auto` key. With it a bad number gets one message, and not one for each type.
    """
    checked = Annotated[number, WrapValidator(_number_or_auto)]
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(checked))


Metres = Annotated[Number, within(0, 100_000)]


_folder: ContextVar[Path] = ContextVar("folder")


@contextmanager
def paths_relative_to(folder: Path) -> Iterator[None]:
    """Resolve the relative paths of any case that is validated in the block against this folder."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def _resolve(path: Path) -> Path:
    if "\0" in str(path):
        raise ValueError("holds a character that no file name can")
    return (_folder.get(Path()) / str(path).replace("\\", "/")).absolute()


CasePath = Annotated[Path, AfterValidator(_resolve)]
"""A local file, written relative to the case file and held as an absolute path."""
