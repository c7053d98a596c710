"""Rules for the row that gives Gomory's cut."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np

from optstudio.algorithms.integer.cuts import Source, gomory_cut
from optstudio.algorithms.integer.dictionary import Dictionary
from optstudio.algorithms.integer.quantities import Quantity
from optstudio.algorithms.linear.standard_form import unused_name
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

SOURCES = ("largest-fraction", "lexicographic", "reduced")
_MOST_SWEEPS = 50


def choose_source(dictionary: Dictionary, rule: str) -> Source | None:
    if rule == "reduced":
        return max(_reduced_rows(dictionary), key=_depth, default=None)
    if rule == "lexicographic":
        # The lexicographic dual rule raises the first quantity that it moves, and a cut from the
        # negated row raises it to a whole number at once. That is why this rule must end.
        ordered = (Source(dictionary, row, -1) for row in (0, *dictionary.slack_rows))
        if first := next((source for source in ordered if source.gives_cut), None):
            return first
    # Of two equal fractions, the one with the smaller coefficients cuts deeper.
    return max(
        _variable_rows(dictionary),
        key=lambda source: (source.value % 1, -sum(source.coefficients())),
        default=None,
    )


def _variable_rows(dictionary: Dictionary) -> list[Source]:
    rows = (Source(dictionary, row) for row in range(1, dictionary.slack_rows.start))
    return [source for source in rows if source.gives_cut]


def _depth(source: Source) -> Fraction:
    _, cut = gomory_cut(source, "", 0)
    return (cut.limit - cut.weights @ source.dictionary.point()) / (max(map(abs, cut.weights)) or 1)


def _reduced_rows(dictionary: Dictionary) -> list[Source]:
    """A whole combination of integer variables is whole too, and its row may be much smaller."""
    x, found = dictionary.point(), _variable_rows(dictionary)
    name = unused_name("t", set(dictionary.program.variables))
    for weights in _short_combinations(dictionary):
        if np.count_nonzero(weights) > 1:
            weights = weights if weights @ x >= 0 else -weights
            quantities = (*dictionary.quantities, Quantity(name, tuple(weights), 0, "free", True))
            table = np.vstack([dictionary.table, weights @ dictionary.table[1 : len(x) + 1]])
            source = Source(replace(dictionary, quantities=quantities, table=table), len(table) - 1)
            found += [source] * source.gives_cut
    return found


def _short_combinations(dictionary: Dictionary) -> Array:
    """Subtract the rows from each other while that shortens one, as Euclid does with numbers."""
    integers = np.flatnonzero(dictionary.program.integer_mask).tolist()
    sizes = {
        j: max(map(abs, dictionary.nonbasic[j - 1].weights)) for j in dictionary.columns("slack")
    }
    entries = [[dictionary.entry(i + 1, j) * size for j, size in sizes.items()] for i in integers]
    rows = np.clip(np.array(entries, dtype=object), -1e100, 1e100).astype(float)
    weights = np.eye(len(dictionary.nonbasic), dtype=int)[integers].astype(object)
    for _ in range(_MOST_SWEEPS):
        checkpoint()
        before = weights.copy()
        for a, b in permutations(range(len(rows)), 2):
            length = rows[b] @ rows[b]
            if length > 1e-18 and abs(share := rows[a] @ rows[b] / length) > 0.501:
                rows[a] -= np.round(share) * rows[b]
                weights[a] -= round(share) * weights[b]
        if (weights == before).all():
            break
    return weights
