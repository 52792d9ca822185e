"""The keys of a case as plain data, from which the plugin builds its fields."""

from dataclasses import asdict
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from siting.case.base import Range, Section, parts_of
from siting.case.model import Case
from siting.case.preset import load_preset, preset_names
from siting.case.sections.sources import Layer, Series
from siting.costs.modes import MODE_LABELS
from siting.outputs.labels import label

_UNITS = {
    "eur_per_kw_year": "€/(kWh/h) a year",
    "eur_per_kg": "€/kg",
    "eur_per_mwh": "€/MWh",
    "eur_per_t": "€/t",
    "eur_per_year": "€/a",
    "kg_per_day": "kg/d",
    "kg_per_year": "kg/a",
    "mwh_per_year": "MWh/a",
    "t_per_year": "t/a",
    "w_per_m2": "W/m²",
    "g_co2e_per_mj": "g CO2e/MJ",
    "m_s": "m/s",
    "m2": "m²",
    "mw": "MW",
    "mwh": "MWh",
    "eur": "€",
    "deg": "°",
    **{unit: unit for unit in ("m", "km", "kg", "bar", "years", "months", "share")},
    "rate": "share",
    "inflation": "share",
}
_COMMON = {
    "site": "area roads pocc demand turbines position parcels cell_size_m footprint_m2",
    "customers": "demand_kg_per_day price_eur_per_kg pressure_bar optional",
    "heat": "demand_mwh_per_year",
    "wind": "rated_power_mw power wind_speed weibull_scale_m_s weibull_shape electricity_cost_eur_per_mwh",
    "electrolyser": "technology",
    "battery": "power_mw",
    "distribution": "modes storage",
    "sizing": "objective",
    "finance": "hydrogen_price_eur_per_kg years tax_rate debt_share debt_rate debt_years grant_share",
    "risk": "samples",
    "rfnbo": "non_qualifying_price_eur_per_kg",
}
"""Beside the required ones. A form folds the others away."""
_LABELS = {
    "at": "Place",
    "source": "Layer",
    "position": "Pinned position",
    "demand": "Demand as a series",
    "demand_kg_per_day": "Amount",
    "demand_mwh_per_year": "Amount",
    "demand_t_per_year": "Amount",
    "connection_eur": "Connection price",
    "entry_fee_eur_per_kw_year": "Capacity fee",
    "power": "Output series",
    "turbine_setback_tip_heights": "Setback in tip heights",
    "min_mw": "Smallest size",
    "max_mw": "Largest size",
    "module_mw": "Module size",
    "min_delivery_kg_per_year": "Least delivery",
    "max_stored_kg": "Most on site",
    "years": "Operating life",
    "debt_years": "Loan term",
    "debt_rate": "Interest",
    "debt_share": "Loan",
    "debt_grace_years": "Grace period",
    "premium_years": "Premium term",
    "target_dscr": "Target DSCR",
    "currency_per_eur": "Currency per euro",
    "zone_g_co2e_per_mj": "Zone emissions",
    "grid_g_co2e_per_mj": "Grid emissions",
    "zone_renewable_share": "Renewables in the zone",
    "grid_renewable_share": "Renewables in the grid",
    "non_qualifying_price_eur_per_kg": "Price if not qualifying",
    "timezone": "Time zone",
}
"""Where the key, less its unit, would say too little."""
_PARTS = ("name_column", "price_column", "column", "unit", "timezone")
"""The keys inside a layer or a series that a form offers."""
_KINDS = {
    Layer: "layer",
    Series: "series",
    Section: "file",
    Path: "file",
    bool: "flag",
    int: "whole",
    float: "number",
    date: "date",
    str: "text",
}


@cache
def describe_fields() -> dict[str, Any]:
    tables = []
    for name, outer in Case.model_fields.items():
        for section in (
            one for one in parts_of(outer.annotation) if isinstance(one, type) and issubclass(one, Section)
        ):
            keys = {
                key: field
                for key, field in section.model_fields.items()
                if field.description and not field.exclude
            }
            tables.append(
                {
                    "name": name,
                    "help": _prose(section.__doc__),
                    "repeated": get_origin(outer.annotation) is tuple,
                    "optional": outer.default is None,
                    "fields": [_describe(name, key, field) for key, field in keys.items()],
                }
            )
    presets = {
        name: {key: asdict(parameter) for key, parameter in load_preset(name).items()}
        for name in preset_names()
    }
    return {"tables": tables, "modes": MODE_LABELS, "presets": presets}


def _prose(text: str | None) -> str:
    return " ".join((text or "").split())


def _describe(table: str, key: str, field: FieldInfo) -> dict[str, Any]:
    parts = [*parts_of(field.annotation), *field.metadata]
    words = [word for part in parts if get_origin(part) is Literal for word in get_args(part)]
    choices = (
        list(MODE_LABELS) if key == "modes" else [word for word in words if word != "auto" or len(words) > 1]
    )
    classes = [part for part in parts if isinstance(part, type)]
    kind = next(
        (kind for base, kind in _KINDS.items() if any(issubclass(one, base) for one in classes)), "other"
    )
    holders = (getattr(getattr(part, "func", None), "__self__", None) for part in parts)
    limits = next((holder for holder in holders if isinstance(holder, Range)), None)
    is_plain = not field.is_required() and field.default_factory is None
    suffix = next((one for one in _UNITS if f"_{key}".endswith(f"_{one}") and key != "currency_per_eur"), "")
    inner = {name: one for model in classes for name, one in getattr(model, "model_fields", {}).items()}
    offered = _PARTS + ("rated_power_mw",) * (table == "pv")
    return {
        "key": key,
        "label": _LABELS.get(key) or label(key if suffix == "rate" else key.removesuffix(f"_{suffix}")),
        "parts": [_describe("", name, inner[name]) for name in offered if name in inner],
        "kind": "other" if any(get_origin(part) is dict for part in parts) else "choice" if choices else kind,
        "many": any(get_origin(part) is tuple for part in parts),
        "choices": choices,
        "auto": words == ["auto"],
        "unit": _UNITS.get(suffix, ""),
        "low": limits and limits.low,
        "high": limits and limits.high,
        "default": field.default if is_plain else None,
        "required": field.is_required(),
        "rare": not field.is_required() and key not in _COMMON.get(table, "").split(),
        "help": _prose(field.description),
    }
