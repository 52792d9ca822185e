"""Many cases, one row each: in this process, in local ones, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import asdict
from itertools import islice
from typing import Any

import numpy as np
import shapely

from siting.case.model import Case
from siting.errors import InputError, SitingError, needs_extra
from siting.inputs.geo.crs import WGS84, reproject
from siting.inputs.memo import Memo
from siting.outputs.files.risk import as_built_figures
from siting.outputs.files.summary import warnings_of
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
        kinds, metres, lines = zip(*solution.routes(solution.optimum), strict=True)
        lines_wkt = shapely.to_wkt(
            reproject(np.array(lines), solution.survey.layers.crs, WGS84), rounding_precision=7
        )
        money, risk = solution.appraisal, solution.monte_carlo
        figures = {"npv_eur": money.npv_eur, "irr": money.irr, "payback_years": money.payback_years}
        if risk and len(risk.feasible_eur_per_kg):
            figures |= risk.headline
        if built := as_built_figures(solution):
            figures |= {f"as_built_p{p}_eur_per_kg": built["lcoh_eur_per_kg"][f"p{p}"] for p in (10, 50, 90)}
            figures["loss_share"] = built["loss_share"]
        if solution.rfnbo:
            figures |= {f"rfnbo_{key}": solution.rfnbo.figures[key] for key in ("share", "g_co2e_per_mj")}
        return {
            "best": asdict(solution.best),
            "figures": figures,
            "routes": [list(route) for route in zip(kinds, metres, lines_wkt.tolist(), strict=True)],
            "warnings": warnings_of(solution),
            "notices": solution.notices,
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
        try:
            client.wait_for_workers(1, timeout=_WORKER_WAIT_S)
        except TimeoutError:
            raise InputError(
                f'The scheduler has no workers. Start some with: dask worker "{scheduler}"'
            ) from None
        waiting, names, running = iter(cases), {}, dask.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for name in islice(waiting, count):
                future = client.submit(evaluate, cases[name], pure=False)
                names[future.key] = name
                running.add(future)

        submit(max(64, 4 * sum(client.nthreads().values())))
        for future in running:
            if future.status == "cancelled":
                raise InputError(
                    "The Dask scheduler was lost. Run the same command again to go on from here."
                )
            failure = future.exception()
            crash = _CRASH if isinstance(failure, dask.KilledWorker) else f"The worker failed: {failure}"
            yield names.pop(future.key), {"error": crash} if failure else future.result()
            submit(1)
