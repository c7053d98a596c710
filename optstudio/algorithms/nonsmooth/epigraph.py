"""Solve a problem with kinks through its smooth reformulation."""

import itertools
import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from optstudio.algorithms.constrained.sqp import sqp
from optstudio.algorithms.engines.highs import highs
from optstudio.algorithms.engines.ipopt import ipopt
from optstudio.algorithms.method import method
from optstudio.algorithms.nonsmooth.reformulation import Part, Reformulation, Smoothed
from optstudio.algorithms.nonsmooth.region import Region
from optstudio.algorithms.options import Whole
from optstudio.algorithms.requirements import algebraic, continuous
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Derived, Detail
from optstudio.language.writing import write_constraint, write_expression
from optstudio.model.claim import Claim
from optstudio.model.curvature import has_convex_rows, is_convex, is_convex_row
from optstudio.model.numbers import Array, literal, plural, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

_MOST_INNER_STEPS = 500
_ROUNDINGS = tuple(10.0**-k for k in range(1, 12))


def _kinked(program: Program) -> str | None:
    return "needs abs, min, max or norm to reformulate" if program.is_smooth else None


def _rank(program: Program) -> float:
    return 20 if len(program.variables) <= 30 and is_convex(program) else 5


@method(
    "epigraph",
    "Epigraph reformulation",
    "Nonsmooth",
    description="Replaces each max or abs by a new variable above its pieces, and hands the "
    "smooth problem to HiGHS, SQP or Ipopt. A kink that bends the other way splits the problem "
    "into smooth parts, which are solved one after the other.",
    formula="min max(f₁, …, fₘ)  ⇔  min t with f₁ ≤ t, …, fₘ ≤ t",
    rate="That of the method which solves the smooth problem.",
    requires=(algebraic, continuous, _kinked),
    options=(
        Whole(
            "parts",
            16,
            "Up to this many parts are all solved. Of more, only those that the descent reaches.",
        ),
    ),
    rank=_rank,
    max_iterations=1_000_000,
    imports=("casadi", "highspy", "scipy.sparse"),
)
def epigraph(program: Program, *, parts: int) -> Run:
    forms, x = Reformulation(program), start_point(program)
    first = forms.part_at(x)
    yield Step(x, program.objective_at(x), partial(_explain_start, forms, first, x), iterations=0)
    queue, seen, count = deque([first]), set(), 0
    if math.prod(forms.sizes) <= parts and not is_convex(program):
        queue.extend(itertools.product(*map(range, forms.sizes)))
    best, least = Claim("failed", message="No part of the problem is defined."), math.inf
    runaway, beside = None, [first]
    while queue:
        if (part := queue.popleft()) in seen:
            continue
        seen.add(part)
        try:
            smoothed = forms.smoothed(part, x)
        except ValueError:
            continue
        count += 1
        if forms.rounded:
            claim = yield from _sharpen(program, forms, part, x, shown=count == 1)
        else:
            claim = yield from _solve(program, smoothed, shown=count == 1)
        if claim.outcome == "unbounded":
            return claim
        if claim.outcome != "optimal" or claim.x is None:
            if claim.ray is not None and (part in beside or least == math.inf):
                runaway = Claim("unbounded", x, ray=claim.ray)
            if least == math.inf:
                best = claim
                queue.extend(_other_parts(forms, part, x, count) if count <= parts else ())
            continue
        value = program.sign * program.objective_at(claim.x)
        is_best = value + 1e-10 * (1e-6 + abs(value)) < least
        story = partial(_explain_part, smoothed, count * bool(part), claim.x, is_best)
        yield Step(claim.x, program.sign * value, story, iterations=0, is_best=is_best)
        if is_best:
            # A part that was solved from elsewhere may lead further down from here.
            best, least, x, beside = claim, value, claim.x, forms.neighbours(part, claim.x)
            seen -= set(beside)
            queue.extendleft(beside)
    if least == math.inf:
        best = _without_point(program, x, best, is_split=bool(forms.branches))
    if best.outcome == "optimal" and best.x is not None and count > 1:
        yield Step(best.x, program.sign * least, partial(_explain_end, best.x), iterations=0)
    return runaway or best


def _without_point(program: Program, x: Array, last: Claim, *, is_split: bool) -> Claim:
    """That one part is infeasible proves nothing, but that the convex constraints clash does."""
    if last.outcome == "infeasible" and (not is_split or has_convex_rows(program)):
        return last
    if len(program.variables) <= 300:
        convex = tuple(c for c in program.constraints if c.is_bound or is_convex_row(program, c))
        found = Region(replace(program, constraints=convex)).project(x)
        if isinstance(found, Claim) and found.outcome == "infeasible":
            return Claim("infeasible", x)
    cause = "No feasible point was found in the parts that were tried."
    return Claim("failed", message=last.message or cause)


def _other_parts(forms: Reformulation, part: Part, x: Array, seed: int) -> list[Part]:
    """Where to look for a feasible point next: next door, and around the start."""
    shifts = np.random.default_rng(seed).normal(size=(3, len(x))) * (1 + np.abs(x))
    return [*forms.neighbours(part, x), *(forms.part_at(x + shift) for shift in shifts)]


