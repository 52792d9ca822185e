"""Fills HTML templates. Everything is escaped unless a template says otherwise."""

from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from siting.outputs import finance_text, findings_text, labels, risk_text, symbology
from siting.version import VERSION


@cache
def _environment(package: str) -> Environment:
    loader = ChoiceLoader([PackageLoader(package, "."), PackageLoader("siting.outputs", "templates")])
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(
        finance_text=finance_text,
        findings_text=findings_text,
        labels=labels,
        risk_text=risk_text,
        symbology=symbology,
        version=VERSION,
    )
    return environment


def render(package: str, template: str, /, **content: Any) -> str:
    """A template in the package's folder. It may use the frame and the parts in `templates/`."""
    return _environment(package).get_template(template).render(**content)
