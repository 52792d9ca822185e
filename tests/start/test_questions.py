"""The list with which a draft opens, and the doubts that it writes into the case."""

import re

import pytest
from typer.testing import CliRunner

import siting
from siting.case.preset import PLANNING_PRESET, preset_values
from siting.cli import app
from siting.findings.key_words import keys_in
from siting.start.ranking import Sketch, rank_questions
from siting.start.report import Question, WhatIf, as_question
from tests.start.extracts import farm, lon_lat, ring
from tests.start.test_init import init


def stakes(rated_mw, *changes):
    sketch = Sketch(rated_mw, rated_mw / 4, 300, water_m=500, delivery_m=3000, has_roads=True)
    ranked = rank_questions([Question(str(n), what_if=change) for n, change in enumerate(changes)], sketch)
    return [one.stake_eur_per_kg for one in sorted(ranked, key=lambda one: one.question.text)]


def test_the_stake_of_electricity_is_its_price_times_what_a_kilogram_takes():
    (stake,) = stakes(9, WhatIf(electricity_share=1.3))
    eur_per_kwh = 0.3 * preset_values(PLANNING_PRESET)["electricity_cost_eur_per_mwh"] / 1000
    assert 50 < stake / eur_per_kwh < 75  # kWh for a kilogram, with compression and wear


def test_a_pipe_weighs_more_for_a_small_farm():
    (small,), (large,) = (stakes(rated_mw, WhatIf(water_m=3000)) for rated_mw in (9, 90))
    assert small / large == pytest.approx(10, rel=0.3)


def test_what_rules_the_place_out_comes_first_and_what_has_no_price_last():
    questions = [
        Question("unpriced"),
        Question("short", what_if=WhatIf(water_m=100)),
        Question("long", what_if=WhatIf(water_m=9000)),
        Question("decisive", is_decisive=True),
    ]
    ranked = rank_questions(questions, Sketch(9, 2.25, 300, 500, 3000, has_roads=True))
    assert [one.question.text for one in ranked] == ["decisive", "long", "short", "unpriced"]


def test_a_plain_doubt_gives_its_keys_to_the_remedy():
    assert as_question("It is odd. It is 1.5 m. Set site.dem.") == Question(
        "It is odd. It is 1.5 m.", "Set site.dem."
    )
    assert as_question("It is odd. Very odd.") == Question("It is odd. Very odd.")


def test_the_case_and_the_terminal_open_with_the_same_short_list(tmp_path):
    drawn = farm().state_box(-5000, -5000, 5000, 5000)
    drawn.house(0, 2000)
    extract = drawn.save(tmp_path / "map.osm")
    answer = init(tmp_path / "a", "--osm", extract)
    assert answer["find_out"] == answer["confirm"][:6]
    assert len(answer["confirm"]) > 6
    figures = [float(re.search(r"([\d.]+) €/kg\]", sentence)[1]) for sentence in answer["find_out"]]
    assert figures == sorted(figures, reverse=True)
    shown = CliRunner().invoke(app, ["init", str(tmp_path / "b"), "--osm", str(extract)]).stdout
    head, _, rest = (tmp_path / "a/case.toml").read_text("utf-8").partition("\nname =")
    for text in (head, shown):
        words = " ".join(text.replace("#", "").split())
        assert " ".join(f"{rank}. {one}" for rank, one in enumerate(answer["find_out"], 1)) in words
        assert "is ranked by" in words
    assert answer["confirm"][-1] in " ".join(rest.replace("#", "").split())


def test_the_case_states_its_evidence_and_its_doubts(tmp_path):
    extract = farm().state_box(-5000, -5000, 5000, 5000)
    extract.house(0, 1000)
    extract.way(ring(0, 2000, 100, 2100), natural="water")
    extract.way(ring(-3000, -3000, 3000, 3000), boundary="protected_area", name='A "park"\n[x]')
    demand = "{},{}".format(*lon_lat(2000, -300))
    case = siting.load_case(
        init(tmp_path, "--osm", extract.save(tmp_path / "map.osm"), "--demand", demand)["case"]
    )
    assert (case.preset, case.site.country, case.site.mapped.layer) == (PLANNING_PRESET, "DE", "mapped")
    assert all(zone.shows for zone in (*case.exclusions, *case.terrain))
    assert [zone.name for zone in case.exclusions if zone.shows == "water"] == ["lakes"]
    assert {gap.lacks for gap in case.gaps} == {("protected",), ("land_cover",)}
    (warning,) = (doubt for doubt in case.doubts if doubt.severity == "warning")
    assert 'A "park"\n[x]' in warning.text
    assert any("has no heights" in text for text in siting.run(case).summary()["unchecked"])
    assert not any(keys_in("", doubt.text) or "GUESS" in doubt.text for doubt in case.doubts)
