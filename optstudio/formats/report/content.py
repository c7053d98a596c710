"""What a worked solution says, in order, apart from any markup."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from optstudio.algorithms.method import MAX_ITERATIONS
from optstudio.algorithms.options import matters
from optstudio.display.detail import Chart, Table, cell_text
from optstudio.formats.document import OPT, Document
from optstudio.frozen import frozen
from optstudio.language.dialects import dialect_of
from optstudio.model.numbers import plural, show
from optstudio.running.result import Result
from optstudio.running.tabulation import answer_tables
from optstudio.running.trace import Trace

_FIRST_STEPS, _LAST_STEPS = 280, 20
_MOST_STEPS_WITH_FIGURES = 16
_MOST_LINES = 120
_MOST_ROWS = 120
_MOST_COLUMNS = 60
_CHARACTERS_ACROSS = 84
_STATUS_WORDS = {"local": "local optimum", "stationary": "stationary point", "limit": "stopped"}


@frozen
class Heading:
    text: str
    level: int


@frozen
class Paragraph:
    text: str


@frozen
class Formulas:
    html: str  # as a dialect typesets it


@frozen
class Listing:
    text: str


@frozen(eq=False)
class Illustration:
    """The picture at a place on the timeline (None: at the end), or else a chart."""

    position: int | None = None
    chart: Chart | None = None

    @property
    def is_small(self) -> bool:
        return self.position is not None or self.chart is not None


Block: TypeAlias = Heading | Paragraph | Formulas | Listing | Illustration | Table


def worked_solution(
    title: str,
    document: Document,
    trace: Trace,
    result: Result,
    *,
    has_picture: bool,
    dictionary: bool = False,
) -> list[Block]:
    blocks: list[Block] = [Heading(title, 1), *_problem(document, result)]
    blocks += [Illustration()] * has_picture
    blocks += [*_method(trace), *_steps(trace, has_picture, dictionary), *_answer(result)]
    return [part for b in blocks for part in (_page_sized(b) if isinstance(b, Table) else [b])]


def _problem(document: Document, result: Result) -> Iterator[Block]:
    lines = document.text.rstrip().split("\n")
    yield Heading("Problem", 2)
    yield Paragraph(result.problem.summary)
    if document.syntax == OPT and len(lines) <= _MOST_LINES:
        yield Formulas(dialect_of(document.text).typeset(document.text))
    more = [f"… and {plural(len(lines) - _MOST_LINES, 'more line')}"] * (len(lines) > _MOST_LINES)
    yield Listing("\n".join([*lines[:_MOST_LINES], *more]))
    if document.settings:
        yield Paragraph(f"With {', '.join(f'{k} = {v}' for k, v in document.settings.items())}.")
    yield from (Paragraph(note.message) for note in result.problem.notes)


def _method(trace: Trace) -> Iterator[Block]:
    method, values = trace.attempt.method, trace.attempt.options
    yield Heading(f"Method: {method.name}", 2)
    chosen = [o.name for o in method.options if o.name != MAX_ITERATIONS and matters(o, values)]
    options = ", ".join(f"{name} = {values[name]}" for name in chosen)
    yield Paragraph(f"{method.description} Options: {options}." if options else method.description)


def _steps(trace: Trace, has_picture: bool, dictionary: bool) -> Iterator[Block]:
    count = len(trace.outer)
    is_short = count <= _MOST_STEPS_WITH_FIGURES
    for position, place in enumerate(trace.outer):
        if _FIRST_STEPS <= position < count - _LAST_STEPS:
            if position == _FIRST_STEPS:
                yield Paragraph(f"Steps {position} to {count - _LAST_STEPS - 1} are left out.")
            continue
        detail = trace.entries[place].step.explain()
        yield Heading(f"Step {position}", 3)
        yield Paragraph(detail.text)
        yield from (t.dictionary() if dictionary and t.dictionary else t for t in detail.tables)
        # Beside a tableau, the one picture of the whole path is enough.
        is_tableau = any(table.dictionary for table in detail.tables)
        if is_short and has_picture and detail.marks and not is_tableau:
            yield Illustration(position)
        if is_short:
            yield from (Illustration(chart=chart) for chart in detail.charts)


def _answer(result: Result) -> Iterator[Block]:
    verdict = result.verdict
    yield Heading(f"Result: {_STATUS_WORDS.get(result.status, result.status)}", 2)
    value = "" if verdict.objective is None else f" Objective value: {show(verdict.objective, 10)}."
    yield Paragraph(
        verdict.message + value * (show(verdict.objective or 0, 10) not in verdict.message)
    )
    yield from answer_tables(result)
    yield Heading(
        "Proof" if result.status in ("optimal", "infeasible", "unbounded") else "Check", 2
    )
    facts = [
        f"{key.replace('_', ' ')}: {value if isinstance(value, str) else show(value, 4)}"
        for key, value in result.certificate.items()
        if isinstance(value, str | int | float)
    ]
    yield from [Paragraph(verdict.proof)] * bool(verdict.proof)
    yield Paragraph(f"The independent check. {'; '.join(facts)}.".replace(". checked:", " covered"))


def _page_sized(table: Table) -> Iterator[Block]:
    """A wide table in several parts, one under the other."""
    if not len(table.rows):
        return
    rows = [table.rows[i] for i in range(min(len(table.rows), _MOST_ROWS))]
    labels = table.row_labels[: len(rows)]
    widths = [
        max([len(name), *(len(cell_text(row[j])) for row in rows if j < len(row))]) + 2
        for j, name in enumerate(table.columns[:_MOST_COLUMNS])
    ]
    for part in _runs(widths, _CHARACTERS_ACROSS - max(map(len, labels), default=0)):
        first = part[0]
        yield replace(
            table,
            title=table.title if first == 0 else f"{table.title} (continued)".strip(),
            columns=[table.columns[j] for j in part],
            rows=[[row[j] if j < len(row) else None for j in part] for row in rows],
            row_labels=labels,
            highlights={
                (i, j - first): role for (i, j), role in table.highlights.items() if j in part
            },
            rules_before=tuple(j - first for j in table.rules_before if j in part),
        )
    if len(rows) < len(table.rows) or len(widths) < len(table.columns):
        size = f"{plural(len(table.rows), 'row')} and {plural(len(table.columns), 'column')}"
        yield Paragraph(f"This is the beginning of a table with {size}.")


def _runs(widths: Sequence[int], room: int) -> Iterator[range]:
    first, used = 0, 0
    for j, width in enumerate(widths):
        if used + min(width, room // 2) > room and j > first:
            yield range(first, j)
            first, used = j, 0
        used += min(width, room // 2)
    if widths:
        yield range(first, len(widths))
