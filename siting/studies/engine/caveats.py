"""What a reader of a study's result must know before relying on it."""

from collections.abc import Iterator, Mapping
from typing import Any

from siting.case.preset import DEFAULT_PRESET, Parameter, Scalars, choice, load_preset
from siting.findings.finding import Finding, note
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
"""The choices that exist only to repeat a mistake in a paper."""


def caveats_about(priced: Priced) -> Iterator[Finding]:
    """Yield what limits the result of one priced chain."""
    option = priced.option
    values = priced.values
    plant = priced.flows.plant
    if priced.levelised_eur is None:
        yield note(
            "chain_delivers_nothing", f"{option.label} delivers nothing at this size, and so has no rank."
        )
    if option.chain.cable == "hvac" and values["distance_km"] > values["hvac_max_km"]:
        yield note(
            "hvac_too_long",
            f"{option.chain.name}: past {values['hvac_max_km']:,.0f} km an HVAC cable needs compensation, "
            "which is not priced.",
            "Compare HVDC.",
        )
    if plant and (pipe := plant.gas.export):
        given_mm = values["pipeline_diameter_mm"]
        if given_mm and (pipe.diameter_mm > 1.001 * given_mm or pipe.count > 1):
            yield note(
                "pipeline_widened",
                f"{option.label}: a pipeline of {given_mm:,.0f} mm cannot carry the flow within the limits on "
                f"pressure and speed. Priced in its place: {pipe.count:g} × {pipe.diameter_mm:,.0f} mm.",
            )
    if plant and plant.gas.compressed_in_turbines and choice(values, "compressor_place") == "hub":
        yield note(
            "compressed_in_turbines",
            f"{option.label}: the electrolyser's pressure cannot drive the gas to the hub, so it is compressed in "
            "the turbines.",
        )
    if priced.flows.array_mw and priced.flows.array_mw / string_count(values) > _MOST_STRING_MW:
        yield note(
            "string_overloaded",
            f"A string carries over {_MOST_STRING_MW} MW, which is past an array cable.",
            "Lower parameters.turbines_per_string.",
        )
    usual_eur_per_kg = float(load_preset(DEFAULT_PRESET)["gh2_storage_capex_eur_per_kg"].value)
    if option.storage == "tank" and values["tank_eur_per_kg"] < usual_eur_per_kg / 5:
        yield note(
            "tank_price_low",
            f"The tank costs {values['tank_eur_per_kg']:.3g} € per kg held, where about {usual_eur_per_kg:.0f} € is usual.",
            "Do not rely on its LCoS without a quote for parameters.tank_eur_per_kg.",
        )
    if priced.flows.curtailed_share > _MOST_CURTAILED:
        yield note(
            "much_wind_curtailed",
            f"{option.chain.name} curtails over {_MOST_CURTAILED:.0%} of the wind, and pays for it.",
            'Raise parameters.electrolyser_share, or sell the surplus with strategy = "hydrogen_first".',
        )
    if option.strategy == "electricity_first" and values["wind_loss_share"] and not option.is_bought:
        yield note(
            "losses_cut_peaks",
            "The farm's losses lower every hour alike, so they take most of the peaks that electricity first lives on.",
            "Check parameters.wind_loss_share.",
        )
    if option.storage != "none" and values["storage_wacc_premium"]:
        yield note(
            "store_has_own_wacc",
            "The store is levelised with a premium on the WACC, but the NPV is at the WACC alone, and so not zero at "
            "the levelised cost.",
            "For one rate in both, set parameters.storage_wacc_premium = 0.",
        )
    if values["cash_flow_years"] not in (0, values["project_years"]):
        yield note(
            "cash_flow_years_differ",
            f"Costs are levelised over {values['project_years']:g} years, but NPV, IRR and payback count "
            f"{values['cash_flow_years']:g}. The NPV is therefore not zero at the levelised cost.",
        )


def caveats_about_study(study: Study, values: Scalars) -> Iterator[Finding]:
    """Yield what limits the study as a whole."""
    if study.preset != DEFAULT_STUDY_PRESET:
        yield from _borrowed_electrolysers(study)
    for table in (study.parameters, *(chain.parameters for chain in study.chains)):
        for name, slips in _SLIPS.items():
            if table.get(name) in slips:
                yield note(
                    "paper_slip_repeated",
                    "A choice in this study repeats a paper's slip.",
                    f'Use {name} = "{table[name]}" only to check against that paper.',
                )
    if any(chain.cable == "hvac" for chain in study.chains):
        sweeps = (sweep for sweep in sweeps_of(study, values) if sweep.parameter == "distance_km")
        if any(sweep.high > values["hvac_max_km"] for sweep in sweeps):
            yield note(
                "hvac_sweep_too_long",
                f"The cost over distance flatters HVAC past {values['hvac_max_km']:,.0f} km, where it needs "
                "compensation that is not priced.",
            )


def _borrowed_electrolysers(study: Study) -> Iterator[Finding]:
    """Yield a note for each technology whose price comes from the default preset, and not from the study's own."""
    preset = load_study_preset(study.preset)
    fallback = load_study_preset(DEFAULT_STUDY_PRESET)
    for chain in study.chains:
        for technology in chain.technology:
            name = f"{technology}_capex_eur_per_kw"
            given = (study.parameters | chain.parameters).get(name)
            if preset[name] == fallback[name] and given in (None, preset[name].value):
                yield note(
                    "electrolyser_price_borrowed",
                    f"The preset {study.preset} has no {WORDS[technology]} electrolyser of its own, so that of "
                    f"{DEFAULT_STUDY_PRESET} stands in. Its price may not compare with the others.",
                    f"Check parameters.{name}.",
                )


def idle_overrides(study: Study, preset: Mapping[str, Parameter], used: set[str]) -> Iterator[Finding]:
    """Yield a note for each parameter that the study changes or sweeps, but that no chain reads."""
    tables: list[Mapping[str, Any]] = [study.parameters, *(chain.parameters for chain in study.chains)]
    for variant in study.variants:
        tables += [variant.parameters, *variant.chains.values()]
    names = {name for table in tables for name, value in table.items() if value != preset[name].value}
    for name in sorted((names | {sweep.parameter for sweep in study.sweeps or ()}) - used):
        yield note(
            "unused_parameters",
            f"{name} is changed, but no chain of this study uses it.",
            keys=[f"parameters.{name}"],
        )
