"""The KKT points of a small problem, found from many starts and classified."""

from collections.abc import Iterator
from itertools import chain, combinations, cycle, islice

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate, rounded
from optstudio.algorithms.constrained.sqp_loop import run_sqp
from optstudio.algorithms.constrained.story import tidy
from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.kkt.faces import is_small_and_smooth, onto_face, stationary_on_face
from optstudio.analysis.kkt.findings import Findings
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Point, Role, Shape
from optstudio.frozen import frozen
from optstudio.model.conditions import conditions
from optstudio.model.derivatives import Oracle
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array, plural, show_list, show_point
from optstudio.model.problem import Problem, per_problem
from optstudio.model.program import Program
from optstudio.model.start import start_point

_NEWTON_STARTS, _SQP_STARTS = 160, 12
_MOST_POINTS = 30
_FRITZ_JOHN = "Fritz John only"
_PLURALS = {"minimum": "minima", "maximum": "maxima", "undecided": "undecided", "saddle": "saddles"}


@frozen(eq=False)
class KKTPoint:
    x: Array
    objective: float
    kind: str
    multipliers: dict[str, float]  # of the active constraints


def _applies(problem: Problem) -> bool:
    if not (isinstance(problem, Program) and is_small_and_smooth(problem)):
        return False
    return len(problem.variables) <= 8 and not problem.is_linear


@analysis(
    "kkt-points",
    "All KKT points",
    help="Solves the KKT conditions from many starts, and classifies each point that it finds.",
    applies=_applies,
    order=41,
)
def all_kkt_points(program: Program, inquiry: Inquiry) -> Detail:
    points = kkt_points(program)
    search = "Newton's method on many choices of active constraints, and SQP, from many starts"
    if not points:
        return Detail(f"No KKT point was found by {search}. The problem may have no optimum.")
    goal = "maximum" if program.maximize else "minimum"
    keys = [f"KKT point {k}" for k in range(1, len(points) + 1)]
    styles = [_style(point.kind, goal) for point in points]
    marks = [
        Point(
            point.x, shape, 17 if key == inquiry.selected else 12, role=role, label=f"P{k}", key=key
        )
        for k, (point, key, (shape, role)) in enumerate(zip(points, keys, styles, strict=True), 1)
    ]
    rows: list[list[Cell]] = [
        [
            show_point(tidy(point.x, max(1.0, np.abs(point.x).max())), 4),
            point.objective,
            point.kind,
            ", ".join(f"{name}: {value + 0.0:.4g}" for name, value in point.multipliers.items()),
        ]
        for point in points
    ]
    table = Table(
        "From the best to the worst",
        ["point", "objective", "kind", "multipliers"],
        rows,
        [f"P{k}" for k in range(1, len(points) + 1)],
        {(i, 2): role for i, (_, role) in enumerate(styles) if role != "model"},
        row_keys=keys,
    )
    caveat = "A search can miss points."
    if len(points) >= _MOST_POINTS:
        caveat = "The search stopped there; they may fill a whole curve."
    return Detail(f"{_census(points)} The search used {search}. {caveat}", marks, [table])


def _style(kind: str, goal: str) -> tuple[Shape, Role]:
    if kind.endswith(goal):
        return "dot", "good"
    return ("square", "bad") if kind.startswith("local") else ("diamond", "model")


def _census(points: list[KKTPoint]) -> str:
    kinds = [point.kind for point in points if point.kind != _FRITZ_JOHN]
    counts = []
    for kind in dict.fromkeys(kinds):
        noun = kind.split()[-1]
        counts.append(plural(kinds.count(kind), kind, kind.replace(noun, _PLURALS[noun])))
    text = f"{plural(len(kinds), 'KKT point')}: {show_list(counts)}." if kinds else "No KKT point."
    if others := len(points) - len(kinds):
        text += f" At {plural(others, 'point')}, only the Fritz John conditions hold."
    return text


@per_problem
def kkt_points(program: Program) -> list[KKTPoint]:
    f, points = Oracle(program), list[KKTPoint]()
    judged: list[Array] = []
    with np.errstate(all="ignore"):
        for candidate in _candidates(program, f):
            checkpoint()
            if candidate is None or not candidate.is_usable or not candidate.is_feasible:
                continue
            if any((np.abs(candidate.x - x) <= 1e-8 * candidate.scale).all() for x in judged):
                continue
            judged.append(candidate.x)
            if any((np.abs(candidate.x - p.x) <= 1e-4 * candidate.scale).all() for p in points):
                continue
            found = Findings(Neighbourhood(program, rounded(candidate), f))
            if found.near.has_slopes and (found.is_kkt or found.is_irregular):
                points.append(_described(found))
            if len(points) >= _MOST_POINTS:
                break
    return sorted(points, key=lambda p: (float(f"{program.sign * p.objective:.10g}"), *p.x))


def _described(found: Findings) -> KKTPoint:
    near = found.near
    objective = found.program.sign * near.value + 0.0
    if not found.is_kkt:
        return KKTPoint(near.x, objective, _FRITZ_JOHN, {})
    values = tidy(found.multipliers)
    named = {near.conditions.labels[i]: float(values[i]) for i in np.flatnonzero(found.active)}
    return KKTPoint(near.x, objective, found.kind, named)


def _candidates(program: Program, f: Oracle) -> Iterator[Iterate | None]:
    found, width = conditions(program), len(program.variables)
    starts = (Iterate(program, f, x) for x in _starts(program))
    equations = np.flatnonzero(found.is_equation).tolist()
    others = np.flatnonzero(~found.is_equation).tolist()
    sizes = range(max(width - len(equations), 0) + 1)
    choices = chain.from_iterable(combinations(others, size) for size in sizes)
    faces = [
        [*equations, *choice]
        for choice in islice(choices, 4 * _NEWTON_STARTS)
        if len(set(found.source[list(choice)])) == len(choice)
    ]
    # A QP has at most one isolated stationary point on a face, and any start finds it.
    count = len(faces) if program.is_quadratic else max(len(faces), _NEWTON_STARTS)
    for held, start in zip(islice(cycle(faces), count), starts, strict=False):
        if len(held) >= width:
            yield onto_face(start, held, start.scale)
        else:
            yield stationary_on_face(start, held, np.ones(width, dtype=bool))
    for start in islice(starts, _SQP_STARTS):
        stop = run_sqp(start)
        yield None if stop is None else stop.here


def _starts(program: Program) -> Iterator[Array]:
    """Within the bounds, and otherwise around the start, at distances from small to large."""
    random = np.random.default_rng(0)
    centre = np.clip(start_point(program), program.lower, program.upper)
    yield centre
    while True:
        radius = np.maximum(np.abs(centre), 1.0) * 10 ** random.uniform(-0.3, 1.3)
        low = np.maximum(program.lower, centre - radius)
        high = np.minimum(program.upper, centre + radius)
        yield low + (high - low) * random.random(len(centre))
