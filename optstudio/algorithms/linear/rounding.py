"""From a nearly optimal point in floats to an exact vertex that is no worse, and its prices."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from optstudio.algorithms.linear.bases import SlackBasis, optimal_by, with_columns
from optstudio.algorithms.linear.pivot_rules import entering_column
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.linear.tableau import Tableau
from optstudio.algorithms.linear.tableau_table import tableau_table
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.numbers import ZERO, Array, plural, show, show_point

# The shares of the largest variable below which others are taken for 0, in the order of trial.
_CUTOFFS = (1e-3, 1e-5, 1e-7, 1e-9, 1e-12, 0.0)


@frozen(eq=False)
class Rounded:
    """The claim is `optimal` at the tableau's vertex, or `unbounded` if a move had no end."""

    form: StandardForm
    claim: Claim
    tableau: Tableau
    moves: int

    def step(self, start: Array) -> Step:
        x = self.claim.x
        assert x is not None
        return Step(x, self.form.objective(x), lambda: self._explain(start, x), iterations=0)

    def _explain(self, start: Array, x: Array) -> Detail:
        form = self.form
        text = "Rounding, in exact fractions: the variables that have all but vanished become 0"
        if self.moves:
            text += f", and so do more after {plural(self.moves, 'move')} at no loss"
        if self.claim.ray is not None:
            ray = show_point(self.claim.ray)
            return Detail(f"{text}. The move along {ray} meets no constraint: there is no optimum.")
        text += (
            f". That gives the basic solution {show_point(x)} with the value "
            f"{show(form.objective(x))}. No reduced cost is negative there, so it is optimal."
        )
        table = tableau_table(
            self.tableau, "Tableau", form.cost_label, decimals=not form.program.is_exact
        )
        return Detail(text, [Arrow(start, x, role="focus", dashed=True)], [table])


def round_to_vertex(
    form: StandardForm, start: SlackBasis, z: Array, sizes: Array
) -> Rounded | None:
    """`sizes` is z in units that make its entries comparable. None: z is not yet good enough."""
    tableau = with_columns(start.tableau, np.argsort(-sizes, kind="stable").tolist())
    tried = set()
    for cutoff in _CUTOFFS:
        large = np.flatnonzero(sizes > cutoff * max(sizes.max(), 1.0)).tolist()
        loose = tuple(j for j in large if j not in tableau.basis)
        if loose not in tried:
            tried.add(loose)
            values = _completed(tableau, {j: Fraction(f"{z[j]:.12g}") for j in loose})
            if min(values) >= 0 and (rounded := _purified(form, tableau, start.units, values)):
                return rounded
    return None


def _completed(tableau: Tableau, loose: dict[int, Fraction]) -> list[Fraction]:
    """The solution of the equations that has these nonbasic values."""
    z = [loose.get(j, ZERO) for j in range(tableau.width)]
    for basic, row in zip(tableau.basis, tableau.rows, strict=True):
        z[basic] = row[-1] - sum(row[j] * value for j, value in loose.items())
    return z


def _purified(
    form: StandardForm, tableau: Tableau, units: Sequence[int], z: list[Fraction]
) -> Rounded | None:
    """Move each positive nonbasic variable the way that does not hurt, until something is 0."""
    loose = [j for j, value in enumerate(z) if value and j not in tableau.basis]
    for moves, column in enumerate(loose):
        way = 1 if tableau.costs.numerators[column] < 0 else -1
        edge = [way * rate for rate in tableau.edge(column)[: len(z)]]
        limits = {j: z[j] / -rate for j, rate in enumerate(edge) if rate < 0}
        if not limits:
            claim = Claim("unbounded", form.point(z), ray=form.direction(edge))
            return Rounded(form, claim, tableau, moves)
        first = min(limits, key=limits.__getitem__)
        z = [value + limits[first] * rate for value, rate in zip(z, edge, strict=True)]
        if first != column:
            tableau = tableau.pivot(tableau.basis.index(first), column)
    # A degenerate vertex has several bases. Seek the one that proves it, but never leave it.
    while (entering := entering_column(tableau, "bland")) is not None:
        rows = tableau.limiting_rows(entering)
        if not rows:
            claim = Claim("unbounded", form.point(z), ray=form.direction(tableau.edge(entering)))
            return Rounded(form, claim, tableau, len(loose))
        if tableau.rows[rows[0]].numerators[-1]:
            return None
        tableau = tableau.pivot(rows[0], entering)
    return Rounded(form, optimal_by(form, tableau, units), tableau, len(loose))
