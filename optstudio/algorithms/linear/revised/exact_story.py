"""The sentences, marks and tables of the revised simplex method in fractions."""

import math
from copy import copy
from functools import partial

from optstudio.algorithms.linear.revised.basis import Move
from optstudio.algorithms.linear.revised.exact_basis import ExactBasis
from optstudio.algorithms.linear.revised.form import variable_names
from optstudio.algorithms.step import Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Arrow, Mark, Ray, Role
from optstudio.language.writing import display_name
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.program import Program

_WHY = {
    "dantzig": "is the largest in size that promises a gain",
    "bland": "is the first that promises a gain (Bland's rule)",
    "greatest-improvement": "and the length of its edge give the greatest gain",
    "steepest-edge": "is the largest for the length of its edge",
}


class ExactStory:
    def __init__(self, program: Program, basis: ExactBasis) -> None:
        self._program, self._basis = program, basis
        self._names = variable_names(program)
        self._before: ExactBasis | None = None

    def __call__(self, rule: str, prices: Array, reduced: Array, move: Move | None) -> Step:
        before, basis = self._before, copy(self._basis)
        for name in ("x", "basic", "may_rise", "may_fall"):
            setattr(basis, name, getattr(basis, name).copy())
        self._before = basis
        return Step(
            basis.form.point(basis.x),
            self._program.sign * basis.form.value(basis.x),
            partial(self._explain, before, basis, rule, prices, reduced, move),
            {"infeasibility": float(basis.infeasibility())} if basis.phase == 1 else {},
            iterations=int(before is not None),
        )

    def _explain(
        self,
        before: ExactBasis | None,
        basis: ExactBasis,
        rule: str,
        prices: Array,
        reduced: Array,
        move: Move | None,
    ) -> Detail:
        sentences = [self._remark(before, basis), self._position(basis)]
        if len(prices):
            costs = show_point(copy(basis).costs()[basis.basic])
            sentences.append(
                f"The basic costs {costs} times B⁻¹ are the prices y = {show_point(prices)}."
            )
        marks: list[Mark] = []
        if move is None:
            ending = "no point is feasible" if basis.phase == 1 else "this basis is optimal"
            sentences.append(f"No reduced cost c − a·y promises a gain, so {ending}.")
        else:
            sentences += [self._entering(basis, rule, reduced, move), self._leaving(basis, move)]
            x, edge = basis.form.point(basis.x), basis.form.point(basis.edge(move))
            if move.length == math.inf:
                marks.append(Ray(x, edge, role="focus", bold=True))
            elif move.length:
                marks.append(Arrow(x, x + move.length * edge, role="focus", dashed=True))
        tables = [self._basis_table(basis, prices, move), self._pricing_table(basis, reduced, move)]
        return Detail(" ".join(filter(None, sentences)), marks, [t for t in tables if t.rows])

    def _remark(self, before: ExactBasis | None, basis: ExactBasis) -> str:
        if before is None:
            return self._transformation(basis)
        if basis.is_cycling and not before.is_cycling:
            return (
                "This basis was met before: a cycle. Bland's rule takes over until the point moves."
            )
        return "The point is feasible: phase 2 begins." * (before.phase < basis.phase)

    def _transformation(self, basis: ExactBasis) -> str:
        program, width = self._program, basis.form.width
        changes = ["the objective is negated, to be minimised"] * program.maximize
        slacks = [
            f"{'+' if basis.form.transposed[j, j - width] > 0 else '−'} {self._names[j]} in "
            f"{row.name}{' (held at 0)' * row.is_equation}"
            for j, row in enumerate(program.rows, width)
        ]
        if slacks:
            changes.append(f"the slacks {show_list(slacks, 4)} are the first basis")
        bounds = [c for c in program.constraints if c.is_bound and not c.implicit]
        named = [display_name(c) for c in bounds if c.as_bound()[2:] != (0, math.inf)]
        if named:
            role = "is a bound, not a row" if len(named) == 1 else "are bounds, not rows"
            changes.append(f"{show_list(named, 4)} {role}")
        return f"For Ax = b, {'; '.join(changes)}." if changes else ""

    def _position(self, basis: ExactBasis) -> str:
        point = show_point(basis.form.point(basis.x))
        if basis.phase == 2:
            value = self._program.sign * basis.form.value(basis.x)
            return f"At {point} the objective is {show(value)}."
        outside = [self._names[j] for j in basis.basic if basis.below[j] or basis.above[j]]
        return (
            f"At {point}, {show_list(outside)} {'is' if len(outside) == 1 else 'are'} out of "
            f"bounds by {show(basis.infeasibility())}. Phase 1 minimises that, with the cost −1 "
            "below a bound and 1 above."
        )

    def _entering(self, basis: ExactBasis, rule: str, reduced: Array, move: Move) -> str:
        why = (
            _WHY[rule]
            if len(basis.improving(reduced)) > 1
            else "is the only one that promises a gain"
        )
        name, way = self._names[move.entering], "rises" if move.way > 0 else "falls"
        return f"So {name} {way}: its reduced cost {show(move.reduced_cost)} {why}."

    def _leaving(self, basis: ExactBasis, move: Move) -> str:
        name = self._names[move.entering]
        text = f"B⁻¹ times its column is d = {show_point(move.d)}. " * bool(len(move.d))
        if move.length == math.inf:
            return f"{text}No variable meets a bound, so {name} can go on without end."
        at = f"At t = {show(move.length)}"
        if move.row is None:
            return f"{text}{at}, {name} is at its other bound {show(move.stop)}: the basis stays."
        leaving = self._names[basis.basic[move.row]]
        text += f"{at}, {leaving} is the first to reach a bound, {show(move.stop)}, and leaves."
        return text + " The pivot is degenerate: the point stays." * (not move.length)

    def _basis_table(self, basis: ExactBasis, prices: Array, move: Move | None) -> Table:
        """The reduced tableau: B⁻¹ beside the values, and the prices below it."""
        count = len(prices)
        rows: list[list[Cell]] = [
            [*basis.inverse[i], basis.x[j]] for i, j in enumerate(basis.basic)
        ]
        columns = [*(row.name for row in self._program.rows), "value"]
        lit: dict[tuple[int, int], Role] = {
            (i, count): "bad" for i, j in enumerate(basis.basic) if basis.below[j] or basis.above[j]
        }
        if move is not None:
            columns += ["d", "ratio"]
            stops = basis.stops(-move.way * move.d)
            for i, j in enumerate(basis.basic):
                ratio = (basis.x[j] - stops[i]) / (move.way * move.d[i]) if i in stops else None
                rows[i] += [move.d[i], ratio]
            if move.row is not None:
                lit |= {(move.row, count + 1): "focus", (move.row, count + 2): "path"}
        if rows:
            rows.append([*prices, *[None] * (len(columns) - count)])
        labels = [*(self._names[j] for j in basis.basic), "y"]
        rules = (count, count + 1)
        return Table(
            "Basis, with B⁻¹ and the prices y", columns, rows, labels, lit, (count - 1,), rules
        )

    def _pricing_table(self, basis: ExactBasis, reduced: Array, move: Move | None) -> Table:
        others = [j for j in range(len(basis.x)) if j not in basis.basic]
        improving = set(basis.improving(reduced))
        lit: dict[tuple[int, int], Role] = {}
        for i, j in enumerate(others):
            if j in improving:
                lit[i, 0] = "focus" if move is not None and j == move.entering else "path"
            elif basis.lower[j] == basis.upper[j]:
                lit[i, 0] = "muted"
        labels = [f"{self._names[j]} = {show(basis.x[j])}" for j in others]
        return Table("Non-basic", ["c−a·y"], [[reduced[j]] for j in others], labels, lit)
