"""Lays one period of operation over the project's years, as the rules change."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from siting.case.rfnbo_rules import Rules, anniversary
from siting.review.rfnbo.emissions import Batches
from siting.review.rfnbo.inputs import PowerFlows
from siting.review.rfnbo.power import ROUTES, Power
from siting.units import Floats, Ints


@dataclass(frozen=True)
class RuleStage:
    """The period of operation under the rules that hold from a day on."""

    start: date
    rules: Rules
    power: Power
    batches: Batches


@dataclass(frozen=True)
class ProjectYear:
    """The result of the screening for one year of operation."""

    year: int
    """The number of the year, from 1."""
    start: str
    correlation: str
    share: float
    """The share of the hydrogen that qualifies."""
    g_co2e_per_mj: float
    """The mean emissions of all the hydrogen, with its delivery."""
    qualifying_g_co2e_per_mj: float | None
    over_limit_share: float
    """The share of the hydrogen that is made in periods over the limit on emissions."""
    power_shares: dict[str, float]
    """Each route's share of the power that the plant uses."""
    customer_shares: dict[str, float]
    """The share of each customer's hydrogen that qualifies."""


def stage_by_hour(times: pd.DatetimeIndex, start: date, stages: Sequence[RuleStage]) -> Ints:
    """Return the number of the stage in force on each hour's day and month, in the year that begins at `start`."""
    month_day = np.asarray(100 * times.month + times.day)
    is_next_year = month_day < 100 * start.month + start.day
    day = 10_000 * (start.year + is_next_year) + month_day  # It reads as YYYYMMDD.
    return np.asarray(np.searchsorted([int(f"{stage.start:%Y%m%d}") for stage in stages], day, "right") - 1)


def _weights(flows: PowerFlows, start: date, end: date, stages: Sequence[RuleStage]) -> Floats:
    """Return how much each stage counts in each hour of a project year.

    A series that lacks a month cannot be laid on the calendar. Each stage then counts by its share of the days.
    """
    if flows.times is not None and flows.times.month.nunique() == 12:
        return np.asarray(stage_by_hour(flows.times, start, stages) == np.arange(len(stages))[:, None], float)
    edges = [min(max(stage.start, start), end).toordinal() for stage in stages] + [end.toordinal()]
    return np.outer(np.diff(edges) / (end - start).days, np.ones(flows.hours))


def project_year(
    year: int, flows: PowerFlows, stages: Sequence[RuleStage], delivery_g_per_mj: float
) -> ProjectYear:
    """Return the result for one year of operation, in which the rules may change."""
    start = anniversary(stages[0].start, year - 1)
    end = anniversary(stages[0].start, year)
    weights = _weights(flows, start, end, stages)
    kg = weights * flows.by_hour.hydrogen_kg

    batches = [stage.batches for stage in stages]

    def mean(by_stage: Iterable[Floats]) -> float:
        return round(float(np.sum(kg * list(by_stage)) / max(kg.sum(), 1e-12)), 10)

    mwh = np.sum(
        [stage.power.by_route_mw @ weight for stage, weight in zip(stages, weights, strict=True)], axis=0
    )
    correlations = [
        "hour" if stage.rules.hourly else "month"
        for stage, weight in zip(stages, weights, strict=True)
        if weight.any()
    ]
    share = mean(one.share for one in batches)
    return ProjectYear(
        year=year,
        start=start.isoformat(),
        correlation=", then ".join(dict.fromkeys(correlations)),
        share=share,
        g_co2e_per_mj=mean(one.power_g_per_mj for one in batches) + delivery_g_per_mj,
        qualifying_g_co2e_per_mj=mean(one.qualifying_g_per_mj for one in batches) / share if share else None,
        over_limit_share=1 - mean(one.passed_share for one in batches),
        power_shares=dict(zip(ROUTES, (mwh / max(mwh.sum(), 1e-12)).round(10).tolist(), strict=True)),
        customer_shares={
            name: mean(one.share_by_customer[name] for one in batches)
            for name in batches[0].share_by_customer
        },
    )
