"""`init --wind`."""

import pytest

import siting
from siting.case.guesses import unconfirmed_keys
from siting.errors import InputError
from tests.inputs.wind_files import era5, lib, wrg
from tests.sites import lonlat
from tests.start.servers import cog
from tests.start.test_download import init

HOURS = [f"2023-01-01T{hour:02}:00Z" for hour in range(24)]
TAB = "Mast\n52.35 9.0 80\n2 1.0 0.0\n50 50\n4 300 300\n8 400 400\n12 300 300\n"


def series(heading, cells):
    return f"time,{heading}\n" + "".join(f"{hour},{cells}\n" for hour in HOURS)


@pytest.fixture
def start(tmp_path):
    def start(name, content, *flags, hub=""):
        rows = "".join("{},{},3,{}\n".format(*lonlat(x, 0), hub) for x in (100, 900))
        (tmp_path / "layout.csv").write_text(f"lon,lat,MW,Nabenhöhe (m)\n{rows}", "utf-8")
        if hasattr(content, "to_netcdf"):
            content.to_netcdf(tmp_path / name, engine="h5netcdf")
        else:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        case, confirm, _ = init(
            tmp_path / "case", "--turbines", tmp_path / "layout.csv", "--wind", tmp_path / name, *flags
        )
        return (
            case,
            confirm,
            siting.load_case(tmp_path / "case/case.toml", {"wind.wakes": False, "site.cell_size_m": 100}),
        )

    return start


@pytest.mark.parametrize(
    ("name", "content", "keys", "guessed"),
    [
        ("a.lib", lib(), {"climate"}, {"wind.climate"}),
        ("a.wrg", wrg(), {"climate"}, {"wind.climate"}),
        ("a.tab", TAB, {"climate"}, set()),
        ("DEU_wind-speed_100m.tif", cog(lambda x, y: 7, 8.5, 53), {"climate"}, {"wind.climate"}),
        ("era5.nc", era5(), {"wind_speed", "wind_direction"}, set()),
        ("mast.csv", series("wind speed 10 m (m/s)", 5), {"wind_speed"}, set()),
        ("scada.csv", series("power (MW)", 3), {"power"}, {"wind.power"}),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_every_source_replaces_the_guess(start, name, content, keys, guessed):
    case, confirm, loaded = start(name, content, hub=120)
    assert {key for key, value in case["wind"].items() if isinstance(value, dict)} == keys
    assert case["wind"].get("hub_height_m") == (None if "power" in keys else 120)
    assert case["name"].endswith("(draft)")
    assert "IS A GUESS" not in confirm
    wind = {key for key in unconfirmed_keys(loaded) if key.startswith("wind.")}
    assert wind == {*guessed, "wind.electricity_cost_eur_per_mwh"}
    assert 0 < siting.run(loaded).best.lcoh_eur_per_kg < 50


def test_an_unknown_hub_and_the_wind_of_another_place_stay_unconfirmed(start):
    case, confirm, loaded = start("a.lib", lib(position="10.5,52.35"), "--wind-key", "roughness_m=0.03")
    assert "THE WIND IS ANOTHER PLACE'S" in confirm
    assert [doubt.severity for doubt in loaded.doubts if doubt.key == "wind.climate"] == ["warning"]
    assert "THE HUB HEIGHT IS A GUESS" in confirm
    assert "roughness" not in confirm
    assert case["name"].endswith("wind from elsewhere)")
    assert {"wind.climate", "wind.hub_height_m"} <= set(unconfirmed_keys(loaded))


def test_keys_settle_what_the_file_leaves_open(start, tmp_path):
    content = series("power,wind speed", "1500,7")
    for key, message in (
        ("unti=kW", 'Did you mean "unit"'),
        ("height_m=900", "height_m"),
        ("unit", "NAME=VALUE"),
    ):
        with pytest.raises(InputError, match=message):
            start("a.csv", content, "--wind-key", key)
    assert not (tmp_path / "case").exists()
    case, _, _ = start("a.csv", content, "--wind-key", "unit=kW", "--wind-key", "rated_power_mw=3")
    assert case["wind"]["power"] == {
        "path": (tmp_path / "a.csv").as_posix(),
        "unit": "kW",
        "rated_power_mw": 3,
    }
    assert "wind.power" not in case["guesses"]
