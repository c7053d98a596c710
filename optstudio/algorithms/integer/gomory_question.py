"""The learner's choice of the row that gives a cut."""

from functools import partial

from optstudio.algorithms.integer.cuts import Source
from optstudio.algorithms.integer.gomory_story import Moment, basic_rows, situation
from optstudio.display.question import Option, Pick, Question, Ruling
from optstudio.model.numbers import show


def ask_for_row(now: Moment) -> Question:
    assert now.source is not None
    quantities = now.dictionary.quantities
    names = [quantities[i].name for i in basic_rows(now.dictionary)[1:]]
    row = names.index(quantities[now.source.row].name) + 1 if now.source.row else 0
    return Question(
        "Click the row of the tableau that is to give the cut.",
        "Its basic variable must be whole at every integer point, but is not whole now.",
        partial(_judge, now, row),
        Pick("cell", (row, 0)),
        [Option(name, Pick("cell", (i, 0))) for i, name in enumerate(["objective", *names])],
        situation=situation(now),
    )


def _judge(now: Moment, usual: int, pick: Pick) -> Ruling:
    rows = basic_rows(now.dictionary)
    place = pick.value[0] if pick.kind == "cell" and isinstance(pick.value, tuple) else -1
    if not 0 <= place < len(rows):
        return Ruling("illegal", "Choose a row of the tableau.")
    assert now.source is not None
    source = (
        now.source if place == usual else Source(now.dictionary, rows[place], 1 if place else -1)
    )
    name, value = (
        source.quantity.name,
        show(now.dictionary.entry(source.row) * (1 if place else -1)),
    )
    if not source.quantity.is_whole:
        return Ruling("illegal", f"{name} need not be whole, so its row gives no cut.")
    if not source.value % 1:
        return Ruling("illegal", f"The right-hand side, {value}, is whole: this vertex would stay.")
    if not source.gives_cut:
        return Ruling("illegal", "This row holds a free variable, which has no sign to argue from.")
    text = f"The right-hand side, {value}, is not whole, so this row cuts the vertex off."
    return Ruling("legal", text, (source.row, source.sign))
