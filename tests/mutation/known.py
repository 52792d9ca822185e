"""Faults that a modeller could make, and that the tests must catch."""

import ast

from tests.mutation.mutants import Mutant, parse, span_of

_FAULTS = [
    # The DSCR lacks the tax that interest saves.
    ("finance/accounts.py", "self._tax_on(interest)", "self._tax_on(0 * interest)"),
    # A battery's loss counts twice.
    ("energy/operation.py", "math.sqrt(values['battery_efficiency'])", "float(values['battery_efficiency'])"),
    ("energy/dispatch.py", "charge * one_way", "charge * one_way * one_way"),
    # Stops do not age the stack.
    ("energy/dispatch.py", "age_h += machine.stop_wear_h", "pass"),
    ("energy/dispatch.py", "(1 - machine.degradation_per_h) ** machine.stop_wear_h", "1.0"),
    ("energy/operation.py", "stops * machine.stop_wear_h", "0.0"),
    ("energy/operation.py", "float(values['stack_wear_h_per_stop'])", "0.0"),
    ("energy/production.py", "self.stops_per_year * values['stack_wear_h_per_stop']", "0.0"),
    # The output is ignored while a trailer travels.
    ("review/equipment.py", "2 * load_kg + made_meanwhile_kg", "2 * load_kg"),
    ("costs/fleet.py", "values['tractor_wait_h'] + haul.trip_h(given)", "values['tractor_wait_h']"),
    ("costs/fleet.py", "np.ceil(kg_per_h * haul.trip_h(given) / load_kg)", "1.0"),
]


def known_mutants() -> list[Mutant]:
    """Return the known faults as mutants. Each is found by its code, as `ast.unparse` writes it."""
    mutants = []
    for name, old, new in _FAULTS:
        path = f"siting/{name}"
        nodes = [node for node in ast.walk(parse(path)) if ast.unparse(node) == old]
        if not nodes:
            raise LookupError(f"{path} no longer has `{old}`. Bring tests/mutation/known.py up to date.")
        mutants += [Mutant(path, span_of(node), old, new) for node in nodes]
    return mutants
