"""The sparse LP solvers beside HiGHS: python -m tests.benchmarks.sparse [CORPUS]

CORPUS holds a folder netlib of MPS files. Without it, generated models are used. A time is the
CPU time to solve and check. Reading the file and making its matrices is left out for all three.
"""

import gc
import sys
import time
from pathlib import Path
from statistics import geometric_mean

import optstudio
from optstudio.model.matrices import sparse_data
from optstudio.running.driver import Control
from optstudio.running.solving import run_to_end
from tests.support.linear import PRODUCTION
from tests.support.sparse import awkward_lp, transport

METHODS = ("mehrotra", "revised-simplex")
SMALL_ROWS = 700
TIME_LIMIT = 300


def models(corpus):
    if corpus is None:
        yield from ((f"transport{n}", optstudio.parse(transport(n))) for n in (20, 50, 100))
        yield from (
            (f"awkward{n}", optstudio.parse(awkward_lp(1, n, 2 * n).text)) for n in (60, 150)
        )
    else:
        for path in sorted(Path(corpus, "netlib").glob("*.mps*")):
            yield path.name.partition(".")[0], optstudio.load(path)


def timed(program, method):
    """The best of three, where a run is short enough for noise to matter."""
    times = []
    while len(times) < 3 and sum(times) < 0.5:
        began = time.process_time()
        result = run_to_end(program, method, {}, Control(TIME_LIMIT), record=False).result
        times.append(time.process_time() - began)
    return result, min(times)


def main(corpus=None):
    for method in ("highs", *METHODS):
        timed(optstudio.parse(PRODUCTION), method)
    ratios = {method: [] for method in METHODS}
    print(f"{'':12}{'rows':>6}{'highs':>9}" + "".join(f"{method:>30}" for method in METHODS))
    for name, program in models(corpus):
        _ = sparse_data(program), program.is_exact, program.is_linear
        gc.collect()
        peer, unit = timed(program, "highs")
        line = f"{name:12}{len(program.rows):6}{unit:8.3f}s"
        for method in METHODS:
            result, seconds = timed(program, method)
            value = peer.objective or 0
            error = abs((result.objective or 0) - value) / max(1, abs(value))
            is_right = result.status == peer.status and error < 1e-6
            ratios[method].append((len(program.rows), seconds / unit, is_right))
            line += f"{result.iterations:8} it{seconds:8.3f}s{seconds / unit:8.1f}×"
            line += " " if is_right else "!"
        print(line, flush=True)
    for method, found in ratios.items():
        small = [entry for entry in found if entry[0] <= SMALL_ROWS]
        for label, chosen in (("all", found), (f"up to {SMALL_ROWS} rows", small)):
            mean, right = geometric_mean(e[1] for e in chosen), sum(e[2] for e in chosen)
            print(f"{method}, {label}: {right} of {len(chosen)} solved, {mean:.1f} × HiGHS's time")


if __name__ == "__main__":
    main(*sys.argv[1:])
