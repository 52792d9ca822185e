"""Fails unless results from another system are this one's: python -m tests.windows.same_figures CASE RESULTS"""

import json
import math
import sys
from pathlib import Path

import siting

TOLERANCE = 1e-6  # lengths are kept in single precision


def figures(node, name=""):
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from figures(value, f"{name}/{key}")
    elif isinstance(node, int | float):
        yield name, node


def main(case, results):
    here = dict(figures(json.loads(json.dumps(siting.run(case).summary()))))
    there = dict(figures(json.loads(Path(results, "summary.json").read_bytes())))
    differing = [
        f"{name}: {here.get(name)} here, {there.get(name)} there"
        for name in sorted(here | there)
        if not math.isclose(
            here.get(name, math.nan), there.get(name, math.nan), rel_tol=TOLERANCE, abs_tol=1e-9
        )
    ]
    print(
        *differing, f"{len(differing)} of {len(here | there)} figures differ by over {TOLERANCE}.", sep="\n"
    )
    return bool(differing)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
