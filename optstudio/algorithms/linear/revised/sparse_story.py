"""The steps of the revised simplex method on a large problem: a few numbers each."""

import math
from functools import partial
from typing import NamedTuple

from optstudio.algorithms.linear.revised.basis import Move
from optstudio.algorithms.linear.revised.factors import MOST_UPDATES
from optstudio.algorithms.linear.revised.sparse_basis import SparseBasis
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail, Table
from optstudio.model.numbers import Array, Number, plural, show
from optstudio.model.program import Program

_STEPS_A_POINT = 50  # a large model's point is kept only this often
_WHY = {
    "dantzig": "its reduced cost is the largest in size",
    "bland": "it is the first that improves",
    "greatest-improvement": "its edge gains the most",
    "steepest-edge": "its edge is the steepest",
}


class Moment(NamedTuple):
    """In the scaled form."""

    rule: str
    phase: int
    value: Number  # the objective, or in phase 1 the infeasibility
    entering: int | None
    leaving: int | None
    reduced_cost: Number
    length: Number
    pivot: float | None
    updates: int
    remark: str


class SparseStory:
    def __init__(self, program: Program, basis: SparseBasis) -> None:
        self._program, self._basis = program, basis
        self._count = self._perturbations = 0
        self._spacing = _STEPS_A_POINT if program.is_large else 1

    def __call__(self, rule: str, prices: Array, reduced: Array, move: Move | None) -> Step:
        basis, form = self._basis, self._basis.form
        objective = self._program.sign * form.value(basis.x)
        infeasibility = float(basis.infeasibility()) if basis.phase == 1 else 0.0
        row = None if move is None else move.row
        moment = Moment(
            rule,
            basis.phase,
            infeasibility or objective,
            move.entering if move else None,
            None if row is None else int(basis.basic[row]),
            move.reduced_cost if move else 0.0,
            move.length if move else 0.0,
            None if move is None or row is None else move.d[row],
            basis.factors.updates,
            self._remark(),
        )
        keeps_point = self._count % self._spacing == 0 or move is None or move.length == math.inf
        self._count += 1
        return Step(
            form.point(basis.x) if keeps_point else None,
            objective,
            partial(self._explain, moment),
            {"infeasibility": infeasibility} if infeasibility else {},
            iterations=int(self._count > 1),
            is_best=keeps_point,
        )

    def _remark(self) -> str:
        basis, form = self._basis, self._basis.form
        if basis.perturbations > self._perturbations:
            self._perturbations = basis.perturbations
            return "After many degenerate pivots, the bounds are widened a little for now. "
        if self._count or form.scaling is None:
            return ""
        crashed = int((basis.basic < form.width).sum())
        others = f", except for {plural(crashed, 'variable')} in a triangle on the equations"
        return (
            "Each row becomes a·x − s = 0, where s has the row's sides as its bounds. "
            f"{form.scaling.describe()} The first basis is the s of each row"
            f"{others * bool(crashed)}. "
        )

    def _name(self, j: int) -> str:
        width = self._basis.form.width
        return (
            self._program.variables[j] if j < width else f"row {self._program.rows[j - width].name}"
        )

    def _explain(self, moment: Moment) -> Detail:
        text = moment.remark + (
            f"Phase 1: the basic variables are {show(moment.value, 4)} out of bounds in all. "
            if moment.phase == 1
            else f"The objective is {show(moment.value, 10)}. "
        )
        if moment.entering is None:
            ending = "no point is feasible" if moment.phase == 1 else "this basis is optimal"
            return Detail(f"{text}No reduced cost promises a gain, so {ending}.")
        entering = self._name(moment.entering)
        text += f"The choice is {entering}: {_WHY[moment.rule]}. "
        if moment.length == math.inf:
            text += "No variable meets a bound, so it can go on without end."
        elif moment.leaving is None:
            text += "It meets its own other bound first, so the basis stays."
        else:
            text += f"It enters, and {self._name(moment.leaving)} leaves."
            text += " The pivot is degenerate." * bool(moment.length < 1e-9)
        facts = {
            "reduced cost": moment.reduced_cost,
            "step t": moment.length,
            "pivot": moment.pivot,
            "updates of the LU": f"{moment.updates} of {MOST_UPDATES}",
        }
        return Detail(
            text,
            tables=[
                Table("In the scaled model", [entering], [[v] for v in facts.values()], list(facts))
            ],
        )
