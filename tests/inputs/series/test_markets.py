"""Prices as exchanges publish them, and wind as weather models do."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting import limits
from siting.errors import InputError
from siting.inputs.place import Place

HOURS = pd.date_range("2023-01-20", periods=6, freq="h", tz="UTC")
AREAS = "HourUTC;Price area;Price (EUR/MWh)\n" + "".join(
    f"{time:%Y-%m-%d %H:%M};{area};{price},5\n"
    for time in HOURS
    for area, price in (("DK1", 10), ("DK2", 20))
)


def test_where_picks_rows(read):
    with pytest.raises(InputError, match=r"""where = "\\"Price area\\" = 'DK1'\""""):
        read(AREAS, "price")
    assert read(AREAS, "price", where="\"price area\" = 'DK2'").values.tolist() == [20.5] * 6
    assert read(AREAS, "price", where='"Price (EUR/MWh)" < 11').values.tolist() == [10.5] * 6
    with pytest.raises(InputError, match=r"leaves no row.*'DK1', 'DK2'"):
        read(AREAS, "price", where="\"Price area\" = 'SE3'")


def test_the_first_sequence_needs_no_key(read):
    text = "time,Sequence,EUR/MWh\n" + "".join(f"{t},Sequence {n},{n}0\n" for t in HOURS for n in (2, 1))
    assert read(text, "price").values.tolist() == [10] * 6
    assert read(text, "price", where="Sequence = 'Sequence 2'").values.tolist() == [20] * 6


def numbered(instants, heading, zone="Europe/Madrid"):
    days = pd.Series(instants.tz_convert(zone).strftime("%Y-%m-%d"))
    rows = zip(days, days.groupby(days).cumcount() + 1, range(len(days)), strict=True)
    return f"Date;{heading};EUR/MWh\n" + "".join(f"{day};{number};{price}\n" for day, number, price in rows)


