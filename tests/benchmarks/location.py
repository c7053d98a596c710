"""Location problems: python -m tests.benchmarks.location [CORPUS]

Prints how reading, solving and checking grow from 100,000 sites to a million, and the time of
Weiszfeld's method against SciPy's BFGS. With the corpus, it also times its p-median problems and
a drag among the sites of usa13509.csv.
"""

import sys
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np

import optstudio
from tests.benchmarks.timing import tenfold_times
from tests.support.location import GAUGE

CASES = [
    *((distance, "sum") for distance in ("l2", "l1", "linf", "l2^2", "lp 3", GAUGE)),
    *((distance, "max") for distance in ("l2", "l1")),
]


def cpu_time(work, repeats=3):
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def site_lines(count):
    random = np.random.default_rng(0)
    rows = np.column_stack([random.uniform(0, 1000, (count, 2)), random.integers(1, 10, count)])
    return "".join(f"site ({x:.3f}, {y:.3f}) weight {w:.0f}\n" for x, y, w in rows.tolist())


def solve(problem):
    assert optstudio.solve(problem).status == "optimal"


def compare(title, small, large):
    seconds = tenfold_times(small, large, 3)
    megabytes = peak_bytes(small) / 1e6, peak_bytes(large) / 1e6
    print(
        f"{title:12} time {seconds[1] / seconds[0]:4.1f}× ({seconds[0]:.3f} s, {seconds[1]:.3f} s)"
        f"  memory {megabytes[1] / megabytes[0]:4.1f}×"
        f" ({megabytes[0]:.1f} MB, {megabytes[1]:.1f} MB)",
        flush=True,
    )


def growth():
    print("A million sites against 100,000; the aim is at most 13×.")
    texts = site_lines(100_000), site_lines(1_000_000)
    compare("text to l2", *(lambda text=text: solve(optstudio.parse(text)) for text in texts))
    problems = [optstudio.parse(text) for text in texts]
    for distance, objective in CASES:
        model = optstudio.parse(f"distance {distance}\nobjective {objective}\nsite (0, 0)")
        changes = {"distance": model.distance, "is_centre": model.is_centre}
        works = (lambda p=p, changes=changes: solve(replace(p, **changes)) for p in problems)
        compare(f"{distance.partition(' (')[0]} {objective}", *works)
    return problems[0]


def against_scipy(problem):
    from scipy.optimize import minimize

    def objective(x):
        value, *gradient = problem.demand.cut(x)
        return value, np.array(gradient)

    peer = cpu_time(lambda: minimize(objective, problem.demand.centroid, jac=True, method="BFGS"))
    print(f"Weiszfeld with its check takes {cpu_time(lambda: solve(problem)) / peer:.1f}× BFGS.")


def corpus(folder):
    for path in sorted((folder / "pmedian").glob("*.opt")):
        print(f"{path.name:12} {cpu_time(lambda path=path: solve(optstudio.load(path)), 1):.2f} s")
    text = optstudio.load(folder / "sites" / "usa13509.csv").text
    moved = (text.replace("245552.778", str(245_000 + k)) for k in range(99))
    seconds = cpu_time(lambda: solve(optstudio.parse(next(moved))), 20)
    print(
        f"Reading, solving and checking usa13509 after one site has moved: {seconds * 1e3:.0f} ms"
    )


if __name__ == "__main__":
    against_scipy(growth())
    if sys.argv[1:]:
        corpus(Path(sys.argv[1]))
