"""The faults of a study whose keys are each valid but do not go together. Each message names key and remedy."""

from collections.abc import Iterator, Mapping

from siting.case.preset import Parameter
from siting.errors import suggestion
from siting.limits import MAX_PRICINGS
from siting.studies.preset import load_study_preset, study_preset_names
from siting.studies.tables import Chain, Overrides, StudyTables

WHOLE_NUMBERS = ("project_years", "cash_flow_years", "turbines_per_string", "directions")
STUDY_WIDE = ("currency", "gbp_per_eur", "sek_per_eur", "usd_per_eur")
_DEFAULT_SWEEP_POINTS = 30


def conflicts(study: StudyTables) -> Iterator[str]:
    """Yield a message for each fault of the study, and one if it would take too many pricings."""
    if study.preset not in study_preset_names():
        yield f'preset "{study.preset}" is not one for studies. Choose from: {", ".join(study_preset_names())}'
        return
    known = load_study_preset(study.preset)
    yield from _overrides("parameters", study.parameters, study.preset)
    if study.source == "bought" and study.wind:
        yield 'wind has no use with source = "bought". Remove one of them'
    names = [chain.name for chain in study.chains]
    for number, chain in enumerate(study.chains, 1):
        if chain.name in names[: number - 1]:
            yield f'chains[{number}].name "{chain.name}" is used twice. Rename one'
        yield from (f"chains[{number}].{text}" for text in _chain(chain, study.source == "bought"))
        yield from _overrides(f"chains[{number}].parameters", chain.parameters, study.preset)
    for number, variant in enumerate(study.variants, 1):
        yield from _overrides(f"variants[{number}].parameters", variant.parameters, study.preset)
        for name, overrides in variant.chains.items():
            key = f"variants[{number}].chains.{name}"
            if name not in names:
                yield f"{key} is not the name of a chain. {suggestion(name, names)}".rstrip(".")
            yield from _overrides(key, overrides, study.preset)
    yield from _sweeps(study, known)
    if (count := _pricings(study)) > MAX_PRICINGS:
        yield (
            f"The study would price {count:,} chains, and the limit is {MAX_PRICINGS:,}. "
            "Use fewer chains, sweeps, points or variants"
        )


def _chain(chain: Chain, is_bought: bool) -> Iterator[str]:
    """Yield the conflicts within one chain. Each message starts with the key that is at fault."""
    shares_power = chain.strategy != ("dedicated",)
    needs_cable = chain.placement in ("far_end", "none") or shares_power
    if needs_cable and not chain.cable:
        yield 'cable is missing, though electricity travels to the far end. Add cable = "hvac" or "hvdc"'
    if chain.cable and not needs_cable:
        yield 'cable would carry nothing. Remove it, or set strategy = "hydrogen_first"'
    if chain.placement == "none":
        for key in ("technology", "strategy", "standby", "storage", "generator"):
            if getattr(chain, key) != Chain.model_fields[key].default:
                yield f'{key} needs an electrolyser, but placement is "none". Remove it'
    if chain.placement == "hub" and chain.hub == "none" and not is_bought:
        yield 'hub is missing: an electrolyser at sea needs hub = "platform" or "island"'
    if chain.hub == "platform" and chain.placement in ("far_end", "none"):
        yield 'hub "platform" would carry no electrolyser, and the cable\'s price includes its own. Remove it'
    if is_bought and chain.placement == "turbine":
        yield 'placement "turbine" needs a wind farm, but source is "bought". Use "hub"'
    if is_bought and (shares_power or chain.standby):
        yield f'{"strategy" if shares_power else "standby"} has no use with source = "bought". Remove it'
    buffers = is_bought and chain.placement == "far_end" and chain.generator != ("none",)
    if buffers and "none" in chain.storage:
        yield 'storage is missing: behind a cable, a generator only empties a store. Add storage = "cavern"'


def _overrides(key: str, overrides: Overrides, preset: str) -> Iterator[str]:
    """Yield the faults of one table of overrides, which stands in the study under `key`."""
    known = load_study_preset(preset)
    for name, given in overrides.items():
        if name not in known:
            listing = f'"siting parameters --preset {preset}" lists them'
            yield f"{key}.{name} is not a parameter. {suggestion(name, known)} {listing}"
        elif name in STUDY_WIDE and key != "parameters":
            yield f"{key}.{name} holds for the whole study. Move it to [parameters]"
        elif problem := _value_problem(known[name], given):
            yield f"{key}.{name} {problem}"


def _value_problem(parameter: Parameter, given: object) -> str | None:
    """Return what is wrong with an override, worded to follow its name, or None if nothing is."""
    values = [given]
    if isinstance(given, dict):
        if parameter.choices or parameter.name in (*WHOLE_NUMBERS, *STUDY_WIDE, "build_year"):
            return "cannot change over the years. Give one value"
        if not given or not all(str(year).isdecimal() and len(str(year)) == 4 for year in given):
            return "must be a number, or a table by year such as { 2030 = 700, 2050 = 450 }"
        values = list(given.values())
    try:
        for value in values:
            parameter.check(value)
    except ValueError as error:
        return str(error).rstrip(".")
    if parameter.name in WHOLE_NUMBERS and isinstance(given, float) and not given.is_integer():
        return "must be a whole number"
    return None


def _sweeps(study: StudyTables, known: Mapping[str, Parameter]) -> Iterator[str]:
    """Yield the faults of the study's sweeps."""
    names = [n for n, p in known.items() if not p.choices and n not in (*WHOLE_NUMBERS, *STUDY_WIDE)]
    for number, sweep in enumerate(study.sweeps or (), 1):
        if sweep.parameter not in names:
            hint = 'Name one that takes any number, such as "distance_km"'
            hint = hint if sweep.parameter in known else suggestion(sweep.parameter, names) or hint
            yield f'sweeps[{number}].parameter "{sweep.parameter}" cannot be swept. {hint}'
            continue
        for end in ("low", "high"):
            if problem := _value_problem(known[sweep.parameter], getattr(sweep, end)):
                yield f"sweeps[{number}].{end} {problem}"


def _pricings(study: StudyTables) -> int:
    """Return about how many times the study would price a chain."""
    options = sum(len(list(chain.combinations())) for chain in study.chains)
    lines = sum(len(chain.strategy) for chain in study.chains)
    points = _DEFAULT_SWEEP_POINTS if study.sweeps is None else sum(sweep.points for sweep in study.sweeps)
    settings = len(study.outlook.years) * len(study.outlook.scenarios) if study.outlook else 0
    return options * settings + (options + lines * points) * (1 + len(study.variants))
