"""What an SQP step shows: the QP with its linearised constraints, and the merit function."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.sqp_loop import Move
from optstudio.algorithms.constrained.sqp_merit import SIGMA, merit, merit_slope
from optstudio.algorithms.constrained.story import (
    MOST_SHOWN,
    constraint_table,
    names,
    revisit,
    standing,
    tangent,
    tidy,
)
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import Arrow, Curve, Ellipse, Graph, Mark, Point, Role
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program


@frozen(slots=True, eq=False)
class Record:
    program: Program
    x: Array
    step: Array
    new_x: Array
    multipliers: Array
    weights: Array | None  # None without a merit function
    model: Array | None  # only where it can be drawn
    matrix: str
    t: float
    is_elastic: bool
    is_corrected: bool

    @staticmethod
    def of(move: Move, exact: bool, with_merit: bool) -> "Record":
        matrix = "the Lagrangian's Hessian" if exact else "the BFGS matrix"
        if exact and move.is_modified:
            matrix = "the Lagrangian's Hessian made positive definite"
        here, proposal, arrival = move.here, move.proposal, move.arrival
        return Record(
            here.program,
            here.x,
            proposal.step,
            arrival.there.x,
            proposal.multipliers,
            move.weights if with_merit else None,
            move.model if len(here.x) <= 2 else None,
            matrix,
            arrival.t,
            proposal.prices is not None,
            arrival.is_corrected,
        )


def explain_move(record: Record) -> Detail:
    with np.errstate(all="ignore"):
        here = revisit(record.program, record.x)
        there = here.at(record.new_x)
        binding = here.conditions.is_equation | (record.multipliers != 0)
        marked: dict[int, Role] = dict.fromkeys(np.flatnonzero(binding).tolist(), "focus")
        columns = {"multiplier": tidy(record.multipliers)}
        charts = (
            [] if record.weights is None else _merit_charts(here, there, record, record.weights)
        )
        return Detail(
            f"{_subproblem(record, binding)} {_advance(here, there, record)} {standing(there)}",
            _marks(here, record),
            constraint_table(there, columns, marked),
            charts,
        )


def _subproblem(record: Record, binding: Array) -> str:
    step = show_point(tidy(record.step), 4)
    if record.is_elastic:
        return (
            "The linearised constraints have no common point within reach, so the QP may violate "
            f"them at a price. It gives d = {step}."
        )
    held = f"with {names(record.program, binding)} active" if binding.any() else "inside them"
    return (
        f"The QP takes {record.matrix} and the linearised constraints. Its solution is "
        f"d = {step}, {held}."
    )


def _advance(here: Iterate, there: Iterate, record: Record) -> str:
    place = show_point(tidy(there.x))
    if record.weights is None:
        return f"The full step leads to {place}."
    before, after = (merit(point, record.weights) for point in (here, there))
    change = f"from {show(before)} to {show(after)}"
    if show(before) == show(after):
        change = f"by {show(before - after, 2)}" if after < before else "by less than its rounding"
    if record.is_corrected:
        return (
            "The constraints bend away, so x + d would fail the merit test (the Maratos effect). "
            f"A second-order correction leads back to {place}, and P₁ falls {change}."
        )
    if record.t == 1:
        return f"The full step, to {place}, lowers the merit function P₁ {change}."
    return (
        f"The full step fails the merit test; t = {show(record.t, 3)} leads to {place} and lowers "
        f"P₁ {change}."
    )


def _marks(here: Iterate, record: Record) -> list[Mark]:
    program, found, target = record.program, here.conditions, here.x + record.step
    marks = _model(here, record)
    curved = [
        i
        for i in np.flatnonzero(~found.is_bound).tolist()
        if program.row_terms[found.source[i]] is None
    ]
    for i in curved[:MOST_SHOWN]:
        label = f"{found.labels[i]}, linearised"
        hatched = not found.is_equation[i]
        marks += tangent(here, i, hatched=hatched, role="model", dashed=True, label=label)
    marks.append(Arrow(here.x, target, role="focus", label="d"))
    if record.is_corrected:
        marks.append(Arrow(target, record.new_x, role="good", label="correction"))
    return marks


def _model(here: Iterate, record: Record) -> list[Mark]:
    """The model's graph, or its level line through the QP's solution."""
    model, sign = record.model, record.program.sign
    if model is None:
        return []
    if len(model) == 1:
        x, value, slope, bend = here.x[0], here.value, here.gradient[0], model[0, 0]

        def parabola(xs: Array) -> Array:
            return sign * (value + (xs - x) * (slope + bend * (xs - x) / 2))

        return [Graph(parabola, role="model", dashed=True, label="model")]
    curvatures, axes = np.linalg.eigh(model)
    if not curvatures[0] > 1e-6 * curvatures[1]:
        return []
    centre = -np.linalg.solve(model, here.gradient)
    offsets = (record.step - centre, -centre)
    radii = [np.sqrt(offset @ model @ offset / curvatures) for offset in offsets]
    # An unconstrained step ends at the centre, so the level line through x is drawn instead.
    chosen = radii[0] if radii[0].max() > 1e-6 * radii[1].max() else radii[1]
    return [Ellipse(here.x + centre, axes * chosen, role="model")]


def _merit_charts(here: Iterate, there: Iterate, record: Record, weights: Array) -> list[Chart]:
    """None for a change so small that its curve would show only rounding."""
    reach = min(1.2, 8 * record.t)
    ts = np.linspace(0, reach, 61)
    start = merit(here, weights)
    heights = np.array([merit(here.at(here.x + t * record.step), weights) for t in ts]) - start
    reached = merit(there, weights) - start
    if abs(reached) < 1e-14 * abs(start):
        return []
    heights[~(heights <= 4 * abs(reached) + 1e-15 * abs(start))] = np.nan
    limit = SIGMA * reach * merit_slope(here, record.step, weights)
    marks = [
        Curve(np.column_stack([ts, heights]), role="model", bold=True),
        Curve([(0, 0), (reach, limit)], role="muted", dashed=True),
        Point((record.t, reached), role="good", label="corrected" if record.is_corrected else ""),
    ]
    return [Chart("Change of P₁ along d", marks, "t")]
