"""A year of dispatch with degradation and a battery, compiled against the same loop in plain Python."""

import numpy as np

from benchmarks.common import seconds
from siting.case.preset import preset_values
from siting.energy.dispatch import BatteryBank, HourlyFlows, Offer, Plan, dispatch, run_hours
from siting.energy.electrolyser import machine_of
from siting.energy.wind.curves import generic_curve_share
from tests.sites import windy_year

if __name__ == "__main__":
    values = preset_values("reichartz2023")
    wind_mw, none = 20 * generic_curve_share(windy_year(), 300, values), np.zeros(8760)
    offer, machine, cells = (
        Offer(none, wind_mw, wind_mw, none, none),
        machine_of("alkaline", 4, 1.4, values),
        BatteryBank(8.0, 4.0, 0.95),
    )

    # Lists, since Python reads them faster than arrays.
    listed, plan = Offer(*(column.tolist() for column in offer)), Plan([0.0] * 8760, [np.inf] * 8760)
    ledger = HourlyFlows(*([0.0] * 8760 for _ in HourlyFlows._fields))
    plain_s = seconds(lambda: run_hours.py_func(listed, machine, cells, plan, [np.inf] * 8760, ledger), 10)
    compiled_s = seconds(lambda: dispatch(offer, machine, cells), 500)
    assert np.allclose(dispatch(offer, machine, cells), ledger)
    print(
        f"plain {1000 * plain_s:.1f} ms, compiled {1000 * compiled_s:.3f} ms, ratio {plain_s / compiled_s:.0f}"
    )
