"""The sentences, marks and tableaus of Gomory's method."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from optstudio.algorithms.integer.cuts import Source, gomory_cut
from optstudio.algorithms.integer.dictionary import Dictionary
from optstudio.algorithms.integer.parts import Inequality, boundary, inequality_text, part_marks
from optstudio.algorithms.integer.quantities import Quantity
from optstudio.algorithms.linear.standard_form import unused_name
from optstudio.algorithms.linear.tableau import Equation, Tableau
from optstudio.algorithms.linear.tableau_table import tableau_table
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Mark
from optstudio.frozen import frozen
from optstudio.language.writing import write_linear
from optstudio.model.integer_proof import Cut
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ZERO, plural, show, show_list, show_point
from optstudio.model.problem import natural_order
from optstudio.model.program import Program

_MOST_CUTS_DRAWN = 24


@frozen(slots=True, eq=False)
class Moment:
    """The optimal dictionary after the first `count` cuts, and the row for the next."""

    dictionary: Dictionary
    cuts: Sequence[Cut]
    count: int
    source: Source | None
    rule: str
    priced: bool  # False while only some integer point is sought

    @property
    def program(self) -> Program:
        return self.dictionary.program

    @property
    def value(self) -> Fraction:
        return self.program.sign * (
            self.dictionary.cost + Fraction(exact_data(self.program).offset)
        )


def cut_name(now: Moment) -> str:
    return unused_name(f"g{now.count + 1}", set(now.program.variables))


def explain(now: Moment) -> Detail:
    dictionary, source = now.dictionary, now.source
    after = f"After {plural(now.count, 'cut')}, the" if now.count else "The"
    text = _opening(now) if not now.count else ""
    marks = _shaved(now, now.count)
    if (row := dictionary.violated_row()) is not None:
        text += (
            f"{after} relaxation is empty: {dictionary.quantities[row].name} is negative, and no "
            "entry of its row can raise it. So there is no integer point."
        )
        return Detail(text, marks, [table(dictionary, row)])
    value = f" with the value {show(now.value)}" if now.priced else ""
    text += f"{after} relaxation gives {show_point(dictionary.point())}{value}. "
    if source is None:
        if (dictionary.point()[now.program.integer_mask] % 1).any():
            return Detail(text + "No row gives a cut.", marks, [table(dictionary)])
        text += (
            f"That is an integer point, so {'it is optimal' if now.priced else 'the search ends'}."
        )
        return Detail(text, marks, [table(dictionary)])
    _, cut = gomory_cut(source, "", now.count)
    weights, limit = new = _reduced(cut)
    words = _in_words(now.program, new)
    marks += part_marks(
        now.program, [*_drawn(now, now.count), ([-w for w in weights], -limit)], "bad"
    )
    marks += boundary(now.program, new, "bad", words)
    text += f"{_derivation(now, source)} In the problem's own variables that is {words}."
    return Detail(text, marks, [_with_cut(table(dictionary, source.row), source)])


def situation(now: Moment) -> Detail:
    """The step as a learner sees it: without the row that the method would choose."""
    text = f"The relaxation gives {show_point(now.dictionary.point())}, which is not integer."
    return Detail(text, _shaved(now, now.count), [table(now.dictionary)])


def _opening(now: Moment) -> str:
    text = "" if now.priced else "The relaxation is unbounded, so any integer point will do. "
    quantities = now.dictionary.quantities
    rows = {q.row for q in quantities if q.row is not None and abs(q.scale) != 1}
    if names := show_list(now.program.rows[i].name for i in sorted(rows)):
        text += f"The fractions in {names} are cleared first. "
    return text


def _derivation(now: Moment, source: Source) -> str:
    name, value = _source_name(source), show(source.value)
    why = "has the largest fractional part"
    if source.sign < 0:
        why = "is the first in the lexicographic order that is not whole"
    elif now.rule == "reduced":
        why = "must be whole, and of the rows tried it gives the deepest cut"
        if source.row >= now.dictionary.slack_rows.start:
            terms = zip(map(Fraction, source.quantity.weights), now.program.variables, strict=True)
            name += f" = {write_linear(terms)}"
    kind = "The fractional parts of its row give" if source.is_pure else "Its row gives the mixed"
    pairs = [(g, q.name) for q, g in _visible(source) if g]
    left = " + ".join(f"{show(g)} {name}".removeprefix("1 ") for g, name in pairs) or "0"
    cut = "the cut" if source.is_pure else "cut"
    return f"{name} = {value} {why}. {kind} {cut} {left} ≥ {show(source.value % 1)}."


def _source_name(source: Source) -> str:
    if source.row:
        return "-" * (source.sign < 0) + source.quantity.name
    return _cost_label(source.dictionary)


def _cost_label(dictionary: Dictionary) -> str:
    scale = dictionary.quantities[0].scale
    return f"{'' if dictionary.program.maximize else '-'}{'' if scale == 1 else f'{scale} '}z"


def _visible(source: Source) -> list[tuple[Quantity, Fraction]]:
    """Each nonbasic quantity with its coefficient in the cut. An equation's slack is left out."""
    rows = zip(source.dictionary.nonbasic, source.coefficients(), strict=True)
    shown = [row for row in rows if row[0].kind != "equation"]
    return sorted(shown, key=lambda row: _order(source.dictionary, row[0]))


