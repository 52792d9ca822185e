"""A gap in one series never cuts another: it is filled, or the user is asked what it means."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.errors import InputError
from siting.findings.views import warnings_in
from siting.inputs.series.align import join
from siting.inputs.series.time_series import TimeSeries

YEAR = pd.date_range("2023", periods=8760, freq="h", tz="UTC")
WIND = TimeSeries(
    pd.Series(np.random.default_rng(1).random(8760), YEAR), 1, "power", "wind.csv", key="wind.power"
)
BY_DAY = (YEAR.hour >= 6) & (YEAR.hour < 18)
AT_WORK = BY_DAY & (YEAR.day_of_week < 5)


def series(values, quantity="hydrogen", **fields):
    return TimeSeries(values.astype(float), 1, quantity, "other.csv", **fields)


def joined(other, wind=WIND):
    table = join({"wind": wind, "other": other}).table
    assert table["wind"].equals(wind.values.dropna().rename("wind"))
    return table["other"]


def csv(stamps, values, heading="demand (kg/h)"):
    rows = (f"{stamp:%Y-%m-%d %H:%M},{value}" for stamp, value in zip(stamps, values, strict=True))
    return "\n".join([f"time (UTC),{heading}", *rows])


@pytest.mark.parametrize("works", [BY_DAY, AT_WORK, YEAR.day_of_week < 5], ids=["nights", "both", "weekends"])
@pytest.mark.parametrize("as_blanks", [True, False])
def test_missing_nights_and_weekends_are_asked_about(read, works, as_blanks):
    month = YEAR[: 28 * 24]
    works = works[: len(month)]
    wind = TimeSeries(WIND.values[month], 1, "power", "wind.csv")
    text = csv(month, np.where(works, "40", "")) if as_blanks else csv(month[works], [40] * works.sum())
    with pytest.raises(InputError, match=r'(?s)mean no demand\?.*gaps = "zero"'):
        joined(read(text, "hydrogen"), wind)
    assert joined(read(text, "hydrogen", gaps="zero"), wind).tolist() == (40 * works).tolist()
    assert set(joined(read(text, "hydrogen", gaps="fill"), wind)) == {40}


def test_blank_quarter_hours_do_not_swell_their_hour(read):
    text = csv(pd.date_range("2023", periods=96, freq="15min"), ["", 5, "", ""] * 24, "demand (kg)")
    with pytest.raises(InputError, match="mean no demand"):
        joined(read(text, "hydrogen"))
    assert set(joined(read(text, "hydrogen", gaps="zero"))) == {5}


@pytest.mark.parametrize("start", ["2023-01-02", "2023-06-15", "2019-03-06"])
@pytest.mark.parametrize("hours", [167, 168, 169, 336])
def test_a_typical_week_is_repeated_on_its_weekdays(start, hours, notices):
    week = pd.date_range(start, periods=hours, freq="h", tz="UTC")
    demand = pd.Series(10 + 50 * ((week.hour >= 6) & (week.hour < 18) & (week.day_of_week < 5)), week)
    assert joined(series(demand)).tolist() == (10 + 50 * AT_WORK).tolist()
    assert any("repeat = true" in text for text in warnings_in(notices))


@pytest.mark.parametrize(
    "text",
    [
        "hour,kg/h\n" + "".join(f"{hour},{40 * (6 <= hour < 18)}\n" for hour in range(24)),
        "Stunde,kg/h\n" + "".join(f"{hour + 1}.0,{40 * (6 <= hour < 18)}\n" for hour in range(24)),
        "time,kg/h\n" + "".join(f"{hour:02}:00,40\n" for hour in range(6, 18)),
        "time,kg\n" + "".join(f"{half // 2}:{half % 2 * 3}0,20\n" for half in range(12, 36)),
        "kg/h\n" + "".join(f"{40 * (6 <= hour % 24 < 18)}\n" for hour in range(168)),
        "day,time,kg/h\n" + "".join(f"{day},{hour:02}:00,40\n" for day in "MTWTFSS" for hour in range(6, 18)),
    ],
)
def test_a_typical_day_needs_no_dates(read, text):
    assert joined(read(text, "hydrogen", gaps="zero")).tolist() == (40 * BY_DAY).tolist()


def test_a_working_week_is_not_repeated_without_its_weekend():
    week = pd.Series(40, YEAR[AT_WORK][:60]).asfreq("h")
    with pytest.raises(InputError, match="mean no demand"):
        joined(series(week))
    assert joined(series(week.fillna(0), gaps="zero")).tolist() == (40 * AT_WORK).tolist()


def test_a_season_is_repeated_or_zero_as_the_case_says():
    quarter = pd.Series(10 + 50 * AT_WORK, YEAR)[:2160]
    for keys in ({}, {"gaps": "zero"}):
        with pytest.raises(InputError, match=r"(?s)nothing for 6,600 .*repeat = true"):
            joined(series(quarter, **keys))
    assert joined(series(quarter, repeat=True)).tolist() == (10 + 50 * AT_WORK).tolist()
    assert joined(series(quarter, repeat=False, gaps="zero")).tolist() == [*quarter, *[0] * 6600]


@pytest.mark.parametrize(("quantity", "key"), [("price", "operation.prices"), ("power", "pv.power")])
def test_a_week_of_prices_or_sun_is_not_taken_for_a_year(quantity, key):
    with pytest.raises(InputError, match=f"(?s)^{key}.*repeat = true"):
        joined(series(pd.Series(1, YEAR[:168]), quantity, key=key))


def test_small_gaps_take_the_same_hour_of_a_near_week(noticed):
    prices = pd.Series(10.0 + 50 * AT_WORK, YEAR)
    assert (
        joined(series(prices.mask((YEAR.month == 5) & (YEAR.day < 20)), "price")).tolist() == prices.tolist()
    )
    assert noticed("no value for 456 of 8,760 hours")
    with pytest.raises(InputError, match="omitted_repeats"):
        joined(series(prices.mask(YEAR.month.isin([5, 6])), "price"))


def test_one_year_of_prices_does_not_cut_two_of_wind():
    both = pd.date_range("2022", periods=17_520, freq="h", tz="UTC")
    wind = TimeSeries(pd.Series(0.5, both), 1, "power", "wind.csv")
    assert joined(series(pd.Series(range(8760), YEAR), "price"), wind).tolist() == [*range(8760)] * 2


def test_gaps_in_the_wind_may_not_swell_the_demand():
    demand = series(pd.Series(40 * BY_DAY, YEAR))
    by_day = WIND.values.where(BY_DAY)
    with pytest.raises(InputError, match=r"(?s)100% higher.*gaps ="):
        joined(demand, TimeSeries(by_day, 1, "power", "wind.csv"))
    table = join({"wind": TimeSeries(by_day, 1, "power", "wind.csv", gaps="fill"), "kg": demand}).table
    assert table["kg"].sum() == 40 * 12 * 365


def test_a_winter_of_wind_does_not_stand_for_a_year_of_heat(notices):
    heat = series(pd.Series(1.0 * (YEAR.month < 7), YEAR), "power", key="heat.demand")
    joined(heat, TimeSeries(WIND.values[:744], 1, "power", "wind.csv"))
    assert any("102% higher" in text for text in warnings_in(notices))


def test_power_that_omits_its_calms_is_asked_about():
    power = pd.Series(np.sin(np.arange(8760) / 9) + 0.3, YEAR)
    with pytest.raises(InputError, match="mean calms"):
        join({"wind": TimeSeries(power.where(power > 0), 1, "power", "wind.csv")})


def test_keys_that_cannot_apply_are_refused(read):
    with pytest.raises(InputError, match="not zero"):
        read(csv(YEAR[:3], [1, "", 3], "EUR/MWh"), "price", gaps="zero")
    with pytest.raises(InputError, match="repeat does not apply"):
        join({"wind": read(csv(YEAR[:3], [1, 2, 3], "MW"), repeat=True)})


@given(
    start_h=st.integers(-20_000, 20_000),
    hours=st.integers(2, 12_000),
    missing=st.sampled_from([0, 0.005, 0.05, 0.6]),
    gaps=st.sampled_from([None, "zero", "fill"]),
    repeat=st.sampled_from([None, True, False]),
    dated=st.booleans(),
)
def test_the_wind_keeps_every_hour_and_no_value_is_invented(start_h, hours, missing, gaps, repeat, dated):
    index = pd.date_range(YEAR[0] + pd.Timedelta(hours=start_h), periods=hours, freq="h")
    is_gap = np.append(False, np.random.default_rng(hours).random(hours - 1) < missing)
    values = pd.Series(np.arange(1.0, hours + 1), index).mask(is_gap)
    try:
        laid = joined(series(values, gaps=gaps, repeat=repeat, dated=dated))
    except InputError as error:
        assert "gaps = " in str(error) or "repeat = " in str(error)  # noqa: PT017
        assert not (gaps and repeat)
    else:
        assert set(laid) <= {*values.dropna(), *([0] if gaps == "zero" else [])}
