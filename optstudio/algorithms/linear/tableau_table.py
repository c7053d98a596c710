"""A tableau as a table: the cost row on top, the right-hand side after the columns."""

from collections.abc import Mapping
from functools import partial

from optstudio.algorithms.linear.dictionary import dictionary_table
from optstudio.algorithms.linear.tableau import Equation, Tableau
from optstudio.display.detail import Cell, Table
from optstudio.display.marks import Role


def tableau_table(
    tableau: Tableau,
    title: str,
    cost_label: str,
    *,
    row: int | None = None,
    column: int | None = None,
    ratios: Mapping[int, Cell] | None = None,
    dual_ratios: Mapping[int, Cell] | None = None,
    decimals: bool = False,
) -> Table:
    """Marks the pivot's row and column. Row i of the tableau is row i + 1 of the table.

    `ratios` are by row, and get a last column; `dual_ratios` are by column, and get a last row.
    """

    def cells(equation: Equation) -> list[Cell]:
        values = equation.values()
        return [float(v) if decimals else v for v in (*values[: tableau.width], values[-1])]

    rows = [cells(equation) for equation in (tableau.costs, *tableau.rows)]
    columns = [*tableau.names[: tableau.width], "rhs"]
    labels = [cost_label, *(tableau.names[j] for j in tableau.basis)]
    highlights: dict[tuple[int, int], Role] = {}
    if column is not None:
        highlights |= {(i, column): "path" for i in range(len(rows))}
    if ratios is not None:
        columns.append("ratio")
        for i, cell_row in enumerate(rows):
            cell_row.append(ratios.get(i - 1, "–" if i else None))
    if row is not None:
        highlights |= {(row + 1, j): "path" for j in range(len(columns))}
        if column is not None:
            highlights[row + 1, column] = "focus"
        if ratios is not None:
            highlights[row + 1, len(columns) - 1] = "good"
    if dual_ratios is not None:
        if column is not None:
            highlights[len(rows), column] = "good"
        rows.append([*(dual_ratios.get(j, "–") for j in range(tableau.width)), None])
        labels.append("ratio")
    return Table(
        title,
        columns,
        rows,
        row_labels=labels,
        highlights=highlights,
        rules_below=(0,) if dual_ratios is None else (0, len(tableau.rows)),
        rules_before=(tableau.width, tableau.width + 1),
        dictionary=partial(dictionary_table, tableau, title, cost_label, row, column, decimals),
    )