def _with_cut(shown: Table, source: Source) -> Table:
    """The cut's coefficients stand under the entries that they come from."""
    gammas = {quantity.name: gamma for quantity, gamma in _visible(source)}
    cut = [*(gammas.get(name) for name in shown.columns[:-1]), source.value % 1]
    last = len(shown.rows)
    return replace(
        shown,
        rows=[*shown.rows, cut],
        row_labels=[*shown.row_labels, "cut ≥"],
        highlights={**shown.highlights, **{(last, j): "bad" for j in range(len(cut))}},
        rules_below=(0, last - 1),
    )


def explain_pivot(now: Moment, dictionary: Dictionary, row: int) -> Detail:
    column, name = dictionary.entering_column(row), dictionary.quantities[row].name
    text = f"{name} = {show(dictionary.entry(row))} is negative, so it leaves the basis. "
    if column is None:
        text += "But no entry of its row is negative, so nothing can enter."
    else:
        ratio = dictionary.entry(0, column) / dictionary.entry(row, column)
        text += (
            f"{dictionary.nonbasic[column - 1].name} enters: of the row's negative entries, its "
            f"ratio, {show(ratio)}, is the least, so no reduced cost turns negative."
        )
    return Detail(text, _shaved(now, now.count + 1), [table(dictionary, row, column)])


def _reduced(cut: Cut) -> Inequality:
    divisor = math.gcd(*map(int, cut.weights), int(cut.limit)) or 1
    return [w / divisor for w in cut.weights], cut.limit / divisor


def _in_words(program: Program, cut: Inequality) -> str:
    weights, limit = cut
    if (size := max(map(abs, weights))) > 10**6:
        cut = [float(f"{float(w / size):.5g}") for w in weights], float(limit / size)
    return inequality_text(program, cut)


def _drawn(now: Moment, count: int) -> list[Inequality]:
    recent = range(max(count - _MOST_CUTS_DRAWN, 0), count)
    places = {*recent, *(q.cut for q in now.dictionary.nonbasic if q.cut is not None)}
    cuts = [_reduced(now.cuts[place]) for place in sorted(places)]
    sizes = [max(map(abs, weights)) or 1 for weights, _ in cuts]
    return [([w / s for w in ws], b / s) for (ws, b), s in zip(cuts, sizes, strict=True)]


def _shaved(now: Moment, count: int) -> list[Mark]:
    if not count or len(now.program.variables) > 3:
        return []
    cuts = _drawn(now, count)
    lines = [mark for cut in cuts for mark in boundary(now.program, cut, "muted")]
    return [*lines, *part_marks(now.program, cuts, "focus", bold=True)]


def _order(dictionary: Dictionary, quantity: Quantity) -> tuple[int, int, list[tuple[str, int]]]:
    index = dictionary.program.index
    group = 0 if quantity.name in index else 1 if quantity.cut is None else 2
    return group, index.get(quantity.name, 0), natural_order(quantity.name)


def _shown_rows(dictionary: Dictionary) -> list[int]:
    """One for each name, in the tableau's order. The slack of x ≥ 0 stands in for x."""
    quantities = dictionary.quantities
    named = {q.name: i for i, q in enumerate(quantities) if i}
    rows = [i for i in named.values() if quantities[i].kind != "equation" or dictionary.table[i, 0]]
    return sorted(rows, key=lambda i: _order(dictionary, quantities[i]))


def basic_rows(dictionary: Dictionary) -> list[int]:
    """The dictionary's rows, as the table lists them."""
    nonbasic = dictionary.nonbasic
    return [0, *(i for i in _shown_rows(dictionary) if dictionary.quantities[i] not in nonbasic)]


def table(dictionary: Dictionary, row: int | None = None, column: int | None = None) -> Table:
    quantities, nonbasic = dictionary.quantities, dictionary.nonbasic
    shown, basic = _shown_rows(dictionary), basic_rows(dictionary)
    places = {quantity: j for j, quantity in enumerate(nonbasic, 1)}

    def equation(i: int, sign: int) -> Equation:
        entries = [
            -sign * dictionary.entry(i, places[quantities[k]])
            if k not in basic
            else ZERO + (k == i)
            for k in shown
        ]
        return Equation.of([*entries, sign * dictionary.entry(i)])

    names = tuple(quantities[i].name for i in shown)
    rows = tuple(equation(i, 1) for i in basic[1:])
    tableau = Tableau(names, equation(0, -1), rows, tuple(map(shown.index, basic[1:])), len(names))
    listed = [quantities[i].name for i in basic[1:]]
    marked = listed.index(quantities[row].name) if row and quantities[row].name in listed else None
    result = tableau_table(
        tableau,
        "Tableau",
        _cost_label(dictionary),
        row=marked,
        column=None if column is None else names.index(nonbasic[column - 1].name),
    )
    if row == 0:
        return replace(result, highlights={(0, j): "path" for j in range(len(result.columns))})
    return result
