"""Power curves, from a table or a WAsP .wtg file."""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.sections.sources import Table
from siting.errors import InputError, about
from siting.feedback import notice
from siting.inputs.files.xml import parse_xml
from siting.inputs.tables.account import Reason, name_left_out
from siting.inputs.tables.reader import read_table
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.value_units import column_unit
from siting.inputs.units.conversion import statement_in
from siting.local_files import read_bytes
from siting.units import Floats, Mask

STANDARD_AIR_DENSITY = 1.225  # kg/m³
RATING_RANGE_KW = (1, 50_000)

_SPEED = r"speed|geschw|hastighed|vitesse|velocity|^(ws|v|u|wind|vw|v ?hub)\b|m/s"
_POWER = r"power|leistung|effekt|puissance|vermogen|output|^(p|value)\b|\b[km]?w\b"
_COEFFICIENT = r"\bc ?[pte]\b|coeff|koeff|beiwert|thrust|schub|sound|noise|schall"
_NORMALISED = r"[(\[][-1][)\]]| -$|\bnorm(ali[sz]|iert)|relativ"
_THRUST = r"\bc ?t\b|thrust.coeff|schubbeiwert|^thrust$"
_BEYOND_ENDS = Reason(
    "curve_rows_beyond_ends", "without a power at the ends of the curve, where the output is zero"
)
_NO_POWER = Reason("curve_rows_without_power", "without a power, across which the curve runs straight")
_REPEATED = Reason("curve_rows_repeated", "with the speed and power of an earlier row")


@dataclass(frozen=True)
class PowerCurve:
    """One turbine's output at rising wind speeds. Outside their range the output is zero."""

    wind_speed_m_s: Floats
    power_kw: Floats
    thrust_coefficient: Floats | None = None
    rotor_diameter_m: float | None = None
    normalised: bool = False
    """True if the file gives shares of the rating. `power_kw` is then that of a turbine of 1 MW."""


def read_power_curve(source: Table, key: str) -> PowerCurve:
    """Read a CSV, XLSX or .wtg file. `key` is the case key, for messages."""
    with about(key):
        curve = _from_wtg(source) if source.path.suffix.lower() == ".wtg" else _from_table(source)
        return _checked(curve, source.path.name)


def _from_table(source: Table) -> PowerCurve:
    sheet = read_table(source)
    speed_column, power_column, thrust_column = _columns(sheet, source)
    speed, power = sheet.numbers(speed_column), sheet.numbers(power_column)
    filled = np.flatnonzero(~np.isnan(power))
    if not len(filled):
        raise InputError(f'{sheet.name} has no values in "{sheet.label(power_column)}". Set column.')
    # Tables of several turbines leave the power empty below cut-in and above cut-out.
    rows = np.arange(filled[0], filled[-1] + 1)
    lines = np.array(sheet.lines)
    name_left_out(sheet.name, np.delete(lines, rows), _BEYOND_ENDS)
    name_left_out(sheet.name, lines[rows][np.isnan(power[rows])], _NO_POWER)
    if np.isnan(speed[filled]).any():
        line = sheet.lines[filled[np.isnan(speed[filled])][0]]
        raise InputError(f"{sheet.name}, line {line}: the wind speed is missing. Fill it in.")
    name_left_out(sheet.name, lines[filled][_is_repeat(speed[filled], power[filled])], _REPEATED)
    speed_unit = column_unit(sheet, speed_column, "wind_speed", None)
    peak = float(power[filled].max())
    full = _full_share(sheet, power_column, source.unit, peak)
    kw_per_unit = 1000 / full if full else _kw_per_unit(sheet, power_column, source.unit, peak)
    return PowerCurve(
        wind_speed_m_s=speed[filled] * (speed_unit.factor if speed_unit else 1),
        power_kw=power[filled] * kw_per_unit,
        normalised=bool(full),
        thrust_coefficient=None if thrust_column is None else _thrust(sheet, thrust_column, filled),
    )


def _is_repeat(speed: Floats, power: Floats) -> Mask:
    """Return which points are the same as one before them."""
    first = np.unique(np.column_stack([speed, power]), axis=0, return_index=True)[1]
    return ~np.isin(np.arange(len(speed)), first)


