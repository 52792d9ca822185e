"""Which of the three models of a plant's operation a case calls for."""

from enum import StrEnum

from siting.case.model import Case


class OperatingModel(StrEnum):
    """How a year of operation is computed. The values are those of `operating_model` in a summary."""

    DURATION_CURVE = "duration_curve"
    """The paper's model: the electrolyser follows the wind's duration curve at a constant efficiency."""
    HOURLY = "hourly"
    """The same plant hour by hour, for a store, several customers, a contract or a by-product."""
    HOURLY_POWER_BALANCE = "hourly_power_balance"
    """Hour by hour, with the converter's loss and the conditioning taken from the power on offer.

    In the other two models these are paid for, but do not limit the output.
    """

    @property
    def is_hourly(self) -> bool:
        """Return whether the plant is run hour by hour."""
        return self != OperatingModel.DURATION_CURVE

    @property
    def label(self) -> str:
        """Return the model in words, for the terminal and the report."""
        return _LABELS[self]


_LABELS = {
    OperatingModel.DURATION_CURVE: "duration curve; auxiliary power is paid for, but does not limit the output",
    OperatingModel.HOURLY: "hour by hour; auxiliary power is paid for, but does not limit the output",
    OperatingModel.HOURLY_POWER_BALANCE: "hour by hour; auxiliary power comes out of the power on offer",
}


def operating_model(case: Case) -> OperatingModel:
    """Return the simplest model that can run all that the case asks for."""
    operation = case.operation
    has_more_equipment = case.electrolyser.technology or case.pv or case.battery
    if has_more_equipment or operation.import_limit_mw or operation.strategy != "hydrogen_first":
        return OperatingModel.HOURLY_POWER_BALANCE
    if case.distribution.storage == "hourly" or case.heat or case.oxygen or is_allotted(case):
        return OperatingModel.HOURLY
    return OperatingModel.DURATION_CURVE


def is_allotted(case: Case) -> bool:
    """Return whether the hydrogen has to be shared out, or may find no buyer."""
    return len(case.buyers) > 1 or any(customer.is_limited for customer in case.buyers)
