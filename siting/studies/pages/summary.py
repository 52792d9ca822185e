"""The content of a study's `summary.json`. Money is in euros; levelised costs also in the study's currency."""

from dataclasses import asdict
from typing import Any

from siting.outputs.files.summary import heading
from siting.studies.engine.pricing import ChainReturns, Priced
from siting.studies.engine.run import Comparison, StudyOutcome
from siting.studies.engine.sweeps import Curves, Line
from siting.studies.pages.wording import METRIC_NAMES
from siting.units import HOURS_PER_YEAR


def study_summary(found: StudyOutcome) -> dict[str, Any]:
    """Return the content of the study's `summary.json`."""
    main = _comparison(found.main, found)
    return {
        **heading("study", found.study.name),
        "note": found.study.note,
        "preset": found.study.preset,
        "currency": found.currency,
        "currency_per_eur": found.per_eur,
        "notices": list(found.notices),
        "best": next(row for row in main["ranking"] if row["rank"]),
        **main,
        "outlook": [
            {
                "label": priced.option.label,
                "build_year": year,
                "scenario": scenario,
                **_levelised(priced, found),
            }
            for year, scenario, priced in found.outlook
        ],
        "variants": [
            {
                "name": variant.name,
                "note": variant.note,
                "notices": [text for text in comparison.notices if text not in found.notices],
                **_comparison(comparison, found),
            }
            for variant, comparison in found.variants
        ],
    }


def _comparison(comparison: Comparison, found: StudyOutcome) -> dict[str, Any]:
    rows = []
    counts = {"hydrogen": 0, "electricity": 0}
    for priced, returns in comparison.ranked:
        product = "hydrogen" if priced.option.sells_hydrogen else "electricity"
        counts[product] += 1
        rank = None if priced.levelised_eur is None else counts[product]
        rows.append(
            {"rank": rank, "label": priced.option.label, "product": product, **_row(priced, returns, found)}
        )
    return {"ranking": rows, "sweeps": [_sweep(curves, found) for curves in comparison.curves]}


def _levelised(priced: Priced, found: StudyOutcome) -> dict[str, float | None]:
    """Return the levelised costs under their keys, in the study's currency and in euros."""
    in_euros = {key: getattr(priced, key) for key in METRIC_NAMES}
    code = f"_{found.currency.lower()}_"
    converted = {key.replace("_eur_", code): eur and eur * found.per_eur for key, eur in in_euros.items()}
    return converted | in_euros


def _row(priced: Priced, returns: ChainReturns, found: StudyOutcome) -> dict[str, Any]:
    option = priced.option
    flows = priced.flows
    plant = priced.flows.plant
    pipe = plant.gas.export if plant else None
    return {
        **_levelised(priced, found),
        "capex_eur": float(sum(item.cost.capex_eur for item in priced.items)),
        **asdict(returns),
        "chain": option.chain.name,
        "distance_km": priced.values["distance_km"],
        "placement": option.chain.placement,
        "technology": option.technology if plant else None,
        "strategy": option.strategy if plant else None,
        "storage": option.storage,
        "generator": option.generator,
        "source_mwh_per_year": flows.source_mwh,
        "delivered_kg_per_year": priced.hydrogen_kg,
        "electricity_mwh_per_year": priced.electricity_mwh,
        "electrolyser_mw": float(plant.rated_mw) if plant else None,
        "capacity_factor": float(flows.plant_mwh / plant.rated_mw / HOURS_PER_YEAR) if plant else None,
        "export_cable_mw": flows.export_mw or None,
        "pipelines": pipe.count if pipe else None,
        "pipeline_diameter_mm": float(pipe.diameter_mm) if pipe else None,
        "pipeline_inlet_bar": float(pipe.inlet_bar) if pipe else None,
        "storage_kg": float(priced.storage_kg) or None,
        "component_capex_eur": {item.name: float(item.cost.capex_eur) for item in priced.items},
        "costs_eur_per_year": dict(priced.eur_per_year),
        "hydrogen_costs_eur_per_year": {
            item.name: float(priced.eur_per_year[item.name] * item.hydrogen_share)
            for item in priced.items
            if item.hydrogen_share
        },
    }


def _sweep(curves: Curves, found: StudyOutcome) -> dict[str, Any]:
    parameter = found.preset[curves.parameter]
    return {
        "parameter": parameter.name,
        "about": parameter.about,
        "unit": parameter.unit,
        "values": list(curves.values),
        "lines": [_line(line, curves) for line in curves.lines],
        "break_evens": [asdict(point) for point in curves.break_evens],
    }


def _line(line: Line, curves: Curves) -> dict[str, Any]:
    points = zip(line.costs, curves.values, strict=True)
    lowest, at = min((cost, value) for cost, value in points if cost is not None)
    return {
        "label": line.option.label,
        "chain": line.option.chain.name,
        "strategy": line.option.strategy,
        "metric": line.metric,
        "costs": list(line.costs),
        "lowest": lowest,
        "lowest_at": at,
    }