def _thrust(sheet: Sheet, column: int, rows: np.ndarray) -> Floats | None:
    thrust = sheet.numbers(column)[rows]
    if ((thrust >= 0) & (thrust <= 2)).all():
        return np.asarray(thrust)
    notice(
        "thrust_not_used",
        f'{sheet.name}: "{sheet.label(column)}" has gaps or is no thrust coefficient, and was not used.',
    )
    return None


def _columns(sheet: Sheet, source: Table) -> tuple[int, int, int | None]:
    numeric = [column for column, kind in enumerate(sheet.kinds) if kind == "number"]
    coefficients = sheet.matching(_COEFFICIENT, numeric)
    rest = [column for column in numeric if column not in coefficients]
    speeds = sheet.matching(_SPEED, rest)
    speeds = [c for c in speeds if statement_in(sheet.headings[c], "wind_speed").unit][:1] or speeds
    rest = [column for column in rest if column not in speeds]
    powers = [sheet.find(source.column, "column")] if source.column else sheet.matching(_POWER, rest)
    rest = [column for column in rest if column not in powers]
    if len(rest) == 2 - bool(speeds) - bool(powers) > 0:
        speeds, powers = speeds or rest[:1], powers or rest[-1:]
        notice(
            "column_chosen",
            f"{sheet.name}: took {sheet.listing([speeds[0], powers[0]])} as wind speed and power.",
        )
    if len(speeds) != 1:
        raise InputError(
            f"{sheet.name} does not show which column is the wind speed. It has: {sheet.listing()}.\n"
            'Head one column "wind speed (m/s)" and one "power (kW)".'
        )
    if len(powers) != 1 or powers == speeds:
        raise InputError(
            f"{sheet.name} does not show which column is the power. It has: {sheet.listing()}.\n"
            'Name it in the case: column = "..."'
        )
    return speeds[0], powers[0], next(iter(sheet.matching(_THRUST, numeric)), None)


def _full_share(sheet: Sheet, column: int, given: str | None, peak: float) -> float | None:
    """What stands for the rating in a normalised curve: 1 or 100. None for a curve of powers."""
    unit = column_unit(sheet, column, "power", given)
    if unit is None and sheet.matching(_NORMALISED, [column]) and peak <= 1.1:
        full = 1.0
    elif unit and unit.is_share and not unit.per_step:
        full = 1 / unit.factor
    else:
        return None
    if not 0.9 * full <= peak <= 1.1 * full:
        raise InputError(
            f'{sheet.name} gives "{sheet.label(column)}" as a share of the rating, but it peaks at {peak:g}, '
            f"not near {full:g}.\nCheck column and unit: a power coefficient is no power curve."
        )
    return full


def _kw_per_unit(sheet: Sheet, column: int, given: str | None, peak: float) -> float:
    unit = column_unit(sheet, column, "power", given)
    if unit and not unit.per_step:
        return unit.factor * 1000
    # Turbines are rated at 0.1 to 30 MW, so the three units do not overlap.
    for name, factor, least in (("MW", 1000, 1.1), ("kW", 1, 101), ("W", 0.001, 100_000)):
        if unit is None and least <= peak <= 30_000 / factor:
            notice(
                "unit_assumed",
                f"{sheet.name} states no unit. Took {name}, as it peaks at {peak:,g}.",
                "If that is wrong, set unit.",
            )
            return factor
    raise InputError(
        f'{sheet.name} does not give "{sheet.label(column)}" in W, kW, MW, pu or %.\n'
        'If it is in one of them, say so in the case: unit = "kW"'
    )


