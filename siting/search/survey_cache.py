"""Keeps what was read and routed for one case, in case the next has the same geography."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from siting.case.document import as_tables
from siting.case.model import Case, roads_obstruct, routing_of
from siting.case.preset import Scalars, load_preset
from siting.feedback import collect_notices, notice
from siting.inputs.geo.site import SiteLayers, read_site
from siting.terrain.land import allowed_land
from siting.terrain.survey import Survey, survey_site

T = TypeVar("T")


def _places(case: Case) -> Any:
    return (
        case.site.model_copy(update={"position": None}),
        [one.at for one in case.customers],
        case.heat and case.heat.at,
    )


class SurveyCache:
    def __init__(self, reuse: bool = False) -> None:
        self._reuse = reuse
        self._last: dict[str, tuple[Any, Any, list[str]]] = {}

    def layers(self, case: Case) -> SiteLayers:
        return self._recall("layers", _places(case), lambda: read_site(*_places(case)))

    def survey(
        self, case: Case, layers: SiteLayers, values: Scalars, eur_per_m: Mapping[str, float]
    ) -> Survey:
        def measure() -> Survey:
            return survey_site(
                case, layers, allowed_land(case.site, case.exclusions, layers, values), values, eur_per_m
            )

        shaping = [
            values[name]
            for name, parameter in load_preset(case.preset).items()
            if parameter.group == "routes" or name in ("access_road", "home_distance_m")
        ]
        # Prices steer a route only where it may pay to go round a crossing, or on to a cheaper source.
        has_crossings = (
            roads_obstruct(values)
            or any(rule.crossing_eur for rule in case.terrain)
            or layers.pocc_eur.any()
            or layers.water_eur.any()
        )
        prices = (
            dict(eur_per_m)
            if has_crossings or layers.pocc_eur.any() or layers.water_eur.any()
            else list(eur_per_m)
        )
        survey = self._recall(
            "survey",
            [_places(case), case.exclusions, case.terrain, routing_of(case), shaping, prices],
            measure,
        )
        return survey.undrawn_copy() if self._reuse else survey

    def _recall(self, step: str, inputs: Any, compute: Callable[[], T]) -> T:
        key = as_tables(inputs, lambda value: id(value) if hasattr(value, "geom_type") else value)
        if step not in self._last or self._last[step][0] != key:
            self._last.pop(step, None)
            with collect_notices() as notices:
                self._last[step] = key, compute(), notices
        _, found, notices = self._last[step]
        for text in notices:
            notice(text)
        return cast(T, found)
