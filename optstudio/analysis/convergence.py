"""Curves of a run's progress, and the order of convergence that they show."""

from typing import Literal

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.numbers import Array, show
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.running.result import Result
from optstudio.running.trace import Trace

OBJECTIVE, EXCESS, DISTANCE, BOUNDS = "objective", "f − f*", "distance to x*", "bound and incumbent"

_SOLVED = ("optimal", "local", "stationary")
_MOST_COORDINATES = 5_000_000


@frozen(eq=False)
class Series:
    xs: Array
    ys: Array
    iterations: Array
    is_staircase: bool = False
    is_provisional: bool = False  # measured from the last iterate, for want of a solution


@frozen
class Order:
    """`rate` is the factor by which the error shrinks in an iteration, at the end."""

    kind: Literal["finite", "sublinear", "linear", "superlinear", "quadratic"]
    order: float = 1.0
    rate: float = 0.0

    @property
    def brief(self) -> str:
        return f"linear, rate {_show_rate(self.rate)}" if self.kind == "linear" else self.kind

    @property
    def sentence(self) -> str:
        rate, order = _show_rate(self.rate), f"{self.order:.1f}"
        return {
            "finite": "Finite: the error drops to nothing all at once.",
            "sublinear": f"Sublinear: the factor an iteration creeps towards 1, and is now {rate}.",
            "linear": f"Linear (order 1): the error shrinks by a factor of {rate} an iteration.",
            "superlinear": f"Superlinear (order about {order}): the factor falls to {rate}.",
            "quadratic": f"Quadratic or faster (order about {order}): the correct digits double.",
        }[self.kind]


def _show_rate(rate: float) -> str:
    return show(rate, 2 + int(np.clip(-np.log10(max(1 - rate, 1e-9)), 0, 8)))


def choices(trace: Trace, problem: Problem) -> list[str]:
    """What can be plotted; the first is the default."""
    measures = trace.measures
    if "bound" in measures and trace.attempt.method.family != "Nonsmooth":
        return [BOUNDS, OBJECTIVE, *measures]
    if isinstance(problem, Program) and not problem.is_linear:
        return [EXCESS, DISTANCE, *measures, OBJECTIVE]
    return [OBJECTIVE, EXCESS, DISTANCE, *measures]


def is_error(name: str) -> bool:
    """Whether the measure is expected to tend to zero, and so suits a log scale."""
    return name not in (OBJECTIVE, BOUNDS, "bound", "incumbent", "best value")


def solution(result: Result | None, others: list[Result]) -> Result | None:
    """The run's own solution; for one that did not get there, that of another run on the same f."""
    if result is None or result.status in _SOLVED:
        return result
    solved = [r for r in others if r.status in _SOLVED and _same(r.problem, result.problem)]
    return min(solved, key=lambda r: r.problem.sign * (r.objective or 0.0), default=None)


def _same(a: Problem, b: Problem) -> bool:
    return a is b or (bool(a.text) and a.text == b.text)


def curves(trace: Trace, name: str, against: str, solved: Result | None) -> list[Series]:
    """Without a solution, the last iterate stands in for it."""
    places = np.array(trace.outer, dtype=int)
    xs, iterations = trace.column(against)[places], trace.column("iteration")[places]
    found = []
    for column in ("incumbent", "bound") if name == BOUNDS else (name,):
        ys = _values(trace, column, solved)[places]
        if is_provisional := solved is None and name in (EXCESS, DISTANCE):
            ys[ys == 0] = np.nan
        known = np.isfinite(xs) & (np.abs(ys) < 1e150)
        found.append(
            Series(xs[known], ys[known], iterations[known], name == BOUNDS, is_provisional)
        )
    return found


def _values(trace: Trace, name: str, solved: Result | None) -> Array:
    if name not in (EXCESS, DISTANCE) or not len(trace):
        return trace.column(name)
    with np.errstate(all="ignore"):
        if name == EXCESS:
            values = trace.column(OBJECTIVE)
            best = solved.objective if solved and solved.objective is not None else values[-1]
            excess = np.abs(values - best)
            return np.where(excess <= 1e-14 * abs(best), 0.0, excess)
        last = trace.entries[-1].step.x
        end = solved.verdict.x if solved and solved.verdict.x is not None else last
        if end is None or len(end) * len(trace) > _MOST_COORDINATES:
            return np.full(len(trace), np.nan)
        target = np.asarray(end, dtype=float)
        distances = np.linalg.norm(trace.points(range(len(target))) - target, axis=1)
        return np.where(distances <= 1e-15 * np.linalg.norm(target), 0.0, distances)


def observed_order(series: Series, name: str) -> Order | None:
    """None where there are too few points, or the error does not fall."""
    if series.is_provisional or not is_error(name):
        return None
    # An iteration's last step stands for it, and null steps tell nothing about the order.
    is_last = np.append(np.diff(series.iterations) > 0, True)[: len(series.ys)]
    counts, errors = series.iterations[is_last], np.abs(series.ys[is_last])
    moved = (errors > 0) & (np.diff(errors, prepend=np.nan) != 0)
    counts, logs = counts[moved], np.log(errors[moved])
    if len(logs) > 3 and (fast := _faster_than_linear(-np.diff(logs))):
        return fast
    large = errors[errors > 1e-12 * errors.max(initial=0)]
    if 0 < len(large) < len(errors) and large[-1] > 1e-4 * large.max():
        return Order("finite")
    if len(logs) < 4:
        return None
    if name in (EXCESS, DISTANCE) and len(logs) > 20:
        # Measured from the last iterate, the errors just before it come out too small.
        counts, logs = (values[: -len(values) // 5] for values in (counts, logs))
    half, quarter = len(logs) // 2, len(logs) // 4
    late, earlier = (_fall(counts[a:b], logs[a:b]) for a, b in ((half, None), (quarter, half + 1)))
    if not late > 0:
        return None
    is_slowing = late < 0.7 * earlier and late * (counts[-1] - counts[half]) < 4 and late < 0.1
    return Order("sublinear" if is_slowing else "linear", 1.0, float(np.exp(-late)))


def remark(series: Series) -> str:
    """How to read a curve that shows no order."""
    if series.is_staircase:
        return "The incumbent is solid, and the bound dashed."
    return "No solution is known, so the last iterate stands in for it." * series.is_provisional


def _fall(counts: Array, logs: Array) -> float:
    """The least-squares slope, so that a zigzag averages out."""
    centred = counts - counts.mean()
    return -float(centred @ logs / (centred @ centred))


def _faster_than_linear(falls: Array) -> Order | None:
    """With e₊ = C·eᵖ, each fall of log e is p − 1 times the sum of those before it."""
    if len(falls) > 3 and 5 < falls[-2] > 1.3 * falls[-1] > 0:
        falls = falls[:-1]  # rounding cut the last one short
    earlier = falls[-5:-1].sum()
    if falls[-1] < 2 or falls[-3:].min() < 0.3 or earlier <= 0:
        return None
    order, rate = 1 + float(falls[-1] / earlier), float(np.exp(-falls[-1]))
    if order > 1.8 and falls[-1] > 4:
        return Order("quadratic", order, rate)
    # A quasi-Newton method's falls are erratic, so a few are taken together.
    span = min(3, len(falls) // 2)
    usual = falls[-span - max(2 * span, len(falls) // 3) : -span].mean()
    return Order("superlinear", order, rate) if falls[-span:].mean() > 1.6 * abs(usual) else None
