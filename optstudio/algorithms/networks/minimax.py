"""Matrix games: look for a saddle point, and otherwise solve the players' pair of LPs."""

from fractions import Fraction
from functools import partial

import numpy as np

from optstudio.algorithms.linear.pivot_rules import entering_column
from optstudio.algorithms.linear.tableau import Equation, Snapshot, Tableau
from optstudio.algorithms.linear.tableau_table import tableau_table
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Role
from optstudio.display.network import LazyRows
from optstudio.model.claim import Claim
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.tables import Game
from optstudio.model.numbers import ONE, ZERO, Array, Number, show, show_point

# A larger game goes to an LP engine, in floating point.
_MOST_EXACT_ENTRIES = 3600


@method(
    "minimax",
    "Minimax",
    "Networks and games",
    description="Compares the best worst cases of the two players. If they agree there is a saddle "
    "point. Otherwise the players mix their strategies, by two LPs that are dual to each other, "
    "so one simplex tableau solves both.",
    formula="maxₓ minⱼ (xᵀA)ⱼ = min_y maxᵢ (Ay)ᵢ",
    rate="That of the simplex method.",
    requires=(lambda problem: None if isinstance(problem, Game) else "needs a matrix game",),
    rank=lambda problem: 10,
)
def minimax(game: Game) -> Run:
    m, n = game.shape
    minima = [min(row) for row in game.entries]
    maxima = [max(column) for column in zip(*game.entries, strict=True)]
    row, column = minima.index(max(minima)), maxima.index(min(maxima))
    x = np.array([ONE if k in (row, m + column) else ZERO for k in range(m + n)], dtype=object)
    explain = partial(_explain_pure, game, minima, maxima, row, column)
    yield Step(x, Fraction(minima[row]), explain, iterations=0)
    if minima[row] == maxima[column]:
        return Claim("optimal", x)
    if m * n > _MOST_EXACT_ENTRIES:
        return (yield from _by_engine(game))
    shift = 1 - min(minima) if min(minima) <= 0 else 0
    tableau = _first_tableau(game, shift)
    snapshot, count, stalled = Snapshot(tableau), 0, 0
    while (entering := entering_column(tableau, "bland" if stalled > m else "dantzig")) is not None:
        leaving = tableau.limiting_rows(entering)[0]
        value = None
        if count:
            x, value = np.concatenate([x[:m], _mixes(tableau, n)[1]]), -1 / tableau.value - shift
        explain = partial(_explain_pivot, game, snapshot, shift, value, leaving, entering)
        yield Step(x, value, explain, iterations=min(count, 1), is_best=False)
        count, stalled = count + 1, 0 if tableau.rows[leaving][-1] else stalled + 1
        tableau = tableau.pivot(leaving, entering)
        snapshot = snapshot.after(leaving, entering, tableau)
    prices, columns = _mixes(tableau, n)
    x, value = np.concatenate([prices, columns]), -1 / tableau.value - shift
    yield Step(x, value, partial(_explain_mixes, game, x, value, tableau))
    return Claim("optimal", x)


def _first_tableau(game: Game, shift: Exact) -> Tableau:
    """max Σ y with (A + shift) y ≤ 1 and y ≥ 0, where y is the column mix over the value."""
    m, n = game.shape
    rows = [
        Equation.of([*(Fraction(a + shift) for a in row), *(ONE * (k == i) for k in range(m)), ONE])
        for i, row in enumerate(game.entries)
    ]
    names = (*(f"y{j + 1}" for j in range(n)), *(f"s{i + 1}" for i in range(m)))
    costs = Equation.of([-ONE] * n + [ZERO] * (m + 1))
    return Tableau(names, costs, tuple(rows), tuple(range(n, n + m)), n + m)


def _mixes(tableau: Tableau, n: int) -> tuple[Array, Array]:
    """The slacks' reduced costs and the solution, each scaled to a sum of 1."""
    prices, solution = tableau.costs.values()[n:-1], tableau.solution()[:n]
    return np.array(prices) / -tableau.value, np.array(solution) / -tableau.value


