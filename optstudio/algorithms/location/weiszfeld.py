"""Weiszfeld's iteration for the l2 and lp median, with the test at the sites."""

import math
from functools import partial

import numpy as np

from optstudio.algorithms.location.requirements import ONE_FREE_FACILITY, measured_by, median
from optstudio.algorithms.location.subproblems import best_place, tidied
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Whole
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Direction, Mark, Point, Role
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.location.demand import Demand
from optstudio.model.location.distances import Norm
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, show, show_point

# Testing every site takes quadratic time. Beyond this many, only those near the iterates are.
_FEW_SITES = 25
_TOLERANCE = 1e-10


@frozen(slots=True)
class _Forces:
    """At one point. The gradient and the stiffness leave out the sites that lie right there."""

    value: float
    gradient: Array
    stiffness: Array  # the denominators of Weiszfeld's formula
    held: float  # the weight of the sites at the point
    pull: float  # the length of the gradient, in the dual norm
    nearest: int

    @property
    def excess(self) -> float:
        """The length of the shortest subgradient."""
        return max(self.pull - self.held, 0.0)


@method(
    "weiszfeld",
    "Weiszfeld",
    "Location",
    description="Tests whether a site is optimal, and otherwise moves to the mean of the sites,"
    " each weighted by w over its distance. An iterate that lands on a site leaves it downhill.",
    formula="x ← Σ (wₘ/dₘ) Aₘ / Σ (wₘ/dₘ), with dₘ = ‖x − Aₘ‖",
    rate="Linear; slow when the optimum lies close to a site, or the sites nearly in one line.",
    requires=(*ONE_FREE_FACILITY, median, measured_by("l2 or lp", lambda d: isinstance(d, Norm))),
    options=(
        Choice("start", ("centroid", "site"), "Start at the centroid, or on the first site."),
        Whole("patience", 200, "If it still crawls after this many steps, cutting planes finish."),
    ),
    rank=lambda problem: 10,
)
def weiszfeld(problem: PlaneLocation, *, start: str, patience: int) -> Run:
    demand = problem.demand
    x = demand.centroid if start == "centroid" else demand.site(0)
    forces = _forces_at(demand, x)

    def step(arrival: str, iterations: int = 1) -> Step:
        story = partial(_explain, problem, x, arrival)
        return Step(x, forces.value, story, {"gradient norm": forces.excess}, iterations)

    yield step("Start at", 0)
    tested: set[int] = set()
    for count in range(patience + 1):
        suspects = range(len(demand)) if len(demand) <= _FEW_SITES else [forces.nearest]
        if fresh := [k for k in suspects if k not in tested]:
            tested.update(fresh)
            tests = {k: _forces_at(demand, demand.site(k)) for k in fresh}
            story = partial(_explain_tests, problem, tests)
            for k, test in tests.items():
                if _passes(test):
                    yield Step(demand.site(k), test.value, story)
                    return Claim("optimal", demand.site(k))
            if not count:
                yield Step(x, forces.value, story, iterations=0)
        if forces.excess <= _TOLERANCE * demand.total:
            return Claim("optimal", tidied(demand, x))
        if count == patience or (moved := _move(demand, x, forces)) is None:
            break
        arrival = _OFF_A_SITE if forces.held else _AVERAGED
        x, forces = moved
        yield step(arrival)
    x = tidied(demand, best_place(demand, x))
    forces = _forces_at(demand, x)
    yield step("The iteration only crawls here, so cutting planes finish the search, at")
    return Claim("optimal", x)


_AVERAGED = "Averaging the sites, the nearer ones counting more, leads to"
_OFF_A_SITE = "On a site the formula would divide by 0. A step with the others' net pull leads to"


def _passes(test: _Forces) -> bool:
    return test.pull <= test.held * (1 + 1e-12)


def _exponent(demand: Demand) -> float:
    assert isinstance(demand.distance, Norm)
    return demand.distance.p


def _forces_at(demand: Demand, x: Array) -> _Forces:
    p, sums, nearest, passed = _exponent(demand), np.zeros(6), (math.inf, 0), 0
    for part in demand.blocks():
        dx, dy = x[0] - part.xs, x[1] - part.ys
        lengths, across, up = demand.distance.with_slopes(dx, dy)
        weights, k, held = part.weights, int(lengths.argmin()), 0.0
        value, nearest = weights @ lengths, min(nearest, (lengths[k], passed + k))
        if lengths[k] == 0:
            held, lengths = weights @ (lengths == 0), np.where(lengths == 0, math.inf, lengths)
        springs = weights / lengths
        if p == 2:
            stiffness = [springs.sum()] * 2
        else:
            # For p < 2 the formula also divides by 0 level with a site, or straight above it.
            stiffness = [springs @ np.maximum(abs(d) / lengths, 1e-9) ** (p - 2) for d in (dx, dy)]
        sums += np.array([value, held, weights @ across, weights @ up, *stiffness])
        passed += len(part)
    pull = float(Norm(p / (p - 1))(sums[2], sums[3]))
    return _Forces(float(sums[0]), sums[2:4], sums[4:], float(sums[1]), pull, nearest[1])


