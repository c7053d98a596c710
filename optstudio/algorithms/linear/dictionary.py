"""A tableau in dictionary notation: each basic variable, then the objective, as an equation."""

from optstudio.algorithms.linear.tableau import Equation, Tableau
from optstudio.display.detail import Cell, Table, Term
from optstudio.display.marks import Role


def dictionary_table(
    tableau: Tableau,
    title: str,
    cost_label: str,
    row: int | None,
    column: int | None,
    decimals: bool,
) -> Table:
    """Terms stand in columns, one for each nonbasic variable, as in print."""
    nonbasic = [j for j in range(tableau.width) if j not in tableau.basis]

    def line(equation: Equation, sign: int = 1) -> list[Cell]:
        values = [float(sign * v) if decimals else sign * v for v in equation.values()]
        terms = [Term(-values[j], tableau.names[j]) if values[j] else None for j in nonbasic]
        return ["=", values[-1], *terms]

    # The cost row reads "label + reduced costs = rhs", and its label may be -z.
    objective = line(tableau.costs, -1 if cost_label.startswith("-") else 1)
    rows = [*map(line, tableau.rows), objective]
    labels = [*(tableau.names[j] for j in tableau.basis), cost_label.removeprefix("-")]
    highlights: dict[tuple[int, int], Role] = {}
    if row is not None:
        highlights |= {(row, j): "path" for j in range(len(nonbasic) + 2)}
    if column in nonbasic:
        place = nonbasic.index(column) + 2
        highlights |= {(i, place): "focus" if i == row else "path" for i in range(len(rows))}
    title = title.replace("Tableau", "Dictionary").replace("tableau", "dictionary")
    return Table(
        title if cost_label.startswith("-") else f"{title} ({cost_label} shows −reduced costs)",
        [""] * (len(nonbasic) + 2),
        rows,
        row_labels=labels,
        highlights=highlights,
        rules_below=(len(rows) - 2,) if tableau.rows else (),
    )
