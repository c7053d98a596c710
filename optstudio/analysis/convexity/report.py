"""The Convexity analysis."""

import math
from typing import Literal

import numpy as np

from optstudio.analysis.convexity.chords import Chord, Chords
from optstudio.analysis.convexity.strength import is_piecewise_linear, strength
from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.display.detail import Chart, Detail, Table
from optstudio.display.marks import Curve, Mark, Point, Role
from optstudio.frozen import frozen
from optstudio.language.writing import write_expression
from optstudio.model.build import power, scale
from optstudio.model.curvature import curvature, has_convex_minimand, is_convex_row
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import Constant, Expr, walk
from optstudio.model.numbers import ONE, show, show_list, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Constraint, Program
from optstudio.model.shapes.shape import Shape

_MOST_ROWS = 40
_MOST_VARIABLES = 2000
_HIGH_ROOT = Constant(ONE / 64)
_ROLES: dict[str, Role] = {"proved": "good", "refuted": "bad", "unknown": "muted"}


@frozen(eq=False)
class Finding:
    """About the objective or one constraint."""

    name: str
    expression: Expr
    outcome: Literal["proved", "refuted", "unknown"]
    label: str
    text: str
    chord: Chord | None = None
    row: Constraint | None = None  # if the chord is to be seen against this constraint's sides


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or problem.integers or problem.is_linear:
        return False
    return len(problem.variables) <= _MOST_VARIABLES


@analysis(
    "convexity",
    "Convexity",
    help="Whether the problem is convex: the rules that prove it, or a chord that refutes it.",
    applies=_applies,
    order=60,
)
def convexity(program: Program, inquiry: Inquiry) -> Detail:
    result = inquiry.result
    solved = result is not None and result.status in ("optimal", "local", "stationary")
    answer = np.array(result.verdict.x, dtype=float) if solved and result else None
    curved = [row for row, t in zip(program.rows, program.row_terms, strict=True) if t is None]
    curved.sort(key=lambda row: is_convex_row(program, row))
    with np.errstate(all="ignore"):
        chords = Chords(program, answer)
        findings = [_objective(program, chords)]
        findings += [_constraint(program, row, chords) for row in curved[:_MOST_ROWS]]
    worst = min(findings, key=lambda f: ("refuted", "unknown", "proved").index(f.outcome))
    shown = next((f for f in findings if f.name == inquiry.selected), worst)
    summary = Table(
        "Functions" + f" (the first {_MOST_ROWS})" * (len(curved) > _MOST_ROWS),
        ["finding"],
        [[finding.label] for finding in findings],
        [finding.name for finding in findings],
        {(i, 0): _ROLES[finding.outcome] for i, finding in enumerate(findings)},
        row_keys=[finding.name for finding in findings],
    )
    text = f"{_headline(program, findings)}\n\n{shown.text}"
    tables = [summary] if curved else []
    if shown.chord is None:
        return Detail(text, tables=[*tables, _rules(program, shown.expression)])
    chart = _chord_chart(program, shown, shown.chord)
    return Detail(text, _chord_marks(shown.chord), tables, [chart])


def _headline(program: Program, findings: list[Finding]) -> str:
    kind = "maximum" if program.maximize else "minimum"
    if any(finding.outcome == "refuted" for finding in findings):
        return f"The problem is not convex, so a local {kind} need not be global."
    if doubtful := [f.name for f in findings if f.outcome == "unknown"]:
        return f"Convexity is unknown: the rules do not settle {show_list(doubtful)}."
    return f"The problem is convex, so every local {kind} is global."


def _objective(program: Program, chords: Chords) -> Finding:
    wanted, objective = "concave" if program.maximize else "convex", program.objective
    if has_convex_minimand(program):
        label, more = _grade(program, wanted)
        shape = curvature(program, objective)
        text = f"The objective is {label}, by the rule: {shape.rule}. {more}"
        return Finding("objective", objective, "proved", label, text)
    for feasible in (True, False):
        if chord := chords.above(program.minimand, feasible=feasible):
            text = f"The objective is not {wanted}. {_chord_text(program, objective, chord)}"
            if feasible or not program.rows:
                return Finding("objective", objective, "refuted", f"not {wanted}", text, chord)
            text += f" No such chord was found between feasible points: there it may be {wanted}."
            return Finding(
                "objective", objective, "unknown", f"not {wanted} everywhere", text, chord
            )
    text = f"No rule proves the objective {wanted}, and no chord that was tried refutes it."
    return Finding(
        "objective", objective, "unknown", "unknown", text + _obstacle(program, objective)
    )


def _grade(program: Program, wanted: str) -> tuple[str, str]:
    """How convex the minimand is, and what follows from that."""
    if curvature(program, program.minimand).affine:
        return "affine", f"It is {wanted}, but not strictly."
    found = strength(program, program.minimand)
    if found.modulus:
        return f"uniformly {wanted}", (
            f"Its terms bend in every direction, with a modulus μ ≥ {show(found.modulus, 4)}. "
            "So a closed convex set that is not empty holds exactly one optimum."
        )
    if found.is_strict:
        return f"strictly {wanted}", (
            "Along every direction one of its terms bends strictly, so it has at most one "
            "optimum on a convex set. No modulus is proved."
        )
    if is_piecewise_linear(program.minimand):
        return wanted, "It is not strictly so, since it is linear between its kinks."
    if program.objective_terms is not None and len(program.variables) <= 200:
        return wanted, "It is not strictly so: its Hessian is singular, to within rounding."
    return wanted, "Whether it is strictly so is unknown."


