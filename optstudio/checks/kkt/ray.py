"""Unbounded quadratic programs: a feasible ray along which the objective has no lower bound."""

import numpy as np

from optstudio.checks.polyhedron import Polyhedron
from optstudio.checks.verdict import Verdict, unconfirmed
from optstudio.display.marks import Ray
from optstudio.model.claim import Claim
from optstudio.model.matrices import quadratic_matrix
from optstudio.model.numbers import show, show_point
from optstudio.model.program import Program


def check_quadratic_ray(program: Program, claim: Claim) -> Verdict:
    if not program.is_quadratic:
        return unconfirmed(claim, "a ray proves this only for a linear or quadratic program")
    polyhedron = Polyhedron(program, None)
    x, ray = (polyhedron.read(vector, len(program.variables)) for vector in (claim.x, claim.ray))
    if x is None or ray is None or not ray.any():
        return unconfirmed(claim, "it gives no feasible point with a ray")
    violation, where = polyhedron.violation(x)
    if violation > polyhedron.tolerance:
        return unconfirmed(claim, f"the ray's start violates {where}")
    ray = ray / np.abs(ray).max()
    ray = np.where(np.abs(ray) > 1e-11, ray, 0.0)
    if (drift := polyhedron.ray_violation(ray)) > 1e-11:
        return unconfirmed(claim, "the ray leaves the feasible region")
    q, cost, size = quadratic_matrix(program), polyhedron.data.cost, np.abs(ray)
    slope, curvature = float((cost + q @ x) @ ray), float(ray @ (q @ ray))
    curved = float(size @ (abs(q) @ size))
    is_flat = abs(curvature) <= 4e-16 * curved
    falls = slope < -1e-9 * float((np.abs(cost) + abs(q) @ np.abs(x)) @ size)
    if not (curvature < -1e-10 * curved or (is_flat and falls)):
        return unconfirmed(claim, "the objective does not improve without end along the ray")
    slope, curvature = program.sign * slope, 0.0 if is_flat else program.sign * curvature
    square = f" {'+' if curvature > 0 else '−'} {show(abs(curvature) / 2)}·t²" if curvature else ""
    way = "grows" if program.maximize else "falls"
    return Verdict(
        "unbounded",
        f"The objective {way} without end along a feasible ray.",
        x,
        certificate={
            "checked": "a feasible point and an improving ray",
            "primal_residual": violation,
            "ray_residual": drift,
            "slope": slope,
            "curvature": curvature,
            "ray": {name: step for name, step in zip(program.variables, ray, strict=True) if step},
        },
        proof=f"{show_point(x)} + t·{show_point(ray)} is feasible for every t ≥ 0, and the "
        f"objective changes by {show(slope)}·t{square}.",
        marks=[Ray(x, ray, role="bad", bold=True, label="unbounded")],
    )
