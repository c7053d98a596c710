"""An LP as quantities weights·x − limit in whole numbers: its objective, variables and slacks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal

from optstudio.algorithms.linear.standard_form import unused_name
from optstudio.frozen import frozen
from optstudio.model.integer_proof import Combination
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ONE, ZERO, Array, exact_array
from optstudio.model.program import Program


@frozen(slots=True, eq=False)
class Quantity:
    """Unlike a variable of the standard form, each is a function of the user's own variables.

    So a cut that is found among them can be drawn, also where a variable is free.
    """

    name: str
    weights: tuple[int, ...]
    limit: int
    kind: Literal["free", "slack", "equation"]  # of any sign, at least 0, or exactly 0
    is_whole: bool  # at every point whose integer variables are whole
    scale: Fraction = ONE  # what the row or the objective was multiplied by
    row: int | None = None  # its place in Program.rows
    cut: int | None = None  # its place among the cuts

    def negated(self) -> "Quantity":
        weights = tuple(-w for w in self.weights)
        return replace(self, weights=weights, limit=-self.limit, scale=-self.scale)


def scaled(program: Program, name: str, weights: Sequence[Any] | Array, limit: Any) -> Quantity:
    """The slack of weights·x ≥ limit, cleared of fractions."""
    scale = math.lcm(*(value.denominator for value in (*weights, limit)))
    whole = tuple(int(w * scale) for w in weights)
    is_whole = all(name in program.integers for name in _present(program, whole))
    return Quantity(name, whole, int(limit * scale), "slack", is_whole, Fraction(scale))


def _present(program: Program, weights: Sequence[int]) -> list[str]:
    return [name for name, weight in zip(program.variables, weights, strict=True) if weight]


def bound_slack(program: Program, name: str, j: int, end: Any, is_lower: bool) -> Quantity:
    slack = scaled(program, name, [int(k == j) for k in range(len(program.variables))], end)
    return slack if is_lower else slack.negated()


def variables_of(program: Program) -> list[Quantity]:
    return [
        replace(bound_slack(program, name, j, 0, True), kind="free")
        for j, name in enumerate(program.variables)
    ]


def slacks_of(program: Program) -> list[Quantity]:
    """In the order of the text. The slack of x ≥ 0 is x itself, and has its name."""
    data, taken = exact_data(program), set(program.variables)
    slacks: list[Quantity] = []
    signs: dict[int, Quantity] = {}
    rows = iter(range(len(program.rows)))

    def next_name() -> str:
        return unused_name(f"s{len(slacks) + 1}", taken)

    for constraint in program.constraints:
        if constraint.is_bound:
            name, _, low, high = constraint.as_bound()
            j = program.index[name]
            for end, is_lower in ((low, True), (high, False)):
                if is_lower and end == 0:
                    signs[j] = bound_slack(program, name, j, 0, True)
                elif math.isfinite(end):
                    slacks.append(bound_slack(program, next_name(), j, Fraction(end), is_lower))
            continue
        i = next(rows)
        low, high = data.row_lower[i], data.row_upper[i]
        for end, is_lower in [(low, True), (high, False)][: 1 if low == high else 2]:
            if math.isfinite(end):
                slack = scaled(program, next_name(), data.matrix[i], end)
                slack = replace(slack, row=i, kind="equation" if low == high else "slack")
                slacks.append(slack if is_lower else slack.negated())
    return [*(signs[j] for j in sorted(signs)), *slacks]


def combine(
    program: Program, weighted: Iterable[tuple[Quantity, Fraction]], assumption: Fraction = ZERO
) -> Combination:
    """Weights on slacks, as weights on the program's rows and on the cuts."""
    duals, cuts = [ZERO] * len(program.rows), {}
    for slack, weight in weighted:
        if weight and slack.row is not None:
            duals[slack.row] += weight * slack.scale
        elif weight and slack.cut is not None:
            cuts[slack.cut] = weight
    return Combination(exact_array(duals), cuts, assumption)
