"""Fuzzes the reader of time series, and the joining of a series to the wind. The first byte chooses the keys."""

import numpy as np
import pandas as pd

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.case.sections.sources import Series
    from siting.inputs.place import Place
    from siting.inputs.series.align import join
    from siting.inputs.series.reader import read_series
    from siting.inputs.series.time_series import TimeSeries

WIND = TimeSeries(
    pd.Series(0.5, pd.date_range("2023", periods=200, freq="h", tz="UTC")), 1, "power", "wind.csv"
)
READINGS = [
    ("power", {}),
    ("wind_speed", {"timezone": "Europe/Berlin"}),
    ("price", {"omitted_repeats": True, "gaps": "fill", "repeat": True}),
    ("hydrogen", {"gaps": "zero", "step_minutes": 60}),
    ("hydrogen", {"cumulative": True, "gaps": "fill"}),
    ("hydrogen", {}),
    ("wind_direction", {"stamps": "end", "constant_runs": "missing"}),
    ("price", {"currency_per_eur": 7.46}),
]
SEEDS = [
    "0# Lat=54.3 Lon=9.3\ntime,power (kW),valid\n2023-01-01 00:00,5,1\n2023-01-01 00:10,-999,1\n2023-01-01 00:20,7,0\n",
    "0Date;Time;MWh\n44938;0,041667;1\n44938;0,083333;2\n44938;0,125;2\n",
    "1lon,lat,time,u100,v100\n9,54,2023-10-29 02:00,1,2\n9,54,2023-10-29 02:00,3,2\n9,54,2023-10-29 03:00,3,2\n",
    "1Timezone=01.0\nHub-Height=120\nYYYYMMDD HHMM M(m/s)\n20230101 0000 5\n20230101 0100 6\n",
    "2Date;Period;EUR/MWh;Sequence\n2023-01-02;1;5;S 1\n2023-01-02;2;5;S 2\n2023-01-02;96;7;S 1\n",
    '2{"unix_seconds":[1700002800,1700006400,1700010000],"price":[50.5,null,7],"unit":"EUR/MWh"}',
    "3hour;demand (kg H2/h)\n6;4\n7;\n9;5\n",
    "3kg\n1\n\n2\n3\n",
    "4year,month,day,hour,meter (kg)\n2023,1,1,1,10\n2023,1,1,2,\n2023,1,1,3,30\n2023,1,1,24,2\n",
    "5time,t/d\n00:00,1\n06:00,2\n12:00,2\n18:00,0\n",
    "6timestamp,dir (deg),tz\n1673481600,350,CET\n1673485200,20,CEST\n",
    "7Prices in DKK/MWh\nHourDK,DK1\n2023-01-01 00:00,500\n2023-01-01 01:00,600\n",
]
WORDS = [
    "2023-03-26 02:00",
    "24:00",
    "UTC+",
    "n/a",
    "-999",
    "Missing value = ",
    "hour ending",
    "Unit",
    "minute",
    "1e300",
]


def read(data: bytes) -> None:
    quantity, keys = READINGS[sum(data[:1]) % len(READINGS)]
    source = Series(path=as_file(data[1:], "series.csv"), **keys)
    series = read_series(source, "series", quantity, Place(((9.3, 54.3),)))
    table = join(
        {"wind": WIND, "other": series} if quantity in ("price", "hydrogen") else {"wind": series}
    ).table
    assert len(table)
    assert np.isfinite(table.to_numpy()).all()


fuzz("series", read, SEEDS, WORDS)
