"""A tableau as a table: the cost row on top, the right-hand side after the columns."""

from collections.abc import Mapping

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
    decimals: bool = False,
) -> Table:
    """Marks the pivot's row and column. Row i of the tableau is row i + 1 of the table."""

    def cells(equation: Equation) -> list[Cell]:
        values = equation.values()
        return [float(v) if decimals else v for v in (*values[: tableau.width], values[-1])]

    rows = [cells(equation) for equation in (tableau.costs, *tableau.rows)]
    columns = [*tableau.names[: tableau.width], "rhs"]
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
    return Table(
        title,
        columns,
        rows,
        row_labels=[cost_label, *(tableau.names[j] for j in tableau.basis)],
        highlights=highlights,
        rules_below=(0,),
        rules_before=(tableau.width, tableau.width + 1),
    )
