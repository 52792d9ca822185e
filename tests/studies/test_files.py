"""The study file, its presets, the command and what it writes."""

import json
import re
import sys

import pytest

import siting
from siting.api.study import study
from siting.case.preset import check_overrides
from siting.cli import main
from siting.errors import InfeasibleError, InputError
from siting.studies.preset import load_study_preset, study_preset_names

HUB = {"placement": "hub", "hub": "island"}
SWEEP = {"parameter": "distance_km", "low": 1, "high": 9}
THREE = ["pem", "alkaline", "solid_oxide"]


@pytest.mark.parametrize("preset", study_preset_names())
def test_every_value_has_a_source_and_lies_within_its_limits(preset):
    for parameter in load_study_preset(preset).values():
        assert parameter.unit
        assert re.search(
            r"Our assumption|(et al\.|20\d\d),? .*(section|table|supplement|equation|figure|appendix|methods|results)",
            parameter.source,
        ), parameter
        for value in [
            parameter.value,
            *(v for path in (parameter.outlook or {}).values() for v in path.values()),
        ]:
            parameter.check(value)
        assert not parameter.outlook or parameter.outlook["medium"][2030] == parameter.value
    with pytest.raises(siting.InputError, match="for a case"):
        check_overrides(preset, {})


@pytest.mark.parametrize(
    ("chain", "tables", "message"),
    [
        ({"placement": "far_end"}, {}, r"chains\[1\].cable is missing"),
        ({"placement": "hub"}, {}, r"chains\[1\].hub is missing"),
        (HUB | {"cable": "hvdc"}, {}, "cable would carry nothing"),
        (HUB | {"tecnology": "pem"}, {}, 'Did you mean "technology"'),
        ({"placement": "none", "cable": "hvdc", "storage": "tank"}, {}, "storage needs an electrolyser"),
        ({"placement": "turbine"}, {"source": "bought"}, "needs a wind farm"),
        (HUB | {"parameters": {"currency": "SEK"}}, {}, "holds for the whole study"),
        (HUB, {"preset": "reichartz2023"}, "not one for studies"),
        (HUB, {"parameters": {"distance": 5}}, 'Did you mean "distance_km"'),
        (HUB, {"parameters": {"wacc": 7}}, "Shares are fractions"),
        (HUB, {"parameters": {"wacc": {"soon": 0.1}}}, "table by year"),
        (HUB, {"parameters": {"project_years": 20.5}}, "whole number"),
        (HUB, {"parameters": {"pipeline_max_bar": 60}}, "Raise parameters.pipeline_max_bar"),
        (HUB, {"wind": {"hours_by_speed": [10, 20]}}, "Give one year"),
        (HUB, {"wind": {"turbine_mw_by_speed": [0, 3]}}, "Make them agree"),
        (HUB, {"variants": [{"name": "V", "chains": {"Chian 1": {}}}]}, 'Did you mean "Chain 1"'),
        (HUB, {"sweeps": [SWEEP | {"parameter": "scenario"}]}, "cannot be swept"),
        (HUB, {"sweeps": [SWEEP | {"high": 1e6}]}, r"sweeps\[1\].high must lie between"),
        (HUB, {"sweeps": [SWEEP | {"points": 10**9}]}, "less than or equal to 200"),
        (HUB, {"sweeps": [SWEEP | {"points": 200}] * 101}, "the limit is 20,000"),
    ],
)
def test_bad_input_is_refused_with_its_key(run, chain, tables, message):
    with pytest.raises(InputError, match=message):
        run(chain, **tables)


def test_a_study_that_delivers_nothing_says_so(run):
    starved = {"placement": "far_end", "cable": "hvdc", "strategy": "electricity_first"}
    with pytest.raises(InfeasibleError, match="No chain delivers"):
        run(starved, parameters={"electrolyser_share": 0.01})


@pytest.mark.parametrize(
    ("chain", "tables", "message"),
    [
        (HUB, {"parameters": {"tank_bar": 200}}, "tank_bar is changed, but no chain"),
        (HUB | {"technology": THREE}, {"preset": "walavalkar2021"}, "no alkaline electrolyser of its own"),
        ({"placement": "far_end", "cable": "hvac"}, {}, "needs compensation"),
        (HUB, {"parameters": {"turbines_per_string": 20}}, "past an array cable"),
    ],
)
def test_doubtful_input_gets_a_notice(run, chain, tables, message):
    assert message in " ".join(run(chain, **tables).summary()["notices"])


def test_the_narrower_override_wins(run):
    variant = {"name": "V", "parameters": {"distance_km": 30}, "chains": {"Chain 2": {"distance_km": 40}}}
    summary = run(
        HUB, HUB | {"parameters": {"distance_km": 20}}, parameters={"distance_km": 10}, variants=[variant]
    ).summary()
    assert [row["distance_km"] for part in (summary, *summary["variants"]) for row in part["ranking"]] == [
        10,
        20,
        30,
        40,
    ]


def test_the_saved_study_gives_the_same_result(studies, tmp_path):
    changes = {
        "sweeps": None,
        "variants": None,
        "parameters.gas_turbine_capex_eur_per_kw": {2020: 900, 2050: 500},
    }
    first = study(studies / "patel-interconnector.toml", changes)
    again = study(first.save(tmp_path) / "study.toml")
    assert again.summary() == first.summary()
    assert [sweep["parameter"] for sweep in again.summary()["sweeps"]] == ["distance_km", "delivered_mw"]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.count("<svg") == 4  # breakdown, two sweeps, outlook
    assert "Set in the study: 900 in 2020, 500 in 2050" in report


def test_names_stay_text(run, tmp_path):
    name = "=1+1 <script>$\\x$"
    result = run(
        HUB | {"name": name},
        name=name,
        note=name,
        sweeps=[SWEEP | {"points": 2}],
        variants=[{"name": name, "note": name}],
    )
    result.save(tmp_path)
    for page in ((tmp_path / "report.html").read_text(encoding="utf-8"), result._repr_html_()):
        assert "<script>" not in page
        assert "&lt;script&gt;" in page
    assert "'=1+1" in (tmp_path / "ranking.csv").read_text(encoding="utf-8")


def test_the_command_prints_the_summary_that_it_writes(studies, tmp_path, monkeypatch, capsys):
    def command(*words):
        file = studies / "walavalkar-2021.toml"
        arguments = ["study", str(file), "--out", str(tmp_path), "--set", "sweeps=[]", *words]
        monkeypatch.setattr(sys, "argv", ["siting", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    status, out, _ = command("--json", "--set", "parameters.distance_km=100")
    written = json.loads((tmp_path / "summary.json").read_bytes())
    assert sorted(written.pop("files")) == sorted(path.name for path in tmp_path.iterdir())
    assert (status, json.loads(out)) == (0, written)
    assert written["best"]["distance_km"] == 100
    assert "Variant: As the thesis computes it" in command()[1]
    status, _, errors = command("--set", "parameters.wacc=5")
    assert status == 2
    assert "parameters.wacc" in errors


def test_the_manuals_example_runs(studies, tmp_path):
    manual = (studies.parents[1] / "docs" / "studies.md").read_text(encoding="utf-8")
    (tmp_path / "study.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.S)[1], encoding="utf-8")
    summary = study(tmp_path / "study.toml", {"wind": None, "sweeps[1].points": 2}).summary()
    assert summary["best"]["npv_eur"] is not None
    assert summary["variants"][0]["ranking"][0]["lcoh_eur_per_kg"] > summary["best"]["lcoh_eur_per_kg"]
    assert not any("no chain" in text for text in summary["notices"])
