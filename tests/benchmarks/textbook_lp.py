"""CPU time of the textbook LP methods on a drawn problem, beside HiGHS.

python -m tests.benchmarks.textbook_lp
"""

import math
import time

import optstudio

METHODS = ("highs", "simplex", "dual-simplex", "primal-dual-simplex", "karmarkar", "ellipsoid")
RUNS = 40


def polygon(turn, centre):
    """Twenty constraints that touch a circle, over this angle."""
    lines = ["max 3x + 5y", "x, y >= 0"]
    for k in range(20):
        a, b = (round(f((k + 0.5) / 20 * turn), 2) for f in (math.cos, math.sin))
        lines.append(f"{a} x + {b} y <= {10 + centre * (a + b):.1f}")
    return "\n".join(lines)


def milliseconds(text, method):
    """To solve and check a problem that is new each time, as in a drag."""
    first, *problems = (optstudio.parse(text) for _ in range(RUNS + 1))
    assert optstudio.solve(first, method).status == "optimal"
    began = time.process_time()
    for problem in problems:
        optstudio.solve(problem, method)
    return (time.process_time() - began) / RUNS * 1000


if __name__ == "__main__":
    cases = {"origin feasible": polygon(math.pi / 2, 0), "with phase 1": polygon(2 * math.pi, 15)}
    for name, text in cases.items():
        times = {method: milliseconds(text, method) for method in METHODS}
        print(name)
        for method, spent in times.items():
            print(f"  {method:20} {spent:7.2f} ms  {spent / times['highs']:5.1f} × highs")
