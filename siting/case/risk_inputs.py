"""What a risk study may vary: the preset's parameters, and the prices and volumes of the case's sales."""

from collections.abc import Iterator, Sequence

import numpy as np

from siting.case.preset import Parameter, load_preset
from siting.case.sections.decision import Correlation
from siting.case.tables import CaseTables
from siting.errors import suggestion
from siting.units import Floats

PRICE = "hydrogen_price_eur_per_kg"
PRICE_FACTOR = "hydrogen_price_factor"
VOLUME_FACTOR = "volume_factor"
_FIXED_GROUPS = ("routes", "search", "checks", "rfnbo")


def own_price(customer: int) -> str:
    """Return the name of the risk input for one customer's price. Customers are counted from 0, names from 1."""
    return f"customer_{customer + 1}_price_eur_per_kg"


def own_volume(customer: int) -> str:
    """Return the name of the risk input for one customer's volume. Customers are counted from 0, names from 1."""
    return f"customer_{customer + 1}_volume_factor"


def market_inputs(case: CaseTables) -> dict[str, Parameter]:
    """Return the prices and volumes that a risk study may vary, by name.

    No preset holds them, since only samples vary them. A price that the case does not give is left out.
    """
    prices = {PRICE: ("Hydrogen price", case.finance.hydrogen_price_eur_per_kg)}
    volumes = {VOLUME_FACTOR: "Volume that customers take"}
    for number, customer in enumerate(case.customers):
        prices[own_price(number)] = f"Price paid by {customer.name}", case.price_of(customer)
        volumes[own_volume(number)] = f"Volume that {customer.name} takes"
    found = [
        Parameter(PRICE_FACTOR, "market", 1.0, "share", "Hydrogen prices against the plan", "The case", 0, 5),
        *(
            Parameter(name, "market", price, "€/kg", about, "The case", 0, 100)
            for name, (about, price) in prices.items()
            if price is not None
        ),
        *(
            Parameter(name, "market", 1.0, "share", about, "The case", 0.01, 1)
            for name, about in volumes.items()
        ),
    ]
    return {one.name: one for one in found}


def known_inputs(case: CaseTables) -> dict[str, Parameter]:
    """Return the preset's parameters and the case's market inputs, by name."""
    return {**load_preset(case.preset), **market_inputs(case)}


def correlation_matrix(correlations: Sequence[Correlation]) -> tuple[list[str], Floats]:
    """Return the sorted names of the correlated inputs, and their matrix of rank correlations.

    A pair that is not given has the correlation 0.
    """
    names = sorted({name for one in correlations for name in one.between})
    matrix = np.eye(len(names))
    for one in correlations:
        row, column = map(names.index, one.between)
        matrix[row, column] = matrix[column, row] = one.coefficient
    return names, matrix


def risk_conflicts(case: CaseTables) -> Iterator[str]:
    """Yield a message for each input or correlation of `[risk]` that cannot be sampled as it is given."""
    if case.risk:
        yield from _inputs(case)
        yield from _correlations(case.risk.correlations or ())


def _inputs(case: CaseTables) -> Iterator[str]:
    known = known_inputs(case)
    prices = [PRICE, *map(own_price, range(len(case.customers)))]
    for name, spread in ((case.risk and case.risk.inputs) or {}).items():
        if name in prices and name not in known:
            yield f"risk.inputs.{name} varies a price that the case does not give. Give it, or use {PRICE_FACTOR}"
        elif name not in known:
            hint = _hint_for(name, case) or suggestion(name, known)
            yield f"risk.inputs.{name} is not a parameter. {hint}".rstrip(". ")
        elif known[name].group in _FIXED_GROUPS or known[name].choices:
            yield f"risk.inputs.{name} cannot be sampled: it is a choice, or shapes the routes. Compare scenarios instead"
        else:
            try:
                known[name].check(spread.low)
                known[name].check(spread.high)
            except ValueError as error:
                yield f"risk.inputs.{name} {error}".rstrip(".")


def _hint_for(name: str, case: CaseTables) -> str:
    """Return the parameter to vary in place of a name that users often try, or "" for any other name."""
    if name == "availability":
        return "Vary outage_share, which is 1 less the availability"
    if name == "stack_life":
        technology = case.electrolyser.technology or "electrolyser"
        return f"Vary {'pem' if technology == 'auto' else technology}_stack_hours"
    return ""


def _correlations(correlations: Sequence[Correlation]) -> Iterator[str]:
    pairs = [frozenset(one.between) for one in correlations]
    for number, pair in enumerate(pairs, 1):
        if pair in pairs[: number - 1]:
            yield f"risk.correlations[{number}] repeats {' and '.join(sorted(pair))}. Keep one"
    names, matrix = correlation_matrix(correlations)
    if not names:
        return
    # A correlation matrix has no negative eigenvalue. The vector of the lowest shows which inputs are at fault.
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] < -1e-9:
        involved = (name for name, weight in zip(names, vectors[:, 0], strict=True) if abs(weight) > 1e-6)
        yield (
            f"risk.correlations cannot all hold at once for {', '.join(involved)}: two inputs that follow a third "
            "closely must also follow each other, and a pair that is not given counts as 0. "
            "Add the missing pairs, or bring the coefficients nearer to 0"
        )
