"""The screening on flows that are small enough to judge by hand."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from siting.case.preset import DEFAULT_PRESET, preset_values
from siting.case.sections.rfnbo import Rfnbo
from siting.energy.dispatch import HourlyFlows
from siting.review.rfnbo.inputs import DeliveryInputs, PowerFlows, SoldHeat, SoldOxygen, SupplyChain
from siting.review.rfnbo.power import ROUTES
from siting.review.rfnbo.reasons import percent
from siting.review.rfnbo.screening import screen

KG_PER_MWH = 0.6 * 3600 / 120
NEW = {"country": "DE", "connection": "direct", "farm_start": "2026-03-01", "plant_start": "2028-06-01"}
OLD = {"farm_start": "2005-01-01"}
GRID = {"connection": "grid"}
HOURLY = {"farm_start": "2029-01-01", "plant_start": "2030-01-01"}


def flows(wind, bought=0.0, spare=0.0, start="2021-01-01", by_hour=None, **more):
    """The stack, at 60 %, gets all that the auxiliaries and the battery leave."""
    wind = np.array(wind, float)
    given = {"wind_mw": wind, "import_mw": bought} | (by_hour or {})
    book = HourlyFlows(*(np.zeros(len(wind)) + given.get(name, 0.0) for name in HourlyFlows._fields))
    stack = book.wind_mw + book.pv_mw + book.import_mw + book.discharge_mw
    stack = stack - book.standby_mw - book.conditioning_mw - book.charge_mw
    book = book._replace(electrolyser_mw=stack, hydrogen_kg=stack * KG_PER_MWH)
    times = start and pd.date_range(start, periods=len(wind), freq="h", tz="UTC")
    return PowerFlows(book, stack.max(), wind + spare, times=times, **more)


def judge(given=None, chain=None, years=1, parameters=None, **keys):
    values = preset_values(DEFAULT_PRESET, parameters)
    return screen(Rfnbo(**NEW | keys), given or flows([1, 1]), chain or SupplyChain(), years, values)


def share(*given, **keys):
    return judge(*given, **keys).figures["share"]


def emitted(*given, **keys):
    return judge(*given, **keys).figures["g_co2e_per_mj"]


@pytest.mark.parametrize(
    ("renewable", "to_stack", "auxiliary", "grid_g", "g_per_mj", "expected"),
    [
        (500, 50, 0.5, 100 / 3.6, 4.25, 0.909),  # ALFA-LCA's case study H3
        (264, 500, 0.7, 100 / 3.6, 30.3, 0),
        (60, 12, 3.6, 50, 18.1, 0.833),  # H2, by month
        (40, 60, 5, 50, 54.2, 0),  # H2, an hour of little wind
    ],
)
def test_published_vectors(renewable, to_stack, auxiliary, grid_g, g_per_mj, expected):
    given = flows([renewable], to_stack + auxiliary, by_hour={"conditioning_mw": auxiliary})
    figures = judge(given, grid_g_co2e_per_mj=grid_g).figures
    assert figures["g_co2e_per_mj"] == pytest.approx(g_per_mj, abs=0.05)
    assert figures["share"] == pytest.approx(expected, abs=0.0005)


def test_half_fully_renewable_and_half_at_40_percent_is_70_percent():
    """The Commission's Q&A, no. 30."""
    assert share(flows([1], 1), country="SE", grid_renewable_share=0.4) == pytest.approx(0.7)
    assert "rfnbo.grid_renewable_share" in judge(flows([1], 1), country="SE").verdict


def test_oxygen_and_heat_take_emissions_of_electrolysis_only():
    """Case study H1 has 2.5 g/MJ, and 2.1 with 1.20 € of oxygen to 6 € of hydrogen."""
    given, keys = flows([1], 0.03, by_hour={"standby_mw": 0.03}), {"grid_g_co2e_per_mj": 50}
    oxygen = SupplyChain(oxygen=SoldOxygen(1.2, 6))
    assert (emitted(given, **keys), emitted(given, oxygen, **keys)) == pytest.approx((2.5, 2.1), abs=0.02)
    heat = SupplyChain(heat=SoldHeat(0.3 * 8760, 150))  # Directive 2018/2001 gives 0.3546 for 150 °C
    assert emitted(given, heat, **keys) == pytest.approx(2.5 * 0.6 / (0.6 + 0.3 * 0.3546), rel=1e-3)
    assert emitted(flows([1], 0.03, by_hour={"conditioning_mw": 0.03}), oxygen, **keys) == pytest.approx(2.5)


