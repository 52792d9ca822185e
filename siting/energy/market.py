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
    """Return the most that the farm feeds in, by hour. A price-led farm feeds in nothing at a negative price."""
    price = supply.prices(values)
    limit_mw = export_limit_mw(supply.case)
    if supply.case.operation.strategy == "price_led" and price is not None:
        return np.where(np.asarray(price) < 0, 0.0, limit_mw)
    return limit_mw


def export_limit_mw(case: Case) -> float:
    """Return the grid's limit on what the farm feeds in, or infinity if it has none."""
    return np.inf if case.operation.export_limit_mw is None else case.operation.export_limit_mw


def price_limit(plant: Plant) -> float:
    """Return the highest price in €/MWh at which the plant runs, or infinity if it has none."""
    return np.inf if plant.max_price_eur_per_mwh is None else float(plant.max_price_eur_per_mwh)


def import_price(supply: Supply, values: Scalars) -> Floats:
    """Return the price of power from the grid in €/MWh, with the grid's fee. It is hourly if the case has prices."""
    price = supply.prices(values)
    return np.asarray(
        (values["grid_price_eur_per_mwh"] if price is None else price) + values["grid_fee_eur_per_mwh"]
    )


def offer_of(supply: Supply, plant: Plant, wind_mw: Floats, values: Scalars) -> "Offer":
    """Return the power that the case's strategy lets the plant take in each hour."""
    from siting.energy.dispatch import Offer

    operation = supply.case.operation
    pv_mw = np.zeros(len(wind_mw)) if supply.pv_share is None else supply.pv_share * plant.pv_mw
    import_mw = np.full(len(wind_mw), float(operation.import_limit_mw))
    offered_mw = storable_mw = wind_mw
    if operation.strategy != "hydrogen_first":
        unsellable_mw = np.maximum(wind_mw - export_limit_mw(supply.case), 0)
        offered_mw = storable_mw = unsellable_mw
    if operation.strategy == "price_led":
        price = supply.prices(values)
        limit = price_limit(plant)
        assert price is not None
        offered_mw = np.where(price <= limit, wind_mw, unsellable_mw)
        import_mw = np.where(import_price(supply, values) <= limit, import_mw, 0.0)
    return Offer(pv_mw, offered_mw, storable_mw, wind_mw - offered_mw, import_mw)


def forgone_eur(supply: Supply, wind_mw: Floats, used_mw: Floats, values: Scalars) -> float:
    """Return the sales that the farm loses over the period, because the plant uses its power.

    The farm would have sold nothing above its export limit, or at a negative price.
    """
    price = supply.prices(values)
    limit_mw = export_limit_mw(supply.case)
    assert price is not None
    unsold_mw = np.minimum(wind_mw, limit_mw) - np.minimum(wind_mw - used_mw, limit_mw)
    return float(np.sum(unsold_mw * np.maximum(price, 0)))
