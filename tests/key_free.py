"""Tells whether a finding's text holds anything that only a reader of the case file would know."""

import re
from functools import cache
from typing import get_args

from pydantic import BaseModel

from siting.case.model import Case
from siting.case.preset import DEFAULT_PRESET, load_preset


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in get_args(annotation):
        yield from models_in(part)


@cache
def key_pattern():
    keys = [
        rf"{table}(\[\d+\])?\.{name}"
        for table, field in Case.model_fields.items()
        for model in models_in(field.annotation)
        for name in model.model_fields
    ]
    parameters = [name for name in load_preset(DEFAULT_PRESET) if "_" in name]
    return re.compile(
        rf"(?<![\w./\\])({'|'.join(keys + parameters)})(?![\w]|\.\w)|\[\[\w+\]\]|\b[a-z_]+ = \S"
    )


def keys_in_text(text):
    """What the user wrote, such as a heading, stands in quotes and does not count."""
    return [match[0] for match in key_pattern().finditer(re.sub(r'"[^"]*"', '""', text))]
