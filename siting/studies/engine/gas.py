"""The hydrogen's way from the electrolyser to the far end: pipes, pressures and compression."""

from dataclasses import dataclass, replace

from siting.case.preset import Scalars, choice
from siting.costs.conditioning import compression_kwh_per_kg
from siting.errors import InputError
from siting.studies.engine.assumptions import Assumptions
from siting.studies.engine.cables import string_count, string_km
from siting.studies.engine.combination import Combination
from siting.studies.engine.pipes import Pipe, outlet_for, pressed_pipe, unpressed_pipe


@dataclass(frozen=True)
class GasPath:
    """The compression and the pipes between the electrolyser and the far end. A pipe that is not built is None."""

    compressor_kwh_per_kg: float = 0.0
    export: Pipe | None = None
    collection: Pipe | None = None
    compressed_in_turbines: bool = False


def export_pipe(peak_kg_per_h: float, values: Scalars) -> Pipe:
    """Return the pipeline to the far end, sized for the peak flow, with at least the minimum inlet pressure."""
    least_bar = values["pipeline_min_inlet_bar"]
    if least_bar > values["pipeline_max_bar"]:
        raise InputError("parameters.pipeline_min_inlet_bar exceeds pipeline_max_bar. Lower it.")
    pipe = pressed_pipe(
        peak_kg_per_h,
        values["distance_km"],
        values["pipeline_diameter_mm"],
        values["pipeline_delivery_bar"],
        values,
    )
    if pipe.inlet_bar >= least_bar:
        return pipe
    left_bar = outlet_for(peak_kg_per_h / pipe.count, pipe.diameter_mm, pipe.length_km, least_bar, values)
    return replace(pipe, inlet_bar=least_bar, outlet_bar=left_bar)


def gas_path(option: Combination, peak_kg_per_h: float, values: Assumptions) -> GasPath:
    """Return the chain's compression and pipes.

    They are sized for the peak flow, and keep its pressures at every load.
    """
    made_bar = values[f"{option.technology}_outlet_bar"]

    def kwh_per_kg(from_bar: float, to_bar: float) -> float:
        return float(compression_kwh_per_kg(from_bar, to_bar, values))

    if not option.pipes_hydrogen:
        return GasPath(kwh_per_kg(made_bar, values["pipeline_delivery_bar"]))
    export = export_pipe(peak_kg_per_h, values)
    if option.chain.placement == "hub":
        return GasPath(kwh_per_kg(made_bar, export.inlet_bar), export)

    strings = string_count(values)
    string_kg_per_h = peak_kg_per_h / strings
    length_km = string_km(values)
    diameter_mm = values["collection_diameter_mm"]
    if choice(values, "compressor_place") == "hub":
        pipe = unpressed_pipe(string_kg_per_h, length_km, diameter_mm, made_bar, values)
        if pipe:
            return GasPath(
                kwh_per_kg(pipe.outlet_bar, export.inlet_bar), export, replace(pipe, count=strings)
            )
    # The export pipeline may use up the whole pressure limit, so a string is allowed a tenth more.
    limit_bar = max(values["pipeline_max_bar"], 1.1 * export.inlet_bar)
    pipe = pressed_pipe(
        string_kg_per_h, length_km, diameter_mm, export.inlet_bar, values.changed(pipeline_max_bar=limit_bar)
    )
    collection = replace(pipe, count=strings * pipe.count)
    return GasPath(kwh_per_kg(made_bar, pipe.inlet_bar), export, collection, compressed_in_turbines=True)
