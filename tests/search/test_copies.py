"""A result holds no meaning in the identity of its arrays, so a copy of it gives the same figures."""

import copy
import pickle

import numpy as np
import pytest

import siting
from tests.sites import ROOT

CHANGES = {"site.cell_size_m": 50, "electrolyser.power_mw": 4, "risk.samples": 50}


@pytest.mark.parametrize("name", ["example", "customers"])
@pytest.mark.parametrize("method", ["least_cost", "straight"])
@pytest.mark.parametrize("copied", [copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))])
def test_a_copy_gives_the_same_results(name, method, copied):
    result = siting.run(
        siting.load_case(ROOT / "cases" / f"{name}.toml", CHANGES | {"routing.method": method})
    )
    twin = copied(result)  # before anything is read off it
    assert twin.summary() == result.summary()
    assert twin.candidates().equals(result.candidates())
    assert (
        copied(result).with_changes({"parameters.wacc": 0.1}).best
        == result.with_changes({"parameters.wacc": 0.1}).best
    )


def test_drawing_a_route_leaves_the_survey_as_it_was():
    solution = siting.run(siting.load_case(ROOT / "cases" / "example.toml", CHANGES))._solution
    survey = solution.survey
    candidate = int(np.setdiff1d(np.arange(20), survey.drawn_candidates)[0])
    before = survey.lengths_at(candidate)
    drawn = survey.with_drawn(candidate, solution.option.routes)
    assert survey.lengths_at(candidate) == before
    assert drawn.lengths_at(candidate) != before


def test_solving_runs_no_analysis():
    solution = siting.run(siting.load_case(ROOT / "cases" / "example.toml", CHANGES))._solution
    assert solution.analyses == {}
