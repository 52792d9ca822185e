"""The wording that the engine and the plugin share."""

import pytest

from siting import units
from siting.wording import Wording, has_customers

ENGLISH = Wording({"pipeline": "Pipeline", "truck": "Truck"})


@pytest.mark.parametrize(
    ("deliveries", "expected"),
    [
        ([{"customer": "Demand", "surplus_counts_as_sold": True}], False),
        ([{"customer": "Demand", "surplus_counts_as_sold": False}], True),
        ([{"customer": "Demand"}], False),
        ([{"customer": "Depot"}], True),
        ([{"customer": "Demand"}, {"customer": "Depot"}], True),
        ([], False),
    ],
)
def test_the_name_tells_a_customer_only_in_an_old_summary(deliveries, expected):
    assert has_customers({"deliveries": deliveries}) is expected


@pytest.mark.parametrize("words", [ENGLISH, units])
def test_units_change_at_their_thresholds(words):
    assert [words.euros(eur) for eur in (99_999, -100_000)] == ["99,999 €", "-0.10 M€"]
    assert [words.metres(m) for m in (9_999, 10_000)] == ["9,999 m", "10.0 km"]


def test_samples_never_show_certainty():
    assert [ENGLISH.chance(share) for share in (0, 0.01, 0.99, 1)] == ["under 1%", "1%", "99%", "over 99%"]


def test_costs_are_ranked_with_credits_last_and_without_dust():
    costs = {"heat": -50, "pv_plant": 100, "water": 1e-9, "driver_and_fuel": 300}
    expected = [("Driver and fuel", 3), ("PV plant", 1), ("Heat", -0.5)]
    assert list(ENGLISH.breakdown_eur_per_kg(costs, 100).items()) == expected


def test_another_language_changes_phrases_and_numbers_but_no_customers_name():
    loud = Wording(ENGLISH.mode_labels, lambda *parts: str.format(*parts).replace(".", "·"), str.upper)
    delivery = {
        "customer": "St. any",
        "mode": "truck",
        "delivered_kg_per_year": 1500,
        "met_share": None,
        "cost_eur_per_kg": 7,
    }
    assert loud.delivery_cells(delivery) == ("St. any", "TRUCK", "1·5", "ANY", "7·00")
    larger = {"mode": "pipeline", "delivered_kg_per_year": 2000}
    assert loud.scheme_text({"deliveries": [delivery, larger, delivery]}) == "PIPELINE + TRUCK"
