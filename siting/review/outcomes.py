"""Joins the outcomes that one check has for several deliveries or routes."""

from collections.abc import Sequence
from dataclasses import replace

from siting.design import Delivery
from siting.findings.finding import Finding, Severity, gravest_first


def as_one_finding(outcomes: Sequence[Finding]) -> Finding:
    """Return one finding that is as grave as the gravest. It tells every fault and doubt, or else every pass."""
    told = gravest_first([one for one in outcomes if one.severity != Severity.PASSED] or outcomes)
    remedies = dict.fromkeys(one.remedy for one in told if one.remedy)
    return replace(told[0], statement=" ".join(one.statement for one in told), remedy=" ".join(remedies))


def with_customer(delivery: Delivery | None, finding: Finding) -> Finding:
    """Return the outcome for one delivery with the customer's name in front, if the case names its customers."""
    if delivery is None or delivery["surplus_counts_as_sold"]:
        return finding
    return replace(finding, statement=f"{delivery['customer']}: {finding.statement}")
