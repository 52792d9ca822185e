"""A run's figures as tables."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from pandas import DataFrame

from siting.analysis.findings import findings_of
from siting.analysis.money import appraisal_of
from siting.analysis.operation import hourly_year
from siting.analysis.parameters import overridden, relevant_parameters
from siting.analysis.parcels import parcel_designs, wayleaves
from siting.analysis.prospects import ranked_prospects
from siting.analysis.rfnbo import screening_of
from siting.analysis.risk.study import drivers_of, monte_carlo_of, tornado_of
from siting.analysis.sweeps import size_curve_of
from siting.case.document import as_tables
from siting.case.model import routing_of
from siting.case.preset import load_preset
from siting.design import Design
from siting.energy.market import export_limits_mw
from siting.findings.views import summary_views
from siting.outputs.files.rfnbo import rfnbo_tables
from siting.outputs.files.risk import risk_tables
from siting.outputs.labels import label, route_label
from siting.search.solution import Solution


def design_row(design: Design) -> dict[str, Any]:
    """Return a design as one table row: its plain fields that have a value, and the length of each route."""
    plain = {name: value for name, value in vars(design).items() if not isinstance(value, dict | list | None)}
    return plain | {f"{kind}_m": metres for kind, metres in design.lengths_m.items()}


def delivery_rows(design: Design) -> list[dict[str, Any]]:
    """Return a table row for each of a design's deliveries."""
    ways = ("pipeline", "drive")
    return [
        {name: value for name, value in one.items() if name not in ("lengths_m", "surplus_counts_as_sold")}
        | {f"{way}_m": one["lengths_m"][way] for way in ways}
        for one in design.deliveries
    ]


def parcel_rows(solution: Solution) -> list[dict[str, Any]]:
    """Return a table row for the best design on each parcel, cheapest first."""
    return [
        {"rank": rank, "name": name, **design_row(design)}
        for rank, (name, design) in enumerate(parcel_designs(solution), 1)
    ]


def wayleave_rows(solution: Solution) -> list[dict[str, Any]]:
    """Return a table row for each stretch of the optimum's routes that lies on one parcel."""
    return [vars(one) | {"route": route_label(one.route, solution.customers)} for one in wayleaves(solution)]


def prospect_table(solution: Solution) -> DataFrame:
    """Return the ranked possible customers with their longitude and latitude. It is empty if there are none."""
    if (found := ranked_prospects(solution)) is None:
        return DataFrame()
    degrees = found.geometry.to_crs(4326)
    table = DataFrame(found.drop(columns="geometry")).assign(lon=degrees.x, lat=degrees.y)
    table.insert(0, "rank", range(1, len(table) + 1))
    return table


def run_tables(solution: Solution) -> dict[str, DataFrame]:
    """Return the workbook's plain tables by sheet name, without the empty ones. Infinite values become gaps."""
    best = solution.best
    curve = size_curve_of(solution)
    risk = monte_carlo_of(solution)
    screening = screening_of(solution)
    views = summary_views(findings_of(solution))
    money = appraisal_of(solution).figures
    costs = [
        (label(name), eur, eur / best.delivered_kg_per_year) for name, eur in best.costs_eur_per_year.items()
    ]
    modes = DataFrame([design_row(design) for design in solution.modes.values() if design])
    tables = {
        "Optimum": DataFrame(
            ({"name": solution.case.name} | design_row(best) | money).items(), columns=["item", "value"]
        ),
        "Costs": DataFrame(costs, columns=["component", "eur_per_year", "eur_per_kg"]),
        "Deliveries": DataFrame(delivery_rows(best) if solution.case.customers else []),
        "Modes": modes.assign(wins_share=modes["mode"].map(risk.wins_share)) if risk else modes,
        "Alternatives": DataFrame([design_row(design) for design in solution.alternatives]),
        "Parcels": DataFrame(parcel_rows(solution)),
        "Wayleaves": DataFrame(wayleave_rows(solution)),
        "Prospects": prospect_table(solution),
        "Size": DataFrame(
            curve
            and {"electrolyser_mw": curve.electrolyser_mw}
            | {f"{mode}_eur_per_kg": lcoh for mode, lcoh in curve.lcoh_eur_per_kg.items()}
        ),
        **(rfnbo_tables(screening) if screening else {}),
        "Tornado": DataFrame([asdict(swing) for swing in tornado_of(solution)]),
        **risk_tables(solution),
        "Exclusions": DataFrame([asdict(removal) for removal in solution.survey.land.removals]),
        "Case": DataFrame(case_rows(solution), columns=["key", "value"]),
        "Parameters": DataFrame(parameter_rows(solution, everything=True)),
        "Checks": DataFrame(views["checks"]),
        "Unconfirmed": DataFrame({"key": views["unconfirmed"]}),
        "Notices": DataFrame({"notice": views["notices"]}),
        "Findings": DataFrame([one | {"keys": ", ".join(one["keys"])} for one in views["findings"]]),
    }
    return {name: table.replace([np.inf], np.nan) for name, table in tables.items() if len(table)}