def _sharpen(program: Program, forms: Reformulation, part: Part, x: Array, shown: bool) -> Run:
    """Solve with ever sharper tips of the norms, each time from the answer before."""
    last = None
    for rounding in _ROUNDINGS:
        patience = _MOST_INNER_STEPS if last is None else 40
        claim = yield from _solve(program, forms.smoothed(part, x, rounding), shown, patience)
        if claim.outcome != "optimal" or claim.x is None:
            return last or claim
        if last is not None and np.abs(claim.x - x).max() <= 1e-11 * np.abs(x).max():
            break
        last, x = claim, claim.x
    return claim


def _solve(
    program: Program, smoothed: Smoothed, shown: bool, patience: int = _MOST_INNER_STEPS
) -> Run:
    """The claim about one smooth problem, in the original variables."""
    smooth = smoothed.program
    is_small = len(smooth.variables) <= 60 and len(smooth.rows) <= 150
    solvers: list[tuple[str, Callable[[Program], Run]]] = [("Ipopt", ipopt)]
    if smooth.is_linear:
        solvers = [("HiGHS", highs)]
    elif is_small:
        solvers = [("SQP", partial(sqp, hessian="exact", merit="l1")), *solvers * shown]
    for name, solver in solvers:
        claim = yield from _follow(program, smoothed, name, solver(smooth), shown, patience)
        if claim.outcome != "failed" or claim.ray is not None:
            break
    x, duals = smoothed.back(claim.x), claim.duals
    if x is not None:
        x[np.abs(x) < 1e-20 * np.abs(x).max()] = 0.0
    if claim.outcome == "infeasible":
        own = None if duals is None else duals[: len(program.rows)]
        return Claim("infeasible", start_point(program), own)
    return Claim(claim.outcome, x, ray=smoothed.back(claim.ray), message=claim.message)


def _follow(
    program: Program, smoothed: Smoothed, name: str, run: Run, shown: bool, patience: int
) -> Run:
    """A run that fails far away, and far down, gives its heading as the claim's ray."""
    origin = last = start_point(smoothed.program)
    claim = Claim("failed", message=f"{name} did not converge on the smooth problem.")
    try:
        while patience > 0:
            step = next(run)
            x = None if step is None else smoothed.back(step.x)
            patience -= x is not None
            last = last if step is None or step.x is None else step.x
            if step is None or x is None or not (shown and step.iterations):
                yield None
                continue
            story = partial(_explain_inner, name, step.explain)
            yield Step(x, program.objective_at(x), story, step.measures, 1, is_best=False)
    except StopIteration as ended:
        claim = ended.value
    finally:
        run.close()
    values = [program.sign * smoothed.program.objective_at(z) for z in (origin, last)]
    if claim.outcome == "failed" and values[1] < -1e6 * (1 + abs(values[0])):
        return Claim("failed", ray=last - origin, message=claim.message)
    return claim


def _as_problem(smoothed: Smoothed) -> list[Derived]:
    smooth = smoothed.program
    if len(smooth.variables) + len(smooth.rows) > 400:
        return []
    try:
        lines = [
            f"{'maximize' if smooth.maximize else 'minimize'} {write_expression(smooth.objective)}",
            *(f"  {write_constraint(constraint)}" for constraint in smooth.constraints),
        ]
    except RecursionError:
        return []
    if not smooth.is_linear:
        lines.append("start " + ", ".join(f"{n} = {literal(v)}" for n, v in smooth.start.items()))
    return [Derived("Open the smooth problem", "\n".join(lines) + "\n")]


def _explain_start(forms: Reformulation, part: Part, x: Array) -> Detail:
    text = f"Start at {show_point(x, 4)}."
    if forms.lifted:
        text += (
            f" The kinks that the problem presses against become "
            f"{plural(len(forms.lifted), 'new variable')}, with a constraint for each piece."
        )
    if forms.rounded:
        text += " Each norm ‖a‖ becomes √(‖a‖² + μ²) − μ, and μ shrinks from one solve to the next."
    if forms.branches:
        count = math.prod(forms.sizes)
        text += (
            f" The problem is cut along {plural(len(forms.branches), 'kink')} into "
            f"{count if count < 10**6 else 'very many'} smooth parts; the start's part comes first."
        )
    try:
        return Detail(text, derived=_as_problem(forms.smoothed(part, x)))
    except ValueError:
        return Detail(text)


def _explain_inner(name: str, explain: Callable[[], Detail]) -> Detail:
    detail = explain()
    return Detail(f"{name}, on the smooth problem: {detail.text}", charts=detail.charts)


def _explain_part(smoothed: Smoothed, number: int, x: Array, is_best: bool) -> Detail:
    kind = "linear program" if smoothed.program.is_linear else "smooth problem"
    text = f"The {kind}{f' of part {number}' * bool(number)} ends at {show_point(x, 4)}"
    if number > 1:
        text += ", the best point so far" if is_best else ", which is no better"
    return Detail(f"{text}.", derived=_as_problem(smoothed))


def _explain_end(x: Array) -> Detail:
    return Detail(f"No part is left to try. The best point is {show_point(x, 4)}.")
