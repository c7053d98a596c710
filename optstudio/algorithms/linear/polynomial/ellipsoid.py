"""The ellipsoid method, with a sliding objective."""

from collections.abc import Generator
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.linear.bases import SlackBasis
from optstudio.algorithms.linear.polynomial.ellipsoid_cuts import Ellipsoid, Search
from optstudio.algorithms.linear.polynomial.ellipsoid_space import inequality_space, standard_point
from optstudio.algorithms.linear.polynomial.widening import Outcome, with_widening_bounds
from optstudio.algorithms.linear.rounding import round_to_vertex
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Ellipse, Line, Mark, Point
from optstudio.model.numbers import Array, plural, show, show_point
from optstudio.model.program import Program

# The first ball's radius and the accuracy, in units of the region's size, in the order of trial.
_ATTEMPTS = ((2.0, 1e-5), (1e2, 1e-8), (1e5, 1e-10), (1e9, 1e-13))
_STEPS_BETWEEN_ANCHORS = 32


@method(
    "ellipsoid",
    "Ellipsoid",
    "Linear",
    description="Keeps the optimum inside a shrinking ellipsoid. A violated constraint, or else "
    "the objective, cuts it in two, and the smallest ellipsoid around the better part is the "
    "next. At the end the best centre is rounded to an exact vertex.",
    formula="x ← x − Pa / ((n + 1) √(aᵀPa)); P ← n²/(n² − 1) (P − 2 PaaᵀP / ((n + 1) aᵀPa))",
    rate="Polynomial, but slow: each cut multiplies the volume by less than exp(−1/(2n + 2)).",
    requires=(*LINEAR_PROGRAM, at_most(30, rows=200)),
    options=(
        Choice(
            "cut", ("central", "deep"), "Cut through the centre, or along the constraint itself."
        ),
    ),
    max_iterations=300_000,
)
def ellipsoid(program: Program, *, cut: str) -> Run:
    return with_widening_bounds(program, partial(_search, cut == "deep"))


def _search(is_deep: bool, form: StandardForm, start: SlackBasis, attempt: int) -> Outcome:
    space, (radius, accuracy) = inequality_space(form.program), _ATTEMPTS[attempt]
    search = Search(space, radius * space.reach, accuracy * space.reach / 10, is_deep)
    best = yield from _shrink(search, attempt)
    if best is None:
        return None
    x = space.point(best)
    z, distances = standard_point(form, x)
    if (rounded := round_to_vertex(form, start, z, distances / space.reach)) is None:
        return None
    yield rounded.step(x)
    return rounded.claim


def _shrink(search: Search, attempt: int) -> Generator[Step, Any, Array | None]:
    """The best feasible centre, once nothing much better can be left in the ellipsoid."""
    space, now = search.space, search.first()
    anchor, number = now, 0
    while True:
        cut = search.cut(now)
        since = number % _STEPS_BETWEEN_ANCHORS
        anchor = anchor if since else now
        x, spread = space.point(now.centre), now.width(space.cost)
        yield Step(
            x,
            space.program.objective_at(x),
            partial(_explain, search, anchor, since, None if number else attempt),
            {"objective's spread": spread},
            iterations=int(number > 0),
            is_best=cut.best is now.centre,
        )
        if _is_spent(search, now, cut.normal, cut.excess):
            return cut.best
        now, number = search.after(now, cut), number + 1


def _is_spent(search: Search, now: Ellipsoid, normal: Array, excess: float) -> bool:
    """Whether the cut leaves nothing, or a sliver thinner than the accuracy."""
    width = now.width(normal)
    sliver = (10 if normal is search.space.cost else 1e-2) * search.tolerance
    return not width > max(excess, sliver * float(np.linalg.norm(normal)))


def _explain(search: Search, anchor: Ellipsoid, since: int, attempt: int | None) -> Detail:
    space, now = search.space, search.replay(anchor, since)
    cut, x, program = search.cut(now), space.point(now.centre), space.program
    text = f"{_opening(search, attempt)} The centre {show_point(x, 4)} "
    if cut.side is not None:
        text += f"violates {space.names[cut.side]}, so the part beyond it is cut away."
    else:
        value = show(program.objective_at(x))
        text += f"is feasible, with the value {value}, so the part that is worse is cut away."
    marks: list[Mark] = []
    if len(now.centre):
        marks.append(Ellipse(x, space.axes @ now.axes, filled=True, role="model"))
    if len(x) == 2 and cut.normal.any():
        normal, depth = space.axes @ cut.normal, cut.excess * search.is_deep
        marks.append(Line(normal, normal @ x - depth, hatched=True, role="focus", label="cut"))
    if _is_spent(search, now, cut.normal, cut.excess):
        better = "" if cut.best is None else " and noticeably better"
        text += f" Nothing that is left is feasible{better}, so the cutting ends."
    else:
        following = search.after(now, cut)
        share = np.exp(np.linalg.slogdet(following.axes)[1] - np.linalg.slogdet(now.axes)[1])
        text += f" The smallest ellipsoid around the rest has {share:.1%} of the volume."
        axes = space.axes @ following.axes
        marks.append(Ellipse(space.point(following.centre), axes, role="focus", dashed=True))
    columns = {"centre": x, "reach ±": np.linalg.norm(space.axes @ now.axes, axis=1)}
    if cut.best is not None:
        columns["best so far"] = space.point(cut.best)
        marks.append(Point(columns["best so far"], "ring", 13, role="good"))
    rows = np.column_stack(list(columns.values())).tolist()
    return Detail(text.strip(), marks, [Table("Ellipsoid", list(columns), rows, program.variables)])


def _opening(search: Search, attempt: int | None) -> str:
    space, ball = search.space, f"a ball of radius {show(search.radius, 3)}"
    if attempt is None:
        return ""
    if attempt:
        return f"The search begins again, more finely, with {ball}."
    flat = len(space.cost) < len(space.origin)
    return (
        f"The equations leave {plural(len(space.cost), 'dimension')}. "
        * flat
        + f"The search begins with {ball}. Each inequality is relaxed by "
        f"{show(search.tolerance, 2)}, so that even a flat region has a volume."
    )
