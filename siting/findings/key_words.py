"""A planner's words for the keys of a case file, so that a finding can be told without them."""

import re

_WORDS = {
    "site.area": "the site area",
    "site.roads": "the road layer",
    "site.pocc": "the grid connection",
    "site.water": "the water supply",
    "site.demand": "the customer's place",
    "site.position": "the chosen position",
    "site.parcels": "the parcel layer",
    "site.turbines": "the turbine layer",
    "site.mapped": "the mapped land",
    "gaps.source": "the layer of gap {number}",
    "site.dem": "the height model",
    "site.footprint_m2": "the size of the plot",
    "customers.at": "the place of customer {number}",
    "customers.demand": "the demand series of customer {number}",
    "heat.at": "the heat buyer's place",
    "heat.demand": "the heat demand series",
    "prospects.source": "the layer of possible customers",
    "exclusions.source": "the layer of exclusion {number}",
    "terrain.source": "the layer of terrain entry {number}",
    "wind.rated_power_mw": "the farm's rating",
    "wind.climate": "the wind climate",
    "wind.wind_speed": "the wind speed series",
    "wind.wind_direction": "the wind direction series",
    "wind.power": "the farm's power series",
    "wind.power_curve": "the power curve",
    "wind.weibull_scale_m_s": "the Weibull scale",
    "wind.hub_height_m": "the hub height",
    "electrolyser.capacity_factor": "the electrolyser's capacity factor",
    "pv.power": "the PV series",
    "operation.prices": "the price series",
    "distribution.demand": "the demand series",
    "distribution.reliability": "the required reliability",
    "sizing.max_stored_kg": "the limit on stored hydrogen",
    "sizing.min_delivery_kg_per_year": "the minimum delivery",
    "rfnbo.redispatch": "the redispatch series",
}
"""A file such as `wind.csv` looks like a key, so only the keys that are listed here are taken as keys."""

_KEY = re.compile(
    r"(?<![\w./\\-])(?P<table>[a-z]+)(?:\[(?P<number>\d+)\])?\.(?P<name>[a-z][a-z0-9_]*)\b(?!\.\w)"
)
_TABLES = (
    "site|customers|heat|oxygen|prospects|wind|electrolyser|operation|pv|battery|distribution|routing"
    "|exclusions|terrain|sizing|finance|risk|rfnbo|parameters"
)


def in_plain_words(statement: str) -> str:
    """Return the statement with a planner's words in place of each key of the case file."""

    def words_for(match: re.Match[str]) -> str:
        words = _WORDS.get(f"{match['table']}.{match['name']}")
        if words is None:
            return match[0]
        words = words.format(number=match["number"])
        before = statement[: match.start()]
        starts_sentence = not before or before.endswith(". ")
        return words[0].upper() + words[1:] if starts_sentence else words

    return _KEY.sub(words_for, statement)


def keys_in(statement: str, remedy: str) -> list[str]:
    """Return the keys of the case file that a finding names, in the order in which they stand."""
    stated = [match[0] for match in _KEY.finditer(statement) if f"{match['table']}.{match['name']}" in _WORDS]
    advised = [match[0] for match in _KEY.finditer(remedy) if re.fullmatch(_TABLES, match["table"])]
    return [*stated, *advised]
