"""Values that can be read, but can hardly be meant, are questioned."""

import numpy as np
import pandas as pd
import pytest

from siting.errors import InputError
from siting.findings.views import warnings_in
from siting.inputs.place import Place

HOURS = pd.date_range("2023", periods=1200, freq="h")
RANDOM = np.random.default_rng(2)
AMOUNTS = RANDOM.integers(1, 60, len(HOURS))
SPEEDS = (1 + 7 * RANDOM.weibull(2, len(HOURS))).round(2)


def csv(heading, values):
    return f"time (UTC),{heading}\n" + "".join(
        f"{time},{value}\n" for time, value in zip(HOURS, values, strict=False)
    )


@pytest.mark.parametrize(("heading", "quantity"), [("demand (kg)", "hydrogen"), ("heat (MWh)", "power")])
def test_readings_of_a_meter(read, heading, quantity):
    text = csv(heading, 500 + np.cumsum(AMOUNTS))
    with pytest.raises(InputError, match=r"(?s)only rise, like a meter.*cumulative = true"):
        read(text, quantity)
    values = read(text, quantity, cumulative=True).values
    assert values.tolist() == AMOUNTS[1:].tolist()
    assert values.index[0] == HOURS[0].tz_localize("UTC")
    assert read(text, quantity, cumulative=True, stamps="end").values.equals(values)


def test_a_meter_that_starts_again_or_skips_readings(read):
    counts = pd.Series(AMOUNTS).groupby(HOURS.month).cumsum().astype(object)
    counts[100:130] = ""
    with pytest.raises(InputError, match="like a meter"):
        read(csv("kg", counts), "hydrogen")
    assert read(csv("kg", counts), "hydrogen", cumulative=True).values.sum() == pytest.approx(
        AMOUNTS[1:].sum()
    )


def test_a_daily_counter_earns_a_warning(read, notices):
    read(csv("kg", pd.Series(AMOUNTS).groupby(HOURS.date).cumsum()), "hydrogen")
    assert [finding.code for finding in notices] == ["like_a_meter"]


def test_a_short_ramp_is_real_unless_its_heading_says_otherwise(read):
    assert read(csv("kg/h", range(24)), "hydrogen").values.tolist() == [*range(24)]
    assert read(csv("kg/h", range(200)), "hydrogen", cumulative=False).values.tolist() == [*range(200)]
    with pytest.raises(InputError, match="like a meter"):
        read(csv("Zählerstand (kg)", range(24)), "hydrogen")


@pytest.mark.parametrize(
    ("heading", "values", "message"),
    [("kg/h", [1, 2, 3], "counts amounts"), ("kg", [10, 12, 11], "as no meter does")],
)
def test_what_no_meter_gives(read, heading, values, message):
    with pytest.raises(InputError, match=message):
        read(csv(heading, values), "hydrogen", cumulative=True)


@pytest.mark.parametrize("stuck_at", [0, 7.305])
def test_a_stuck_anemometer_counts_as_missing(read, notices, stuck_at):
    text = csv("m/s", [*SPEEDS[:300], *[stuck_at] * 720, *SPEEDS[1020:]])
    assert read(text, "wind_speed").values.dropna().tolist() == [*SPEEDS[:300], *SPEEDS[1020:]]
    assert "720 hours" in warnings_in(notices)[0]
    assert read(text, "wind_speed", constant_runs="real").coverage == 1


def test_a_calm_night_and_a_planned_steady_value_pass(read, notices):
    assert read(csv("m/s", [*SPEEDS[:300], *[0] * 12, *SPEEDS[312:]]), "wind_speed").coverage == 1
    assert read(csv("m/s", [9] * 1200), "wind_speed").coverage == 1
    assert read(csv("kg/h", [*AMOUNTS[:300], *[20] * 900]), "hydrogen").coverage == 1
    assert not notices


@pytest.mark.parametrize(("heading", "quantity"), [("MW", "power"), ("EUR/MWh", "price")])
def test_weeks_of_zero_power_or_price_may_be_real(read, notices, heading, quantity):
    text = csv(heading, [*AMOUNTS[:300], *[0] * 600, *AMOUNTS[900:]])
    assert read(text, quantity).coverage == 1
    assert "constant_runs" in warnings_in(notices)[0]
    assert read(text, quantity, constant_runs="missing").coverage == 0.5


def test_a_code_among_the_demand_is_questioned(read, notices):
    read(csv("kg/h", [*AMOUNTS[:300], 9999, *AMOUNTS[301:]]), "hydrogen")
    assert "missing_value" in warnings_in(notices)[0]


