"""Which tests reach which lines of the source, and how long each takes."""

import ast
import json
import sys
import time
from collections import defaultdict
from functools import cache
from pathlib import Path

import coverage
import pytest

from tests.mutation.mutants import ROOT, Mutant, parse

RECORD = ROOT / "build" / "mutation.json"
PACKAGES = ["siting/costs", "siting/energy", "siting/finance", "siting/review", "siting/routes"]


@cache
def _lines(path: str) -> list[str]:
    """Return a file's lines. The record knows a line by its text, so it outlasts edits elsewhere in the file."""
    return [line.strip() for line in (ROOT / path).read_text(encoding="utf-8").splitlines()]


def load() -> dict:
    """Return the record: the passing tests with their seconds and lines, and the modules that they import."""
    return json.loads(RECORD.read_text()) if RECORD.exists() else {"tests": {}, "modules": []}


class Tracer:
    """A pytest plugin that adds the tests of a run to the record."""

    def __init__(self) -> None:
        self.coverage = coverage.Coverage(data_file=None, include=[f"{ROOT}/{name}/*" for name in PACKAGES])
        self.seconds: dict[str, float] = {}
        self.contexts: dict[str, list[str]] = {}
        self.not_passed: set[str] = set()
        self.context = ""

    def _switch(self, context: str) -> None:
        self.context = context
        self.coverage.switch_context(context)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self):
        with self.coverage.collect():
            result = yield
        self._save()
        return result

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        fixtures = [definitions[-1] for definitions in item._fixtureinfo.name2fixturedefs.values()]
        self.contexts[item.nodeid] = [item.nodeid, *(f"{one.baseid} {one.argname}" for one in fixtures)]
        self._switch(item.nodeid)
        return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        start = time.process_time()
        try:
            return (yield)
        finally:
            self.seconds[item.nodeid] = time.process_time() - start

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef):
        """A fixture may be set up once for many tests. Its lines and its time count for each of them."""
        outer = self.context
        context = f"{fixturedef.baseid} {fixturedef.argname}"
        start = time.process_time()
        self._switch(context)
        try:
            return (yield)
        finally:
            self.seconds[context] = time.process_time() - start
            self._switch(outer)

    def pytest_runtest_logreport(self, report):
        if not report.passed:
            self.not_passed.add(report.nodeid)

    def _save(self) -> None:
        data = self.coverage.get_data()
        reached = defaultdict(set)
        for file in data.measured_files():
            path = Path(file).relative_to(ROOT).as_posix()
            for number, contexts in data.contexts_by_lineno(file).items():
                for context in contexts:
                    reached[context].add(f"{path} {_lines(path)[number - 1]}")
        record = load()
        for test, contexts in self.contexts.items():
            record["tests"].pop(test, None)
            if test not in self.not_passed:
                record["tests"][test] = {
                    "seconds": sum(self.seconds.get(context, 0) for context in contexts),
                    "lines": sorted(set().union(*(reached[context] for context in contexts))),
                }
        record["modules"] = list(dict.fromkeys([*record["modules"], *sys.modules]))
        RECORD.parent.mkdir(exist_ok=True)
        RECORD.write_text(json.dumps(record))


def tests_for(mutant: Mutant, record: dict) -> list[str]:
    """Return the tests that reach a mutant, the quickest first."""
    first, _, last, _ = mutant.span
    if _is_in_kernel(mutant):  # Compiled code leaves no trace, so any test that reaches the file may run it.
        first, last = 1, len(_lines(mutant.path))
    lines = _lines(mutant.path)[first - 1 : last]
    wanted = {f"{mutant.path} {line}" for line in lines if any(map(str.isalnum, line))}
    tests = record["tests"]
    found = [name for name, test in tests.items() if not wanted.isdisjoint(test["lines"])]
    return sorted(found, key=lambda name: tests[name]["seconds"])


def _is_in_kernel(mutant: Mutant) -> bool:
    for function in parse(mutant.path).body:
        if isinstance(function, ast.FunctionDef) and function.lineno <= mutant.span[0] <= function.end_lineno:
            return any(
                ast.unparse(name).startswith(("compiled", "inlined")) for name in function.decorator_list
            )
    return False
