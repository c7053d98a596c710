"""Give the multipliers of rows and bounds the names of the user's constraints."""

from optstudio.model.numbers import ZERO, Array, Number
from optstudio.model.program import Constraint, Program


def by_constraint(program: Program, duals: Array, reduced: Array) -> dict[Constraint, Number]:
    """A variable's reduced cost goes to the first bound that is as tight as its box."""
    found: dict[Constraint, Number] = {}
    row_duals = iter(duals.tolist())
    left = reduced.tolist()
    zero: Number = ZERO if reduced.dtype == object else 0.0
    for constraint in program.constraints:
        if not constraint.is_bound:
            found[constraint] = next(row_duals) + zero
            continue
        name, weight, low, high = constraint.as_bound()
        j = program.index[name]
        end, tightest = (low, program.box[0][j]) if left[j] > 0 else (high, program.box[1][j])
        found[constraint] = zero
        if left[j] and end == tightest and abs(end) != float("inf"):
            found[constraint], left[j] = left[j] / weight, 0
    return found


def shadow_prices(program: Program, duals: Array, reduced: Array) -> dict[str, Number]:
    """The rate of change of the optimal value, in the problem's own sense, by constraint name."""
    multipliers = by_constraint(program, duals, reduced)
    return {c.name: program.sign * value + 0 for c, value in multipliers.items() if not c.implicit}
