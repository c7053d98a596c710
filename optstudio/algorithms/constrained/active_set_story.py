"""What a step of the active-set strategy shows."""

from functools import cached_property

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.reduction import Heading, describe
from optstudio.algorithms.constrained.story import MOST_SHOWN, downhill, revisit, tangent, tidy
from optstudio.algorithms.constrained.working_set import Polytope
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Arrow, Direction, Mark, Point, Role
from optstudio.frozen import frozen
from optstudio.model.conditions import conditions
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.program import Program


@frozen(eq=False)
class Moment:
    """In phase 1, `v` and `region` go on with the artificial variables and their bounds."""

    program: Program
    region: Polytope
    v: Array
    working: Array
    multipliers: Array | None = None

    @property
    def x(self) -> Array:
        return self.v[: len(self.program.variables)]

    @property
    def is_phase_one(self) -> bool:
        return len(self.v) > len(self.x)

    @property
    def goal(self) -> str:
        return "the sum of the violations" if self.is_phase_one else "the objective"

    @cached_property
    def labels(self) -> list[str]:
        own = conditions(self.program).labels
        artificial = np.abs(self.region.normals[: len(own), len(self.x) :]).T
        return [*own, *(f"z({own[column.argmax()]}) ≥ 0" for column in artificial)]

    def listed(self, chosen: Array) -> str:
        return show_list(self.labels[i] for i in np.flatnonzero(chosen))

    def leaving_direction(self, index: int) -> Array:
        """Into the region from one held constraint, along all the others."""
        y, _ = self.region.face(self.working)
        return -y[: len(self.x), np.count_nonzero(self.working[:index])]

    def tables(self, marked: dict[int, Role], working: Array | None = None) -> list[Table]:
        if not self.labels:
            return []
        region, held = self.region, self.working if working is None else working
        slack = region.levels - region.normals @ self.v
        slack = np.where(held, 0.0, tidy(slack, float(np.abs(self.v).max())))
        rows: list[list[Cell]] = [
            [room, "yes" if is_held else ""] for room, is_held in zip(slack, held, strict=True)
        ]
        columns = ["slack", "working set"]
        if self.multipliers is not None:
            columns.append("multiplier")
            for row, value, is_held in zip(rows, self.multipliers, self.working, strict=True):
                row.append(value if is_held else None)
        highlights = {(i, j): role for i, role in marked.items() for j in range(len(columns))}
        keys = conditions(self.program).keys
        keys = keys + self.labels[len(keys) :]
        return [Table("Constraints", columns, rows, self.labels, highlights, row_keys=keys)]


def _held_lines(here: Iterate, working: Array) -> list[Mark]:
    held = np.flatnonzero(working[: len(here.values)]).tolist()
    return [line for i in held for line in tangent(here, i, role="focus", bold=True)]


def explain_move(
    moment: Moment, origin: Array, heading: Heading, t: float, joined: int | None
) -> Detail:
    width = len(moment.x)
    with np.errstate(all="ignore"):
        here, start, step = (
            revisit(moment.program, moment.x),
            origin[:width],
            heading.direction[:width],
        )
        way = "Phase 1: the violations fall along" if moment.is_phase_one else describe(heading)
        text = f"{way} s = {show_point(tidy(step), 4)}. "
        place = show_point(tidy(moment.x, float(np.abs(origin).max())))
        marks = [*_held_lines(here, moment.working), Arrow(start, moment.x, role="focus")]
        if joined is None:
            text += f"Nothing blocks the way, and α = {show(t, 4)} leads to {place}."
        else:
            text += (
                f"It is blocked by {moment.labels[joined]} at α = {show(t, 4)}, in {place}, so "
                "that constraint joins the working set."
            )
            if not heading.is_ray and t < 1:
                marks += [
                    Arrow(moment.x, start + step, role="muted", dashed=True),
                    Point(start + step, "ring", role="muted", label="x + s"),
                ]
        value = moment.v[width:].sum() if moment.is_phase_one else here.objective
        value = 0.0 if moment.is_phase_one and here.is_feasible else value
        text += f" Now {moment.goal} is {show(value)}."
        return Detail(text, marks, moment.tables({} if joined is None else {joined: "focus"}))


def explain_multipliers(moment: Moment) -> Detail:
    """It does not say which constraint leaves, since a learner may be asked that."""
    assert moment.multipliers is not None
    with np.errstate(all="ignore"):
        here = revisit(moment.program, moment.x)
        text = (
            f"No step improves {moment.goal} while {moment.listed(moment.working)} "
            f"{'hold' if moment.working.sum() > 1 else 'holds'} with equality, so ∇f + Σ λ∇g = 0 "
            "gives the multipliers. "
        )
        if (moment.multipliers[~moment.region.is_equation] < 0).any():
            text += "Not all of the inequalities have λ ≥ 0, so one of them must leave."
        elif moment.is_phase_one:
            text += "No inequality has λ < 0, and violations remain: no point is feasible."
        else:
            text += "No inequality has λ < 0, so this is a KKT point."
        marks = _held_lines(here, moment.working)
        if not moment.is_phase_one:
            marks += downhill(here)
            marks += [
                Direction(here.x, here.normals[i], 42, role="model", key=here.conditions.keys[i])
                for i in np.flatnonzero(moment.working)[:MOST_SHOWN]
            ]
        return Detail(text, marks, moment.tables({}))


def explain_drop(moment: Moment, leaving: int) -> Detail:
    assert moment.multipliers is not None
    left = moment.working & (np.arange(len(moment.working)) != leaving)
    text = (
        f"{moment.labels[leaving]} has the multiplier {show(moment.multipliers[leaving], 4)}, so "
        f"moving off it into the region improves {moment.goal}. It leaves the working set, which "
        f"is now {moment.listed(left) or 'empty'}."
    )
    with np.errstate(all="ignore"):
        marks = _held_lines(revisit(moment.program, moment.x), left)
    marks.append(Direction(moment.x, moment.leaving_direction(leaving), role="good"))
    return Detail(text, marks, moment.tables({leaving: "bad"}, left))
