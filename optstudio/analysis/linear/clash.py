"""A minimal set of constraints that contradict each other."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.sides import is_lp
from optstudio.checks.verdict import Verdict
from optstudio.display.detail import Cell, Derived, Detail, Table
from optstudio.display.marks import Line, Mark, Point
from optstudio.frozen import frozen
from optstudio.language.names import plain_names
from optstudio.language.writing import display_name, write_linear, write_relation
from optstudio.model.expressions import Constant
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ZERO, Array, Number, plural, show, show_list, show_point
from optstudio.model.polynomial import polynomial
from optstudio.model.problem import per_problem
from optstudio.model.program import Constraint, Program
from optstudio.running.solving import run_to_end

_WIDEST = 60
_MOST_EXACT = 60  # constraints and variables of a part that is solved in fractions


@frozen
class Clash:
    """The weights add the members up to 0 ≥ margin. A witness meets all members but that one."""

    weights: Mapping[Constraint, Number]
    margin: Number
    witnesses: Mapping[Constraint, Array]
    is_proved_minimal: bool


@analysis(
    "clash",
    "Minimal clashing set",
    help="Constraints that contradict each other, and of which none can be spared for that.",
    applies=is_lp,
    order=17,
)
def clash(program: Program, inquiry: Inquiry) -> Detail:
    has_point = inquiry.result is not None and inquiry.result.status in ("optimal", "unbounded")
    if has_point or _whole(program).status == "optimal":
        return Detail("A feasible point exists, so no constraints clash.")
    if (found := minimal_clash(program)) is None:
        return Detail("Neither a feasible point nor a contradiction could be proved.")
    members = list(found.weights)
    rows: list[list[Cell]] = [[found.weights[c], _formula(c)] for c in members]
    columns = ["weight", "constraint"]
    if found.witnesses and len(program.variables) <= 4:
        columns.append("the others hold at")
        for cells, member in zip(rows, members, strict=True):
            cells.append(
                show_point(found.witnesses[member], 4) if member in found.witnesses else None
            )
    names = [member.name for member in members]
    table = Table("Clashing set", columns, rows, names, row_keys=names)
    derived = [Derived("Open them as a problem", _text(members))] if _variables(members) else []
    return Detail(_sentences(program, found), _marks(program, found), [table], derived=derived)


@per_problem
def minimal_clash(program: Program) -> Clash | None:
    """A deletion filter: leave constraints out, many at first, for as long as the rest clash.

    Each proof also drops the members that it does not use.
    """
    proof, witnesses = _whole(program), {}
    if proof.status != "infeasible":
        return None
    members, is_new = _used(program.constraints, proof), True
    batch = len(members)
    needed: dict[Constraint, bool] = {}  # and whether that is proved
    while untested := [member for member in members if member not in needed]:
        checkpoint()
        if is_new and program.is_large and _has_one_dependency(members):
            needed = dict.fromkeys(members, True)
            break
        batch = max(1, min(batch, len(untested) // 4))
        left_out = set(untested[:batch])
        rest = [member for member in members if member not in left_out]
        verdict = _feasibility(program, rest)
        if is_new := verdict.status == "infeasible":
            proof, members, batch = verdict, _used(rest, verdict), 2 * batch
            if len(members) <= _MOST_EXACT:
                needed = {member: True for member, proved in needed.items() if proved}
        elif batch > 1:
            batch //= 2
        else:
            needed[untested[0]] = verdict.status == "optimal"
            if verdict.status == "optimal" and verdict.x is not None and not program.is_large:
                witnesses[untested[0]] = verdict.x
    is_proved = all(needed[member] for member in members)
    return Clash(_weights(members, proof), proof.certificate["margin"], witnesses, is_proved)


@per_problem
def _whole(program: Program) -> Verdict:
    return _feasibility(program, program.constraints)


def _feasibility(program: Program, constraints: Sequence[Constraint]) -> Verdict:
    variables = _variables(constraints) if program.is_large else None
    part = Program(
        variables=tuple(variables or program.variables),
        objective=Constant(ZERO),
        constraints=tuple(replace(c, source=None) for c in constraints),
    )
    is_small = not program.is_large or len(constraints) + len(part.variables) <= _MOST_EXACT
    for method in ["simplex"] if is_small else ["highs", "revised-simplex"]:
        verdict = run_to_end(part, method, record=False).result.verdict
        if verdict.status != "failed":
            break
    return verdict


def _used(constraints: Sequence[Constraint], proof: Verdict) -> list[Constraint]:
    names = set(proof.clashing)
    return [constraint for constraint in constraints if constraint.name in names]


def _terms(constraint: Constraint) -> dict[str, Number]:
    return {names[0]: a for names, a in (polynomial(constraint.body) or {}).items() if names and a}


def _variables(constraints: Sequence[Constraint]) -> list[str]:
    return list(dict.fromkeys(name for c in constraints for name in _terms(c)))


def _has_one_dependency(members: Sequence[Constraint]) -> bool:
    """Then the rows of every smaller set are independent, and so can meet any sides."""
    index = {name: j for j, name in enumerate(_variables(members))}
    if not 1 < len(members) <= min(len(index) + 1, 1500):
        return False
    matrix = np.zeros((len(members), len(index)))
    for i, member in enumerate(members):
        for name, entry in _terms(member).items():
            matrix[i, index[name]] = entry
    for axis in (1, 0, 1):
        matrix /= np.abs(matrix).max(axis=axis, keepdims=True, initial=1e-300)
    left, sizes, _ = np.linalg.svd(matrix)
    return bool(sizes[len(members) - 2] > 1e-8 and np.abs(left[:, -1]).min() > 1e-10)


def _weights(members: Sequence[Constraint], proof: Verdict) -> dict[Constraint, Number]:
    if "farkas" in proof.certificate:
        return {member: proof.certificate["farkas"][member.name] for member in members}
    # Crossed bounds: the greater lower one, less the smaller upper one.
    lowest = max(members, key=lambda member: member.as_bound()[2])
    return {c: (1 if c is lowest else -1) / c.as_bound()[1] for c in members}


def _sentences(program: Program, found: Clash) -> str:
    members = list(found.weights)
    names = show_list(
        member.name if member.implicit else display_name(member) for member in members
    )
    if len(members) == 1:
        return f"{names} cannot hold, whatever the other constraints say."
    text = (
        f"Of {plural(len(program.constraints), 'constraint')} and bounds, these {len(members)} "
        f"cannot all hold: {names}. Multiply each by its weight and add: the variables cancel, "
        f"and what is left reads 0 ≥ {show(found.margin)}. "
    )
    if not found.is_proved_minimal:
        return text + "Rounding left it open whether every one of them is needed."
    return text + (
        "Without any one of them the others can be met, so at least one must be changed. The rest "
        "of the model may hold further clashes."
    )


def _formula(constraint: Constraint) -> str:
    body = write_linear((a, name) for name, a in _terms(constraint).items())
    text = write_relation(body, constraint.lower, constraint.upper)
    text = text.replace("<=", "≤").replace(">=", "≥").replace("-", "−")
    return text if len(text) <= _WIDEST else f"{text[: _WIDEST - 20]} … {text[-16:]}"


def _text(members: Sequence[Constraint]) -> str:
    variables = _variables(members)
    plain = dict(zip(variables, plain_names(variables), strict=True))
    lines = ["# These constraints contradict each other.", "minimize 0"]
    for label, member in zip(plain_names([c.name for c in members]), members, strict=True):
        terms = [(a, plain[name]) for name, a in _terms(member).items()]
        body = write_linear(terms) if terms else f"0 {plain[variables[0]]}"
        lines.append(f"  {label}: {write_relation(body, member.lower, member.upper)}")
    return "\n".join(lines) + "\n"


def _marks(program: Program, found: Clash) -> list[Mark]:
    marks: list[Mark] = []
    for member, weight in found.weights.items():
        if len(program.variables) == 2 and (terms := _terms(member)):
            way, side = (-1, member.lower) if weight > 0 else (1, member.upper)
            normal = [way * terms.get(name, 0) for name in program.variables]
            marks.append(
                Line(normal, way * side, hatched=True, role="bad", bold=True, key=member.name)
            )
        if member in found.witnesses and 2 <= len(program.variables) <= 3 < len(found.weights) + 2:
            label = f"all but {display_name(member)}"
            marks.append(Point(found.witnesses[member], "diamond", role="model", label=label))
    return marks
