"""What there is to see of a step of descent. The search is run again, so a step stays light."""

import math

import numpy as np

from optstudio.algorithms.unconstrained.descent import Move
from optstudio.algorithms.unconstrained.directions import MOST_DRAWN
from optstudio.algorithms.unconstrained.model_marks import (
    chart_box,
    descent_profile,
    gauss_newton_hessian,
    is_drowned,
    model_marks,
    residual_chart,
)
from optstudio.algorithms.unconstrained.objective import Objective, length
from optstudio.algorithms.unconstrained.step_rules import (
    Armijo,
    Constant,
    Line,
    StepRule,
    WolfePowell,
)
from optstudio.display.detail import Cell, Chart, Detail, Table
from optstudio.display.marks import Arrow, Curve, Direction, Mark, Point, Points, Role
from optstudio.frozen import frozen
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import plural, show, show_point
from optstudio.model.program import Program


@frozen
class _Tried:
    t: float
    value: float
    change: float
    outcome: str


def explain_move(program: Program, rule: StepRule, is_linearised: bool, move: Move) -> Detail:
    oracle, (origin, proposal, t, end, *_) = Oracle(program), move
    f = Objective(oracle.value, oracle.gradient)
    with np.errstate(all="ignore"):
        line = Line(f, origin, proposal.direction)
        rule.search(line, proposal.first)
        tried = [_judge(line, rule, each, t) for each in dict.fromkeys([*line.trials, t])]
        marks = _marks(move, tried)
        if is_linearised and len(tried) == 1:
            chart = residual_chart(program, origin.x, end.x - origin.x)
        else:
            chart = _chart(oracle, line, rule, move, tried)
        if proposal.hessian is not None:
            marks[:0] = model_marks(program, origin, proposal.hessian())
        if is_linearised and len(end.x) <= MOST_DRAWN:
            marks[:0] = model_marks(program, origin, gauss_newton_hessian(program, origin.x))
    result = f"f {'falls' if end.value < origin.value else 'rises'} to {show(end.value)}"
    if is_drowned(origin.value, end.value - origin.value):
        result = f"f is still {show(end.value)}: the change is down to rounding"
    sentences = (proposal.reason(), _angle(move), _search(rule, move, tried))
    text = " ".join(filter(None, sentences)) + f" At {show_point(end.x)}, {result}."
    return Detail(text, marks, [_table(tried)] * (len(tried) > 1), [chart])


def _judge(line: Line, rule: StepRule, t: float, accepted: float) -> _Tried:
    change = line.change(t)
    if t == accepted:
        outcome = "accepted"
    elif change == math.inf or not line.has_slope:
        outcome = "undefined"
    elif isinstance(rule, Armijo | WolfePowell) and change > rule.sigma * t * line.slope:
        outcome = "too long"
    elif isinstance(rule, WolfePowell):
        outcome = "too short"
    else:
        outcome = "too short" if t < accepted else "too long"
    return _Tried(t, line.value, change, outcome)


def _angle(move: Move) -> str:
    gradient, direction = move.origin.gradient, move.proposal.direction
    cosine = -float((gradient / length(gradient)).dot(direction / length(direction)))
    angle = math.degrees(math.acos(min(1.0, max(-1.0, cosine))))
    if angle < 0.05:
        return ""
    if cosine <= 0:
        return f"Its angle with −∇f is {angle:.0f}°, so it leads uphill."
    return f"Its angle with −∇f is {angle:.1f}° (cosine {show(cosine, 2)})."


