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
