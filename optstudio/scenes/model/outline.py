"""A program's rows and variables as one list of items, and which variables each row holds."""

from functools import cached_property

import numpy as np

from optstudio.frozen import frozen
from optstudio.language.writing import write_constraint
from optstudio.model.expressions import Expr, variable_names
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import sparse_data
from optstudio.model.numbers import Array, plural, show, show_list
from optstudio.model.problem import per_problem
from optstudio.model.program import Program

OBJECTIVE = -1  # its place among the rows
_LONGEST_FORMULA = 200


@frozen(eq=False)
class Outline:
    """An item is a variable's position, or a row's position plus the number of variables.

    An entry is NaN where the variable occurs in a nonlinear function.
    """

    program: Program
    rows: Array
    columns: Array
    entries: Array

    @property
    def width(self) -> int:
        return len(self.program.variables)

    @cached_property
    def names(self) -> list[str]:
        return [*self.program.variables, *(row.name for row in self.program.rows)]

    @cached_property
    def item_of(self) -> dict[str, int]:
        """By a constraint's name. A bound stands for its variable."""
        program = self.program
        bounds = {c.name: program.index[c.as_bound()[0]] for c in program.constraints if c.is_bound}
        return bounds | {row.name: item for item, row in enumerate(program.rows, self.width)}

    @cached_property
    def summary(self) -> str:
        height, inside = len(self.program.rows), self.rows != OBJECTIVE
        text = f"{plural(height, 'row')} × {plural(self.width, 'variable')}"
        if not inside.any():
            return text
        count, sizes = int(inside.sum()), np.abs(self.entries[inside & np.isfinite(self.entries)])
        share = show(100 * count / height / self.width, 2)
        text += f", {plural(count, 'entry', 'entries')} ({share} %)"
        return text + (
            f" of size {show(sizes.min(), 2)} to {show(sizes.max(), 2)}" if len(sizes) else ""
        )

    def row_name(self, row: int) -> str:
        return "the objective" if row == OBJECTIVE else self.names[self.width + row]

    def describe(self, item: int) -> str:
        """A row's formula, or where a variable occurs."""
        if item >= self.width:
            text = write_constraint(self.program.rows[item - self.width])
            if len(text) > _LONGEST_FORMULA:
                text = f"{text[: _LONGEST_FORMULA - 40]} … {text[-35:]}"
            return f"{self.names[item]}: {text.replace('<=', '≤').replace('>=', '≥')}"
        own = np.flatnonzero(self.columns == item)
        places = (
            self.row_name(row) + ("" if np.isnan(entry) else f" ({show(entry, 4)})")
            for row, entry in zip(self.rows[own], self.entries[own], strict=True)
        )
        return f"{self.names[item]} occurs in {show_list(places, 9) or 'no row'}."


@per_problem
def outline_of(program: Program) -> Outline:
    """Slow on a large model, so call it on a worker first."""
    data = sparse_data(program)
    matrix, priced = data.matrix.tocoo(), np.flatnonzero(data.cost)
    parts = [(matrix.row, matrix.col, matrix.data)]
    curved: list[tuple[int, Expr]] = [
        (i, program.rows[i].body) for i, terms in enumerate(program.row_terms) if terms is None
    ]
    if program.objective_terms is None or any(len(names) > 1 for names in program.objective_terms):
        curved.append((OBJECTIVE, program.objective))
    else:
        parts.insert(0, (np.full(len(priced), OBJECTIVE), priced, program.sign * data.cost[priced]))
    for row, body in curved:
        checkpoint()
        held = np.array(sorted(program.index[name] for name in variable_names([body])), dtype=int)
        parts.append((np.full(len(held), row), held, np.full(len(held), np.nan)))
    outline = Outline(program, *(np.concatenate(part) for part in zip(*parts, strict=True)))
    _ = outline.item_of, outline.summary, program.lower, program.upper  # while on the worker
    return outline
