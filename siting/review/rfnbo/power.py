"""Sorts each hour's power by the route on which it counts as fully renewable (Regulation 2023/1184, art. 8)."""

from dataclasses import dataclass

import numpy as np

from siting.case.preset import Scalars
from siting.case.rfnbo_rules import Rules
from siting.case.sections.rfnbo import Rfnbo
from siting.energy.qualifying import cheap_hours, claimable_mw, matched_mw, periods, ratio, within_zone_hours
from siting.review.rfnbo.inputs import PowerFlows
from siting.units import Floats

ROUTES = {
    "direct": "direct line, art. 3",
    "renewable_zone": "renewable zone, art. 4(1)",
    "low_carbon_zone": "low-carbon zone, art. 4(2)",
    "redispatch": "redispatch, art. 4(3)",
    "ppa": "own farm or PPA, art. 4(4)",
    "other": "not fully renewable",
}


@dataclass(frozen=True)
class Power:
    """The power that the plant uses in each hour, by the route on which it counts."""

    by_route_mw: Floats
    """There is a row for each of `ROUTES`. The rows add up to what the plant uses in each hour."""
    other_renewable_share: Floats
    """The renewable share of the power that is not fully renewable."""

    @property
    def other_mw(self) -> Floats:
        """Return the power that is not fully renewable."""
        return np.asarray(self.by_route_mw[-1])


def sort_power(flows: PowerFlows, rfnbo: Rfnbo, rules: Rules, values: Scalars) -> Power:
    """Return the power that the plant uses, sorted by the route on which it counts under these rules."""
    by_hour = flows.by_hour
    hours = flows.hours
    load = by_hour.electrolyser_mw / max(flows.rated_mw, by_hour.electrolyser_mw.max())
    in_zone = within_zone_hours(load * flows.uptime, rules.renewable_zone)
    correlated = "low_carbon_zone" if rules.low_carbon_zone else "ppa"

    # The farm's power is used in the hour in which it is made, so it is always correlated.
    wind: dict[str, Floats] = {"direct": by_hour.wind_mw * rules.direct}
    rest_mw = by_hour.wind_mw - wind["direct"]
    wind["renewable_zone"] = rest_mw * in_zone * rules.as_grid
    rest_mw = rest_mw - wind["renewable_zone"]
    wind[correlated] = rest_mw * (rules.as_grid and rules.farm_matches)
    rest_mw = rest_mw - wind[correlated]
    if rfnbo.redispatch and flows.wind_mw is not None:
        wind["redispatch"] = np.clip(flows.wind_mw - flows.curtailed_above_mw, 0, rest_mw)

    bought: dict[str, Floats] = {"renewable_zone": by_hour.import_mw * in_zone}
    bought[correlated] = matched_mw(
        by_hour.import_mw - bought["renewable_zone"],
        claimable_mw(*flows.left_mw, flows.export_limit_mw, rules.farm_matches),
        periods(flows.times, hours, rules.hourly),
        cheap_hours(flows.price_eur_per_mwh, hours, rfnbo, values),
    )

    wind_mw = _rows(wind, by_hour.wind_mw)
    pv_mw = _rows({"direct": by_hour.pv_mw}, by_hour.pv_mw)
    wind_in_mw = np.minimum(by_hour.charge_mw, by_hour.wind_mw)  # The plant takes the PV first.
    charged_mw = wind_mw * ratio(wind_in_mw, by_hour.wind_mw)
    charged_mw = charged_mw + pv_mw * ratio(by_hour.charge_mw - wind_in_mw, by_hour.pv_mw)
    discharged_mw = by_hour.discharge_mw * _battery_mix(charged_mw, by_hour.battery_mwh)
    used_mw = wind_mw + pv_mw + _rows(bought, by_hour.import_mw) - charged_mw + discharged_mw
    # Past the hours of a renewable zone, nothing is renewable by the country's share (Q&A 17).
    counted = in_zone if rules.renewable_zone else np.ones(hours)
    return Power(np.maximum(used_mw, 0), counted * (rfnbo.grid_renewable_share or 0))


def _rows(qualifying_mw: dict[str, Floats], all_mw: Floats) -> Floats:
    """Return a row for each of `ROUTES`. The last row holds all the power that counts on no route."""
    rows = np.array([qualifying_mw.get(route, np.zeros(len(all_mw))) for route in ROUTES], float)
    rows[-1] = all_mw - rows.sum(axis=0)
    return rows


def _battery_mix(charged_mw: Floats, level_mwh: Floats) -> Floats:
    """Return each route's share of the energy in the battery, by hour. The battery gives back the mix that it holds."""
    mix = np.zeros_like(charged_mw)
    held = np.zeros(len(ROUTES))
    if not charged_mw.any():
        return mix
    added = ratio(np.maximum(np.diff(level_mwh, prepend=0), 0), level_mwh)
    shares = ratio(charged_mw, charged_mw.sum(axis=0))
    for hour in range(len(level_mwh)):
        if added[hour]:
            held = held + added[hour] * (shares[:, hour] - held)
        mix[:, hour] = held
    return mix
