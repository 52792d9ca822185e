"""A unit is parsed whole, or refused. The factors here are worked out from the units' definitions."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.errors import InputError
from siting.inputs.units.conversion import factor_to, named_unit, settled_unit, statement_in

NM3 = 0.08988
RATES = {
    "hydrogen": {
        1: ["demand_kg_h", "DEMAND_KG_H", "Depot 2 kg/h", "kg·h⁻¹", "H2 (kg/h at 350 bar)", "Gas A/S (kg/h)",
            "kg/hr", "kg/Std.", "kgh-1"],
        1 / 24: [
            "demand (kg H2/day)", "kgH2/d", "kg_H2_per_day", "kg H₂ / Tag", "Demand per day (kg)", "demand (kg) per day",
            "kg of green hydrogen per day", "kg(H2)/d", "kg H2 d-1", "kg/24h", "Bedarf [kg Wasserstoff pro Tag]",
            "kg-H2/day", "demand/day (kg)", "kg/jour", "kg a day", "demand kg p/d", "kg-per-day",
        ],
        3600: ["flow (kg s-1)", "kg s^-1", "kg s**-1", "kg.s-1", "kg*s-1"],
        4: ["kg/15 min", "kg per 15min", "kg every 15 min"],
        1 / 168: ["kg/week"],
        3.6: ["g/s"],
        0.45359237: ["lb/h"],
        1000 / 24: ["t/d", "tH2/d", "tonnes per day", "TPD", "Bedarf in t je Tag"],
        1000 / 8760: ["t/a", "t p.a.", "tpa", "t H2/yr", "tonnes per annum"],
        1e6 / 8760: ["kt/a", "1000 t/a", "(Tsd. t/a)"],
        NM3: ["Nm³/h", "Nm3 H2/h", "m³(n)/h", "m³ i.N./h", "Nm^3 h-1"],
        NM3 * 273.15 / 288.15: ["Sm3/h"],
        1000 * NM3: [
            "demand (1000 Nm3/h)", "1,000 Nm3/h", "1.000 Nm³/h", "10³ Nm³/h", "10^3 Nm3/h", "kNm3/h", "(x1000 Nm3/h)",
            "in thousands (Nm3/h)", "('000 Nm3/h)", "1e3 Nm3/h", "demand_1000_Nm3_h",
        ],
        1000 / 33.33: ["MW LHV", "demand (MW, LHV)", "MW_H2 (LHV)"],
        1000 / 39.41 / 24: ["MWh/d (HHV)"],
    },
    "power": {
        1: ["MWth", "MW_th", "heat (MW th)", "MWel", "MWe", "MJ/s", "MWh/h", "Power (x 1000 kW)", "MW(th)"],
        1e-3: [
            "P / kW", "ActivePowerkW", "3 MW turbine (kW)", "Power (kW, 10 min mean)", "Mean power per hour (kW)",
            "P(t) [kW]", "Power w/o losses (kW)", "kW per turbine", "Power (kW avg)", "T10 (kW)", "Power kW A",
        ],
        1 / 3.6: ["GJ/h"],
        1 / 24: ["MWh/d", "Heat per day (MWh)"],
        1.163: ["Gcal/h"],
        4e-3: ["kWh/15min"],
        0.293071: ["MMBtu/h"],
    },
    "wind_speed": {
        1: ["m s-1", "m s**-1", "ms-1", "ws_100 m/s", "Speed 80 m m/s", "Mast A m/s", "speed (80 m, m/s)", "ws_ms", "v / m/s",
            "metres per second", "m/sec", "Speed 100 m (m/s)", "Spd80mN [m/s]"],
        0.1: ["FH (0.1 m/s)", "speed in 1/10 m/s", "dm/s"],
        0.3048: ["speed (ft/s)"],
        1852 / 3600: ["kt", "wind [kn]"],
        1 / 3.6: ["km h-1", "wind_speed_100m (km/h)"],
    },
    "wind_direction": {1: ["dir (°)", "degrees true", "Dir 80 m deg"], 57.29578: ["rad"]},
    "price": {
        1: ["DE/LU [€/MWh] Originalauflösungen", "Price per MWh (EUR)", "EUR MWh-1", "PriceEUR/MWh",
            "(2023 EUR/MWh)", "(EUR/MWh excl. VAT)"],
        10: ["€ct/kWh", "c€/kWh", "Preis je kWh in Cent", "EUR cent/kWh"],
        3.6: ["EUR/GJ"],
        1000: ["k€/MWh"],
    },
}  # fmt: skip


def unit_of(heading, measure, key=None):
    return settled_unit(statement_in(heading, measure), key, measure, heading, "f.csv")


@pytest.mark.parametrize(
    ("measure", "factor", "heading"),
    [
        (measure, factor, text)
        for measure in RATES
        for factor, texts in RATES[measure].items()
        for text in texts
    ],
)
def test_rates(measure, factor, heading):
    unit = unit_of(heading, measure)
    assert (unit.factor, unit.per_step, unit.is_share) == (pytest.approx(factor, rel=1e-5), False, False)


@pytest.mark.parametrize(
    ("heading", "measure", "factor"),
    [
        ("heat (GJ)", "power", 1 / 3.6),
        ("kWh_th", "power", 1e-3),
        ("Energy 15 min (kW h)", "power", 1e-3),
        ("kWh per interval", "power", 1e-3),
        ("(1000 kWh)", "power", 1),
        ("demand (t)", "hydrogen", 1000),
        ("demand kg A", "hydrogen", 1),
        ("Nm3", "hydrogen", NM3),
        ("(1000s kg)", "hydrogen", 1000),
    ],
)
def test_amounts(heading, measure, factor):
    unit = unit_of(heading, measure)
    assert (unit.factor, unit.per_step) == (pytest.approx(factor), True)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("kW/kWp", 1), ("kW/MW", 1e-3), ("capacity factor", 1), ("capacity factor (%)", 0.01)],
)
def test_shares(heading, factor):
    unit = unit_of(heading, "power")
    assert (unit.factor, unit.is_share) == (pytest.approx(factor), True)


@pytest.mark.parametrize(
    ("measure", "heading"),
    [("hydrogen", text) for text in (
        "kg/shift", "kg dziennie", "kg_day_1", "demand per shift (kg)", "(kg dziennie)",
        "(kg/h) x 1000", "kg/h/1000", "m3/h", "(MWh)", "(Mt/a)",
        "(k Nm3/h)", "(50 kg/h)", "depot 100 kg/h", "kg/h/m2", "(kg/h) (t/d)", "kg/d/d", "(kg/100 km)", "(l/min)",
    )]
    + [("power", text) for text in ("W/m²", "Power per m2 (W)", "(kVA)", "(°C)", "kW/h", "(kg/h)")]
    + [("wind_speed", text) for text in ("m/s*10", "speed (Bft)", "(furlongs/fortnight)", "m/s2", "speed x10", "(m s-2)")]
    + [("price", text) for text in ("EUR/MW", "EUR/kg", "(Rp./kWh)")],
)  # fmt: skip
def test_what_is_not_understood_whole_is_refused(measure, heading):
    with pytest.raises(InputError, match="no known unit"):
        unit_of(heading, measure)


@pytest.mark.parametrize("heading", ["power", "power of the 3 MW turbine", "mast W output"])
def test_a_rating_or_a_name_is_no_unit(heading):
    assert unit_of(heading, "power") is None


@pytest.mark.parametrize(
    ("heading", "measure", "key"),
    [
        ("heat (GJ)", "power", "MW"),
        ("demand (kg H2/day)", "hydrogen", "kg/h"),
        ("demand (1000 Nm3/h)", "hydrogen", "Nm3/h"),
        ("demand (m3/h)", "hydrogen", "kg/h"),
        ("demand (MWh)", "hydrogen", "kWh LHV"),
        ("sun (W/m2)", "power", "W"),
    ],
)
def test_a_key_may_not_contradict_the_heading(heading, measure, key):
    with pytest.raises(InputError, match="Remove unit"):
        unit_of(heading, measure, key)


@pytest.mark.parametrize(
    ("heading", "key", "factor"),
    [
        ("m3/h", "Nm3/h", NM3),
        ("(MW)", "MW HHV", 1000 / 39.41),
        ("kg/shift", "kg/8 h", 1 / 8),
        ("(t/d)", "1000 kg/day", 1000 / 24),
        ("daily demand (kg)", "kg/d", 1 / 24),
    ],
)
def test_a_key_settles_what_the_heading_leaves_open(heading, key, factor):
    assert unit_of(heading, "hydrogen", key).factor == pytest.approx(factor)


@pytest.mark.parametrize("key", ["", "kg/h please", "3 kg/h", "kW", "kg/h t/d"])
def test_a_key_holds_one_unit_and_nothing_else(key):
    with pytest.raises(InputError, match="not known here"):
        named_unit(key, "hydrogen")


def test_a_factor_before_a_power_is_a_rating_unless_the_key_confirms_it():
    with pytest.raises(InputError, match="no known unit"):
        unit_of("Power (1000 kW)", "power")
    assert unit_of("Power (1000 kW)", "power", "1000 kW").factor == pytest.approx(1)
    assert unit_of("Power (0.1 kW)", "power").factor == pytest.approx(1e-4)


def test_values_without_a_time_step():
    assert factor_to("kg/d", "hydrogen", "demand (t/d)", "f.csv") == pytest.approx(1000)
    assert factor_to("kg/d", "hydrogen", "Annual demand (t)", "f.csv") == pytest.approx(1000 / 365)
    assert factor_to("kg/d", "hydrogen", "demand (t)", "f.csv", "t/a") == pytest.approx(1000 / 365)
    assert factor_to("MW", "power", "Nennleistung [kW]", "f.csv") == pytest.approx(0.001)
    assert factor_to("kg/d", "hydrogen", "demand", "f.csv") is None
    with pytest.raises(InputError, match="cannot be converted to kg/d"):
        factor_to("kg/d", "hydrogen", "demand (t)", "f.csv")


@given(
    scale=st.sampled_from([("", 1), ("1000 ", 1e3), ("million ", 1e6), ("0.1 ", 0.1)]),
    mass=st.sampled_from([("kg", 1), ("t", 1000), ("Nm³", NM3), ("tonnes", 1000)]),
    substance=st.sampled_from(["", " H2", "_H2", " of hydrogen"]),
    division=st.sampled_from(["/{}", " / {}", " per {}", " {}-1", " {}⁻¹"]),
    time=st.sampled_from([("s", 1 / 3600), ("min", 1 / 60), ("h", 1), ("day", 24), ("yr", 8760)]),
    frame=st.sampled_from(["demand ({})", "Depot 7 [{}]", "Bedarf in {}", "{}"]),
)
def test_every_part_of_a_unit_counts(scale, mass, substance, division, time, frame):
    heading = frame.format(scale[0] + mass[0] + substance + division.format(time[0]))
    assert unit_of(heading, "hydrogen").factor == pytest.approx(scale[1] * mass[1] / time[1])


def test_pint_is_not_loaded_before_a_unit_is_read():
    code = "import sys, siting.inputs.series.reader; print('pint' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
