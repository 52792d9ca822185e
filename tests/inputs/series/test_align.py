import numpy as np
import pandas as pd
import pytest

from siting.errors import InputError
from siting.inputs.series.align import join
from siting.inputs.series.time_series import TimeSeries, hourly


def series(start, values, minutes=60, quantity="power", zone="UTC"):
    index = pd.date_range(start, periods=len(values), freq=f"{minutes}min", tz=zone).tz_convert("UTC")
    return TimeSeries(pd.Series(values, index, dtype=float), minutes / 60, quantity, f"{quantity}.csv")


def test_six_ten_minute_rows_of_a_megawatt_are_a_megawatt_hour():
    assert hourly(series("2023", [1] * 6, 10)).tolist() == [1]


def test_long_and_odd_steps_are_weighted_by_time():
    assert hourly(series("2023", [1, 4], 180)).tolist() == [1, 1, 1, 4, 4, 4]
    assert hourly(series("2023", [3, 6, 9], 40)).tolist() == [4, 8]


def test_directions_average_across_north():
    assert hourly(series("2023", [350, 20], 30, "wind_direction")).tolist() == pytest.approx([5])


@pytest.mark.parametrize(("start", "hours", "biased"), [("2024", 8784, False), ("2022", 13_104, True)])
def test_any_span_is_scaled_to_a_year(start, hours, biased, noticed):
    joined = join({"mw": series(start, [2] * hours)})
    assert joined.table["mw"].sum() * joined.year_scale == pytest.approx(17_520)
    assert noticed("seasonal bias") == biased


def test_gaps_are_left_out_and_reported(noticed):
    values = np.ones(8760)
    values[1000:1876] = np.nan
    joined = join({"mw": series("2023", values)})
    assert joined.year_scale == pytest.approx(1 / 0.9)
    assert noticed("90.0 %")
    assert noticed("Feb, Mar")


def test_local_prices_meet_utc_wind_on_instants(noticed):
    prices = series("2023", range(8760), quantity="price", zone="Europe/Berlin")
    table = join({"mw": series("2023", range(8760)), "price": prices}).table
    assert table["price"].tolist() == [*range(1, 8760), 0]  # The last hour is New Year in Berlin.
    assert not noticed("calendar")


def test_other_years_are_aligned_by_calendar(noticed):
    prices = series("2023", np.arange(8760) // 24 + 1, quantity="price")
    price = join({"mw": series("2020", [1] * 8784), "price": prices}).table["price"]
    assert price[["2020-02-28 12:00Z", "2020-02-29 12:00Z", "2020-03-01 12:00Z"]].tolist() == [59, 59, 60]
    assert noticed("is lost")


def test_series_without_a_common_season_are_refused():
    with pytest.raises(InputError, match="Give a series for the same months"):
        join({"mw": series("2020-01", [1] * 24), "price": series("2023-06", [1] * 24, quantity="price")})