@pytest.mark.parametrize("connection", ["direct", "grid"])
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"farm_start": "2025-06-01"}, 1),
        ({"farm_start": "2025-05-31"}, 0),
        ({"farm_start": "2025-05-31", "parameters": {"rfnbo_farm_age_months": 37}}, 1),
        ({"farm_start": "2028-02-29", "plant_start": "2031-02-28"}, 1),
        ({"farm_start": "2028-02-29", "plant_start": "2031-03-01"}, 0),
        (OLD | {"repowered": "2027-01-01", "repowering_cost_share": 0.301}, 1),
        (OLD | {"repowered": "2027-01-01", "repowering_cost_share": 0.3}, 0),
        (OLD | {"repowered": "2025-05-31", "repowering_cost_share": 0.9}, 0),
    ],
)
def test_the_farms_age(connection, keys, expected):
    assert share(connection=connection, **keys) == expected


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"farm_subsidised": True, "same_bidding_zone": False}, 1),
        (GRID | {"farm_subsidised": True}, 0),
        (GRID | {"same_bidding_zone": False}, 0),
        (GRID | OLD | {"plant_start": "2027-12-31", "farm_subsidised": True}, 1),
        (GRID | OLD | {"plant_start": "2028-01-01"}, 0),
        (GRID | OLD | {"plant_start": "2027-12-31", "same_bidding_zone": False}, 0),
        (OLD | {"plant_start": "2027-12-31"}, 0),
        (OLD | {"plant_start": "2027-12-31", "claim_grid_route": True}, 1),
        (OLD | {"claim_grid_route": True}, 0),
        (GRID | OLD | {"zone_g_co2e_per_mj": 17.9, "farm_subsidised": True}, 1),
        (GRID | OLD | {"zone_g_co2e_per_mj": 18}, 0),
        (GRID | OLD | {"zone_renewable_share": 0.901}, 1),
        (GRID | OLD | {"zone_renewable_share": 0.9}, 0),
        (OLD | {"zone_renewable_share": 0.95}, 0),
        (OLD | {"zone_renewable_share": 0.95, "claim_grid_route": True}, 1),
    ],
)
def test_routes(keys, expected):
    screening = judge(flows([1, 0.5]), **keys)
    assert screening.figures["share"] == expected
    assert any(screening.warnings(False)) == (expected < 1)


def test_the_exemption_ends_with_2037_and_a_later_repowering_counts_from_its_day():
    year = flows(np.ones(8760))
    shares = judge(year, years=12, plant_start="2027-07-01", **GRID, **OLD).shares
    assert shares == pytest.approx([1] * 10 + [184 / 365, 0])
    assert judge(years=12, plant_start="2027-01-01", **GRID, **OLD).shares == pytest.approx([1] * 11 + [0])
    late = judge(years=3, repowered="2030-06-01", repowering_cost_share=0.5, **OLD)
    assert late.shares == pytest.approx([0, 0, 1])


def test_a_renewable_zone_counts_for_its_share_of_the_hours():
    keys = {"zone_renewable_share": 0.95, "grid_renewable_share": 0.9, "country": "SE"}
    assert share(flows(np.zeros(8760), 1), **keys) == pytest.approx(0.95)
    assert share(flows(np.zeros(8760), 1, uptime=0.95), **keys) == pytest.approx(1)


def test_redispatch_covers_what_would_have_been_curtailed():
    given = flows([2, 2], spare=np.array([4, 0]), curtailed_above_mw=4)
    assert share(given, redispatch=True, **OLD | {"plant_start": "2030-01-01"}) == pytest.approx(0.5)
    assert share(given, **OLD | {"plant_start": "2030-01-01"}) == 0


def windy_then_calm(**more):
    return flows([1, 0], np.array([0, 1]), np.array([1, 0]), **more)


def test_correlation_is_by_month_until_2030_or_the_states_day():
    assert judge(windy_then_calm(), years=2, plant_start="2029-01-01").shares == pytest.approx([1, 0.5])
    early = judge(windy_then_calm(), years=2, plant_start="2026-07-01", hourly_from="2027-07-01")
    assert early.shares == pytest.approx([1, 0.5])
    put_off = {"rfnbo_hourly_from_year": 2031}
    assert judge(windy_then_calm(), years=2, parameters=put_off, **HOURLY).shares == pytest.approx([1, 0.5])


