"""Options over several cells and customers, where the cells differ in what they take."""

from dataclasses import replace

import numpy as np
import pytest

from siting.case.preset import preset_values
from siting.case.sections.decision import Finance
from siting.costs.component import NO_COMMITMENTS
from siting.costs.lcoh import Build, Option
from siting.costs.modes import modes_of
from siting.energy.offtake import Conditioning
from siting.energy.production import Plant, constant_efficiency
from siting.finance.accounts import returns_of
from siting.finance.from_option import Qualifying, project_of
from siting.finance.project import in_years
from siting.routes.kind import RouteId
from siting.routes.kinds import DRIVE
from siting.routes.reach import Drive
from tests.costs.bare import even_lengths, mode_of
from tests.energy.days import IDEAL, customer, operated, supply_of

PLANNING = preset_values("planning2025")


def test_each_cell_of_an_array_takes_the_trailer_and_the_costs_that_it_takes_alone():
    option = Option((mode_of("gh2_diesel", PLANNING),), constant_efficiency(1.5, 0.7, PLANNING), PLANNING)
    drives_m = np.array([1e3, 3e4, 1e5, 9e5])
    cells = even_lengths(500, 500, 100, 0, drives_m)
    _, (in_use,) = option.choices(cells)
    assert len(in_use) > 1

    def lcoh_by_size(drive_m):
        for share in (1, 2 / 3, 1 / 3):
            trailer = {
                "gh2_trailer_capacity_kg": 1100 * share,
                "gh2_trailer_capex_eur": 881_800 * (0.15 + 0.85 * share),
            }
            one_size = replace(option, values={**PLANNING, **trailer, "gh2_trailer_sizes": 1})
            yield one_size.lcoh_eur_per_kg(even_lengths(500, 500, 100, 0, drive_m))

    lowest = [float(min(lcoh_by_size(drive_m))) for drive_m in drives_m]
    assert option.lcoh_eur_per_kg(cells) == pytest.approx(lowest)
    assert returns_of(project_of(option, cells, Finance())).break_even_eur_per_kg == pytest.approx(lowest)


def test_hydrogen_that_does_not_qualify_is_a_sale_of_its_own_at_the_lower_price():
    option = Option((mode_of("pipeline", IDEAL),), constant_efficiency(1, 0.5, IDEAL), IDEAL)
    screened = Qualifying({"": [1, 0.25, 0.25]}, other_eur_per_kg=4)
    counted, rest = project_of(option, even_lengths(1, 1, 1, 1, 1), Finance(), screened, prices=[9]).sales
    kg = 20 * 4380 * 0.995
    assert in_years(counted.kg_per_year, 4) == pytest.approx([kg, kg / 4, kg / 4, kg / 4])
    assert in_years(rest.kg_per_year, 2) == pytest.approx([0, 0.75 * kg])
    assert [(sale.eur_per_kg, sale.earns_premium) for sale in (counted, rest)] == [(9, True), (4, False)]


@pytest.fixture
def two_customers():
    """A contract for 30 kg an hour has a store of 30 kg, and the other customer takes the rest."""
    tables = {
        "customers": [customer("Buses", demand_kg_per_day=720), customer("Others")],
        "distribution": {"modes": ["gh2_hydrogen"], "storage": "hourly", "reliability": 1},
    }
    needs = [Conditioning(0.0, 1.0, 0), Conditioning(0.0, 1.0, 1)]
    production = operated([4, 0], Plant(electrolyser_mw=4), needs, **tables).production
    scheme = tuple(mode for (mode,) in modes_of(supply_of([4, 0], **tables).case))
    return Option(scheme, production, IDEAL | {"hydrogen_tractor_fuel": "deducted"})


def with_second_drive(drive_m):
    return even_lengths(500, 500, 100, 0, 1e4).with_routes({RouteId(DRIVE, 1): Drive.plain(drive_m, 50)})


def test_a_customer_without_a_contract_has_the_usual_buffer_and_no_part_of_the_store(two_customers):
    legs = two_customers.ledger(with_second_drive(1e4)).legs
    stores_kg = [entry.cost.on_site_kg for leg in legs for entry in leg.entries if entry.name == "storage"]
    assert stores_kg == pytest.approx([30, 0.5 * 50 * 24], rel=2e-4)


def test_a_cell_from_which_one_customer_gets_nothing_is_infeasible(two_customers):
    """At 6 kg for 100 km, a load of 1,100 kg is burned on a drive of some 9,100 km and back."""
    lcoh = two_customers.lcoh_eur_per_kg(with_second_drive(np.array([9.0e6, 9.2e6])))
    assert np.isfinite(lcoh).tolist() == [True, False]


@pytest.mark.parametrize("drive_m", [3e4, 2e5, 4e5, 8e5])
def test_a_trailer_is_chosen_with_the_whole_plants_cost_if_its_fuel_is_deducted(drive_m):
    """More trips then burn more of the hydrogen, which the whole plant has paid for."""
    values = {**PLANNING, "hydrogen_tractor_fuel": "deducted", "electricity_cost_eur_per_mwh": 900}
    option = Option((mode_of("gh2_hydrogen", values),), constant_efficiency(0.4, 0.7, values), values)
    lengths = even_lengths(500, 500, 100, 0, drive_m)
    legs = option.legs(option.scheme[0], lengths, [])
    each = [
        replace(option, builds=[Build(leg.variant, NO_COMMITMENTS)]).lcoh_eur_per_kg(lengths) for leg in legs
    ]
    assert option.lcoh_eur_per_kg(lengths) == pytest.approx(min(each))
