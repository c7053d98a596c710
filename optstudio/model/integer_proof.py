"""The evidence for a bound on an integer LP: cuts, and a tree whose leaves cover the region.

A claim carries it as `evidence["proof"]`. An engine, which shows no proof, gives `Claim.bound`
(infinite if no integer point exists) and its own name as `evidence["bound from"]`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import field
from fractions import Fraction

from optstudio.frozen import frozen
from optstudio.model.numbers import ZERO, Array


@frozen(slots=True, eq=False)
class Combination:
    """Weights that add known constraints up. The check finds those of the bounds itself."""

    duals: Array  # of the program's rows, with the signs of `Claim.duals`
    cuts: Mapping[int, Fraction] = field(default_factory=dict)  # by place among the cuts, ≥ 0
    assumption: Fraction = ZERO  # of one side of a cut's split, ≥ 0


@frozen(slots=True, eq=False)
class Cut:
    """weights·x ≥ limit, which follows both from split·x ≤ floor and from split·x ≥ floor + 1.

    `split` is whole on the integer variables and 0 on the others, so there is no third case.
    """

    weights: Array
    limit: Fraction
    split: Array
    floor: int
    below: Combination
    above: Combination


@frozen(slots=True)
class Branch:
    """The places in the tree, after this one, of the parts x ≤ floor and x ≥ floor + 1."""

    variable: int
    floor: int
    below: int
    above: int


@frozen(slots=True, eq=False)
class Leaf:
    """A dual solution of this part's relaxation or, if it is empty, a Farkas vector."""

    combination: Combination
    is_empty: bool = False


@frozen(eq=False)
class IntegerProof:
    tree: Sequence[Branch | Leaf]  # the root is first
    cuts: Sequence[Cut] = ()  # each may use those before it; exact arithmetic only
