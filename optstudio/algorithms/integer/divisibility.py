"""A row such as 2 x − 2 y = 1 has no integer point, yet no finite tree of bounds can show it."""

import math
from functools import reduce

from optstudio.algorithms.integer.tree import common_divisor
from optstudio.model.claim import Claim
from optstudio.model.integer_proof import Combination, Cut, IntegerProof, Leaf
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ONE, ZERO, exact_array, show
from optstudio.model.program import Program


def indivisible_row(program: Program) -> Claim | None:
    """The proof is the cut 0 ≥ 1, from a split on the row itself."""
    data = exact_data(program)
    none = exact_array([ZERO] * len(program.rows))
    for i, weights in enumerate(data.matrix):
        low, high = data.row_lower[i], data.row_upper[i]
        if weights[~program.integer_mask].any() or math.inf in (-low, high):
            continue
        unit = reduce(common_divisor, weights, ZERO)
        if not unit or (floor := math.floor(high / unit)) >= low / unit:
            continue
        sides = []
        for distance in (low / unit - floor, high / unit - floor - 1):
            duals = none.copy()
            duals[i] = 1 / (distance * unit)
            sides.append(Combination(duals, assumption=1 / abs(distance)))
        cut = Cut(weights * ZERO, ONE, weights / unit, floor, *sides)
        proof = IntegerProof([Leaf(Combination(none, {0: ONE}), is_empty=True)], [cut])
        reason = f"{program.rows[i].name} takes only multiples of {show(unit)}, and allows none."
        return Claim("infeasible", evidence={"proof": proof}, message=reason)
    return None
