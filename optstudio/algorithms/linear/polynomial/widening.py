"""Runs a method that seeks an optimum within a bound, and decides what it means to find none.

Two auxiliary programs always have an optimum, so the same method can solve them: one shows that
nothing is feasible, the other finds an improving ray. If neither does, the bound was too small.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from optstudio.algorithms.linear.bases import SlackBasis, clash_step, infeasible_by, slack_basis
from optstudio.algorithms.linear.standard_form import StandardForm, standard_form, unused_name
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.build import combine
from optstudio.model.claim import Claim
from optstudio.model.expressions import Variable
from optstudio.model.matrices import dense_data
from optstudio.model.numbers import ONE, ZERO, exact_array, plural, show, show_point
from optstudio.model.program import Constraint, Program

ATTEMPTS = 4
_WIDEST_EXPONENT = 40
Outcome: TypeAlias = Generator[Step | None, Any, Claim | None]
# The method's run with its first, second, … bound. It returns None if it finds no optimum.
Attempt: TypeAlias = Callable[[StandardForm, SlackBasis, int], Outcome]


def with_widening_bounds(program: Program, attempt: Attempt) -> Run:
    form = standard_form(program)
    start = slack_basis(form)
    if start.clash is not None:
        yield clash_step(form, start.clash, start.units)
        return infeasible_by(form, start.clash, start.units)
    data = dense_data(program)
    numbers = np.abs(
        np.concatenate(
            [data.matrix.ravel(), data.cost, data.row_lower, data.row_upper, data.lower, data.upper]
        )
    )
    if (np.abs(np.log10(numbers[np.isfinite(numbers) & (numbers > 0)])) > _WIDEST_EXPONENT).any():
        return Claim(
            "failed",
            message=f"Numbers beyond 1e±{_WIDEST_EXPONENT} are too much for floating point; the "
            "simplex method is exact.",
        )
    for number in range(ATTEMPTS):
        claim = yield from attempt(form, start, number)
        if claim is None and number == 0:
            claim = yield from _without_optimum(form, attempt)
        if claim is not None:
            return claim
    return Claim(
        "limit",
        message="No optimum was found within the widest bound that floating point allows; the "
        "simplex method works in exact fractions.",
    )


def _without_optimum(form: StandardForm, attempt: Attempt) -> Outcome:
    program = form.program
    if any(low > high for low, high in zip(*program.box, strict=True)):
        return Claim("infeasible", duals=exact_array([ZERO] * len(program.rows)))
    elastic, origins = _elastic(program)
    found, steps = yield from _quietly(elastic, attempt)
    if found is None or found.x is None or found.duals is None:
        return None
    x, violation = found.x[:-1], found.x[-1]
    text = (
        "No optimum was found within the bound. Applied to the least violation of the rows, "
        f"the method takes {plural(steps, 'step')} to find {show(violation)}, at {show_point(x)}. "
    )
    if violation:
        farkas = exact_array([ZERO] * len(program.rows))
        for origin, dual in zip(origins, found.duals, strict=True):
            farkas[origin] += dual
        text += "So nothing is feasible, and that problem's prices prove it."
        yield Step(x, None, partial(Detail, text), iterations=steps, is_best=False)
        return Claim("infeasible", duals=farkas)
    found, more = yield from _quietly(_recession(program), attempt)
    ray = None if found is None else found.x
    if ray is not None and program.sign * (form.objective(x + ray) - form.objective(x)) < 0:
        text += f"Applied to the region's endless directions, it finds the ray {show_point(ray)}."
        claim = Claim("unbounded", x, ray=ray)
    else:
        text += "No endless direction is found that improves, so the bound is too small."
        claim = None
    yield Step(x, form.objective(x), partial(Detail, text), iterations=steps + more)
    return claim


def _quietly(program: Program, attempt: Attempt) -> Generator[None, Any, tuple[Claim | None, int]]:
    """The optimum and the number of steps. These are in other variables, and are not shown."""
    form, steps = standard_form(program), 0
    start = slack_basis(form)
    for number in range(ATTEMPTS):
        run = attempt(form, start, number)
        try:
            while True:
                step = next(run)
                steps += step.iterations if step else 0
                yield None
        except StopIteration as ended:
            if ended.value is not None:
                return ended.value, steps
    return None, steps


def _elastic(program: Program) -> tuple[Program, list[int]]:
    """Minimise t ≥ 0 where each row may be missed by t; and the row that each new one relaxes."""
    t = Variable(unused_name("t", set(program.variables)))
    constraints = [c for c in program.constraints if c.is_bound]
    constraints.append(Constraint(t.name, t, lower=ZERO, is_bound=True))
    origins = []
    for i, row in enumerate(program.rows):
        for way, ends in ((ONE, (row.lower, math.inf)), (-ONE, (-math.inf, row.upper))):
            if any(map(math.isfinite, ends)):
                constraints.append(
                    Constraint(row.name, combine([(ONE, row.body), (way, t)]), *ends)
                )
                origins.append(i)
    variables = (*program.variables, t.name)
    return Program(variables=variables, objective=t, constraints=tuple(constraints)), origins


def _recession(program: Program) -> Program:
    """The best direction in the unit box that no constraint ever stops."""
    constants = iter((terms or {}).get((), ZERO) for terms in program.row_terms)
    constraints = [Constraint(n, Variable(n), -ONE, ONE, is_bound=True) for n in program.variables]
    for c in program.constraints:
        zero = ZERO if c.is_bound else next(constants)
        lower, upper = (zero if math.isfinite(end) else end for end in (c.lower, c.upper))
        constraints.append(replace(c, lower=lower, upper=upper))
    return replace(program, constraints=tuple(constraints))
