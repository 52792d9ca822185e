"""Each component's cost for one plant, worked out by hand from the default preset's figures."""

from dataclasses import replace

import numpy as np
import pytest

from siting.case.preset import DEFAULT_PRESET, preset_values
from siting.case.sections.customers import Customer
from siting.costs.by_products import ByProductEquipment, ByProductSales, HeatTrade, OxygenTrade
from siting.costs.cable import CableLosses, Switchgear
from siting.costs.component import Commitments, CostInputs
from siting.costs.conditioning import ProcessUnit, StoreCompressor, compression_kwh_per_kg
from siting.costs.electrolyser import capex_eur_per_kw, stack_cost
from siting.costs.fleet import Fleet, Haul
from siting.costs.handover import CompressorAtCustomer, EnergyAtCustomer, fees
from siting.costs.plant import BatteryStorage, GridImport, SolarPark, WaterSupply
from siting.costs.trucks import DriverAndFuel, StoreAtCustomer, Tolls, Tractors, Trailers
from siting.costs.works import route_cost
from siting.energy.production import Production
from siting.routes.kind import RouteId
from siting.routes.kinds import CABLE, DRIVE, HEAT_MAIN, PIPELINE, WATER
from siting.routes.lengths import Lengths
from siting.routes.reach import Drive, Reach

PLANT = Production(
    electrolyser_mw=5,
    capacity_factor=0.5,
    produced_kg_per_year=440_000,
    peak_kg_per_day=2400,
    outlet_bar=30,
    electrolysis_mwh_per_year=22_000,
)
"""It makes 100 kg an hour at its peak, and 400 loads of gas in a year."""
LENGTHS = Lengths(
    {
        RouteId(CABLE): Reach(2000),
        RouteId(WATER): Reach(300),
        RouteId(PIPELINE): Reach(1000, weighted_m=1200, crossings_eur=7000, connection_eur=500),
        HEAT_MAIN: Reach(500),
        RouteId(DRIVE): Drive(200_000, 410_000, 8.5),
    }
)
GAS = Haul("gh2", "diesel", RouteId(DRIVE))
"""With 1.5 hours of handling, its trip takes 10 hours."""
HIRED = {"fleet": "hired", "storage_days": 0}


def given(parameters=None, commitments=None, **figures):
    values = {**preset_values(DEFAULT_PRESET), **(parameters or {})}
    return CostInputs(replace(PLANT, **figures), LENGTHS, values, Commitments(**commitments or {}))


def money(cost):
    return cost.capex_eur, cost.opex_eur_per_year


def compression(ratio, stages):
    """Return the kWh for a kg from the rise in enthalpy in each stage, with cp = 3.5 R."""
    warming_k = 293.15 * (ratio ** (1 / stages / 3.5) - 1)
    return stages * 3.5 * 4124.48 * warming_k / 0.88 / 0.95 / 3.6e6


@pytest.mark.parametrize(
    ("wait_h", "parameters", "expected"),
    [
        (4.5, {}, Fleet(3, 0, 500, 0, 2)),
        (4.5, {"storage_days": 0.1}, Fleet(3, 0, 740, 0, 2)),
        (4.5, {"gh2_storage_capex_eur_per_kg": 1600}, Fleet(3, 0, 500, 0, 2)),
        (4.5, {"gh2_storage_capex_eur_per_kg": 1750}, Fleet(4, 0, 0, 0, 3)),
        (15.5, {}, Fleet(4, 0, 500, 0, 3)),
        (10.4, {"gh2_storage_capex_eur_per_kg": 100, "max_stored_kg": 3550}, Fleet(3, 0, 940 / 0.7, 0, 2)),
        (10.4, {"gh2_storage_capex_eur_per_kg": 100, "max_stored_kg": 3540}, Fleet(4, 0, 0, 0, 3)),
        (4.5, {"gh2_storage_capex_eur_per_kg": 1750, "max_stored_kg": 3400, "storage_days": 0.1}, Fleet(3, 0, 740, 0, 2)),
    ],
)  # fmt: skip
def test_swapped_trailers_hold_what_is_made_during_the_wait_and_the_trip(wait_h, parameters, expected):
    """A turn of 14.5 hours makes a load and 350 kg, for which a store needs 500 kg.

    That store costs as much each year as a trailer at 1,684 €/kg.
    """
    fleet = GAS.fleet(given(HIRED | {"tractor_wait_h": wait_h} | parameters))
    assert vars(fleet) == pytest.approx(vars(expected))


def test_tankers_carry_what_is_made_during_their_trips():
    """At 400 kg an hour, a trip of 10 hours needs 2.5 tankers. A tank holds a load and 13.5 hours of output."""
    haul = replace(GAS, carrier="lohc")
    inputs = given(HIRED | {"storage_days": 0.1}, peak_kg_per_day=9600)
    assert vars(haul.fleet(inputs)) == pytest.approx(vars(Fleet(3, 0, 7020 + 960, 7020)))
    tank = StoreAtCustomer(haul).cost(inputs)
    assert (tank.capex_eur, tank.on_site_kg) == pytest.approx((7020 * 50, 0))