def test_a_month_has_only_its_own_generation_and_none_that_was_curtailed():
    assert share(windy_then_calm(start="2021-01-31 22:00")) == 1
    assert share(windy_then_calm(start="2021-01-31 23:00")) == pytest.approx(0.5)
    assert share(windy_then_calm(export_limit_mw=0.8)) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("price", "allowance", "expected"), [(20, None, 1), (20.01, None, 0.5), (35.99, 100, 1), (36, 100, 0.5)]
)
def test_the_price_rule(price, allowance, expected):
    given = windy_then_calm(price_eur_per_mwh=np.array([90, price]))
    assert share(given, allowance_eur_per_t=allowance, **HOURLY) == pytest.approx(expected)


def test_a_low_price_passes_no_other_test():
    free = {"price_eur_per_mwh": np.zeros(2)}
    assert share(windy_then_calm(**free), **GRID, **OLD) == 0
    assert share(flows([1, 0], np.array([0, 1]), **free), **HOURLY) == pytest.approx(
        0.5
    )  # nothing was fed in


def test_a_battery_gives_back_what_it_was_charged_with():
    """An hour of PV and one of an old farm's wind fill it. Sweden's grid keeps the limit."""
    book = {"pv_mw": [3, 0, 0], "charge_mw": [3, 1, 0], "discharge_mw": [0, 0, 4], "battery_mwh": [3, 4, 0]}
    given = flows([0, 1, 0], by_hour=book)
    assert share(given, country="SE", **OLD) == pytest.approx(0.75)
    assert share(given, **HOURLY) == 1


def test_standby_in_hours_without_hydrogen_still_emits():
    given = flows([1, 0], np.array([0, 0.03]), by_hour={"standby_mw": [0, 0.03]})
    assert emitted(given, grid_g_co2e_per_mj=50, **HOURLY) == pytest.approx(2.5)
    assert share(given, **HOURLY) == 1


def test_each_delivery_meets_the_limit_on_its_own():
    kg = 8760 * KG_PER_MWH / 2

    def chain(g_per_mj):
        return SupplyChain(
            (
                DeliveryInputs(kg),
                DeliveryInputs(kg, diesel_l_per_year=g_per_mj * 120 * kg / 95.1 / 36, customer="Far"),
            )
        )

    assert (share(None, chain(28.2)), share(None, chain(28.21))) == pytest.approx((1, 0.5))
    assert any("Far alone emits 28.2" in text for text in judge(None, chain(28.21)).figures["reasons"])
    there = DeliveryInputs(
        kg, hydrogen_kg_per_year=kg / 100, power_mwh_per_year=kg / 1000, heat_mwh_per_year=kg / 100
    )
    assert emitted(None, SupplyChain((there,))) == pytest.approx(0.94 + 99.3 * 3.6 / 120 + 73.3 * 36 / 120)


def test_losses_and_ageing_raise_the_emissions():
    given, kg = flows([0], 1), 8760 * KG_PER_MWH
    assert emitted(given) == pytest.approx(99.3 / 0.6)
    assert emitted(flows([0], 1, health=0.9)) == pytest.approx(99.3 / 0.6 / 0.9)
    assert emitted(
        given, SupplyChain((DeliveryInputs(0.8 * kg),), site_mwh_per_year=1.1 * 8760)
    ) == pytest.approx(99.3 / 0.6 * 1.1 / 0.8)


def test_the_price_of_each_year():
    keys = {"years": 2, "plant_start": "2029-01-01"}
    priced = judge(windy_then_calm(), non_qualifying_price_eur_per_kg=4, **keys)
    assert priced.prices_eur_per_kg(10) == pytest.approx([10, 7])
    assert judge(windy_then_calm(), **keys).prices_eur_per_kg(10) == pytest.approx([10, 10])
    assert [one.code for one in priced.warnings(True)] == ["rfnbo"]
    assert [one.code for one in judge(windy_then_calm(), **keys).warnings(True)] == [
        "rfnbo",
        "rfnbo_one_price",
    ]


