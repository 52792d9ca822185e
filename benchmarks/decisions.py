"""Automatic sizing and 10,000 samples, each against a plain run of the same million cells."""

import tempfile

import siting
from benchmarks.common import seconds, square_site
from siting.analysis.risk.study import as_built_samples, monte_carlo_of
from siting.search.solve import solve
from tests.sites import WIND


def solve_and_sample(case):
    """The samples are drawn only when they are asked for."""
    solution = solve(case)
    return monte_carlo_of(solution), as_built_samples(solution)


def measure(preset):
    plain = square_site(1_000_000, preset=preset, wind=WIND, electrolyser={"power_mw": 2})
    cases = {
        "plain": plain,
        "auto size": plain.with_changes({"electrolyser.power_mw": "auto"}),
        "10,000 samples": plain.with_changes({"risk.samples": 10_000}),
    }
    with tempfile.TemporaryDirectory() as folder:
        times = {
            name: (
                seconds(lambda c=case: solve_and_sample(c), 3),
                seconds(lambda c=case: siting.run(c).save(folder), 3),
            )
            for name, case in cases.items()
        }
    print(f"{preset:15}  run s  ratio   with all files s  ratio")
    for name, (run_s, all_s) in times.items():
        print(
            f"{name:15} {run_s:6.2f} {run_s / times['plain'][0]:6.2f} {all_s:18.2f} {all_s / times['plain'][1]:6.2f}"
        )


if __name__ == "__main__":
    measure("reichartz2023")
    measure("planning2025")