def _search(rule: StepRule, move: Move, tried: list[_Tried]) -> str:
    t = show(move.t, 4)
    outside = sum(each.outcome == "undefined" for each in tried)
    remark = f" ({outside} of them outside the domain)" if outside else ""
    after = f"after {plural(len(tried) - 1, 'other trial')}{remark}" if tried[1:] else "at once"
    if isinstance(rule, Constant):
        if move.t < rule.t:
            return f"The step t = {show(rule.t)} leaves the domain, so it is shortened to {t}."
        return f"The step t = {t} is taken without a test."
    if isinstance(rule, Armijo):
        if move.t > move.proposal.first:
            return f"φ is still straight at the first trial, so Armijo's rule widens t to {t}."
        return f"Armijo's rule accepts t = {t} {after}."
    if isinstance(rule, WolfePowell):
        direction = move.proposal.direction
        if move.end.gradient.dot(direction) < rule.rho * move.origin.gradient.dot(direction):
            return f"φ does not flatten within reach, so the best trial, t = {t}, is taken."
        return f"t = {t} meets both Wolfe-Powell conditions {after}."
    return f"The exact search finds the lowest φ at t = {t}."


def _marks(move: Move, tried: list[_Tried]) -> list[Mark]:
    origin, direction = move.origin, move.proposal.direction
    marks: list[Mark] = []
    if others := [each.t for each in tried if each.outcome != "accepted"]:
        places = origin.x + np.outer(others[-30:], direction)
        marks.append(Points(places, 6, role="bad"))
        if len(direction) > 1:
            ends = [origin.x, origin.x + max(others) * direction]
            marks.append(Curve(ends, role="muted", dashed=True))
    if _angle(move):
        marks.append(Direction(origin.x, -origin.gradient, 45, role="muted", label="−∇f"))
    return [*marks, Arrow(origin.x, move.end.x, role="focus", bold=True)]


def _chart(oracle: Oracle, line: Line, rule: StepRule, move: Move, tried: list[_Tried]) -> Chart:
    origin, t, slope = move.origin, move.t, line.slope
    farthest = max(each.t for each in tried)
    right = min(max(2 * t, 1.05 * farthest), 4.4 * t)
    ts = np.linspace(0, right, 90)
    if farthest > right:  # for those who zoom out
        ts = np.concatenate([ts, np.geomspace(right, 1.05 * farthest, 60)])
    curve, base = descent_profile(oracle, origin, line.direction, ts, t * slope)
    first = origin.value - base
    last = first + next(each.change for each in tried if each.outcome == "accepted")
    low = float(np.nanmin([last, *curve[:90, 1]]))
    depth = max(first - low, abs(t * slope) / 4, last - first)
    high = min(float(np.nanmax([first, last, *curve[:90, 1]])), first + 1.2 * depth)
    box = chart_box(0, right, [low, high, last, first + 0.2 * depth])

    def through(
        at: float, height: float, rate: float, ends: tuple[float, float]
    ) -> list[list[float]]:
        return [[end, height + rate * (end - at)] for end in ends]

    marks: list[Mark] = [Curve(through(0, first, slope, (0, right)), role="muted", dashed=True)]
    if isinstance(rule, Armijo | WolfePowell):
        bound = through(0, first, rule.sigma * slope, (0, max(right, farthest)))
        marks.append(Curve(bound, role="bad", dashed=True, label="Armijo"))
    if isinstance(rule, WolfePowell):
        steepest = through(t, last, rule.rho * slope, (t - right / 5, t + right / 5))
        marks.append(Curve(steepest, role="model", dashed=True, label="Wolfe"))
    marks += [Curve(curve[:90], role="objective", bold=True), Curve(curve[89:], role="objective")]
    for each in tried:
        if each.outcome != "accepted":
            ceiling = box[3] - 0.05 * (box[3] - box[2])
            height = min(first + each.change, ceiling)
            marks.append(
                Point((each.t, height), "dot" if height < ceiling else "cross", role="bad")
            )
    marks.append(Point((t, last), size=11, role="good"))
    return Chart("φ(t) = f(x + t d)" + " − f(x)" * bool(base), marks, "t", "", box)


def _table(tried: list[_Tried]) -> Table:
    rows: list[list[Cell]] = [
        [float(f"{each.t:.4g}"), each.value if math.isfinite(each.value) else None, each.outcome]
        for each in tried
    ]
    accepted = next(i for i, each in enumerate(tried) if each.outcome == "accepted")
    highlights: dict[tuple[int, int], Role] = {(accepted, j): "good" for j in range(3)}
    return Table("Trials", ["t", "φ(t)", ""], rows, highlights=highlights)