@pytest.mark.parametrize("seed", range(25))
def test_any_flows_balance_and_every_reason_names_its_article(seed):
    rng = np.random.default_rng(seed)
    wind, bought, spare, pv = rng.random((4, 96)) * (rng.random((4, 96)) < 0.6)
    price = rng.uniform(-10, 80, 96)
    given = flows(
        wind, bought, spare, "2021-01-30", {"pv_mw": pv}, price_eur_per_mwh=price, curtailed_above_mw=0.5
    )
    options = {
        "connection": ["direct", "grid"],
        "country": ["SE", "DK", "PL"],
        "farm_start": ["2005-01-01", "2027-01-01"],
        "plant_start": ["2027-01-01", "2028-06-01", "2031-01-01"],
        "farm_subsidised": [False, True],
        "redispatch": [False, True],
        "zone_renewable_share": [None, 0.5, 0.91],
        "zone_g_co2e_per_mj": [None, 10, 30],
        "grid_renewable_share": [None, 0.5],
    }
    screening = judge(given, years=15, **{key: of[rng.integers(len(of))] for key, of in options.items()})
    hours, figures = screening.hourly_columns(), screening.figures
    assert sum(hours[f"rfnbo_{route}_mw"] for route in ROUTES) == pytest.approx(wind + bought + pv)
    assert sum(hours[f"rfnbo_{route}_mw"] for route in ("direct", "ppa", "low_carbon_zone")).sum() <= (
        hours["rfnbo_generated_mw"].sum() + 1e-9
    )
    assert hours["rfnbo_kg"].sum() == pytest.approx(figures["share"] * given.by_hour.hydrogen_kg.sum())
    assert not hours["rfnbo_kg"][hours["rfnbo_g_co2e_per_mj"] > 28.2].any()
    assert ((screening.shares >= 0) & (screening.shares <= 1)).all()
    assert all(
        re.search(r"art\. \d|annex, point", text) and text.endswith(".") for text in figures["reasons"]
    )


EARLY = GRID | OLD | {"plant_start": "2027-01-01", "years": 12}
DIESEL_L_PER_G = 8760 * KG_PER_MWH * 120 / 95.1 / 36
"""So many litres a year add 1 g/MJ to the output of 1 MW."""


def trucked(g_per_mj, **more):
    return SupplyChain((DeliveryInputs(8760 * KG_PER_MWH, g_per_mj * DIESEL_L_PER_G, **more),))


@pytest.mark.parametrize(
    ("given", "keys", "ending"),
    [
        (None, {}, "100% of the hydrogen qualifies as renewable, at 0.0 g CO2e/MJ (limit 28.2)."),
        (None, EARLY, "and 0% in year 12. The farm's power stops counting in 2038."),
        (
            None,
            OLD,
            "0% of the hydrogen qualifies as renewable, at 165.5 g CO2e/MJ (limit 28.2). The farm is too old for a direct line.",
        ),
        (
            None,
            OLD | {"years": 3, "repowered": "2030-06-01", "repowering_cost_share": 0.5},
            "and 100% in year 3. The farm is too old for a direct line.",
        ),
        (None, GRID | OLD, "The farm is not both new and unsubsidised."),
        (None, GRID | {"same_bidding_zone": False}, "The farm is in another bidding zone."),
        (None, {"chain": trucked(30)}, "at 30.0 g CO2e/MJ (limit 28.2). Delivery emits too much."),
        (flows([0.9], 0.1), {"chain": trucked(15)}, "Delivery emits too much."),
        (flows([0.9], 0.1), {"chain": trucked(13)}, "Some power from the grid does not count."),
        (flows([0.985], 0.015), {}, "does not count. With rfnbo.grid_renewable_share, more would qualify."),
        (flows([0.995], 0.005), {}, "Some power from the grid does not count."),
        (
            None,
            GRID | OLD | {"zone_renewable_share": 0.95, "grid_renewable_share": 0.9},
            "than the renewable zone covers.",
        ),
        (windy_then_calm(start=None), {}, "Without a wind series the first year is an estimate."),
        (windy_then_calm(), {}, "(limit 28.2)."),
        (flows([1, 1], start=None), {}, "(limit 28.2)."),
        (
            replace(flows([1]), wind_mw=None),
            {},
            "This assumes that the farm alone gives the capacity factor.",
        ),
    ],
)
def test_the_verdict_names_the_cause(given, keys, ending):
    assert judge(given, **keys).verdict.endswith(ending)


