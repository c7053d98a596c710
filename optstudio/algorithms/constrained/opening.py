"""What the constrained methods require, and their first steps."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial

import numpy as np

from optstudio.algorithms.constrained.endings import contradiction, undefined
from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.story import convention, explain_point
from optstudio.algorithms.requirements import algebraic, at_most, continuous, smooth
from optstudio.algorithms.step import Step
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

DENSE_SMOOTH = (algebraic, continuous, smooth, at_most(500, 2000))


def linear_constraints(program: Program) -> str | None:
    return None if program.has_linear_rows else "needs linear constraints"


def remark(here: Iterate, text: str) -> Step:
    """A step that is no iteration. `text` has a {} for the point."""
    story = partial(explain_point, here.program, here.x, text)
    return Step(here.x, here.objective, story, {"violation": here.violation}, iterations=0)


def begin(
    program: Program, f: Oracle, *, within_bounds: bool = True
) -> Generator[Step, object, Iterate | Claim]:
    """Show the start, and move it to where the method can work."""
    here = Iterate(program, f, start_point(program))
    yield remark(here, "Start at {}." + convention(program))
    if (program.lower > program.upper).any() and (claim := contradiction(program)):
        return claim
    if not within_bounds and here.is_usable:
        return here
    inside = usable_near(here) or usable_near(here.at(start_point(replace(program, start={}))))
    if inside is None:
        return undefined(here)
    if (inside.x != here.x).any():
        fault = "breaks a bound" if here.is_usable else "is not inside the functions' domain"
        yield remark(inside, f"The start {show_point(here.x)} {fault}, so it is moved to {{}}.")
    return inside


def usable_near(here: Iterate) -> Iterate | None:
    """The nearest point of the box, or one a little inside if there are no slopes on its rim."""
    lower, upper = here.program.lower, here.program.upper
    if here.is_usable and ((lower <= here.x) & (here.x <= upper)).all():
        return here
    for share in (0.0, 1e-2, 0.3):
        margin = share * np.minimum(upper - lower, here.scale)
        moved = here.at(np.clip(here.x, lower + margin, upper - margin))
        if moved.is_usable:
            return moved
    return None
