"""A tableau in dictionary notation: each basic variable, then the objective, as an equation."""

from fractions import Fraction

from optstudio.algorithms.linear.tableau import Equation, Tableau
from optstudio.display.detail import Cell, Table
from optstudio.display.marks import Role
from optstudio.model.numbers import show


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
        constant = sign * equation[-1]
        terms = [_term(-sign * equation[j], tableau.names[j], decimals) for j in nonbasic]
        return [float(constant) if decimals else constant, *terms]

    # The cost row reads "label + reduced costs = rhs", and its label may be -z.
    objective = line(tableau.costs, -1 if cost_label.startswith("-") else 1)
    rows = [*map(line, tableau.rows), objective]
    labels = [*(tableau.names[j] for j in tableau.basis), cost_label.removeprefix("-")]
    highlights: dict[tuple[int, int], Role] = {}
    if row is not None:
        highlights |= {(row, j): "path" for j in range(len(nonbasic) + 1)}
    if column in nonbasic:
        place = nonbasic.index(column) + 1
        highlights |= {(i, place): "focus" if i == row else "path" for i in range(len(rows))}
    return Table(
        title.replace("Tableau", "Dictionary").replace("tableau", "dictionary"),
        [""] * (len(nonbasic) + 1),
        rows,
        row_labels=[f"{label} =" for label in labels],
        highlights=highlights,
        rules_below=(len(rows) - 2,) if tableau.rows else (),
    )


def _term(weight: Fraction, name: str, decimals: bool) -> str | None:
    if not weight:
        return None
    size = "" if abs(weight) == 1 else show(abs(weight), fractions=not decimals) + " "
    return f"{'−' if weight < 0 else '+'} {size}{name}"