@pytest.mark.parametrize(
    ("given", "keys", "said", "unsaid"),
    [
        (
            None,
            {},
            ["is no more than 36 months", "every period keeps"],
            [
                "Over the grid",
                "smart meter",
                "not fully",
                "PV",
                "battery",
                "starts after",
                "not declared",
                "go to sold",
                "alone emits",
                "Nothing",
            ],
        ),
        (None, GRID, ["is new enough", "Over the grid the farm's power counts"], ["direct line"]),
        (
            None,
            OLD,
            [
                "is more than 36",
                "it is not, unless",
                "not declared",
                "100% of all, carries 99.3",
                "100% of the hydrogen (",
                "until you give",
            ],
            ["art. 11", "every period", "shorter ones"],
        ),
        (
            None,
            OLD | {"plant_start": "2027-01-01", "claim_grid_route": True},
            ["spares no direct line", "As you chose"],
            ["unless you set"],
        ),
        (None, GRID | OLD, ["too old for", "fails by its age (art. 5(a)), and"], ["subsidy"]),
        (None, GRID | {"farm_subsidised": True}, ["fails by its subsidy"], ["age (art"]),
        (
            None,
            EARLY,
            [
                "until 1 January 2038",
                "0% of all at first and up to 100% later",
                "0% of the hydrogen at first, and up to 100% later",
            ],
            ["fails by"],
        ),
        (None, GRID | {"same_bidding_zone": False}, ["in another bidding zone"], ["Over the grid"]),
        (
            None,
            OLD | {"repowered": "2027-01-01", "repowering_cost_share": 0.4},
            ["farm, over 30%, so it is a new start"],
            [],
        ),
        (
            None,
            OLD | {"repowered": "2027-01-01", "repowering_cost_share": 0.2},
            ["not over 30%, so it is no new start"],
            [],
        ),
        (
            None,
            GRID | {"zone_renewable_share": 0.95, "zone_g_co2e_per_mj": 5},
            ["8,322 full-load hours"],
            ["5 g/MJ", "Over the grid"],
        ),
        (
            None,
            GRID | {"zone_renewable_share": 0.5, "zone_g_co2e_per_mj": 5},
            ["not over 90%", "under 18, so a PPA"],
            ["Over the grid"],
        ),
        (None, OLD | {"zone_g_co2e_per_mj": 50}, ["is not under 18"], ["not declared"]),
        (
            windy_then_calm(),
            {},
            [
                "smart meter",
                "same calendar month, and from 1 January 2030",
                "Without operation.prices",
                "Over the grid",
                "only 1 of the 12",
            ],
            [],
        ),
        (
            windy_then_calm(price_eur_per_mwh=np.array([9, 25])),
            HOURLY | GRID,
            ["the same hour (art. 6)", "50.0% of hours at 20 €/MWh or less"],
            ["smart meter", "shorter ones"],
        ),
        (
            windy_then_calm(price_eur_per_mwh=np.array([9, 25])),
            {"allowance_eur_per_t": 100},
            ["100% of hours under 36 €/MWh"],
            [],
        ),
        (windy_then_calm(), GRID | OLD, [], ["Bought power counts"]),
        (
            flows([1, 0], np.array([0, 1])),
            {"grid_renewable_share": 0.4},
            ["is 40.0% renewable by the country's", "shorter ones"],
            [],
        ),
        (
            flows([1, 1], by_hour={"pv_mw": [1, 0], "charge_mw": [1, 0], "battery_mwh": [1, 1]}),
            {},
            ["The PV is taken", "The battery is taken"],
            [],
        ),
        (
            None,
            {"chain": SupplyChain(oxygen=SoldOxygen(1, 3), heat=SoldHeat(0, 50))},
            ["25.0% go to sold oxygen by its value ("],
            [],
        ),
        (
            None,
            {"chain": SupplyChain(oxygen=SoldOxygen(0, 3), heat=SoldHeat(900, 50))},
            ["go to sold heat by"],
            [],
        ),
        (
            None,
            {"chain": trucked(30)},
            ["power adds 0.0 g CO2e/MJ, transport 30.0", "to the customer alone emits 30.0"],
            [],
        ),
    ],
)
def test_the_reasons_say_what_holds_and_nothing_else(given, keys, said, unsaid):
    text = " ".join(judge(given, **keys).figures["reasons"])
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


def test_a_share_is_never_rounded_to_all_or_nothing():
    shares = [0, 0.0004, 0.0007, 0.5, 0.9999, 1]
    assert [percent(one) for one in shares] == ["0%", "under 0.1%", "0.1%", "50.0%", "99.9%", "100%"]


