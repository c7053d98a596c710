"""The dual of any linear program, and complementary slackness between the two."""

import re

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.large import optimum_of
from optstudio.analysis.linear.listing import listing, sign_lines
from optstudio.analysis.linear.sides import SYMBOLS, Side, costs, is_lp, sides_of, signs_of
from optstudio.display.detail import Cell, Derived, Detail, Table
from optstudio.display.marks import Direction, Mark, Role
from optstudio.language.names import plain_names
from optstudio.language.writing import write_linear
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ZERO, Array, Number, literal, show
from optstudio.model.program import Program

_SIGNS = {1: "≥ 0", -1: "≤ 0", 0: "free"}
_RELATIONS = {1: "<=", -1: ">=", 0: "="}


def dual_variables(program: Program) -> dict[Side, str]:
    """One for each relation but the sign conditions, with a letter that the problem leaves free."""
    used = {name[0] for name in program.variables if re.fullmatch(r".[\d_\[\],]*", name)}
    letter = next((letter for letter in "yxuvp" if letter not in used), "price")
    priced = [side for side in sides_of(program) if not side.is_sign]
    return {side: f"{letter}{i}" for i, side in enumerate(priced, 1)}


def _price_sign(program: Program, side: Side) -> int:
    return program.sign * {">=": 1, "<=": -1, "=": 0}[side.relation]


def dual_lines(program: Program) -> list[str]:
    """Each dual variable is its constraint's shadow price, so the two optimal values are equal."""
    names = dual_variables(program)
    columns: list[list[tuple[Number, str]]] = [[] for _ in program.variables]
    for side, name in names.items():
        for j, weight in side.terms.items():
            columns[j].append((weight, name))
    offset = (program.objective_terms or {}).get((), ZERO)
    unused = [name for side, name in names.items() if not side.terms]
    objective = write_linear([(side.rhs, name) for side, name in names.items()], offset, unused)
    lines = [f"{'minimize' if program.maximize else 'maximize'} {objective}"]
    labels = plain_names(program.variables)
    for label, column, sign, cost in zip(
        labels, columns, signs_of(program), costs(program), strict=True
    ):
        checkpoint()
        lines.append(
            f"  {label}: {write_linear(column)} {_RELATIONS[sign * program.sign]} {literal(cost)}"
        )
    for sign, relation in ((1, ">="), (-1, "<=")):
        lines += sign_lines(
            [n for s, n in names.items() if _price_sign(program, s) == sign], relation
        )
    return lines


@analysis(
    "dual",
    "Dual problem",
    help="The dual of this linear program, which can be opened as a problem of its own.",
    applies=is_lp,
    order=12,
)
def dual(program: Program, inquiry: Inquiry) -> Detail:
    names = dual_variables(program)
    if not names:
        return Detail(
            "There is no constraint other than sign conditions, so the dual has no variables."
        )
    lines = dual_lines(program)
    notes = [f"# {name} is the price of {side.label}" for side, name in names.items()]
    natural, other = ("≤", "≥") if program.maximize else ("≥", "≤")
    text = (
        f"Each constraint gets a price, and each variable a constraint. The price of a {natural} "
        f"row is ≥ 0, of a {other} row ≤ 0, and of an equation free. A variable ≥ 0 gives a "
        f"{other} row, one ≤ 0 a {natural} row, and a free one an equation. If either problem has "
        "an optimum, both have, with the same value."
    )
    pairs = Table(
        "Prices",
        ["row", "price", "sign"],
        [[SYMBOLS[s.relation], n, _SIGNS[_price_sign(program, s)]] for s, n in names.items()],
        [side.label for side in names],
        row_keys=[side.key for side in names],
    )
    derived = Derived("Open the dual", "\n".join([*lines, "", *notes, ""]))
    return Detail(text, tables=[listing("The dual", lines), pairs], derived=[derived])


@analysis(
    "complementary-slackness",
    "Complementary slackness",
    help="Pairs each slack with its price, and each variable with the slack of its dual row.",
    applies=is_lp,
    order=13,
)
def complementary_slackness(program: Program, inquiry: Inquiry) -> Detail:
    optimum, names = optimum_of(program, inquiry.result), dual_variables(program)
    x, signs = optimum.x, signs_of(program)
    reduced = optimum.reduced_costs([side for side in sides_of(program) if side.is_sign])
    rows: list[list[Cell]] = []
    for side, name in names.items():
        slack, price = side.slack(x), optimum.prices[side]
        reason = (
            "an equation"
            if side.relation == "="
            else _reason(slack, price, f"slack, so {name} = 0", "priced, so tight")
        )
        rows.append(["slack", slack, name, price, slack * price, reason])
    for j in range(len(x)):
        room = -reduced[j] if reduced[j] < 0 else reduced[j]
        reason = (
            "free: a dual equation"
            if not signs[j]
            else _reason(
                x[j],
                room,
                "≠ 0, so dual row tight",
                "dual slack, so it is 0",
            )
        )
        rows.append(["value", x[j], "slack", room, x[j] * room, reason])
    highlights: dict[tuple[int, int], Role] = {
        (i, j): "good" for i, row in enumerate(rows) for j in (1, 3) if row[j] == 0
    }
    table = Table(
        "Constraints, then variables",
        ["", "primal", "", "dual", "product", "why"],
        rows,
        [*(side.label for side in names), *program.variables],
        highlights,
        rules_below=(len(names) - 1,) if names else (),
        rules_before=(2, 4, 5),
        row_keys=[
            *(side.key for side in names),
            *(f"cost of {name}" for name in program.variables),
        ],
    )
    text = (
        "A feasible point and feasible prices are both optimal exactly when one of each pair is 0. "
        "The products add up to the gap between the two objectives; here both objectives are "
        f"{show(optimum.value)}."
    )
    marks = _normals(x, optimum.prices, program.sign) if len(x) <= 3 else []
    if marks:
        text += " The arrows, each times its price, add up to the objective's."
    return Detail(text, marks, [table])


def _reason(primal: Number, dual: Number, if_primal: str, if_dual: str) -> str:
    return if_primal if primal else if_dual if dual else "both 0: degenerate"


def _normals(x: Array, prices: dict[Side, Number], sign: int) -> list[Mark]:
    """The outward normals of the sides that have a price."""
    return [
        Direction(
            x,
            [-sign * price * side.terms.get(j, 0) for j in range(len(x))],
            role="model",
            label=f"{show(price).removeprefix('-')} × {side.label}",
            key=side.key,
        )
        for side, price in prices.items()
        if price and side.terms
    ]
