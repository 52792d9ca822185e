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
    year: int
    """From 1."""
    start: str
    correlation: str
    share: float
    """Of the hydrogen, what qualifies."""
    g_co2e_per_mj: float
    """Of all hydrogen, delivered."""
    qualifying_g_co2e_per_mj: float | None
    over_limit_share: float
    """Of the hydrogen, what is made in periods that miss the limit."""
    power_shares: dict[str, float]
    """Of the power that the plant uses, by route."""
    customer_shares: dict[str, float]
    """Of each customer's hydrogen, what qualifies."""


def stage_by_hour(times: pd.DatetimeIndex, start: date, stages: Sequence[RuleStage]) -> Ints:
    """The stage in force on each hour's day and month, in the year that begins at `start`."""
    month_day = np.asarray(100 * times.month + times.day)
    day = 10_000 * (start.year + (month_day < 100 * start.month + start.day)) + month_day
    return np.asarray(np.searchsorted([int(f"{one.start:%Y%m%d}") for one in stages], day, "right") - 1)


def _weights(flows: PowerFlows, start: date, end: date, stages: Sequence[RuleStage]) -> Floats:
    """By stage and hour. A series that lacks a month cannot be laid on the calendar, so stages count by their days."""
    if flows.times is not None and flows.times.month.nunique() == 12:
        return np.asarray(stage_by_hour(flows.times, start, stages) == np.arange(len(stages))[:, None], float)
    edges = [min(max(stage.start, start), end).toordinal() for stage in stages] + [end.toordinal()]
    return np.outer(np.diff(edges) / (end - start).days, np.ones(flows.hours))


def project_year(
    year: int, flows: PowerFlows, stages: Sequence[RuleStage], delivery_g_per_mj: float
) -> ProjectYear:
    start, end = (anniversary(stages[0].start, year - back) for back in (1, 0))
    weights = _weights(flows, start, end, stages)
    kg = weights * flows.ledger.hydrogen_kg

    batches = [one.batches for one in stages]

    def mean(by_stage: Iterable[Floats]) -> float:
        return round(float(np.sum(kg * list(by_stage)) / max(kg.sum(), 1e-12)), 10)

    mwh = np.sum(
        [one.power.by_route_mw @ weight for one, weight in zip(stages, weights, strict=True)], axis=0
    )
    kinds = [
        "hour" if one.rules.hourly else "month" for one, w in zip(stages, weights, strict=True) if w.any()
    ]
    share = mean(one.share for one in batches)
    return ProjectYear(
        year=year,
        start=start.isoformat(),
        correlation=", then ".join(dict.fromkeys(kinds)),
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