@pytest.mark.parametrize("first_day", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize(
    ("heading", "step", "zone"),
    [
        ("Hora", "h", "Europe/Madrid"),
        ("Period", "15min", "Europe/Rome"),
        ("Settlement Period", "30min", "Europe/London"),
    ],
)
def test_periods_run_through_the_change_of_clocks(read, first_day, heading, step, zone):
    start, end = (pd.Timestamp(first_day) + pd.Timedelta(days=n) for n in (0, 3))
    instants = pd.date_range(start, end, freq=step, tz=zone, inclusive="left").tz_convert("UTC")
    values = read(numbered(instants, heading, zone), "price", timezone=zone).values
    assert list(values.items()) == list(zip(instants, range(len(instants)), strict=True))


def test_a_25th_hour_needs_its_zone(read):
    text = numbered(pd.date_range("2023-10-27 22:00Z", periods=73, freq="h"), "Hour")
    with pytest.raises(InputError, match=r"25th hour on 2023-10-29(.|\n)*timezone"):
        read(text, "price")


def test_a_market_goes_over_to_quarter_hours(read):
    hours = pd.date_range("2025-09-28 22:00Z", periods=48, freq="h")
    instants = hours.append(pd.date_range("2025-09-30 22:00Z", periods=96 + 24, freq="15min"))
    values = read(numbered(instants, "Periodo"), "price", timezone="Europe/Madrid").values
    assert values[instants].tolist() == list(range(168))


def test_hour_ending_is_shifted_once(read):
    text = "Values are hour ending\n" + numbered(
        pd.date_range("2023-01-20", periods=48, freq="h", tz="UTC"), "Hour", "UTC"
    )
    assert read(text, "price", stamps="end").values.index[0] == HOURS[0]


def test_hours_with_quarters(read):
    rows = [f"2023-01-20,{n // 4 + 1},{n % 4 + 1},{n}" for n in range(96)]
    values = read("date,hour,quarter,EUR/MWh\n" + "\n".join(rows), "price").values
    assert (values.index[5], values.tolist()) == (pd.Timestamp("2023-01-20 01:15Z"), list(range(96)))


def test_date_and_time_without_separators(read):
    text = "YYYYMMDD HHMM  M(m/s) D(deg)  T(C)\n" + "".join(
        f"20230120 0{h}00    {h}.5    240    5.1\n" for h in range(6)
    )
    assert list(read(text, "wind_speed").values.items()) == list(zip(HOURS, np.arange(6) + 0.5, strict=True))


def changes_only(prices):
    times = pd.date_range("2023-01-20", periods=len(prices), freq="15min")
    kept = [i for i in range(len(prices)) if i == 0 or prices[i] != prices[i - 1]]
    return "time,EUR/MWh\n" + "".join(f"{times[i]},{prices[i]}\n" for i in kept)


@given(lengths=st.lists(st.integers(1, 20), min_size=2, max_size=30))
def test_omitted_repeats_come_back(read, lengths):
    prices = [*np.repeat(np.arange(len(lengths)) * 7 - 20, lengths).tolist(), 500]
    assert (
        read(changes_only(prices), "price", omitted_repeats=True, step_minutes=15).values.tolist() == prices
    )


def test_omitted_repeats_are_suspected(read, noticed):
    assert read(changes_only([10, 20, 30, 0, 0, 0, 40, 60]), "price").coverage == 0.75
    assert noticed("omitted_repeats = true: the mean is then 20.00")


def test_a_missing_day_or_an_empty_cell_is_no_repeat(read):
    assert read(changes_only([1, 2, *[3] * 200, 4, 5]), "price", omitted_repeats=True).values.count() == 5
    assert read(changes_only([1, 2, "n/a", "n/a", 4, 5]), "price", omitted_repeats=True).values.count() == 4


def test_energy_charts(read, monkeypatch):
    reply = {
        "unix_seconds": [int(t.timestamp()) for t in HOURS],
        "price": [1.234, -2, None, 4, 5, 6],
        "unit": "EUR / MWh",
    }
    values = read(json.dumps(reply, indent=1), "price").values
    assert list(values.index) == list(HOURS)
    assert values.tolist() == pytest.approx([1.234, -2, np.nan, 4, 5, 6], nan_ok=True)
    for text in (json.dumps(reply)[:-30], json.dumps(reply | {"price": [1, 2]}), '{"detail": "Not found"}'):
        with pytest.raises(InputError, match="not a whole Energy-Charts reply"):
            read(text, "price")
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    with pytest.raises(InputError, match="limit of 5 rows"):
        read(json.dumps(reply), "price")


def weather(head, *cells):
    return f"time,{head}\n" + "".join(f"{time},{row}\n" for time in HOURS for row in cells)


@pytest.mark.parametrize(
    "head", ["u100,v100", "U100M,V100M", "100u,100v", "100m_u_component_of_wind,100m_v_component_of_wind",
             "eastward wind 100 m (m/s),northward wind 100 m (m/s)"],
)  # fmt: skip
def test_components(read, head):
    text = weather(head, "-1,-1")
    speed = read(text, "wind_speed")
    assert (speed.height_m, speed.values.tolist()) == (100, pytest.approx([2**0.5] * 6))
    assert read(text, "wind_direction").values.tolist() == pytest.approx([45] * 6)


def test_a_component_is_never_the_speed(read):
    assert read(weather("u10,v10,u100,v100", "1,1,3,4"), "wind_speed", column="v100").values.mean() == 5
    with pytest.raises(InputError, match="one component"):
        read(weather("eastward wind (m/s)", "3"), "wind_speed")


@pytest.mark.parametrize(
    ("hub_m", "keys", "expected"), [(None, {}, 10), (20, {}, 5), (40, {}, 10), (90, {"height_m": 10}, 5)]
)
def test_the_height_nearest_to_the_hub(read, hub_m, keys, expected):
    text = weather("wind_speed_10m (km/h),wind_speed_100m (km/h),wind_gusts_10m (km/h)", "18,36,50")
    assert read(text, "wind_speed", place=Place(hub_height_m=hub_m), **keys).values.mean() == pytest.approx(
        expected
    )


def test_the_grid_point_nearest_to_the_farm(read):
    text = weather("latitude,longitude,u100,v100", "54.0,9.0,3,4", "54.25,9.0,6,8")
    assert read(text, "wind_speed", place=Place(((9.0, 54.2),))).values.tolist() == [10] * 6
    with pytest.raises(InputError, match="does not reach the farm"):
        read(text, "wind_speed", place=Place(((11.0, 54.2),)))
