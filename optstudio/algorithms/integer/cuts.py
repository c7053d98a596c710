"""Gomory's cut from one row of a dictionary, with the proof that it loses no integer point."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from optstudio.algorithms.integer.dictionary import Dictionary
from optstudio.algorithms.integer.quantities import Quantity, combine, scaled
from optstudio.frozen import frozen
from optstudio.model.integer_proof import Cut
from optstudio.model.numbers import ZERO, Array, exact_array


@frozen(slots=True, eq=False)
class Source:
    """A row of the dictionary, times `sign`, read as: quantity + Σ ā z = b̄."""

    dictionary: Dictionary
    row: int
    sign: int = 1

    @property
    def quantity(self) -> Quantity:
        quantity = self.dictionary.quantities[self.row]
        return quantity if self.sign > 0 else quantity.negated()

    @property
    def value(self) -> Fraction:
        return self.sign * self.dictionary.entry(self.row)

    @property
    def entries(self) -> list[Fraction]:
        columns = range(1, len(self.dictionary.nonbasic) + 1)
        return [-self.sign * self.dictionary.entry(self.row, j) for j in columns]

    @property
    def is_pure(self) -> bool:
        return bool(self.dictionary.program.integer_mask.all())

    @property
    def gives_cut(self) -> bool:
        """A nonbasic variable that is free has no sign, so it must drop out."""
        if not self.quantity.is_whole or not self.value % 1:
            return False
        pairs = zip(self.dictionary.nonbasic, self.remainders(), strict=True)
        return not any(rest for quantity, rest in pairs if quantity.kind == "free")

    def remainders(self) -> list[Fraction]:
        """What is left of each ā once a whole part is taken out, where z is whole."""
        fraction, found = self.value % 1, []
        for quantity, entry in zip(self.dictionary.nonbasic, self.entries, strict=True):
            rest = entry % 1 if quantity.is_whole else entry
            rounds_up = not self.is_pure and quantity.is_whole and rest > fraction
            found.append(rest - rounds_up)
        return found

    def coefficients(self) -> list[Fraction]:
        """Of the cut Σ γ z ≥ f₀. In a pure problem they are the fractional parts of the ā."""
        fraction = self.value % 1
        return [max(rest, rest * fraction / (fraction - 1)) for rest in self.remainders()]


def _total(quantities: Sequence[Quantity], factors: Sequence[Fraction]) -> tuple[Array, Fraction]:
    """The weights and the limit of Σ factor · quantity."""
    pairs = [(f, (*q.weights, q.limit)) for f, q in zip(factors, quantities, strict=True) if f]
    sums = [
        sum((f * row[k] for f, row in pairs), ZERO) for k in range(len(quantities[0].weights) + 1)
    ]
    return exact_array(sums[:-1]), sums[-1]


def gomory_cut(source: Source, name: str, place: int) -> tuple[Quantity, Cut]:
    """The cut's slack, and its proof.

    Taking the whole parts out of the row leaves a whole number T = b̄ − Σ remainder · z. So either
    T ≤ ⌊b̄⌋ or T ≥ ⌊b̄⌋ + 1, and each case implies the cut.
    """
    program, nonbasic = source.dictionary.program, source.dictionary.nonbasic
    fraction, rests, gammas = source.value % 1, source.remainders(), source.coefficients()
    weights, limit = _total(nonbasic, gammas)
    slack = replace(scaled(program, name, list(weights), limit + fraction), cut=place)
    wholes = [entry - rest for entry, rest in zip(source.entries, rests, strict=True)]
    split, shift = _total([source.quantity, *nonbasic], [Fraction(1), *wholes])
    cases = []
    for share in (-Fraction(1), fraction / (1 - fraction)):
        left = (slack.scale * (g + share * rest) for g, rest in zip(gammas, rests, strict=True))
        cases.append(combine(program, zip(nonbasic, left, strict=True), slack.scale * abs(share)))
    floor = math.floor(source.value + shift)
    return slack, Cut(exact_array(slack.weights), Fraction(slack.limit), split, floor, *cases)
