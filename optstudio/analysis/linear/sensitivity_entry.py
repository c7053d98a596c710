"""One row of the sensitivity report in words, in the picture and as a chart."""

import math
from itertools import islice

import numpy as np

from optstudio.analysis.linear.optimum import Optimum
from optstudio.analysis.linear.parametric import Piece
from optstudio.analysis.linear.sides import Side, costs
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import Curve, Direction, Line, Mark, Point, Points, Shade
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, Number, show, show_point

_MOST_PIECES = 12  # on each side


@frozen(eq=False)
class Entry:
    """A right-hand side or a cost. The optimal value changes with it at `rate`."""

    parameter: Side | int
    label: str
    key: str
    given: Number
    rate: Number
    rise: Number
    fall: Number

    @property
    def low(self) -> Number:
        return self.given - self.fall

    @property
    def high(self) -> Number:
        return self.given + self.rise


def explain_entry(optimum: Optimum, entry: Entry) -> Detail:
    parameter = entry.parameter
    pieces = {way: list(islice(optimum.pieces(parameter, way), _MOST_PIECES)) for way in (-1, 1)}
    span = f"from {show(entry.low)} to {show(entry.high)}"
    if isinstance(parameter, Side):
        name, marks = f"rhs of {entry.label}", _rhs_marks(optimum, entry, parameter, pieces)
        text = (
            f"While the right-hand side of {entry.label} runs {span}, each unit of it changes the "
            f"optimal value by {show(entry.rate)}."
        )
    else:
        name, marks = f"cost of {entry.label}", _cost_marks(optimum, entry, parameter)
        text = (
            f"While the cost of {entry.label} runs {span}, {show_point(optimum.x)} stays optimal, "
            f"and each unit of it changes the optimal value by {show(entry.rate)}."
        )
    if optimum.is_exact:
        text += "".join(_beyond(entry, way, pieces[way]) for way in (-1, 1))
    else:
        text += " Beyond the range, the chart joins the values of a few more solves."
    return Detail(text, marks, charts=[_chart(optimum, entry, name, pieces)])


def _beyond(entry: Entry, way: int, pieces: list[Piece]) -> str:
    room, end = (entry.rise, entry.high) if way > 0 else (entry.fall, entry.low)
    if room == math.inf:
        return ""
    place = f" {'Above' if way > 0 else 'Below'} {show(end)}"
    following = next((piece for piece in pieces if piece.end > room), None)
    if isinstance(entry.parameter, Side):
        fate = (
            "nothing is feasible" if following is None else f"the price is {show(following.slope)}"
        )
    elif following is None or following.x is None:
        fate = "the objective is unbounded"
    else:
        fate = f"{show_point(following.x)} takes over"
    return f"{place}, {fate}."


def _chart(optimum: Optimum, entry: Entry, name: str, pieces: dict[int, list[Piece]]) -> Chart:
    given, value = float(entry.given), float(optimum.value)
    # Far corners would squeeze the range itself, so only the nearest two set the scale.
    near = [
        max(
            (float(p.end) for p in ps[: 2 if optimum.is_exact else None] if p.end < math.inf),
            default=0.0,
        )
        for ps in pieces.values()
    ]
    margin = sum(near) / 4 or abs(given) / 2 or 1.0
    marks: list[Mark] = []
    for (way, parts), reach in zip(pieces.items(), near, strict=True):
        knots, reached = [(given, value)], 0.0
        for piece in parts:
            end = min(float(piece.end), reach + margin)
            if end > reached:
                height = knots[-1][1] + way * (end - reached) * float(piece.slope)
                knots.append((given + way * end, height))
            reached = end
        is_in_range = bool(entry.rise if way > 0 else entry.fall)
        marks += [
            Curve(knots, role="objective"),
            Curve(knots[: 1 + is_in_range], role="good", bold=True),
        ]
        if corners := knots[1 : -1 if reached == reach + margin else None]:
            marks.append(Points(np.array(corners), 6, role="objective"))
        if optimum.is_exact and reached < reach + margin and len(parts) < _MOST_PIECES:
            fate = "infeasible" if isinstance(entry.parameter, Side) else "unbounded"
            marks.append(Point(knots[-1], "cross", 10, role="bad", label=fate))
    marks.append(Point((given, value), role="good", label="now"))
    return Chart("Optimal value", marks, name, "")


def _rhs_marks(
    optimum: Optimum, entry: Entry, side: Side, pieces: dict[int, list[Piece]]
) -> list[Mark]:
    """The band in which the line may move, and the way that the optimum goes meanwhile."""
    marks: list[Mark] = []
    if len(optimum.x) == 2 and side.terms:
        a, b = (float(side.terms.get(j, 0)) for j in (0, 1))
        low, high = float(entry.low), float(entry.high)

        def outside(x: Array, y: Array) -> Array:
            level = a * x + b * y
            return np.maximum(np.maximum(low - level, level - high), -1e300)

        if math.isfinite(low) or math.isfinite(high):
            marks.append(Shade(outside, role="model", identity=("range", a, b, low, high)))
        for end in {entry.low, entry.high} - {math.inf, -math.inf}:
            marks.append(Line((a, b), end, role="model", dashed=True, label=f"rhs {show(end)}"))
    for way, room in ((-1, entry.fall), (1, entry.rise)):
        if room and (x := pieces[way][0].x) is not None and (x != optimum.x).any():
            marks += [Curve([optimum.x, x], role="focus", bold=True), Point(x, role="focus")]
    return marks


def _cost_marks(optimum: Optimum, entry: Entry, j: int) -> list[Mark]:
    """The objective's arrow and its level line through the optimum, at both ends of the range."""
    marks: list[Mark] = []
    for end in dict.fromkeys((entry.low, entry.high)) if len(optimum.x) <= 3 else ():
        normal = np.array(costs(optimum.program), dtype=float) * math.isfinite(end)
        normal[j] = end if math.isfinite(end) else math.copysign(1, end)
        if normal.any():
            towards, label = -optimum.program.sign * normal, f"cost {show(end)}"
            marks.append(Direction(optimum.x, towards, 80, role="focus", label=label))
            if len(normal) == 2:
                level = normal @ optimum.x.astype(float)
                marks.append(Line(normal, level, role="focus", dashed=True))
    return marks
