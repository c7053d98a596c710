"""The standard form, as a problem of its own."""

from optstudio.algorithms.linear.standard_form import StandardForm, standard_form
from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.listing import listing, sign_lines
from optstudio.analysis.linear.sides import is_lp
from optstudio.display.detail import Derived, Detail
from optstudio.language.names import plain_names
from optstudio.language.writing import write_linear
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, Number, literal
from optstudio.model.problem import Problem
from optstudio.model.program import Program

_MOST_ENTRIES = 4_000_000  # the form is kept as a dense matrix
_IN_WORDS = str.maketrans({"⁺": "_plus", "⁻": "_minus", "′": "_new"})


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or not is_lp(problem):
        return False
    return len(problem.constraints) * (len(problem.variables) + len(problem.rows)) <= _MOST_ENTRIES


@analysis(
    "standard-form",
    "Standard form",
    help="The same problem as min c·x with Ax = b, x ≥ 0 and b ≥ 0, to be opened on its own.",
    applies=_applies,
    order=14,
)
def standard(program: Program, inquiry: Inquiry) -> Detail:
    form = standard_form(program)
    own = [column.name for column in form.columns]
    plain = plain_names(name.translate(_IN_WORDS) for name in own)
    text = form.describe() or "The problem is in standard form already."
    notes = ["# The minimum is minus the original maximum."] * program.maximize
    lines = [*_lines(form, plain), "", *notes, *_way_back(form, plain)]
    return Detail(
        text,
        tables=[listing("Standard form", _lines(form, own))],
        derived=[Derived("Open the standard form", "\n".join(lines).rstrip() + "\n")],
    )


def _lines(form: StandardForm, names: list[str]) -> list[str]:
    lines = [f"minimize {write_linear(zip(form.cost, names, strict=True), form.offset)}"]
    for label, row in zip(plain_names(row.name for row in form.rows), form.rows, strict=True):
        checkpoint()
        body = write_linear(zip(row.coefficients, names, strict=True))
        lines.append(f"  {label}: {body} = {literal(row.rhs)}")
    return lines + sign_lines(names, ">=")


def _way_back(form: StandardForm, names: list[str]) -> list[str]:
    parts: list[list[tuple[Number, str]]] = [[] for _ in form.shift]
    for column, name in zip(form.columns, names, strict=True):
        if column.variable is not None:
            parts[column.variable].append((column.sign * ONE, name))
    formulas = zip(form.program.variables, map(write_linear, parts, form.shift), strict=True)
    return [f"# {name} = {formula}" for name, formula in formulas if name != formula]
