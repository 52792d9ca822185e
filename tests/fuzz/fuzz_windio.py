"""Fuzzes the reader of windIO plants."""

from contextlib import suppress

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.case.sections.sources import Layer
    from siting.errors import InputError
    from siting.inputs.geo.geometry import KINDS
    from siting.inputs.geo.vector.reader import read_layer

XY = "{x: [500000, 500400, 500400], y: [6000000, 6000000, 6000400]}"
TURBINE = "{hub_height: 100, rotor_diameter: 110, performance: {power_curve: {power_values: [0, 3000]}}}"
SEEDS = [
    f"layouts:\n- coordinates: {XY}\n  turbine_identifiers: [a, b, c]\nturbines: {TURBINE}\n",
    f"wind_farm:\n  layouts: {{a: {{coordinates: {XY}, turbine_types: [0, 0, 0]}}}}\n"
    "  turbine_types: [{performance: {rated_power: 3 MW}}]\nsite: !include other.yaml\n",
    f"layouts: {{coordinates: &a {XY}}}\nelectrical_substations: [{{coordinates: {{x: [500100], y: [6000100]}}}}]\n"
    "electrical_collection_array: {edges: [[0, 1, a], [1, 3], [2, 3]]}\n",
    f"boundaries: {{polygons: [{XY}]}}\nexclusions: {{circle: {{center: {{x: 500000, y: 6000000}}, radius: 50}}}}\n",
]
WORDS = [
    "!include ",
    "plant.yaml",
    "*a",
    "&a ",
    "[]",
    "{}",
    "nan",
    "inf",
    "-1",
    "9" * 30,
    "crs: EPSG:4326",
    "? ",
]


def read(data: bytes) -> None:
    path = as_file(data, "plant.yaml")
    for layer, word in {
        "turbines": b"lay",
        "cables": b"edges",
        "boundary": b"bound",
        "exclusions": b"excl",
    }.items():
        if word in data:
            with suppress(InputError):
                read_layer(Layer(path=path, layer=layer, crs="EPSG:25832"), "layer", KINDS)


fuzz("windio", read, SEEDS, WORDS)
