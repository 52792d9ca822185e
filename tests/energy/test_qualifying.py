"""The offer to a plant of 4 MW that takes only fully renewable power, worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from siting.energy.electrolyser import Machine
from siting.energy.market import offer_of
from siting.energy.production import Plant
from siting.energy.qualifying import claimable_mw, matched_mw, periods, qualifying_offer, within_zone_hours
from tests.energy.days import IDEAL, supply_of

NEW = {"country": "DE", "connection": "direct", "farm_start": "2026-03-01", "plant_start": "2028-01-01"}
OLD = {"connection": "grid", "farm_start": "2005-01-01"}


def offered(wind_mw, pv_mw=0.0, battery_mw=0.0, years=1, operation=None, outage_share=0, **keys):
    supply = supply_of(
        wind_mw,
        series={"pv_share": np.zeros(len(wind_mw)) + pv_mw},
        rfnbo=NEW | keys | {"only_qualifying_power": True},
        finance={"years": years},
        operation={"import_limit_mw": 3} | (operation or {}),
    )
    values = IDEAL | {"outage_share": outage_share}
    offer = offer_of(supply, Plant(electrolyser_mw=4, pv_mw=1), np.array(wind_mw, float), values)
    return qualifying_offer(offer, supply, Machine(4.0, 80.0), battery_mw, values)


@pytest.mark.parametrize(
    ("more", "bought_mw"),
    [
        ({}, [0, 1.5, 1]),
        ({"battery_mw": 1}, [0, 0.9, 0.6]),
        ({"operation": {"export_limit_mw": 2}}, [0, 1.2, 0.8]),
        ({"pv_mw": np.array([0.5, 2, 0])}, [0, 1.5, 1.5]),
        ({"pv_mw": np.array([0.5, 0, 0]), "same_bidding_zone": False}, [0, 0, 0]),
        ({"pv_mw": np.array([6, 0, 0]), "same_bidding_zone": False}, [0, 1.2, 0.8]),
        ({"years": 3}, [0, 0, 0]),
    ],
)
def test_it_buys_only_what_its_sources_feed_in_within_the_month(more, bought_mw):
    """The first hour feeds in 2.5 MW, and the others could buy 3 and 2 MW. From 2030 each hour stands alone."""
    assert offered([6.5, 0, 2], **more).import_mw == pytest.approx(bought_mw)


@pytest.mark.parametrize(("outage_share", "hours"), [(0, 19), (0.06, 20)])
def test_a_renewable_zone_covers_its_share_of_the_full_load_hours(outage_share, hours):
    """Wind, PV, battery and grid together just reach the full load."""
    more = {
        "pv_mw": 0.5,
        "battery_mw": 0.5,
        "operation": {"import_limit_mw": 2},
        "outage_share": outage_share,
    }
    offer = offered([1] * 20, zone_renewable_share=0.955, **OLD, **more)
    assert offer.wind_mw.tolist() == [1] * hours + [0] * (20 - hours)
    assert offer.import_mw.tolist() == [2] * hours + [0] * (20 - hours)


def test_an_old_farm_offers_only_what_would_be_redispatched():
    operation = {"strategy": "electricity_first", "export_limit_mw": 5, "import_limit_mw": 0}
    offer = offered([8, 3], operation=operation, redispatch=True, **OLD)
    assert [offer.wind_mw.tolist(), offer.storable_mw.tolist(), offer.withheld_mw.tolist()] == [
        [3, 0],
        [3, 0],
        [5, 3],
    ]


def test_the_zones_hours_start_anew_each_year():
    within = within_zone_hours(np.full(2 * 8760, 0.8), 0.4001)
    assert within.reshape(2, -1).sum(axis=1) == pytest.approx([0.4001 * 8760 / 0.8] * 2)


def test_the_same_month_of_another_year_is_another_period():
    times = pd.DatetimeIndex(["2021-01-05", "2021-01-31", "2021-02-01", "2022-01-05"])
    assert periods(times, 4, hourly=False).tolist() == [0, 0, 1, 2]


def test_cheap_hours_get_the_generation_that_dear_hours_leave():
    """The first month feeds in 5 MWh and needs 2 of them. The cheap hours of the second share the other 3."""
    bought_mw = np.array([2.0, 0, 4, 2, 1])
    cheap = np.array([False, False, True, True, False])
    matched = matched_mw(bought_mw, np.array([0.0, 5, 0, 0, 0]), np.array([0, 0, 1, 1, 1]), cheap)
    assert matched == pytest.approx([2, 0, 2, 1, 0])


def test_an_export_limit_curtails_wind_and_pv_alike():
    assert claimable_mw(np.array([6.0]), np.array([2.0]), 4, farm_matches=False) == pytest.approx([1])
