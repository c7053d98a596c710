"""The optimality conditions at a point, one a row, with their numbers."""

from typing import TypeAlias

import numpy as np

from optstudio.algorithms.constrained.story import tidy
from optstudio.analysis.kkt.directions import inward, slater_point
from optstudio.analysis.kkt.findings import Findings
from optstudio.checks.kkt.cones import unit_rows
from optstudio.display.detail import Cell, Table
from optstudio.display.marks import Role
from optstudio.model.curvature import has_convex_rows
from optstudio.model.numbers import show, show_point
from optstudio.model.program import Program

Item: TypeAlias = tuple[bool | None, str]  # None: it does not apply, or is not decided


def checklist(found: Findings) -> Table:
    items = {"Feasible": _feasibility(found)}
    if found.near.is_feasible:
        items |= {
            "∇L = 0": (found.is_balanced, f"least |∇L| = {show(_residual(found), 3)}"),
            "λ ≥ 0": _signs(found),
            "λ·g = 0": _complementarity(found),
            "2nd order": _second_order(found),
            "LICQ": _licq(found),
            "MFCQ": _mfcq(found),
        }
    items["Slater"] = _slater(found.program)
    if found.near.is_feasible:
        items["Fritz John"] = _fritz_john(found)
    signs = {True: "✓", False: "✗", None: "–"}
    rows = [[f"{signs[holds]} {text}"] for holds, text in items.values()]
    highlights: dict[tuple[int, int], Role] = {
        (i, 0): "good" if holds else "bad"
        for i, (holds, _) in enumerate(items.values())
        if holds is not None
    }
    return Table("Checklist", [""], rows, list(items), highlights)


def multiplier_table(found: Findings) -> Table:
    near = found.near
    values = np.where(found.active, 0.0, near.values)
    columns, content = ["g or h", "λ or μ"], [values, tidy(found.multipliers)]
    if found.is_irregular and found.dependence is not None:
        columns[1], content[1] = "λ (λ₀ = 0)", tidy(found.dependence, 1e6)
    rows: list[list[Cell]] = np.column_stack(content).tolist()
    highlights: dict[tuple[int, int], Role] = {}
    for i in range(len(rows)):
        if found.active[i] or near.violations[i] > 1e-8:
            highlights[i, 0] = "focus" if found.active[i] else "bad"
        if content[1][i] < 0 and not found.equations[i]:
            highlights[i, 1] = "bad"
    labels, keys = near.conditions.labels, near.conditions.keys
    return Table("Constraints", columns, rows, labels, highlights, row_keys=keys)


def _residual(found: Findings) -> float:
    return 0.0 if found.residual <= 1e-12 * np.abs(found.near.gradient).max() else found.residual


def _feasibility(found: Findings) -> Item:
    near = found.near
    if near.is_feasible:
        return True, f"{found.active.sum()} active"
    worst = int(np.argmax(near.violations))
    return False, f"{near.conditions.labels[worst]} is off by {show(abs(near.values[worst]), 3)}"


def _signs(found: Findings) -> Item:
    inequalities = tidy(found.multipliers)[found.active & ~found.equations]
    if not found.is_balanced:
        return None, "no λ solves ∇L = 0"
    if not len(inequalities):
        return True, "no active inequality"
    least = inequalities.min()
    return bool(least >= 0), f"least λ = {show(least, 4)}"


def _complementarity(found: Findings) -> Item:
    if not found.is_kkt:
        return found.is_balanced or None, "λ = 0 where g < 0"
    idle = found.active & ~found.equations & (tidy(found.multipliers) == 0)
    return True, f"λ = g = 0 for {found.listed(idle)}" if idle.any() else "strictly"


def _second_order(found: Findings) -> Item:
    if not found.is_kkt:
        return None, "only at a KKT point"
    curvature = found.curvature
    if curvature.least == np.inf:
        return True, "critical cone {0}"
    holds = None if curvature.kind == "undecided" else curvature.kind == "minimum"
    return (
        holds,
        f"d'∇²L d ≥ {show(curvature.least, 3)}"
        if holds
        else f"d'∇²L d = {show(curvature.least, 3)}",
    )


def _licq(found: Findings) -> Item:
    normals = unit_rows(found.near.normals[found.active] * found.near.scale)[0]
    rank = int(np.linalg.matrix_rank(normals, 1e-8)) if len(normals) else 0
    return rank == len(normals), f"rank {rank} of {len(normals)}"


def _mfcq(found: Findings) -> Item:
    if found.dependence is not None:
        return False, "gradients cancel"
    direction = inward(found.near, found.active)
    if direction is None:
        return True, "no active inequality"
    return True, f"d = {show_point(tidy(direction), 2, 2)}"


def _slater(program: Program) -> Item:
    if program.has_linear_rows:
        return None, "linear: not needed"
    if not has_convex_rows(program):
        return None, "needs convexity"
    point = slater_point(program)
    if point is None:
        return False, "no inner point found"
    return True, f"at {show_point(tidy(point), 3, 2)}"


def _fritz_john(found: Findings) -> Item:
    if found.is_kkt:
        return True, "with λ₀ = 1"
    return (False, "no multipliers") if found.dependence is None else (True, "only with λ₀ = 0")