def _move(demand: Demand, x: Array, forces: _Forces) -> tuple[Array, _Forces] | None:
    """Weiszfeld's step, written as x − gradient/stiffness. None if it makes no progress."""
    p, gradient = _exponent(demand), forces.gradient
    # Beyond p = 2 the full step overshoots by up to the factor p − 1.
    way = -gradient / forces.stiffness / max(p - 1, 1)
    if forces.held:
        # Vardi and Zhang's step: steepest descent, shortened by what the site holds back.
        steepest = -np.sign(gradient) * (abs(gradient) / forces.pull) ** (1 / (p - 1))
        way = steepest * forces.excess / forces.stiffness.min()
    for _ in range(30):
        trial = x + way
        if (trial == x).all() or not np.isfinite(trial).all():
            return None
        there = _forces_at(demand, trial)
        if there.value <= forces.value * (1 + 1e-14):
            return trial, there
        way = way / 2
    return None


def _pulls(demand: Demand, x: Array) -> tuple[list[Mark], Array, Array]:
    """An arrow for the pull of each site, and a bold one for their sum."""
    lengths, across, up = demand.distance.with_slopes(x[0] - demand.xs, x[1] - demand.ys)
    pulls = -demand.weights[:, None] * np.column_stack([across, up])
    is_few, net = len(demand) <= _FEW_SITES, pulls.sum(axis=0)
    scale = 70 / max(demand.weights.max() if is_few else demand.total / 2, math.hypot(*net) / 2)

    def arrows(vectors: Array, role: Role, label: str = "") -> list[Mark]:
        sized = [(vector, scale * math.hypot(*vector)) for vector in vectors]
        return [
            Direction(x, vector, pixels, role=role, label=label, bold=bool(label))
            for vector, pixels in sized
            if pixels > 4
        ]

    marks = [
        *arrows(pulls[: len(pulls) * is_few], "model"),
        *arrows(net[None], "focus", "net pull"),
    ]
    return marks, lengths, pulls


def _explain(problem: PlaneLocation, x: Array, arrival: str) -> Detail:
    demand = problem.demand
    marks, lengths, pulls = _pulls(demand, x)
    net = math.hypot(*pulls.sum(axis=0))
    outcome = (
        "they cancel" if net <= 1e-8 * demand.total else f"a net pull of {show(net, 3)} remains"
    )
    text = f"{arrival} {show_point(x)}. Each site pulls with its weight, and {outcome}."
    if len(demand) > _FEW_SITES:
        return Detail(text, marks)
    rows = [[w, d, *pull] for w, d, pull in zip(demand.weights, lengths, pulls, strict=True)]
    names = [problem.demand_name(k) for k in range(len(demand))]
    keys = [problem.sites.key(k) for k in problem.weighted]
    table = Table("", ["weight", "distance", "pull x", "pull y"], rows, names, row_keys=keys)
    return Detail(text, marks, [table])


def _explain_tests(problem: PlaneLocation, tests: dict[int, _Forces]) -> Detail:
    demand = problem.demand
    closest = max(tests, key=lambda k: (_passes(tests[k]), tests[k].held - tests[k].pull))
    name, test = problem.demand_name(closest), tests[closest]
    text = "A site is optimal if the others together pull no harder than its own weight. "
    numbers = f"the pull is {show(test.pull, 4)} against the weight {show(test.held)}"
    if _passes(test):
        text += f"At {name} {numbers}, so it is the optimum."
    elif len(tests) == len(demand):
        text += f"None passes. {name} comes closest: {numbers}."
    else:
        text += (
            f"The nearest, {name}, fails: {numbers}. Others are tested as the iterates come near."
        )
    role: Role = "good" if _passes(test) else "bad"
    site = demand.site(closest)
    marks = [*_pulls(demand, site)[0], Point(site, "ring", 20, role=role)]
    rows: list[list[Cell]] = [
        [t.pull, t.held, "yes" if _passes(t) else "no"] for t in tests.values()
    ]
    lit = {(list(tests).index(closest), column): role for column in range(3)}
    names = [problem.demand_name(k) for k in tests]
    return Detail(text, marks, [Table("", ["pull", "weight", "optimal"], rows, names, lit)])