def test_the_figures_of_a_year_with_two_customers():
    """A tenth of the power is from the grid. The far customer takes a quarter, and its trucks break the limit."""
    kg = 8760 * KG_PER_MWH
    near = DeliveryInputs(
        0.75 * kg, 0.75 * 4 * DIESEL_L_PER_G, power_mwh_per_year=0.75 * 87.6, customer="Near"
    )
    far = DeliveryInputs(0.25 * kg, 0.25 * 20 * DIESEL_L_PER_G, customer="Far")
    given = flows([0.9], 0.1, start="2021-06-01")
    screening = judge(
        given, SupplyChain((near, far)), grid_g_co2e_per_mj=60, non_qualifying_price_eur_per_kg=4
    )
    (year,) = screening.figures["years"]
    assert screening.figures["parts_g_co2e_per_mj"] == pytest.approx(
        {"power": 10, "transport": 8, "at_customer": 0.75}
    )
    assert (year["share"], year["over_limit_share"], year["qualifying_g_co2e_per_mj"]) == pytest.approx(
        (0.675, 0.25, 15)
    )
    assert year["customer_shares"] == pytest.approx({"Near": 0.9, "Far": 0})
    assert (year["power_shares"]["direct"], year["power_shares"]["other"]) == pytest.approx((0.9, 0.1))
    assert screening.prices_eur_per_kg(10, "Near") == pytest.approx([9.4])
    assert screening.prices_eur_per_kg(3, "Far") == pytest.approx([3])
    hours = screening.hourly_columns()
    assert hours["rfnbo_g_co2e_per_mj"] == pytest.approx([18.75])
    assert hours["non_rfnbo_kg"] == pytest.approx([0.325 * KG_PER_MWH])


def test_a_year_in_which_the_correlation_changes_counts_each_rule_by_its_days():
    (year,) = judge(windy_then_calm(), plant_start="2029-10-20", farm_start="2029-01-01").figures["years"]
    assert (year["correlation"], year["share"]) == ("month, then hour", pytest.approx(0.2 + 0.8 * 0.5))
    assert year["power_shares"]["ppa"] == pytest.approx(0.2 * 0.5)


def test_the_hourly_record_counts_what_is_generated_and_not_what_is_curtailed():
    given = flows(
        [2, 0],
        spare=np.array([4, 0]),
        by_hour={"pv_mw": [1, 0]},
        pv_mw=np.array([1.5, 0.25]),
        export_limit_mw=3,
    )
    hours = judge(given).hourly_columns()
    assert hours["rfnbo_generated_mw"] == pytest.approx([6, 0.25])
    assert np.isnan(hours["rfnbo_g_co2e_per_mj"]).tolist() == [False, True]


def test_standby_of_a_month_without_hydrogen_is_borne_by_the_others():
    given = flows(
        [1, 3, 0], np.array([0, 0, 0.12]), start="2021-01-31 22:00", by_hour={"standby_mw": [0, 0, 0.12]}
    )
    hours = judge(given, grid_g_co2e_per_mj=50, **HOURLY).hourly_columns()
    assert hours["rfnbo_g_co2e_per_mj"][:2] == pytest.approx([2.5, 2.5])


def test_the_verdict_blames_the_delivery_that_emits_most():
    half_kg = 8760 * KG_PER_MWH / 2
    chain = SupplyChain(
        (DeliveryInputs(half_kg), DeliveryInputs(half_kg, 10 * DIESEL_L_PER_G, customer="Far"))
    )
    assert "Delivery emits too much." in judge(flows([0.9], 0.1), chain).verdict


def test_a_battery_charges_from_the_wind_while_the_plant_takes_the_pv():
    """The old farm's wind waits in the battery, so only the first hour's hydrogen qualifies."""
    book = {"pv_mw": [2, 0], "charge_mw": [1, 0], "discharge_mw": [0, 1], "battery_mwh": [1, 0]}
    hours = judge(flows([1, 0], by_hour=book), **OLD).hourly_columns()
    assert (hours["rfnbo_direct_mw"].tolist(), hours["rfnbo_other_mw"].tolist()) == ([2, 0], [0, 1])


def test_the_days_before_the_plants_anniversary_belong_to_the_next_calendar_year():
    """From 20 July 2037 to the end of the exemption there are 165 days."""
    shares = judge(flows(np.ones(8760)), years=11, plant_start="2027-07-20", **GRID, **OLD).shares
    assert shares[-1] == pytest.approx(165 / 365)
