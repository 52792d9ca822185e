"""Joins the outcomes that one check has for several deliveries."""

from collections.abc import Sequence
from dataclasses import replace

from siting.design import Delivery
from siting.findings.finding import Finding, Severity, gravest_first


def as_one_finding(outcomes: Sequence[tuple[Delivery | None, Finding]]) -> Finding:
    """Return one finding that is as grave as the gravest. If any outcome is no pass, the passes are left out."""
    telling = [(delivery, one) for delivery, one in outcomes if one.severity != Severity.PASSED] or outcomes
    statements = [_with_customer(delivery, one.statement) for delivery, one in telling]
    remedies = dict.fromkeys(one.remedy for _, one in telling if one.remedy)
    gravest = gravest_first(one for _, one in telling)[0]
    return replace(gravest, statement=" ".join(statements), remedy=" ".join(remedies))


def _with_customer(delivery: Delivery | None, statement: str) -> str:
    if delivery is None or delivery["surplus_counts_as_sold"]:
        return statement
    return f"{delivery['customer']}: {statement}"
