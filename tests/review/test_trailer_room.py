"""The checks of the trailers and the contracts, on either side of their limits."""

from types import SimpleNamespace

import pytest

from siting.case.preset import DEFAULT_PRESET, preset_values
from siting.findings.finding import Severity
from siting.review.equipment import contracts, trailers
from siting.routes.kind import RouteId
from siting.routes.kinds import DRIVE
from siting.routes.lengths import Lengths
from siting.routes.reach import Drive
from tests.sites import make_case

DELIVERY = {
    "customer": "Demand",
    "surplus_counts_as_sold": False,
    "mode": "gh2_diesel",
    "peak_kg_per_day": 2400,
    "sent_kg_per_year": 500_000,
    "trailer_load_kg": 1000,
    "trailers": 2,
    "storage_kg": 0,
    "customer_storage_kg": 0,
}


def outcome(check, distribution=None, **changes):
    proposal = SimpleNamespace(
        case=make_case(
            wind={"rated_power_mw": 10, "power": "unread.csv"},
            electrolyser={"power_mw": 5},
            distribution=distribution or {},
        ),
        design=SimpleNamespace(deliveries=[DELIVERY | changes]),
        lengths=Lengths({RouteId(DRIVE): Drive.plain(160_000, 80)}),
        values=preset_values(DEFAULT_PRESET),
    )
    return check(proposal)


def passes(check, distribution=None, **changes):
    return outcome(check, distribution, **changes).severity == Severity.PASSED


@pytest.mark.parametrize(
    ("count", "storage_kg", "customer_storage_kg"), [(2, 550, 0), (2.9, 550, 0), (1, 1000, 550)]
)
def test_there_must_be_room_for_what_is_made_while_a_trailer_travels(count, storage_kg, customer_storage_kg):
    """Four hours of driving at 80 km/h and 1.5 hours of handling make 550 kg, besides a load at each end."""
    fleet = {"trailers": count, "customer_storage_kg": customer_storage_kg}
    assert passes(trailers, storage_kg=storage_kg + 1, **fleet)
    assert not passes(trailers, storage_kg=storage_kg - 1, **fleet)


def test_no_store_makes_up_for_less_than_one_trailer():
    assert not passes(trailers, trailers=0.9, storage_kg=9000)


@pytest.mark.parametrize(
    ("mode", "days", "expected"),
    [("lh2_diesel", 29.9, True), ("lh2_diesel", 30.1, False), ("lohc_diesel", 99, True)],
)
def test_a_load_of_liquid_may_take_a_month_to_make(mode, days, expected):
    assert passes(trailers, mode=mode, trailers=3, sent_kg_per_year=365 / days * 1000) is expected


@pytest.mark.parametrize(
    ("distribution", "least"),
    [
        ({}, 0.95),
        ({"storage": "hourly", "reliability": 1}, 0.95),
        ({"storage": "hourly", "reliability": 0.9}, 0.89),
    ],
)
def test_a_contract_must_be_met_nearly_in_full(distribution, least):
    assert passes(contracts, distribution, met_share=least + 0.001)
    assert not passes(contracts, distribution, met_share=least - 0.001)


def test_a_store_is_advised_only_to_a_plant_without_one():
    assert "distribution.storage" in outcome(contracts, met_share=0.5).remedy
    assert "distribution.storage" not in outcome(contracts, {"storage": "hourly"}, met_share=0.5).remedy
