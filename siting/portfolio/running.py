"""Many cases, one row each: in this process, in local ones, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np
import shapely

from siting.analysis.findings import findings_of
from siting.analysis.money import appraisal_of
from siting.analysis.rfnbo import screening_of
from siting.analysis.risk.study import as_built_figures, monte_carlo_of
from siting.case.model import Case
from siting.errors import InputError, SitingError, needs_extra
from siting.findings.views import notices_in, warnings_in
from siting.inputs.geo.crs import WGS84, reproject
from siting.inputs.memo import Memo
from siting.search.solve import solve

Outcome = dict[str, Any]
"""Plain data: `best`, `routes` and more if the case was solved, else `error`."""

Finishing = Generator[tuple[str, Outcome], None, None]
"""Each case's label and outcome, as it is done."""

_CRASH = "Its process died, probably out of memory. Run this case alone, or with a larger site.cell_size_m."
_WORKER_WAIT_S = 60


def evaluate(case: Case, memo: Memo | None = None) -> Outcome:
    try:
        solution = solve(case, memo=memo)
        routes, metres, lines = zip(*solution.routes(solution.optimum), strict=True)
        kinds = [route.kind.name for route in routes]
        lines_wkt = shapely.to_wkt(
            reproject(np.array(lines), solution.survey.layers.crs, WGS84), rounding_precision=7
        )
        money, risk = appraisal_of(solution), monte_carlo_of(solution)
        figures = {"npv_eur": money.npv_eur, "irr": money.irr, "payback_years": money.payback_years}
        if risk and len(risk.feasible_eur_per_kg):
            figures |= risk.headline
        if built := as_built_figures(solution):
            figures |= {f"as_built_p{p}_eur_per_kg": built["lcoh_eur_per_kg"][f"p{p}"] for p in (10, 50, 90)}
            figures["loss_share"] = built["loss_share"]
        if screening := screening_of(solution):
            figures |= {f"rfnbo_{key}": screening.figures[key] for key in ("share", "g_co2e_per_mj")}
        return {
            "best": asdict(solution.best),
            "figures": figures,
            "routes": [list(route) for route in zip(kinds, metres, lines_wkt.tolist(), strict=True)],
            "warnings": warnings_in(findings_of(solution)),
            "notices": notices_in(findings_of(solution)),
        }
    except SitingError as error:
        return {"error": str(error)}
    except Exception as error:  # one farm must not end a night's work
        return {
            "error": f"It failed unexpectedly ({type(error).__name__}: {error}). Run this case alone to see where."
        }


def in_turn(cases: Mapping[str, Case]) -> Finishing:
    """Each redoes only what differs from the one before."""
    memo = Memo()
    return ((name, evaluate(case, memo)) for name, case in cases.items())


def _end_with_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def in_processes(cases: Mapping[str, Case], jobs: int) -> Finishing:
    """Each job has a pool of its own, so that a crash takes only its own farm with it."""
    own, pools = threading.local(), []

    def work(name: str) -> tuple[str, Outcome]:
        if getattr(own, "pool", None) is None:
            own.pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _end_with_parent)
            pools.append(own.pool)
        try:
            return name, own.pool.submit(evaluate, cases[name]).result()
        except BrokenProcessPool:
            own.pool = None
            return name, {"error": _CRASH}

    threads = ThreadPoolExecutor(jobs)
    try:
        for done in as_completed([threads.submit(work, name) for name in cases]):
            yield done.result()
    finally:
        threads.shutdown(cancel_futures=True)
        for pool in pools:
            pool.shutdown()


def on_dask(cases: Mapping[str, Case], scheduler: str) -> Finishing:
    """Dask gives a lost worker's farms to the others. Workers must see the files under the same paths."""
    with needs_extra("dask", "Running on a scheduler"):
        import distributed

    dask: Any = distributed
    try:
        client = dask.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'No Dask scheduler answers at "{scheduler}". Give its address, such as tcp://host:8786.'
        ) from error
    with client:
        _require_workers(client)
        # Dask counts a worker's death against every farm on it. So those get a second run, each alone.
        suspects = []
        for name, outcome in _on_client(client, cases, max(64, 4 * sum(client.nthreads().values()))):
            if outcome.get("error") == _CRASH:
                suspects.append(name)
            else:
                yield name, outcome
        yield from _on_client(client, {name: cases[name] for name in suspects}, 1)


def _on_client(client: Any, cases: Mapping[str, Case], at_once: int) -> Finishing:
    from distributed import KilledWorker

    waiting, names = iter(cases), {}
    finished: SimpleQueue[Any] = SimpleQueue()

    def submit(count: int) -> None:
        for name in islice(waiting, count):
            future = client.submit(evaluate, cases[name], pure=False)
            names[future] = name
            future.add_done_callback(finished.put)

    def awaited(get: Callable[..., Any]) -> Any:
        """Without workers nothing would ever come."""
        while True:
            with suppress(Empty, TimeoutError):
                return get(timeout=_WORKER_WAIT_S)
            _require_workers(client)

    submit(at_once)
    while names:
        future = awaited(finished.get)
        if future.status == "cancelled":
            raise InputError("The Dask scheduler was lost. Run the same command again to go on from here.")
        try:
            outcome = future.result() if future.status == "error" else awaited(future.result)
        except SitingError:
            raise
        except Exception as error:
            outcome = {"error": _CRASH if isinstance(error, KilledWorker) else f"The worker failed: {error}"}
        yield names.pop(future), outcome
        submit(1)


def _require_workers(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_S)
    except TimeoutError:
        raise InputError(
            f'The scheduler has no workers. Start some with: dask worker "{client.scheduler.address}"'
        ) from None