def case_rows(solution: Solution) -> list[tuple[str, str]]:
    """Return the case's keys with their values as text, without its parameters and guesses."""
    shown = solution.case.model_copy(
        update={"routing": routing_of(solution.case), "parameters": {}, "guesses": {}}
    )
    rows = []
    for name, table in as_tables(shown).items():
        if isinstance(table, dict):
            rows += [(f"{name}.{key}", _value_text(value)) for key, value in table.items()]
        elif isinstance(table, list):
            rows += [(f"{name}[{number}]", _value_text(entry)) for number, entry in enumerate(table, 1)]
        elif name != "format_version":
            rows.append((name, _value_text(table)))
    return rows


def _value_text(value: Any) -> str:
    """Return a value of the case as text. A file is shown by its name alone, since the report is sent to others."""
    if isinstance(value, dict):
        return ", ".join(
            _value_text(entry) if key in ("path", "source") else f"{key} = {_value_text(entry)}"
            for key, entry in value.items()
            if entry is not False
        )
    if isinstance(value, list):
        return " ".join(map(_value_text, value))
    if hasattr(value, "geom_type"):
        return "(in memory)"
    if isinstance(value, Path):
        return value.name
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def parameter_rows(solution: Solution, everything: bool = False) -> list[dict[str, Any]]:
    """Return a table row for each parameter. Those with a measured effect come first, the largest first.

    Unless `everything` is asked for, the values of technologies and hybrids that the case lacks are left out.
    """
    ranks = {driver.input: rank for rank, driver in enumerate(drivers_of(solution))}
    relevant = relevant_parameters(solution.case)
    changed = overridden(solution)
    preset = load_preset(solution.case.preset)
    return [
        {
            "parameter": name,
            "about": preset[name].about,
            "value": solution.values[name],
            "unit": preset[name].unit,
            "source": f"Set in the case (preset: {preset[name].value})"
            if name in changed
            else preset[name].source,
        }
        for name in sorted(preset, key=lambda name: ranks.get(name, len(ranks)))
        if everything or name in relevant
    ]


def hourly_table(solution: Solution) -> DataFrame:
    """Return the plant's operation hour by hour over the case's series, with a new stack."""
    year = hourly_year(solution)
    supply = solution.factory.supply
    assert year
    assert supply.times is not None
    ledger = year.flows
    left_mw = np.maximum(year.wind_mw - ledger.wind_mw + year.pv_mw - ledger.pv_mw, 0)
    export_mw = np.minimum(left_mw, export_limits_mw(supply, solution.values))
    own = ("import_mw", "discharge_mw", "electrolyser_mw", "conditioning_mw", "standby_mw", "charge_mw")
    columns = {
        "time_utc": np.datetime_as_string(supply.times.tz_convert(None).to_numpy(), "m"),
        "wind_mw": year.wind_mw,
        "pv_mw": year.pv_mw,
        **{name: getattr(ledger, name) for name in own},
        "export_mw": export_mw,
        "curtailed_mw": left_mw - export_mw,
        "battery_mwh": ledger.battery_mwh,
        "hydrogen_kg": ledger.hydrogen_kg,
        "store_kg": year.store_level_kg(),
        **{f"sent_kg: {solution.customers[customer]}": kg for customer, kg in sorted(year.sent_kg.items())},
        "price_eur_per_mwh": supply.prices(solution.values),
        **(screening.hourly_columns() if (screening := screening_of(solution)) else {}),
    }
    return DataFrame({name: column for name, column in columns.items() if column is not None}).round(7)