def _by_engine(game: Game) -> Run:
    from scipy.optimize import linprog

    payoffs, (m, n) = np.array(game.entries, dtype=float), game.shape
    scaled = 1 + (payoffs - payoffs.min()) / np.ptp(payoffs)
    answer = linprog(-np.ones(n), scaled, np.ones(m), method="highs-ds")
    if answer.status != 0:
        return Claim("failed", message=f"HiGHS did not solve the game's LP: {answer.message}")
    rows, columns = -answer.ineqlin.marginals, answer.x
    x = np.concatenate([_refined(scaled.T, rows, columns), _refined(scaled, columns, rows)])
    value = float(x[:m] @ payoffs @ x[m:])
    yield Step(x, value, partial(_explain_mixes, game, x, value, None), iterations=answer.nit)
    return Claim("optimal", x, message="HiGHS solved the players' LP.")


def _refined(payoffs: Array, own: Array, other: Array) -> Array:
    """Every reply that is played must pay exactly 1. This removes the engine's small errors."""
    used, mix = payoffs[np.ix_(other > 0, own > 0)], np.maximum(own, 0)
    mix[own > 0] += np.linalg.lstsq(used, 1 - used @ own[own > 0], rcond=None)[0]
    return np.maximum(mix, 0) / np.maximum(mix, 0).sum()


def _explain_pure(
    game: Game, minima: list[Exact], maxima: list[Exact], row: int, column: int
) -> Detail:
    (m, n), low, high = game.shape, minima[row], maxima[column]
    names = game.row_names[row], game.column_names[column]
    text = (
        f"With {names[0]}, the row player gets at least v₁ = {show(low)}, the best of the rows' "
        f"minima. With {names[1]}, the column player pays at most v₂ = {show(high)}, the least of "
        "the columns' maxima. "
    )
    highlights: dict[tuple[int, int], Role] = {(row, n): "good", (m, column): "bad"}
    if low == high:
        text += "The two agree, so this is a saddle point: neither gains by changing alone."
        highlights[row, column] = "focus"
    else:
        text += "The two differ, so there is no saddle point. The value lies between them."

    def cells(i: int) -> list[Cell]:
        return [*game.entries[i], minima[i]] if i < m else [*maxima, None]

    columns, labels = [*game.column_names, "minimum"], [*game.row_names, "maximum"]
    rows = LazyRows(range(m + 1), cells)
    return Detail(
        text, tables=[Table("Payoffs", columns, rows, labels, highlights, (m - 1,), (n,))]
    )


def _explain_pivot(
    game: Game, snapshot: Snapshot, shift: Exact, value: Fraction | None, row: int, column: int
) -> Detail:
    tableau = snapshot.restore()
    if value is None:
        raised = f"With {show(shift)} added to every payoff, the" if shift else "The"
        text = (
            f"{raised} value V is positive. The column player wants the least V with Aq ≤ V. For "
            "y = q/V that is: maximise Σy with Ay ≤ 1, y ≥ 0. Its dual, minimise Σx with xᵀA ≥ 1, "
            "x ≥ 0, is the row player's LP. "
        )
    else:
        mix = show_point(_mixes(tableau, game.shape[1])[1])
        text = f"With the mix {mix}, the column player pays at most {show(value)}. "
    text += (
        f"{tableau.names[column]} enters, with reduced cost {show(tableau.costs[column])}, and "
        f"{tableau.names[tableau.basis[row]]} leaves by the ratio test."
    )
    ratios = tableau.ratios(column)
    table = tableau_table(
        tableau, "The column player's LP", "Σy", row=row, column=column, ratios=ratios
    )
    return Detail(text, tables=[table])


def _explain_mixes(game: Game, x: Array, value: Number, tableau: Tableau | None) -> Detail:
    m = game.shape[0]
    how = (
        "The game is large, so HiGHS solves the column player's LP. Its solution and its dual"
        if tableau is None
        else "No reduced cost is negative. The solution y, and the reduced costs of the slacks"
    )
    text = (
        f"{how}, each scaled to a sum of 1, are the mixes: {show_point(x[m:])} for the columns and "
        f"{show_point(x[:m])} for the rows. Both guarantee {show(value)}, the game's value."
    )
    tables = [] if tableau is None else [tableau_table(tableau, "The column player's LP", "Σy")]
    return Detail(text, tables=tables)
