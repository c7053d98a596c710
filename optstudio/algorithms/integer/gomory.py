"""Gomory's cutting planes, in exact fractions."""

from collections.abc import Generator
from fractions import Fraction
from functools import partial
from typing import Any

from optstudio.algorithms.integer import gomory_story as story
from optstudio.algorithms.integer.cuts import Source, gomory_cut
from optstudio.algorithms.integer.dictionary import Dictionary
from optstudio.algorithms.integer.gomory_question import ask_for_row
from optstudio.algorithms.integer.relaxation import ExactRelaxation
from optstudio.algorithms.integer.requirements import INTEGER_PROGRAM, rational
from optstudio.algorithms.integer.sources import SOURCES, choose_source
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice
from optstudio.algorithms.requirements import at_most
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.integer_proof import Cut, IntegerProof, Leaf
from optstudio.model.limits import MAX_EXACT_BITS, MAX_MAGNITUDE
from optstudio.model.program import Program

_PURE_PATIENCE, _MIXED_PATIENCE = 10, 3


@method(
    "gomory",
    "Gomory cuts",
    "Integer",
    description="Reads from a fractional row of the optimal tableau an inequality that every "
    "integer point meets but the vertex does not, and mends the tableau by the dual simplex "
    "method. With continuous variables it makes Gomory's mixed-integer cut.",
    formula="Σ (āⱼ − ⌊āⱼ⌋) zⱼ ≥ b̄ − ⌊b̄⌋",
    rate="Finite on a bounded pure integer problem, but often slow. A mixed one need not end.",
    requires=(*INTEGER_PROGRAM, rational, at_most(40, rows=60)),
    options=(
        Choice(
            "source",
            SOURCES,
            "The row that gives the cut; reduced is the deepest among short whole combinations of "
            f"rows. A pure problem changes to lexicographic, which must end, after "
            f"{_PURE_PATIENCE} cuts; a mixed one to reduced after {_MIXED_PATIENCE}.",
        ),
    ),
    max_iterations=20_000,
)
def gomory(program: Program, *, source: str) -> Run:
    root = ExactRelaxation(program).root()
    if root.ray is None:
        return (yield from _cut(root.basis, source, priced=True))
    # Any integer point at all now makes the problem unbounded.
    claim = yield from _cut(ExactRelaxation(program, False).root().basis, source, priced=False)
    return Claim("unbounded", claim.x, ray=root.ray) if claim.outcome == "optimal" else claim


def _cut(dictionary: Dictionary, rule: str, priced: bool) -> Generator[Step, Any, Claim]:
    cuts: list[Cut] = []
    mask = dictionary.program.integer_mask
    while True:
        is_empty = dictionary.violated_row() is not None
        is_done = is_empty or not (dictionary.point()[mask] % 1).any()
        if len(cuts) == (_PURE_PATIENCE if mask.all() else _MIXED_PATIENCE):
            rule = "lexicographic" if mask.all() else "reduced"
        source = None if is_done else choose_source(dictionary, rule)
        shown = source.dictionary if source else dictionary
        now = story.Moment(shown, cuts, len(cuts), source, rule, priced)
        move = yield _step(now, is_empty, is_done)
        if is_done:
            prices = dictionary.prices()
            evidence = {"proof": IntegerProof([Leaf(prices, is_empty)], cuts)}
            if is_empty:
                return Claim("infeasible", duals=prices.duals, evidence=evidence)
            return Claim("optimal", dictionary.point(), evidence=evidence)
        if source is None:
            cause = "The region holds a whole line, so no row gives a cut: bound the variables."
            return Claim("failed", message=cause)
        if dictionary.denominator.bit_length() > MAX_EXACT_BITS:
            return Claim("limit", message="The cuts' numbers have grown beyond 1,200 digits.")
        source = source if move is None else Source(shown, *move)
        slack, cut = gomory_cut(source, story.cut_name(now), len(cuts))
        cuts.append(cut)
        # The cut's slack is negative and the prices are unchanged: a case for the dual simplex.
        for pivoted in dictionary.with_slack(slack).dual_pivots():
            if (violated := pivoted.violated_row()) is not None:
                explain = partial(story.explain_pivot, now, pivoted, violated)
                yield Step(pivoted.point(), None, explain, inner=True)
        dictionary = _without_idle_cuts(pivoted)


def _without_idle_cuts(dictionary: Dictionary) -> Dictionary:
    """A cut whose slack is basic does not hold the vertex, so the tableau need not grow."""
    quantities, nonbasic = dictionary.quantities, dictionary.nonbasic
    return dictionary.with_rows(
        [
            i
            for i in dictionary.slack_rows
            if quantities[i].cut is None or quantities[i] in nonbasic or dictionary.table[i, 0] < 0
        ]
    )


def _step(now: story.Moment, is_empty: bool, is_done: bool) -> Step:
    value: Fraction | None = now.value if now.priced and not is_empty else None
    measures = {}
    if value is not None and abs(value) < MAX_MAGNITUDE:
        measures = dict.fromkeys(["bound", "incumbent"][: 1 + is_done], float(value))
    return Step(
        None if is_empty else now.dictionary.point(),
        value,
        partial(story.explain, now),
        measures,
        iterations=min(now.count, 1),
        is_best=is_done,
        ask=None if now.source is None else partial(ask_for_row, now),
    )
