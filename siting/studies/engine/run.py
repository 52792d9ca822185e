"""Runs a study: every option of every chain, then its sweeps, outlook and variants."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from siting.case.document import reading_notices
from siting.case.preset import Parameter, choice
from siting.errors import InfeasibleError
from siting.feedback import collect_notices, notice, report
from siting.findings.finding import Finding
from siting.findings.views import messages
from siting.studies.engine.assumptions import Assumptions
from siting.studies.engine.caveats import caveats_about, caveats_about_study, idle_overrides
from siting.studies.engine.combination import Combination, combinations_of
from siting.studies.engine.pricing import ChainReturns, Priced, price, returns_of
from siting.studies.engine.sweeps import Curves, curves_of, leaders, sweeps_of
from siting.studies.engine.wind import measured_year, modelled_year
from siting.studies.model import Study
from siting.studies.preset import load_study_preset
from siting.studies.tables import StudyVariant, StudyWind, Sweep


@dataclass(frozen=True)
class Comparison:
    """All combinations priced under one set of values: the study's own, or a variant's."""

    ranked: list[tuple[Priced, ChainReturns]]
    """The chains that sell hydrogen in the order of their LCoH, then the others in the order of their LCoE."""
    curves: list[Curves]
    findings: list[Finding]

    @property
    def notices(self) -> list[str]:
        """Return the messages of the findings."""
        return messages(self.findings)


@dataclass(frozen=True)
class StudyOutcome:
    """Everything that a run of a study found."""

    study: Study
    preset: Mapping[str, Parameter]
    values: Assumptions
    """The study's own values, without the overrides of any chain."""
    used: frozenset[str]
    """The parameters that were read."""
    currency: str
    per_eur: float
    main: Comparison
    variants: list[tuple[StudyVariant, Comparison]]
    outlook: list[tuple[int, str, Priced]]
    """Each combination priced for each year of construction and scenario."""
    notices: list[str]


class _Engine:
    """Prices a study's combinations, and records which parameters are read."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.preset = load_study_preset(study.preset)
        self.options = combinations_of(study)
        self.used: set[str] = set()
        self.values = Assumptions(self.preset, study.parameters, self.used)
        self._wind = study.wind or StudyWind()
        self._measured = measured_year(self._wind, self.values)

    def price(self, option: Combination, variant: StudyVariant | None, **last: Any) -> Priced:
        """Return one combination priced.

        Of the overrides, the later wins: study, chain, variant, its chain, `last`.
        """
        overrides = dict(option.chain.parameters)
        if variant:
            overrides |= variant.parameters | variant.chains.get(option.chain.name, {})
        values = self.values.changed(**overrides | last)
        wind = None if option.is_bought else self._measured or modelled_year(self._wind, values)
        if wind and not wind.values.any():
            raise InfeasibleError(
                "The wind farm never produces. Check [wind], and the power curve's parameters."
            )
        return price(option, wind, values)

    def compare(self, variant: StudyVariant | None) -> Comparison:
        """Return the ranking, the sweeps and the caveats under a variant, or under the study's own values for None."""
        ranked = sorted(
            (self.price(option, variant) for option in self.options),
            key=lambda p: (
                not p.option.sells_hydrogen,
                math.inf if p.levelised_eur is None else p.levelised_eur,
            ),
        )
        best = leaders(ranked)
        drawn = [option for option in self.options if option in best]
        curves = [self._curves(sweep, drawn, variant) for sweep in sweeps_of(self.study, self.values)]
        caveats = dict.fromkeys(caveat for priced in ranked for caveat in caveats_about(priced))
        return Comparison([(priced, returns_of(priced)) for priced in ranked], curves, list(caveats))

    def _curves(self, sweep: Sweep, options: list[Combination], variant: StudyVariant | None) -> Curves:
        return curves_of(
            sweep, options, lambda option, value: self.price(option, variant, **{sweep.parameter: value})
        )

    def outlook(self) -> list[tuple[int, str, Priced]]:
        """Return the year, the scenario and the priced combination for each setting that the outlook asks for."""
        asked = self.study.outlook
        return [
            (year, scenario, self.price(option, None, build_year=year, scenario=scenario))
            for option in self.options
            for scenario in (asked.scenarios if asked else ())
            for year in (asked.years if asked else ())
        ]


def run_study(study: Study) -> StudyOutcome:
    """Return the study's comparison, its variants and its outlook. Raise `InfeasibleError` if no chain delivers."""
    with collect_notices() as notices:
        notices += reading_notices(study)
        engine = _Engine(study)
        main = engine.compare(None)
        if all(priced.levelised_eur is None for priced, _ in main.ranked):
            raise InfeasibleError(
                "No chain delivers anything. Raise parameters.electrolyser_share, or check the wind."
            )
        outlook = engine.outlook()
        currency = choice(engine.values, "currency")
        per_eur = 1.0 if currency == "EUR" else engine.values[f"{currency.lower()}_per_eur"]
        variants = [(variant, engine.compare(variant)) for variant in study.variants]
        if "mean_wind_m_s" in engine.used:
            notice(
                "wind_assumed",
                f"The wind is a stand-in: a Weibull year with a mean of {engine.values['mean_wind_m_s']:g} m/s.",
                "For a real site, give wind.power or wind.hours_by_speed.",
            )
        if study.outlook and "build_year" not in engine.used:
            notice("outlook_level", "No value of this study changes over the years, so the outlook is level.")
        report(main.findings)
        report(caveats_about_study(study, engine.values))
        report(idle_overrides(study, engine.preset, engine.used))
    used = frozenset(engine.used)
    return StudyOutcome(
        study,
        engine.preset,
        engine.values,
        used,
        currency,
        per_eur,
        main,
        variants,
        outlook,
        messages(notices),
    )
