"""The energy side of a case: the wind farm, the electrolyser, and how they are run."""

from typing import Annotated, Literal, Self, get_args

from pydantic import model_validator

from siting.case.base import Auto, Megawatts, Number, Section, or_auto, within
from siting.case.sections.sources import Climate, Series, Table

Technology = Literal["pem", "alkaline", "solid_oxide"]
TECHNOLOGIES: tuple[Technology, ...] = get_args(Technology)
_RESOURCES = ("weibull_scale_m_s", "climate", "wind_speed", "power")
_CURVES = ("specific_power_w_per_m2", "power_curve", "turbine_type")
_OptionalMw = Annotated[Number, within(0, 5000, "Is it in kW? This key takes MW.")]
_MegawattHours = Annotated[Number, within(0, 20_000, "This key takes MWh.")]


class Wind(Section):
    """The wind farm. Its resource is one of: Weibull figures, `climate`, `wind_speed`, `power`."""

    rated_power_mw: Megawatts | None = None
    """The whole farm's rating."""
    weibull_scale_m_s: Annotated[Number, within(1, 20, "Is it in km/h? This key takes m/s.")] | None = None
    """Weibull scale A at hub height."""
    weibull_shape: Annotated[Number, within(0.8, 5, "Are scale and shape swapped?")] | None = None
    """Weibull shape k."""
    climate: Climate | None = None
    """A WAsP or Global Wind Atlas file, read at the farm's position."""
    wind_speed: Series | None = None
    """Measured or modelled wind speed."""
    wind_direction: Series | None = None
    """The wind direction that goes with `wind_speed`. It is used for wakes."""
    scale_to_mean_m_s: Annotated[Number, within(2, 16, "Is it in km/h? This key takes m/s.")] | None = None
    """Scale the speeds of `wind_speed` or `climate` to this long-term mean at hub height."""
    power: Series | None = None
    """The farm's measured power. A series with its own `rated_power_mw` is another plant's, scaled to the farm."""
    specific_power_w_per_m2: Annotated[Number, within(50, 1500)] | None = None
    """A turbine's rating over its rotor area. It selects a generic power curve."""
    power_curve: Table | None = None
    """One turbine's power curve as CSV, XLSX or WAsP `.wtg`. It is scaled to the farm's rating."""
    turbine_type: str | None = None
    """A type in windpowerlib's library, such as `"V112/3000"`, whose power curve is used."""
    hub_height_m: Annotated[Number, within(10, 300)] | None = None
    """The turbines' hub height. Wind from another height is converted to it."""
    rotor_diameter_m: Annotated[Number, within(10, 400)] | None = None
    """The rotor diameter. Wakes need it if the power curve does not give it."""
    wakes: bool | None = None
    """Compute wake losses with FLORIS. Default: if there are `site.turbines` and wind directions."""
    electricity_cost_eur_per_mwh: Annotated[Number, within(0, 1000)] | None = None
    """What the farm's power costs. Default: the preset's."""

    @property
    def resources(self) -> list[str]:
        """Return the keys of the wind resources that are given. A valid table has at most one."""
        return [key for key in _RESOURCES if getattr(self, key) is not None]

    @property
    def has_directions(self) -> bool:
        """Return whether the wind data hold directions, which wakes need."""
        return bool((self.climate and not self.climate.is_map) or self.wind_direction)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.weibull_scale_m_s is None) != (self.weibull_shape is None):
            raise ValueError("needs both weibull_scale_m_s and weibull_shape")
        if len(self.resources) > 1:
            raise ValueError(f"has both {' and '.join(self.resources)}. Keep one")
        if self.resources and self.rated_power_mw is None:
            raise ValueError("needs rated_power_mw, the whole farm's rating")
        curves = [key for key in _CURVES if getattr(self, key) is not None]
        if self.resources and not self.power and len(curves) != 1:
            raise ValueError(f"needs exactly one of {', '.join(_CURVES)}")
        if self.wind_direction and not self.wind_speed:
            raise ValueError("has wind_direction, which goes only with wind_speed. Remove it")
        if self.scale_to_mean_m_s and not (self.wind_speed or self.climate):
            raise ValueError("has scale_to_mean_m_s, which goes only with wind_speed or climate. Remove it")
        return self


class Electrolyser(Section):
    """The electrolyser."""

    power_mw: Annotated[float | Auto, or_auto(Megawatts)]
    """Rated electrical input, or `"auto"` for the best size."""
    technology: Literal[Technology, Auto] | None = None
    """A named technology runs hour by hour, with part load, starts and ageing. Default: one efficiency throughout."""
    capacity_factor: Annotated[Number, within(0.001, 1, "Shares are fractions: 0.77 for 77 %.")] | None = None
    """The capacity factor before the plant's own outages, if it is known. Then no wind resource is needed."""


class Operation(Section):
    """Which power goes to the electrolyser."""

    strategy: Literal["hydrogen_first", "electricity_first", "price_led"] = "hydrogen_first"
    """The plant takes all that it can, or only what exceeds the export limit, or what would sell below a price."""
    export_limit_mw: _OptionalMw | None = None
    """The most that the grid takes. The rest is curtailed unless the electrolyser uses it."""
    prices: Series | None = None
    """Day-ahead prices in €/MWh, for `price_led` and for grid import."""
    max_price_eur_per_mwh: Annotated[float | Auto, or_auto(Annotated[Number, within(-500, 20_000)])] = "auto"
    """For `price_led`: the price up to which hydrogen is made. `"auto"` finds the best."""
    import_limit_mw: _OptionalMw = 0
    """The most that is bought from the grid to make hydrogen."""


class Pv(Section):
    """A PV plant built for the electrolyser."""

    rated_power_mw: Annotated[float | Auto, or_auto(_OptionalMw)]
    """Its peak power, or `"auto"`."""
    power: Series
    """Its output: per unit, or with the `rated_power_mw` of the plant that it was taken from."""


class Battery(Section):
    """A battery that feeds the electrolyser."""

    capacity_mwh: Annotated[float | Auto, or_auto(_MegawattHours)]
    """Its usable capacity, or `"auto"`."""
    power_mw: Megawatts | None = None
    """Default: the capacity over the parameter `battery_hours`."""
