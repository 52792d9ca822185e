"""The power that the farm and the grid offer the plant in each hour, and what it is worth."""

from typing import TYPE_CHECKING

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.energy.production import Plant
from siting.energy.supply import Supply
from siting.units import Floats, Quantity

if TYPE_CHECKING:
    from siting.energy.dispatch import Offer


def export_limits_mw(supply: Supply, values: Scalars) -> Quantity:
    """What the farm can feed in. A price-led one stops at negative prices."""
    operation, price = supply.case.operation, supply.prices(values)
    limit_mw = export_limit_mw(supply.case)
    stops = operation.strategy == "price_led" and price is not None
    return np.where(np.asarray(price) < 0, 0.0, limit_mw) if stops else limit_mw


def export_limit_mw(case: Case) -> float:
    return np.inf if case.operation.export_limit_mw is None else case.operation.export_limit_mw


def price_limit(plant: Plant) -> float:
    return np.inf if plant.max_price_eur_per_mwh is None else float(plant.max_price_eur_per_mwh)


def import_price(supply: Supply, values: Scalars) -> Floats:
    price = supply.prices(values)
    return np.asarray(
        (values["grid_price_eur_per_mwh"] if price is None else price) + values["grid_fee_eur_per_mwh"]
    )


def offer_of(supply: Supply, plant: Plant, wind_mw: Floats, values: Scalars) -> "Offer":
    from siting.energy.dispatch import Offer

    operation = supply.case.operation
    pv_mw = np.zeros(len(wind_mw)) if supply.pv_share is None else supply.pv_share * plant.pv_mw
    import_mw = np.full(len(wind_mw), float(operation.import_limit_mw))
    offered_mw = storable_mw = wind_mw
    if operation.strategy != "hydrogen_first":
        offered_mw = storable_mw = unsellable_mw = np.maximum(wind_mw - export_limit_mw(supply.case), 0)
    if operation.strategy == "price_led":
        price, limit = supply.prices(values), price_limit(plant)
        assert price is not None
        offered_mw = np.where(price <= limit, wind_mw, unsellable_mw)
        import_mw *= import_price(supply, values) <= limit
    return Offer(pv_mw, offered_mw, storable_mw, wind_mw - offered_mw, import_mw)


def forgone_eur(supply: Supply, wind_mw: Floats, used_mw: Floats, values: Scalars) -> float:
    """The farm's lost sales. It would have sold nothing above its export limit, or at a negative price."""
    price, limit_mw = supply.prices(values), export_limit_mw(supply.case)
    assert price is not None
    unsold_mw = np.minimum(wind_mw, limit_mw) - np.minimum(wind_mw - used_mw, limit_mw)
    return float(np.sum(unsold_mw * np.maximum(price, 0)))
