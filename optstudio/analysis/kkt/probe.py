"""The KKT conditions at a point that the user drags."""

import numpy as np

from optstudio.algorithms.constrained.story import MOST_SHOWN, convention, tidy
from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.kkt.checklist import checklist, multiplier_table
from optstudio.analysis.kkt.directions import better_point, curved, improving
from optstudio.analysis.kkt.faces import is_small_and_smooth, snap
from optstudio.analysis.kkt.findings import Findings
from optstudio.checks.kkt.cones import unit_rows
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.display.detail import Detail
from optstudio.display.marks import Direction, Mark, Ray, Shade
from optstudio.model.curvature import is_convex
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

Words = tuple[str, list[Mark]]


@analysis(
    "kkt",
    "KKT conditions at a point",
    help="Drag the probe to see whether the gradient lies in the cone of the active constraints.",
    applies=is_small_and_smooth,
    probe=snap,
    order=40,
)
def kkt_at_probe(program: Program, inquiry: Inquiry) -> Detail:
    x = start_point(program) if inquiry.probe is None else np.asarray(inquiry.probe, dtype=float)
    place = show_point(tidy(x), 5)
    with np.errstate(all="ignore"):
        near = Neighbourhood(program, x)
        if not (near.is_defined and near.has_slopes):
            missing = "derivative" if near.is_defined else "function"
            return Detail(
                f"A {missing} is undefined or too large at {place}, so the conditions do not apply."
            )
        found = Findings(near)
        if not near.is_feasible:
            text, marks = _infeasible(found)
        elif found.is_kkt:
            text, marks = _kkt_point(found)
        else:
            text, marks = _irregular_point(found) if found.is_irregular else _ordinary_point(found)
        return Detail(
            f"{place}, with the value {show(program.sign * near.value)}, {text}"
            + convention(program),
            [*_cone(found), *marks],
            [checklist(found), multiplier_table(found)],
        )


def _infeasible(found: Findings) -> Words:
    violated = found.listed(found.near.violations > 1e-8)
    advice = "Drag the probe into the region; it snaps to boundaries, corners and KKT points."
    return f"is not feasible: it violates {violated}. {advice}", []


def _kkt_point(found: Findings) -> Words:
    if found.active.any():
        cone = f"lies in the cone of the gradients of {found.listed(found.active)}"
        text = f"is a KKT point: −∇f {cone}."
    else:
        text = "is a KKT point: no constraint is active, and the gradient is 0."
    if is_convex(found.program):
        return f"{text} The problem is convex, so it is a global {found.goal}.", []
    curvature = found.curvature
    if curvature.kind == "minimum":
        why = "There is no critical direction"
        if curvature.least < np.inf:
            why = "The Lagrangian curves the right way in every critical direction"
        return f"{text} {why}, so it is a strict {found.kind}.", []
    if curvature.kind == "undecided" or curvature.direction is None:
        return f"{text} The second-order test does not decide whether it is a {found.goal}.", []
    way = curvature.direction
    return (
        f"{text} But it is a {found.kind}: along the critical direction "
        f"{show_point(tidy(way), 3)} the objective improves, to second order.",
        [Direction(found.near.x, way, 80, role="good", bold=True, label="improves")],
    )


def _ordinary_point(found: Findings) -> Words:
    near = found.near
    negative = (tidy(found.multipliers) < 0) & ~found.equations
    if not found.active.any():
        why = "no constraint is active, and the gradient is not 0"
    elif found.is_balanced and negative.any():
        culprits = found.listed(negative)
        why = f"−∇f lies outside the cone, as the negative multiplier of {culprits} shows"
    else:
        why = f"−∇f lies outside the cone of the gradients of {found.listed(found.active)}"
    way = improving(near, found.active)
    if way is None:
        return f"is no KKT point: {found.balance.fault}.", []
    is_tangent = (found.equations & curved(near)).any()
    return (
        f"is no KKT point: {why}. The {'tangent' if is_tangent else 'feasible direction'} "
        f"{show_point(tidy(way), 3)} improves the objective at the rate "
        f"{show(-near.gradient @ way, 3)}, so this is no {found.goal}.",
        [Direction(near.x, way, 80, role="good", bold=True, label="improves")],
    )


def _irregular_point(found: Findings) -> Words:
    near = found.near
    text = (
        "is a Fritz John point, but no KKT point: the active gradients cancel, so LICQ and MFCQ "
        "fail, and their cone misses −∇f."
    )
    way = -(near.gradient + found.multipliers @ near.normals)
    if found.is_balanced:
        return text, []
    way = way / np.linalg.norm(way)
    if (better := better_point(near, way)) is not None:
        return (
            f"{text} It is no {found.goal}: {show_point(tidy(better), 4)} is better.",
            [Direction(near.x, better - near.x, 80, role="good", bold=True, label="improves")],
        )
    return (
        f"{text} The linearised constraints allow the direction {show_point(tidy(way, 1e6), 3)}, "
        f"but it leaves the true region at once, and no better point was found: a {found.goal} "
        "in a cusp.",
        [],
    )


def _cone(found: Findings) -> list[Mark]:
    """The active gradients, the cone that they span, and the arrow that should lie in it."""
    near, x = found.near, found.near.x
    shown = [i for i in np.flatnonzero(found.active)[:MOST_SHOWN] if near.normals[i].any()]
    generators = [near.normals[i] for i in shown]
    generators += [-near.normals[i] for i in shown if found.equations[i]]
    marks: list[Mark] = [Ray(x, way, role="model", dashed=True) for way in generators]
    if len(x) == 2 and len(generators) > 1:
        marks = [*_tint(x, unit_rows(np.array(generators))[0]), *marks]
    for i in shown:
        name = near.conditions.labels[i]
        label = f"∇({name})" if " " in name else f"∇{name}"
        key = near.conditions.keys[i]
        marks.append(Direction(x, near.normals[i], 48, role="model", label=label, key=key))
    if near.gradient.any() and (found.active.any() or not found.is_kkt):
        marks.append(Direction(x, -near.gradient, 90, role="objective", bold=True, label="−∇f"))
    return marks


def _tint(x: Array, generators: Array) -> list[Mark]:
    """A plane cone is cut out by those normals to its generators that have all on one side."""
    if np.linalg.matrix_rank(generators, 1e-6) < 2:
        return []
    turned = generators[:, ::-1] * [1, -1]
    walls = [wall for wall in (*turned, *-turned) if (generators @ wall <= 1e-9).all()]

    def outside(across: Array, up: Array) -> Array:
        worst = np.full(np.broadcast_shapes(across.shape, up.shape), -1e300)
        for a, b in walls:
            worst = np.maximum(worst, a * (across - x[0]) + b * (up - x[1]))
        return worst

    return [Shade(outside, role="model", identity=(x.tobytes(), generators.tobytes()))]
