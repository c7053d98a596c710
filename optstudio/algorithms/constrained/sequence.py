"""What the methods share that solve a sequence of unconstrained problems."""

from collections.abc import Generator
from functools import partial

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.story import (
    constraint_table,
    landscape,
    revisit,
    standing,
    tidy,
)
from optstudio.algorithms.constrained.subproblem import Subproblem
from optstudio.algorithms.constrained.surcharges import Surcharge
from optstudio.algorithms.options import Choice
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Mark
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array, plural, show, show_point
from optstudio.model.program import Program

BOUNDS = Choice(
    "bounds",
    ("penalise", "keep"),
    "Whether bounds are penalised like other constraints, or kept at every step. They are kept in "
    "any case if a function is undefined beyond them, or if the subproblem has no minimum without.",
)


@frozen(slots=True, eq=False)
class Round:
    """One subproblem, and where its minimisation began."""

    program: Program
    surcharge: Surcharge
    symbol: str  # of the function that is minimised
    origin: Array

    def landscape(self) -> list[Mark]:
        def height(minimand: Array, values: Array) -> Array:
            return minimand + self.surcharge.total(values.T).T

        return landscape(self.program, height, self.symbol, self.origin)

    def detail(self, here: Iterate, count: int, sequel: str, columns: dict[str, Array]) -> Detail:
        """Of the outer step that ends this round."""
        effort = f"after {plural(count, 'inner step')}" if count else "where it stands already"
        text = (
            f"With α = {show(self.surcharge.alpha)}, {self.symbol} is least at "
            f"{show_point(tidy(here.x))}, {effort}. {standing(here)} {sequel}"
        )
        return Detail(text, self.landscape(), constraint_table(here, columns))


def solve_round(
    subproblem: Subproblem, here: Iterate, this: Round
) -> Generator[Step, object, tuple[Iterate, int]]:
    """Yields the inner steps, and returns the last point with their number."""
    count = 0
    for count, point in enumerate(subproblem.descend(here), 1):
        story = partial(_explain_inner, this, point.x, count)
        yield Step(point.x, point.objective, story, iterations=0, inner=True)
        here = point
    return subproblem.at(here.x), count


def _explain_inner(this: Round, x: Array, count: int) -> Detail:
    with np.errstate(all="ignore"):
        here = revisit(this.program, x)
        subproblem = Subproblem(here, this.surcharge)
        slope = np.linalg.norm(subproblem.gradient(here))
        text = (
            f"Inner Newton step {count} for α = {show(this.surcharge.alpha)} reaches "
            f"{show_point(x)}. There {this.symbol} is {show(subproblem.value(here))}, and its "
            f"gradient has the length {show(slope, 3)}."
        )
        return Detail(text, this.landscape(), constraint_table(here))


def bounds_to_keep(here: Iterate, choice: str) -> Array:
    found = here.conditions
    if choice == "keep" or here.program.is_quadratic or here.program.is_linear:
        return found.is_bound & (choice == "keep")
    inside = here.within_bounds(here.x)
    for i in np.flatnonzero(found.is_bound):
        j = found.source[i] - len(here.rows)
        for distance in (0.0, 0.5, 2.0):
            x = inside.x.copy()
            x[j] = found.level[i] + found.sign[i] * distance * max(abs(found.level[i]), 1.0)
            if not here.at(x).is_usable:
                return found.is_bound
    return np.zeros(len(found), dtype=bool)


def is_solved(here: Iterate, multipliers: Array, before: Array) -> bool:
    """Feasible and at rest, with nothing more to gain on the constraints that carry weight."""
    gap = float(np.abs(multipliers) @ np.abs(here.values))
    squares = here.scale * here.scale[:, None]
    variation = (
        np.abs(here.gradient) @ here.scale + np.abs(here.hessian(multipliers) * squares).sum()
    )
    offset = float(getattr(here.program.minimand, "offset", 0))
    size = min(abs(here.value), abs(here.value - offset)) + min(1.0, float(variation) or 1.0)
    is_at_rest = bool((np.abs(here.x - before) <= 1e-6 * here.scale).all())
    return here.is_feasible and gap <= 2e-9 * size and (is_at_rest or not gap)


def settled_claim(here: Iterate, multipliers: Array) -> Claim:
    """Estimates such as α·h magnify the rounding of h, so they are fitted to the gradient."""
    shares = (here.normals * multipliers[:, None] * here.scale).T
    residual = here.lagrangian_gradient(multipliers) * here.scale
    if np.isfinite(shares).all() and np.isfinite(residual).all() and shares.size:
        multipliers = multipliers * (1 - np.linalg.lstsq(shares, residual, rcond=1e-7)[0])
    return here.converged(multipliers)