def test_a_daily_amount_in_hourly_rows_is_asked_about(read):
    text = csv("Daily demand (kg)", [480] * 48)
    with pytest.raises(InputError, match='unit = "kg/24 h"'):
        read(text, "hydrogen")
    assert read(text, "hydrogen", unit="kg/24 h").values.mean() == pytest.approx(20)
    assert read(text, "hydrogen", unit="kg").values.mean() == 480


@pytest.mark.parametrize(
    "title",
    [
        "Lat=40.50 Lon=-3.70",
        '# {"params": {"lat": "40.5", "lon": "-3.7"}}',
        "Latitude (decimal degrees): 40.500\nLongitude (decimal degrees): -3.700",
        "Latitude: 40.5 N; Longitude: 3.7 W",
        "Latitude [°N]: 40.5\nLongitude [°W]: 3.7",
        "Site at 40.5°N 3.7°W",
        "MERRA2_N40.500_W003.700",
    ],
)
@pytest.mark.parametrize(("heading", "quantity"), [("speed (m/s)", "wind_speed"), ("power (kW)", "power")])
def test_a_table_for_another_place(read, notices, title, heading, quantity):
    read(f"{title}\n\n" + csv(heading, SPEEDS[:30]), quantity, place=Place(((9.33, 54.34),)))
    assert "lon -3.700, lat 40.500, 1,818 km" in warnings_in(notices)[0]


@pytest.mark.parametrize("rows", [8, 24])
def test_a_few_readings_of_a_meter_earn_a_warning(read, notices, rows):
    read(csv("kg", 50_000 + np.cumsum(AMOUNTS[:rows])), "hydrogen")
    assert "cumulative = true" in warnings_in(notices)[0]


@pytest.mark.parametrize("fault", ["first is 0", "one is 0", "five are 0", "other meter"])
def test_a_jump_of_a_meter_is_no_demand(read, notices, fault):
    counts = 50_000 + 10 * np.arange(600)
    if fault == "other meter":
        counts[300:] -= 40_000
    else:
        counts[{"first is 0": 0, "one is 0": 300, "five are 0": slice(300, 305)}[fault]] = 0
    values = read(csv("kg", counts), "hydrogen", cumulative=True).values
    assert values.mean() == pytest.approx(10, rel=0.01)
    assert values.isna().sum() == 1
    assert "meter_jumped" in [finding.code for finding in notices]


def test_a_key_may_add_the_time_of_the_rows_to_an_amount(read):
    text = csv("demand (kg)", AMOUNTS)
    assert read(text, "hydrogen", unit="kg/h").values.tolist() == AMOUNTS.tolist()
    with pytest.raises(InputError, match="Remove unit"):
        read(text, "hydrogen", unit="kg/d")


def test_one_hour_of_each_day_is_questioned(read, notices):
    text = "time (UTC),kg/h\n" + "".join(f"{time},240\n" for time in HOURS[6::24])
    assert read(text, "hydrogen", gaps="zero", step_minutes=60).values.sum() == 240 * 50
    assert not warnings_in(notices)
    read(text, "hydrogen", gaps="zero")
    assert "step_minutes = 60" in warnings_in(notices)[0]


@pytest.mark.parametrize(
    ("heading", "quantity", "expected"),
    [
        ("kg per quarter hour", "hydrogen", 40),
        ("kg per half hour", "hydrogen", 20),
        ("kWh/Viertelstunde", "power", 0.04),
        ("kWh je 1/4 h", "power", 0.04),
        ("ct€/kWh", "price", 100),
        ("cEUR/kWh", "price", 100),
    ],
)
def test_parts_of_an_hour_and_of_a_euro(read, heading, quantity, expected):
    assert read(csv(heading, [10] * 24), quantity).values.mean() == pytest.approx(expected)


def test_a_large_filling_on_a_daily_counter_is_kept(read):
    amounts = np.where(np.arange(len(HOURS)) == 49, 900, 5)
    counts = pd.Series(amounts).groupby(HOURS.date).cumsum()
    assert read(csv("kg", counts), "hydrogen", cumulative=True).coverage == 1


def test_american_cents_are_no_euro_cents(read):
    text = csv("US cents/kWh", [11] * 24)
    with pytest.raises(InputError, match="in USD"):
        read(text, "price")
    assert read(text, "price", currency_per_eur=1.1).values.mean() == pytest.approx(100)
