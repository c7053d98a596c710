"""A polyhedral location problem as a linear program."""

from functools import partial

import numpy as np

from optstudio.algorithms.engines.highs_model import solve_lp
from optstudio.algorithms.location.requirements import ONE_FREE_FACILITY, polyhedral
from optstudio.algorithms.location.subproblems import tidied
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Derived, Detail, Table
from optstudio.display.marks import Arrow, Mark
from optstudio.language.writing import write_linear
from optstudio.model.claim import Claim
from optstudio.model.location.demand import Demand
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.rational import MOST_EXACT_SITES, rational, rationals
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import ONE, Array, literal, plural, show, show_point

# The LP solver cannot be interrupted, so it must not be kept for long.
_MOST_COLUMNS = 20_000


def _small_enough(problem: PlaneLocation) -> str | None:
    most = _MOST_COLUMNS // len(problem.distance.ball)
    return None if len(problem.sites) <= most else f"is meant for at most {plural(most, 'site')}"


@method(
    "gauge-lp",
    "Gauge LP",
    "Location",
    description="The way from a site to the facility is made of steps λ along the corners d of the"
    " unit ball, and its length is the least Σλ. That makes a linear program, which HiGHS solves.",
    formula="min Σₘ wₘ Σⱼ λₘⱼ with Aₘ + Σⱼ λₘⱼ dⱼ = x and λ ≥ 0",
    rate="Exact: one LP with 2M equations and pM + 2 variables.",
    requires=(*ONE_FREE_FACILITY, polyhedral, _small_enough),
    rank=lambda problem: 50,
    imports=("highspy", "scipy.sparse"),
)
def gauge_lp(problem: PlaneLocation) -> Run:
    demand, origin = problem.demand, problem.demand.centroid
    yield Step(origin, demand.value(origin), partial(_explain_program, demand), iterations=0)
    near = demand.seen_from(origin)
    unit = float(abs(near.sites).max()) or 1.0
    solved = solve_lp(_program(near, unit))
    if solved.x is None:
        return Claim("failed", message=f"HiGHS did not solve the LP ({solved.outcome}).")
    x = origin + unit * solved.x[:2]
    x = min(demand.nearest_site(x), x, key=demand.value)
    steps = solved.x[3:].reshape(len(demand), -1) * unit / demand.distance.reach
    yield Step(x, demand.value(x), partial(_explain_solution, problem, x, steps))
    return Claim("optimal", tidied(demand, x))


def _program(demand: Demand, unit: float) -> LinearData:
    """Scaled so that the solver's tolerances suit. The columns are x, y, z and each site's λ."""
    from scipy import sparse

    count, ways = len(demand), demand.distance.ball / demand.distance.reach
    weights = demand.weights / demand.weights.mean()
    each = np.repeat(weights, len(ways))
    rows = [[np.tile(np.eye(2, 3), (count, 1)), sparse.kron(sparse.eye_array(count), -ways.T)]]
    lower = upper = demand.sites.ravel() / unit
    cost = np.concatenate([[0, 0, 0], each])
    if demand.is_centre:
        lengths = sparse.kron(sparse.diags_array(weights), np.ones((1, len(ways))))
        rows.append([np.tile([0.0, 0.0, -1.0], (count, 1)), lengths])
        lower, upper = np.append(lower, [-np.inf] * count), np.append(upper, np.zeros(count))
        cost = np.concatenate([[0, 0, 1], 0 * each])
    floor = np.concatenate([[-np.inf, -np.inf, 0], 0 * each])
    matrix = sparse.block_array([[sparse.coo_array(block) for block in row] for row in rows])
    return LinearData(cost, 0.0, matrix, lower, upper, floor, np.full(len(cost), np.inf))


def _text(demand: Demand) -> str:
    ways, lengths, lines = rationals(demand.distance.ball), [], []
    for m, (site, weight) in enumerate(
        zip(rationals(demand.sites), demand.weights, strict=True), 1
    ):
        names = [f"lambda[{m},{j + 1}]" for j in range(len(ways))]
        lengths.append(write_linear((rational(weight), name) for name in names))
        for axis, variable in enumerate("xy"):
            terms = [(ONE, variable), *zip(-ways[:, axis], names, strict=True)]
            lines.append(f"{variable}_{m}: {write_linear(terms)} = {literal(site[axis])}")
        if demand.is_centre:
            lines.append(f"reach_{m}: {lengths[-1]} <= z")
    lines.append(f"lambda[m,j] >= 0 for m in 1..{len(demand)}, j in 1..{len(ways)}")
    objective = "z" if demand.is_centre else " +\n  ".join(lengths)
    head = "# The way from site m runs lambda[m,j] times along corner j of the unit ball."
    return "\n  ".join([f"{head}\nminimize {objective}\nsubject to", *lines]) + "\n"


def _explain_program(demand: Demand) -> Detail:
    ways = demand.distance.ball
    size = f"{2 * len(demand):,} equations in {len(ways) * len(demand) + 2:,} variables"
    goal = "A further variable z bounds each w·Σλ, and is" if demand.is_centre else "Σ w·Σλ is"
    rows: list[list[Cell]] = ways.tolist()
    return Detail(
        f"Write the way from each site to x as steps λ ≥ 0 along the {len(ways)} corners of the"
        f" unit ball. That gives {size}; x and y are free. {goal} minimised.",
        tables=[Table("Corners", ["x", "y"], rows, [f"d{j + 1}" for j in range(len(ways))])],
        derived=[Derived("Open the LP", _text(demand))] if len(demand) <= 200 else [],
    )


def _explain_solution(problem: PlaneLocation, x: Array, steps: Array) -> Detail:
    demand, ways = problem.demand, problem.distance.ball
    text = f"The LP's optimum is {show(demand.value(x))}, at {show_point(x)}."
    if len(demand) > MOST_EXACT_SITES:
        return Detail(text)
    steps = np.where(steps > 1e-11 * steps.max(), steps, 0)
    marks: list[Mark] = []
    for site, lengths in zip(demand.sites, steps, strict=True):
        stops = site + np.cumsum([[0, 0], *(lengths[:, None] * ways)[lengths > 0]], axis=0)
        marks += [Arrow(stops[k], stops[k + 1], role="model") for k in range(len(stops) - 1)]
    rows: list[list[Cell]] = [[*row, sum(row)] for row in steps.tolist()]
    columns = [*(f"λ{j + 1}" for j in range(len(ways))), "Σλ"]
    table = Table("", columns, rows, [problem.demand_name(k) for k in range(len(demand))])
    return Detail(
        f"{text} The arrows show each site's way there, along the corners of the ball.",
        marks,
        [table],
        derived=_explain_program(demand).derived,
    )