@pytest.mark.parametrize(
    ("rule", "planned_trips", "trailers", "tractors"),
    [
        ("shared", None, 2.5, 2.5),
        ("shared", 700, 2.5, 2.5),
        ("dedicated", 100, 4, 3),
        ("dedicated", 700, 6, 5),
    ],
)
def test_the_papers_fleets(rule, planned_trips, trailers, tractors):
    inputs = given({"fleet": rule, "truck_hours_per_year": 1600}, {"planned_trips_per_year": planned_trips})
    assert Tractors(GAS).cost(inputs).capex_eur == pytest.approx(tractors * 115_000)
    cost = Trailers(GAS).cost(inputs)
    assert (cost.capex_eur, cost.on_site_kg) == pytest.approx((trailers * 660_000, 1100))


def test_hired_trips_are_paid_by_the_hour_and_the_kilometre():
    inputs = given(
        HIRED | {"handlings_per_trip": 2, "toll_eur_per_km": 0.2, "hydrogen_tractor_fuel": "bought"}
    )
    hours = 400 * (8.5 + 3 + 1)
    km = 400 * 410
    parts = [Tractors(GAS), Tolls(GAS), DriverAndFuel(GAS), DriverAndFuel(replace(GAS, fuel="hydrogen"))]
    assert [part.cost(inputs).opex_eur_per_year for part in parts] == pytest.approx(
        [28 * hours, 0.2 * km, 35 * hours + 0.29 * 1.5 * km, 35 * hours + 0.06 * 10 * km]
    )


def test_a_smaller_trailer_keeps_the_fixed_part_of_its_price():
    inputs = given({"gh2_trailer_sizes": 4})
    sizes = [variant.applied_to(inputs.values) for variant in Trailers(GAS).variants(inputs)]
    assert [size["gh2_trailer_capacity_kg"] for size in sizes] == pytest.approx([1100, 825, 550, 275])
    assert [size["gh2_trailer_capex_eur"] for size in sizes] == pytest.approx(
        [660_000, 519_750, 379_500, 239_250]
    )
    assert len(list(Trailers(GAS).variants(given({"gh2_trailer_sizes": 2})))) == 2


@pytest.mark.parametrize(
    ("outlet_bar", "ratio", "stages"), [(20, 1, 1), (60, 2, 1), (90, 3, 2), (900, 30, 2)]
)
def test_compression_by_the_enthalpy_of_each_stage(outlet_bar, ratio, stages):
    assert compression_kwh_per_kg(30, outlet_bar, given().values) == pytest.approx(
        compression(ratio, stages), rel=1e-5
    )


def test_a_stores_compressor_is_sized_for_the_peak_and_runs_for_what_is_stored():
    cost = StoreCompressor().cost(given({"pipeline_store_bar": 300}, storage_kg=0.5, stored_share=0.25))
    capex_eur = 3 * 15_000 * (100 * compression(10, 2)) ** 0.6098
    assert money(cost) == pytest.approx(
        (capex_eur, 0.04 * capex_eur + 110 * compression(10, 2) * 55), rel=1e-5
    )
    assert cost.efficiency == pytest.approx(0.75 + 0.25 * 0.995)
    assert money(StoreCompressor().cost(given({"pipeline_store_bar": 300}, storage_kg=0))) == (0, 0)


def test_a_customers_compressor_is_sized_for_the_empty_trailer_and_runs_for_the_mean():
    part = CompressorAtCustomer("gh2_trailer_empty_bar", 900, "gh2_trailer_bar")
    inputs = given({"compressor_max_stages": 1})
    capex_eur = 2.5 * 15_000 * (100 * compression(30, 1)) ** 0.6098
    mean_kwh = compression(900 / np.linspace(30, 500, 10_000), 1).mean()
    cost = part.cost(inputs)
    assert cost.capex_eur == pytest.approx(capex_eur, rel=1e-5)
    assert cost.opex_eur_per_year - 0.04 * capex_eur == pytest.approx(440 * mean_kwh * 160, rel=0.003)


def test_a_reactor_and_its_energy_at_the_customers_prices():
    cost = ProcessUnit("dehydrogenation").cost(given())
    assert (cost.capex_eur, cost.efficiency) == pytest.approx((30e6 * (2.4 / 300) ** 0.66, 0.99))
    needs = {"dehydrogenation_customer_kwh_per_kg": 0.5, "dehydrogenation_heat_kwh_per_kg": 12}
    inputs = given(needs | {"evaporator_customer_kwh_per_kg": 0.6, "customer_heat_eur_per_mwh": 65})
    assert money(EnergyAtCustomer("dehydrogenation").cost(inputs)) == pytest.approx(
        (0, 220 * 160 + 5280 * 65)
    )
    assert money(EnergyAtCustomer("evaporator").cost(inputs)) == pytest.approx((0, 264 * 160))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"connection_eur": 9000}, (9000, 0)),
        ({"entry_fee_eur_per_kg": 0.1}, (0, 44_000)),
        ({"entry_fee_eur_per_kw_year": 25}, (0, 25 * 3941)),
    ],
)
def test_a_customers_fees(keys, expected):
    (part,) = fees(Customer(name="Network", at="unread.shp", **keys))
    assert money(part.cost(given())) == pytest.approx(expected)