def _constraint(program: Program, row: Constraint, chords: Chords) -> Finding:
    name, body = row.name, row.body
    shape = curvature(program, body)
    if is_convex_row(program, row):
        side = "above" if row.upper < math.inf else "below"
        text = (
            f"{name} bounds a {shape.name} function from {side}, which leaves a convex set. "
            f"The rule: {shape.rule}."
        )
        return Finding(name, body, "proved", "convex set", text)
    if (
        row.upper == math.inf
        and curvature(program, power(body, _HIGH_ROOT)).concave
        and shape.low >= 0
    ):
        text = (
            f"A root of the left side of {name} is concave, so a lower limit leaves a convex set."
        )
        return Finding(name, body, "proved", "convex set", text)
    if chord := chords.leaving(row):
        value = show(program.value_of(body, chord.middle), 4)
        text = (
            f"{show_point(chord.a, 4)} and {show_point(chord.b, 4)} are feasible, but their "
            f"midpoint is not: the left side of {name} is {value} there."
        )
        return Finding(name, body, "refuted", "not a convex set", text, chord, row)
    text = f"No chord between feasible points was found to leave {name}, but no rule proves that."
    for sign, end, wanted in ((ONE, row.upper, "convex"), (-ONE, row.lower, "concave")):
        if math.isfinite(end) and (chord := chords.above(scale(sign, body), feasible=False)):
            text += f" Its function is not {wanted}. {_chord_text(program, body, chord)}"
            return Finding(name, body, "unknown", f"function not {wanted}", text, chord)
    return Finding(name, body, "unknown", "unknown", text + _obstacle(program, body))


def _chord_text(program: Program, expression: Expr, chord: Chord) -> str:
    fa, fb, middle = (float(program.value_of(expression, x)) for x in (*chord, chord.middle))
    digits = int(np.clip(2 - math.log10(abs(middle - (fa + fb) / 2) / (abs(middle) or 1)), 4, 12))
    return (
        f"Halfway between {show_point(chord.a, 4)} and {show_point(chord.b, 4)} it is "
        f"{show(middle, digits)}, {'above' if middle > (fa + fb) / 2 else 'below'} the chord's "
        f"{show((fa + fb) / 2, digits)}."
    )


def _formula(expression: Expr) -> str:
    text = write_expression(expression) if _is_short(expression) else "a long expression"
    return text if len(text) <= 24 else text[:23] + "…"


def _is_short(expression: Expr) -> bool:
    """Written out, that is: shared parts count each time."""
    pending, count = [expression], 0
    while pending and count <= 200:
        pending += pending.pop().children
        count += 1
    return not pending


def _obstacle(program: Program, expression: Expr) -> str:
    unknown = (node for node in walk([expression]) if not curvature(program, node).known)
    return next((f" The rules stop at {_formula(node)}." for node in unknown), "")


def _rules(program: Program, expression: Expr) -> Table:
    """The parts that matter, from the whole expression down."""
    parts: dict[Expr, Shape] = {}
    pending = [expression]
    while pending and len(parts) < _MOST_ROWS:
        node = pending.pop()
        shape = parts[node] = curvature(program, node)
        below = [(child, curvature(program, child)) for child in node.children]
        # The parts of a quadratic or of a known pattern are not what proves it.
        is_whole = shape.known and (shape.degree == 2 or not any(s.known for _, s in below))
        pending += [
            child
            for child, own in reversed(below)
            if own.degree > 1 and not is_whole and (own.known or not shape.known)
        ]
    rows = [[f"{s.name}: {s.rule}" if s.known else "no rule applies"] for s in parts.values()]
    return Table("Rules", ["shape"], rows, [_formula(node) for node in parts])


def _chord_marks(chord: Chord) -> list[Mark]:
    return [
        Curve([chord.a, chord.b], role="focus", bold=True),
        Point(chord.a, role="focus", label="a"),
        Point(chord.b, role="focus", label="b"),
        Point(chord.middle, "cross", 11, role="bad", label="midpoint"),
    ]


def _chord_chart(program: Program, finding: Finding, chord: Chord) -> Chart:
    ts = np.linspace(0, 1, 101)
    points = chord.a[:, None] + (chord.b - chord.a)[:, None] * ts
    heights = Tape([finding.expression], program.variables)(points)[0] + 0 * ts
    marks: list[Mark] = [Curve(np.column_stack([ts, heights]), role="objective", bold=True)]
    if finding.row is None:
        level = (heights[0] + heights[-1]) / 2
        marks.append(Curve([(0, heights[0]), (1, heights[-1])], role="focus", label="chord"))
    else:
        level = float(np.clip(heights[50], float(finding.row.lower), float(finding.row.upper)))
        marks.append(Curve([(0, level), (1, level)], role="focus", dashed=True, label="limit"))
    marks += [
        Curve([(0.5, level), (0.5, heights[50])], role="bad", bold=True),
        Point((0, heights[0]), role="focus", label="a"),
        Point((1, heights[-1]), role="focus", label="b"),
    ]
    return Chart(f"{finding.name} from a to b", marks, "share of the way")
