"""What a reader of a study's result must know before relying on it."""

from collections.abc import Iterator, Mapping
from typing import Any

from siting.case.preset import DEFAULT_PRESET, Parameter, Scalars, choice, load_preset
from siting.studies.engine.cables import string_count
from siting.studies.engine.combination import WORDS
from siting.studies.engine.pricing import Priced
from siting.studies.engine.sweeps import sweeps_of
from siting.studies.model import Study
from siting.studies.preset import DEFAULT_STUDY_PRESET, load_study_preset

_MOST_STRING_MW = 120
"""About the most that one array cable of 66 kV carries."""
_MOST_CURTAILED = 0.2
_SLIPS = {
    "pipeline_friction": ("none", "cube_roots"),
    "conditioning_power": ("free",),
    "stack_payment": ("at_start",),
}
"""Choices that exist to repeat a paper's slips."""


def caveats_about(priced: Priced) -> Iterator[str]:
    option, values, plant = priced.option, priced.values, priced.flows.plant
    if priced.levelised_eur is None:
        yield f"{option.label} delivers nothing at this size, and so has no rank."
    if option.chain.cable == "hvac" and values["distance_km"] > values["hvac_max_km"]:
        yield (
            f"{option.chain.name}: past {values['hvac_max_km']:,.0f} km an HVAC cable needs compensation, "
            "which is not priced. Compare HVDC."
        )
    if plant and (pipe := plant.gas.export):
        given_mm = values["pipeline_diameter_mm"]
        if given_mm and (pipe.diameter_mm > 1.001 * given_mm or pipe.count > 1):
            yield (
                f"{option.label}: a pipeline of {given_mm:,.0f} mm cannot carry the flow within the limits on "
                f"pressure and speed. Priced in its place: {pipe.count:g} × {pipe.diameter_mm:,.0f} mm."
            )
    if plant and plant.gas.compressed_in_turbines and choice(values, "compressor_place") == "hub":
        yield f"{option.label}: the electrolyser's pressure cannot drive the gas to the hub, so it is compressed in the turbines."
    if priced.flows.array_mw and priced.flows.array_mw / string_count(values) > _MOST_STRING_MW:
        yield f"A string carries over {_MOST_STRING_MW} MW, which is past an array cable. Lower parameters.turbines_per_string."
    usual = float(load_preset(DEFAULT_PRESET)["gh2_storage_capex_eur_per_kg"].value)
    if option.storage == "tank" and values["tank_eur_per_kg"] < usual / 5:
        yield (
            f"The tank costs {values['tank_eur_per_kg']:.3g} € per kg held, where about {usual:.0f} € is usual. "
            "Do not rely on its LCoS without a quote for parameters.tank_eur_per_kg."
        )
    if priced.flows.curtailed_share > _MOST_CURTAILED:
        yield (
            f"{option.chain.name} curtails over {_MOST_CURTAILED:.0%} of the wind, and pays for it. Raise "
            'parameters.electrolyser_share, or sell the surplus with strategy = "hydrogen_first".'
        )
    if option.strategy == "electricity_first" and values["wind_loss_share"] and not option.is_bought:
        yield "wind_loss_share lowers every hour alike, so it takes most of the peaks that electricity first lives on."
    if option.storage != "none" and values["storage_wacc_premium"]:
        yield "The store is levelised with storage_wacc_premium, but the NPV is at the wacc, and so not zero at the levelised cost."
    if values["cash_flow_years"] not in (0, values["project_years"]):
        yield (
            f"Costs are levelised over {values['project_years']:g} years, but NPV, IRR and payback count "
            f"{values['cash_flow_years']:g}. The NPV is therefore not zero at the levelised cost."
        )


def caveats_about_study(study: Study, values: Scalars) -> Iterator[str]:
    preset, fallback = load_study_preset(study.preset), load_study_preset(DEFAULT_STUDY_PRESET)
    for chain in study.chains:
        for technology in chain.technology if study.preset != DEFAULT_STUDY_PRESET else ():
            name = f"{technology}_capex_eur_per_kw"
            given = (study.parameters | chain.parameters).get(name)
            if preset[name] == fallback[name] and given in (None, preset[name].value):
                yield (
                    f"The preset {study.preset} has no {WORDS[technology]} electrolyser of its own, so that of "
                    f"{DEFAULT_STUDY_PRESET} stands in. Its price may not compare with the others: check {name}."
                )
    for table in (study.parameters, *(chain.parameters for chain in study.chains)):
        for name in (name for name, slips in _SLIPS.items() if table.get(name) in slips):
            yield f'{name} = "{table[name]}" repeats a paper\'s slip. Use it only to check against that paper.'
    if any(chain.cable == "hvac" for chain in study.chains):
        sweeps = (sweep for sweep in sweeps_of(study, values) if sweep.parameter == "distance_km")
        if any(sweep.high > values["hvac_max_km"] for sweep in sweeps):
            yield (
                f"The cost over distance flatters HVAC past {values['hvac_max_km']:,.0f} km, where it needs "
                "compensation that is not priced."
            )


def idle_overrides(study: Study, preset: Mapping[str, Parameter], used: set[str]) -> Iterator[str]:
    tables: list[Mapping[str, Any]] = [study.parameters, *(chain.parameters for chain in study.chains)]
    for variant in study.variants:
        tables += [variant.parameters, *variant.chains.values()]
    names = {name for table in tables for name, value in table.items() if value != preset[name].value}
    for name in sorted((names | {sweep.parameter for sweep in study.sweeps or ()}) - used):
        yield f"{name} is changed, but no chain of this study uses it."
