"""The bound that a tree of branches and a list of cuts really prove."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from optstudio.checks.polyhedron import Polyhedron
from optstudio.model.integer_proof import Branch, Combination, Cut, IntegerProof, Leaf
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array, exact_array, is_exact


class FlawError(Exception):
    """What is wrong with a proof, as a clause."""


def duals_in(proof: IntegerProof) -> list[Array]:
    sides = [side for cut in proof.cuts for side in (cut.below, cut.above)]
    ends = [node.combination for node in proof.tree if isinstance(node, Leaf)]
    return [combination.duals for combination in (*sides, *ends)]


def proved_bound(polyhedron: Polyhedron, proof: IntegerProof, near: Array) -> Any:
    """A lower bound on cost·x over the integer points; infinite if there are none.

    Reduced costs that are mere rounding are weighed at the point `near`.
    """
    if proof.cuts and not polyhedron.exact:
        raise FlawError("its cuts are not in exact arithmetic")
    for count in range(len(proof.cuts)):
        _verify_cut(polyhedron, proof.cuts, count, near)
    bound = math.inf
    for leaf, part in _leaves(polyhedron, proof.tree):
        if (part.data.lower > part.data.upper).any():
            continue
        if not leaf.is_empty:
            bound = min(bound, _least(part, part.data.cost, leaf.combination, proof.cuts, near))
        elif not _is_empty(part, leaf.combination, proof.cuts, near):
            raise FlawError("a part that it calls empty has no Farkas vector")
    return bound


def _leaves(whole: Polyhedron, tree: Sequence[Branch | Leaf]) -> Iterator[tuple[Leaf, Polyhedron]]:
    """The parts are made here from the branches, so they cover every integer point."""
    mask = whole.program.integer_mask
    pending = [(0, -1, whole.data.lower, whole.data.upper)]
    while pending:
        checkpoint()
        place, parent, lower, upper = pending.pop()
        node = tree[place] if parent < place < len(tree) else None
        if isinstance(node, Leaf):
            part = copy(whole)
            part.data = replace(whole.data, lower=lower, upper=upper)
            yield node, part
            continue
        if not isinstance(node, Branch):
            raise FlawError("its tree leaves a part of the region out")
        j = node.variable
        if not (0 <= j < len(mask) and mask[j]) or node.floor % 1:
            raise FlawError("one of its branches loses feasible points")
        raised, lowered = lower.copy(), upper.copy()
        raised[j], lowered[j] = max(lower[j], node.floor + 1), min(upper[j], node.floor)
        pending += [(node.below, place, lower, lowered), (node.above, place, raised, upper)]


def _verify_cut(polyhedron: Polyhedron, cuts: Sequence[Cut], place: int, near: Array) -> None:
    checkpoint()
    cut, mask = cuts[place], polyhedron.program.integer_mask
    if not all(is_exact(v) and v.shape == mask.shape for v in (cut.weights, cut.split)):
        raise FlawError(f"cut {place + 1} is not in exact arithmetic")
    if (cut.split % 1).any() or cut.split[~mask].any() or cut.floor % 1:
        raise FlawError(f"the split behind cut {place + 1} loses feasible points")
    for side, sign, end in ((cut.below, -1, cut.floor), (cut.above, 1, cut.floor + 1)):
        share = Fraction(side.assumption)
        rest = cut.weights - share * sign * cut.split
        least = _least(polyhedron, rest, side, cuts, near, known=place)
        if share < 0 or least + share * sign * end < cut.limit:
            raise FlawError(f"cut {place + 1} does not follow from the constraints")


def _least(
    part: Polyhedron,
    gradient: Array,
    combination: Combination,
    cuts: Sequence[Cut],
    near: Array,
    known: int | None = None,
) -> Any:
    """Weak duality, with the first `known` cuts as further rows."""
    duals = part.read(combination.duals, len(part.program.rows))
    if duals is None:
        raise FlawError("a part of the region has no dual solution")
    from_cuts = Fraction(0)
    for place, weight in combination.cuts.items():
        if weight < 0 or not 0 <= place < (len(cuts) if known is None else known):
            raise FlawError("it relies on a cut that is not proved")
        gradient = gradient - Fraction(weight) * cuts[place].weights
        from_cuts += Fraction(weight) * cuts[place].limit
    dual = part.duality(gradient, duals, near)
    if dual.residual > part.tolerance or dual.bound != dual.bound:
        raise FlawError("the prices in a part of the region are not dual feasible")
    return dual.bound + from_cuts


def _is_empty(part: Polyhedron, farkas: Combination, cuts: Sequence[Cut], near: Array) -> bool:
    if part.exact:
        return bool(_least(part, exact_array(np.zeros(len(near))), farkas, cuts, near) > 0)
    duals = part.read(farkas.duals, len(part.program.rows))
    return duals is not None and part.contradiction(duals) is not None