def _from_wtg(source: Table) -> PowerCurve:
    name = source.path.name
    root = parse_xml(read_bytes(source.path), name)
    try:
        tables = list(root.iter("PerformanceTable"))
        densities = [float(table.get("AirDensity", STANDARD_AIR_DENSITY)) for table in tables]
        nearest = int(np.argmin(np.abs(np.array(densities) - STANDARD_AIR_DENSITY)))
        fields = ("WindSpeed", "PowerOutput", "ThrustCoEfficient")
        points = [[float(p.get(field, "nan")) for field in fields] for p in tables[nearest].iter("DataPoint")]
        speed, watts, thrust = np.array(points).T
        strategy = next((s.attrib for s in tables[nearest].iter("StartStopStrategy")), {})
        cut_in = float(strategy.get("LowSpeedCutIn", 0))
        cut_out = float(strategy.get("HighSpeedCutOut", "inf"))
        diameter_m = float(root.get("RotorDiameter", "nan"))
    except ValueError as error:
        raise InputError(f"{name} holds no readable WAsP performance table. Export it again.") from error
    if len(tables) > 1 or densities[nearest] != STANDARD_AIR_DENSITY:
        notice(
            "curve_table_chosen",
            f"{name}: took table {nearest + 1} of {len(tables)}, for air of {densities[nearest]:g} kg/m³.",
        )
    running = ~((speed < cut_in) | (speed > cut_out))
    if count := int((~running).sum()):
        notice("curve_rows_beyond_ends", f"{name}: left out {count:,} points below cut-in or above cut-out.")
    return PowerCurve(
        wind_speed_m_s=speed[running],
        power_kw=watts[running] / 1000,
        thrust_coefficient=thrust[running] if np.isfinite(thrust).all() else None,
        rotor_diameter_m=diameter_m if 0 < diameter_m < 1000 else None,
    )


def _checked(curve: PowerCurve, name: str) -> PowerCurve:
    order = np.argsort(curve.wind_speed_m_s, kind="stable")
    speed, power = curve.wind_speed_m_s[order], curve.power_kw[order]
    fresh = np.append(True, (np.diff(speed) != 0) | (np.diff(power) != 0))[: len(speed)]
    order, speed, power = order[fresh], speed[fresh], power[fresh]
    if len(speed) < 3 or not (np.isfinite(power).all() and np.isfinite(speed).all()):
        raise InputError(f"{name} needs at least three wind speeds, each with its power. Complete the curve.")
    if speed[0] < 0 or not 8 <= speed[-1] <= 60:
        raise InputError(
            f"{name} has wind speeds from {speed[0]:g} to {speed[-1]:g} m/s, but a curve ends near 25.\n"
            "Check the headings and their units."
        )
    for index in np.flatnonzero(np.diff(speed) == 0):
        if power[index] and power[index + 1]:
            raise InputError(f"{name} gives two powers at {speed[index]:g} m/s. Keep one curve in the file.")
        speed[index + 1] += 1e-6  # The vertical edge at cut-in or cut-out.
    _check_power(speed, power, name)
    thrust = None if curve.thrust_coefficient is None else curve.thrust_coefficient[order]
    return replace(curve, wind_speed_m_s=speed, power_kw=np.maximum(power, 0), thrust_coefficient=thrust)


def _check_power(speed: Floats, power: Floats, name: str) -> None:
    peak = power.max()
    if not RATING_RANGE_KW[0] <= peak <= RATING_RANGE_KW[1]:
        likely = "kW given as MW, or W as kW" if peak > RATING_RANGE_KW[1] else "MW given as kW"
        raise InputError(f"{name} peaks at {peak:,g} kW, which is no turbine's rating. Is it {likely}?")
    rising = power[: power.argmax() + 1]
    if power.min() < -0.05 * peak or (np.diff(rising) < -0.25 * peak).any() or speed[power.argmax()] < 5:
        raise InputError(
            f"{name} does not rise to its rating as a power curve does. Check it for typing errors."
        )
    after = power[power.argmax() :]
    # Storm control lowers the power gradually, and cut-out ends it for good.
    plunges = (after[1:] > 0) & (after[1:] < 0.01 * after[:-1]) & (speed[power.argmax() + 1 :] < 20)
    recovers = after - np.minimum.accumulate(after) > 0.25 * peak
    if plunges.any() or recovers.any():
        raise InputError(
            f"{name} collapses after {peak:,g} kW, as no power curve does.\n"
            "Check it for typing errors, and for thousands separators: the key decimal names the decimal mark."
        )
    if power.min() < 0:
        notice("negative_power", f"{name}: negative power counts as zero.")
    if speed[-1] < 20 and power[-1] > 0:
        notice(
            "curve_ends_early",
            f"{name} ends at {speed[-1]:g} m/s. Stronger wind yields nothing.",
            "Extend it to the cut-out speed.",
        )
