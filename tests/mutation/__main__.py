"""Mutation testing: put one small fault at a time into the arithmetic, and see whether a test fails.

    python -m tests.mutation trace tests/costs tests/energy tests/finance tests/review tests/routes tests/search
    python -m tests.mutation run siting/costs siting/energy --size 50 --seed 1
    python -m tests.mutation known

mutmut does not mutate decorated functions, which numba's kernels and most of the accounts are. A tool that edits
files and starts the tests anew would load the libraries again for each mutant. This one loads them once, and
forks for each mutant. It therefore needs Linux or macOS.
"""

import argparse
import gc
import importlib
import os
import resource
import sys
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from enum import IntEnum
from itertools import pairwise
from multiprocessing import RawValue
from types import FunctionType

import numba
import pytest
from _pytest.runner import runtestprotocol
from numba.core.dispatcher import Dispatcher

from tests.mutation import reach
from tests.mutation.known import known_mutants
from tests.mutation.mutants import ROOT, Mutant, apply, sample

HANG_SECONDS = 20
"""A mutant whose tests run this much longer than they are allowed to is taken to be in an endless loop."""
MOST_BYTES = 6 * 2**30


class Outcome(IntEnum):
    """What became of a mutant. The value is the exit code of its process."""

    CAUGHT = 10
    SURVIVED = 11
    OUT_OF_TIME = 12
    """No test failed in the time allowed, but slower tests were left."""
    NOT_REACHED = 13
    NOT_APPLIED = 14


class Runner:
    """A pytest plugin that runs the collected tests against each mutant, in place of the usual run."""

    def __init__(self, samples: dict[str, list[Mutant]], record: dict, seconds: float) -> None:
        self.samples = samples
        self.record = record
        self.seconds = seconds
        self.outcomes = {name: Counter() for name in samples}
        self.passes: dict[pytest.Item, bool] = {}
        self.position = RawValue("i", 0)
        """The place in its list of the test that a fork ran last."""

    def pytest_runtestloop(self, session):
        items = {item.nodeid: item for item in session.items}
        _load_ahead(self.record["modules"])
        self.functions = [one for one in gc.get_objects() if type(one) is FunctionType]
        self.kernels = [one for one in gc.get_objects() if issubclass(type(one), Dispatcher)]
        gc.freeze()  # The collector would otherwise make each fork copy the whole process, page by page.
        for name, mutants in self.samples.items():
            for mutant in mutants:
                tests = [items[test] for test in reach.tests_for(mutant, self.record) if test in items]
                outcome = self._judge(mutant, tests)
                self.outcomes[name][outcome] += 1
                print(f"{outcome.name.lower():12} {mutant}", flush=True)
        return True

    def _judge(self, mutant: Mutant, tests: list) -> Outcome:
        """Return the outcome. A test that fails counts only if it passes without the mutant."""
        while tests := [test for test in tests if self.passes.get(test, True)]:
            outcome = self._fork(mutant, tests)
            if outcome != Outcome.CAUGHT:
                return outcome
            test = tests[self.position.value]
            if test not in self.passes:
                self.passes[test] = self._fork(None, [test]) == Outcome.SURVIVED
            if self.passes[test]:
                return outcome
            print(f"{test.nodeid} fails without a mutant, and is left out.")
        return Outcome.NOT_REACHED

    def _fork(self, mutant: Mutant | None, tests: list) -> Outcome:
        self.position.value = 0
        if child := os.fork():
            _, status = os.waitpid(child, 0)
            # A signal means that the mutant crashed or hung, which any test run would show.
            return Outcome.CAUGHT if os.WIFSIGNALED(status) else Outcome(os.WEXITSTATUS(status))
        outcome = Outcome.NOT_APPLIED
        try:
            resource.setrlimit(resource.RLIMIT_CPU, (int(self.seconds) + HANG_SECONDS,) * 2)
            with suppress(ValueError):  # macOS has no such limit.
                resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            if mutant:
                apply(mutant, self.functions, self.kernels)
            outcome = self._run(tests)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(outcome)

    def _run(self, tests: list) -> Outcome:
        start = time.process_time()
        for position, (test, following) in enumerate(pairwise([*tests, None])):
            if time.process_time() - start > self.seconds:
                return Outcome.OUT_OF_TIME
            self.position.value = position
            if any(report.failed for report in runtestprotocol(test, log=False, nextitem=following)):
                return Outcome.CAUGHT
        return Outcome.SURVIVED


def _load_ahead(modules: list[str]) -> None:
    """Import what the tests will import, and start numba, so that no mutant has to."""
    with warnings.catch_warnings(action="ignore"):
        for name in modules:
            with suppress(Exception):  # Some entries of sys.modules are aliases that cannot be imported.
                importlib.import_module(name)
    numba.njit(lambda: 0)()


def main() -> int:
    """Run the command, and return its exit code. A sample only reports; a known fault that passes is an error."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", choices=["trace", "run", "known"])
    parser.add_argument(
        "paths", nargs="*", help="the tests to trace, or the source files and folders to mutate"
    )
    parser.add_argument("--size", type=int, default=50, help="the number of mutants for each path")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=5, help="the processor time for each mutant's tests")
    given = parser.parse_args()
    os.chdir(ROOT)
    options = ["-q", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
    if given.command == "trace":
        return pytest.main([*options, *given.paths], plugins=[reach.Tracer()])

    record = reach.load()
    if not record["tests"]:
        parser.error("No tests have been traced. Run the command trace first.")
    if given.command == "known":
        samples = {"known": known_mutants()}
    else:
        samples = {path: sample(path, given.size, given.seed) for path in given.paths or reach.PACKAGES}
    runner = Runner(samples, record, given.seconds)
    files = {test.partition("::")[0] for test in record["tests"]}
    if code := pytest.main([*options, "--tb=no", *sorted(filter(os.path.exists, files))], plugins=[runner]):
        return code
    for name, counts in runner.outcomes.items():
        parts = ", ".join(f"{counts[outcome]} {outcome.name.lower()}" for outcome in sorted(counts))
        print(f"{name}: {counts[Outcome.CAUGHT] / max(counts.total(), 1):.0%} of {counts.total()} ({parts})")
    return int(given.command == "known" and set(runner.outcomes["known"]) != {Outcome.CAUGHT})


if __name__ == "__main__":
    sys.exit(main())
