"""The sensitivity report: shadow prices, reduced costs, and how far the data may move."""

from dataclasses import replace

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.large import optimum_of
from optstudio.analysis.linear.optimum import Optimum
from optstudio.analysis.linear.sensitivity_entry import Entry, explain_entry
from optstudio.analysis.linear.sides import Side, costs, is_lp, sides_of
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Role
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Number, show, show_list, show_point
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@frozen
class Report:
    constraints: list[Entry]
    variables: list[Entry]
    table: Table


@analysis(
    "sensitivity",
    "Sensitivity report",
    help="Shadow prices, reduced costs and slacks, with ranges for right-hand sides and costs.",
    applies=is_lp,
    order=10,
)
def sensitivity(program: Program, inquiry: Inquiry) -> Detail:
    optimum = optimum_of(program, inquiry.result)
    reports, key = _reports(program), (*optimum.x, *optimum.prices.values())
    report = reports[key] = reports.get(key) or report_on(optimum)
    for entry in (*report.constraints, *report.variables):
        if entry.key == inquiry.selected:
            return replace(explain_entry(optimum, entry), tables=[report.table])
    return Detail(_summary(optimum, report), tables=[report.table])


@per_problem
def _reports(program: Program) -> dict[tuple[Number, ...], Report]:
    """Kept, so that choosing another row costs only that row's chart."""
    return {}


def report_on(optimum: Optimum) -> Report:
    """Sign conditions and a file's bounds get no row: their prices are the reduced costs."""
    program, x = optimum.program, optimum.x

    def entry(parameter: Side | int, label: str, key: str, given: Number, rate: Number) -> Entry:
        checkpoint()
        rise, fall = (optimum.allowance(parameter, way) for way in (1, -1))
        return Entry(parameter, label, key, given, rate, rise, fall)

    listed = {s: None for s in sides_of(program) if not (s.is_sign or s.constraint.implicit)}
    reduced = optimum.reduced_costs([side for side in sides_of(program) if side not in listed])
    constraints = [entry(s, s.label, s.key, s.rhs, optimum.prices[s]) for s in listed]
    variables = [
        entry(j, name, f"cost of {name}", cost, x[j])
        for j, (name, cost) in enumerate(zip(program.variables, costs(program), strict=True))
    ]

    def cells(entry: Entry, price: Number, value: Number, slack: Number | None) -> list[Cell]:
        numbers = [price, entry.low, entry.high, entry.given, entry.rise, entry.fall, value, slack]
        return [n if n is None or program.is_exact else float(n) for n in numbers]

    # One table, with a second heading inside it, leaves room for the chart.
    rows = [
        cells(e, e.rate, side.activity(x) if side.slack(x) else side.rhs, side.slack(x))
        for e, side in zip(constraints, listed, strict=True)
    ]
    middle = len(rows)
    rows.append(["red. cost", "from", "to", "cost", "rise", "fall", "value", None])
    rows += [cells(e, d, e.rate, None) for e, d in zip(variables, reduced, strict=True)]
    highlights: dict[tuple[int, int], Role] = {
        (i, j): "model" for i, row in enumerate(rows) for j in (4, 5) if row[j] == 0
    }
    table = Table(
        "",
        ["price", "from", "to", "rhs", "rise", "fall", "value", "slack"],
        rows,
        [*(e.label for e in constraints), "Variables", *(e.label for e in variables)],
        highlights,
        rules_below=(middle - 1, middle) if middle else (middle,),
        rules_before=(1, 3, 6),
        row_keys=[*(e.key for e in constraints), "", *(e.key for e in variables)],
    )
    return Report(constraints, variables, table)


def _summary(optimum: Optimum, report: Report) -> str:
    text = (
        f"The optimum is {show(optimum.value)} at {show_point(optimum.x)}. A shadow price holds "
        "while its right-hand side stays in its range, and the point stays optimal while a cost "
        "does; rise and fall are the allowable increase and decrease. Select a row to see more."
    )
    kinked, tied = (
        show_list(e.label for e in entries if not (e.rise and e.fall))
        for entries in (report.constraints, report.variables)
    )
    if not optimum.is_exact:
        text += " These are the ranges of one optimal basis, in floating point."
    if kinked:
        text += (
            f"\nDegenerate: for {kinked} the price {'holds' if optimum.is_exact else 'may hold'} "
            "on one side at most, as other prices prove the optimum too."
        )
    if tied:
        text += (
            f"\nThere {'are' if optimum.is_exact else 'may be'} other optima: the least change "
            f"in the cost of {tied} breaks the tie."
        )
    return text