def test_pv_battery_and_grid():
    inputs = given(pv_mw=3, battery_mwh=4, battery_mw=2, import_limit_mw=1.5, import_eur_per_year=700)
    assert SolarPark().cost(inputs).capex_eur == 3000 * 650
    assert BatteryStorage().cost(inputs).capex_eur == 4000 * 250 + 2000 * 200
    assert money(GridImport().cost(inputs)) == (0, 1500 * 20 + 700)


def test_water_treatment_is_bought_for_the_planned_output_and_water_for_the_real_one():
    cost = WaterSupply(RouteId(WATER)).cost(given(commitments={"planned_kg_per_year": 500_000}))
    assert money(cost) == pytest.approx((300 * 115 + 7000 * 0.6, 6160 * 2.52))


def test_a_pipeline_is_built_by_the_weighted_metre_and_kept_by_the_real_one():
    """At four times the reference power the radius is twice the paper's 50 mm."""
    cost = route_cost(RouteId(PIPELINE), given(electrolyser_mw=200))
    assert money(cost) == pytest.approx((1200 * 292.152 * np.exp(0.32) + 7500, 5000))


def test_a_cable_of_two_circuits_with_its_losses_and_switchgear():
    """The 24 MW are 729 A, so each of two circuits needs 456 A after derating: 300 mm² with 0.1 Ω/km."""
    parameters = {"cable_sizing": "by_current", "cable_eur_per_km_mm2": 100, "switchgear_capex_eur": 9000}
    inputs = given(parameters | {"converter_efficiency": 1}, electrolyser_mw=24, mean_square_load=0.4)
    assert route_cost(RouteId(CABLE), inputs).capex_eur == pytest.approx(2 * (2 * 300 * 100 + 30_000))
    assert Switchgear().cost(inputs).capex_eur == 18_000
    loss_mw = (24 / 0.95 / 20) ** 2 * 0.1  # The loss is S² R / U², and the two circuits of 2 km make 0.1 Ω.
    assert CableLosses(RouteId(CABLE)).cost(inputs).opex_eur_per_year == pytest.approx(
        loss_mw * 0.4 * 8760 * 55
    )


def test_oxygen_is_sold_only_where_it_pays_or_was_built():
    def line(eur_per_t, **commitments):
        inputs = given(None, commitments, oxygen_kg_per_year=2e6, oxygen_peak_kg_per_h=500)
        trade = OxygenTrade(eur_per_t)
        return *money(ByProductEquipment(trade).cost(inputs)), ByProductSales(trade).cost(
            inputs
        ).opex_eur_per_year

    capex_eur = 250_000 * 2**0.6
    opex_eur = 0.04 * capex_eur + 200 * 55
    assert 66_000 < capex_eur * 0.07 / (1 - 1.07**-15) + opex_eur < 68_000
    assert line(34) == pytest.approx((capex_eur, opex_eur, -68_000))
    assert line(33) == (0, 0, 0)
    assert line(33, by_products=frozenset({"oxygen_plant"})) == pytest.approx((capex_eur, opex_eur, -66_000))


def test_a_heat_main_loses_heat_by_the_metre():
    trade = HeatTrade(30)
    inputs = given({"heat_main_scale_exponent": 0}, heat_mwh_per_year=4000, heat_peak_mw=2)
    assert trade.sales_eur(inputs) == pytest.approx(30 * (4000 - 0.0075 * 8760))
    assert trade.equipment_cost(inputs).capex_eur == pytest.approx(500 * 670 + 2 * 153_600)
    assert trade.sales_eur(given(heat_mwh_per_year=10)) == 0


def test_the_electrolysers_price_bends_at_10_mw_and_is_flat_past_100():
    prices = capex_eur_per_kw("solid_oxide", np.array([5, 15, 100, 400]), given().values)
    at_10_mw = 600 * (10 / 15) ** -0.22
    assert prices == pytest.approx([at_10_mw * 0.5**-0.25, 600, at_10_mw * 10**-0.22, at_10_mw * 10**-0.22])


def test_each_plant_of_an_array_buys_only_its_own_stacks():
    """In 30 years, stacks of 85,000 hours run out after 12.5 and 25 years, or only after 21.25."""
    cost = stack_cost("pem", 1000.0, np.array([6800.0, 4000.0]), given().values)
    present_eur = 275 * np.array([1.07**-13 + 1.07**-25, 1.07**-22])
    assert cost.eur_per_year(0.07) == pytest.approx(present_eur * 0.07 / (1 - 1.07**-30))
