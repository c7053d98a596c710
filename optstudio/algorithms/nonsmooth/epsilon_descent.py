"""Descent along the shortest element of the ε-subdifferential."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.nonsmooth import pictures
from optstudio.algorithms.nonsmooth.model import Model
from optstudio.algorithms.nonsmooth.pictures import vector
from optstudio.algorithms.nonsmooth.setting import Cut, Setting, nonlinear
from optstudio.algorithms.options import Real
from optstudio.algorithms.quadratic.solver import solve_qp
from optstudio.algorithms.requirements import algebraic, at_most, continuous, unconstrained
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import Arrow
from optstudio.model.build import summands
from optstudio.model.claim import Claim
from optstudio.model.expressions import Call, Constant, Expr, Sum, Variable, walk
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

_MOST_PIECES = 256


@method(
    "epsilon-descent",
    "ε-subdifferential descent",
    "Nonsmooth",
    description="Follows the shortest ε-subgradient, which lowers f by more than ε. When that "
    "is zero the point is ε-optimal, and ε shrinks. The set is exact for a maximum of affine "
    "functions, and is otherwise filled from inside with the subgradients of the line searches.",
    formula="g = the element of ∂εf(x) nearest to 0; x ← x − t g with the best t",
    rate="At most (f(x⁰) − f*)/ε moves to an ε-optimal point.",
    requires=(algebraic, continuous, nonlinear, unconstrained, at_most(100)),
    options=(
        Real("epsilon", 0.5, "How far the plane of an ε-subgradient may pass below f(x)."),
        Real(
            "shrink",
            0.1,
            "The factor on ε at an ε-optimal point. With 0 or 1, the run ends there.",
            below=1,
            closed=True,
        ),
    ),
    max_iterations=2000,
)
def epsilon_descent(program: Program, *, epsilon: float, shrink: float) -> Run:
    setting = Setting(program)
    if claim := setting.begin():
        return claim
    x, pieces = setting.first, _affine_pieces(program)
    model, weights, stride = Model(setting, pieces), np.ones(0), 1.0
    yield Step(x.y, program.sign * x.value, partial(_explain_start, setting, pieces), iterations=0)
    shortest = math.inf
    while True:
        errors = model.errors(x, 1.0)
        weights = _shortest(model.slopes, errors, epsilon, weights)
        g = weights @ model.slopes
        length = math.sqrt(g @ g)
        look = (setting, model.cuts, len(model.cuts), bool(pieces), x, g, epsilon)
        # Unless x has moved, a set that has grown must give a shorter element, but for rounding.
        if length <= 1e-7 * (weights @ np.abs(model.slopes)).max() or length >= shortest:
            is_last = shrink in (0, 1) or epsilon <= 1e-12 * setting.scale(x.value)
            story = partial(_explain_optimal, *look, None if is_last else shrink * epsilon)
            yield Step(x.y, program.sign * x.value, story, {"epsilon": epsilon}, 1)
            if shrink in (0, 1):
                within = f"It is within ε = {show(epsilon)} of the optimum." * setting.is_convex
                return Claim("feasible", x.y, message=within)
            if is_last:
                return Claim("optimal", setting.answer(x))
            epsilon, shortest = shrink * epsilon, math.inf
            continue

        left, right = _line_search(setting, x, -g / length, stride)
        if right is None:
            return Claim("unbounded", x.y, ray=-g)
        old, lowest = x, min(left, right, key=lambda cut: cut.value)
        if lowest.value < x.value - (0 if pieces else epsilon):
            x, stride, shortest = lowest, float(np.linalg.norm(lowest.y - x.y)), math.inf
        else:
            shortest = length
        yield Step(
            x.y,
            program.sign * x.value,
            partial(_explain_search, *look, lowest, x is not old),
            {"epsilon": epsilon, "shortest ε-subgradient": length},
            evaluations=setting.evaluations,
        )
        if claim := setting.escape(old, x):
            return claim
        if not pieces:
            kept = weights > 0
            kept[-10 - 2 * len(g) :] = True
            kept |= [cut is x for cut in model.cuts]
            model.keep(kept)
            model.add(left)
            model.add(right)
            weights = np.append(weights[kept], (0.0, 0.0))


def _shortest(slopes: Array, errors: Array, epsilon: float, guess: Array) -> Array:
    """The weights λ ≥ 0 with Σλ = 1 and Σλα ≤ ε that make Σλs shortest."""
    count, safe = len(errors), np.eye(1, len(errors), int(errors.argmin()))[0]
    rows = np.array([np.ones(count), errors / epsilon])
    start = guess if len(guess) == count and guess @ errors <= epsilon else safe
    sides = (np.array([1.0, -np.inf]), np.ones(2))
    found = solve_qp(slopes @ slopes.T, np.zeros(count), rows, *sides, 0.0, start=start)
    return found.x if found.status == "optimal" else start


def _line_search(setting: Setting, x: Cut, d: Array, t: float) -> tuple[Cut, Cut | None]:
    """Cuts on both sides of the minimum along d; the second is missing if f falls without end."""
    low, left, high, right = 0.0, x, math.inf, None
    for count in range(300):
        cut = setting.cut_at(x.y + t * d)
        if cut.is_finite and cut.s @ d < 0 and cut.value <= left.value + 1e-15 * abs(left.value):
            low, left = t, cut
        else:
            high, right = t, cut if cut.is_finite else right
        if high == math.inf:
            if t > 1e15 * (1 + np.abs(x.y).max()):
                break
            t *= 4
            continue
        t = (low + high) / 2
        if right is not None and (turn := (right.s - left.s) @ d) > 0:
            width = (right.y - left.y) @ d
            crossing = (left.value - right.value + width * (right.s @ d)) / turn
            floor = left.value + crossing * (left.s @ d)
            least = min(left.value, right.value)
            if least - floor <= 1e-15 * abs(least) + 1e-10 * (x.value - least):
                break
            if count % 3 < 2 and low < low + crossing < high:
                t = low + crossing
        if not low < t < high or high - low < 1e-17 * np.abs(x.y).max():
            break
    return left, left if right is None and high < math.inf else right


def _affine_pieces(program: Program) -> list[Cut]:
    """The planes whose maximum is the minimand, or none if it is no maximum of a few."""
    count = len(program.variables)
    # For each node and sign, rows of slopes followed by the value at the origin.
    known: dict[tuple[Expr, int], Array] = {}
    for node in walk([program.minimand]):
        for sign in (1, -1):
            if isinstance(node, Variable):
                known[node, sign] = sign * np.eye(1, count + 1, program.index[node.name])
            elif (rows := _pieces_of(node, sign, known, count)) is not None:
                known[node, sign] = rows
    origin = np.zeros(count)
    rows = known.get((program.minimand, 1), np.zeros((0, 0)))
    return [Cut(number, origin, float(row[-1]), row[:-1]) for number, row in enumerate(rows)]


def _pieces_of(
    node: Expr, sign: int, known: dict[tuple[Expr, int], Array], count: int
) -> Array | None:
    match node:
        case Sum() | Constant():
            terms, offset = summands(node)
            rows = np.eye(1, count + 1, count) * float(sign * Fraction(offset))
            for weight, term in terms:
                part = known.get((term, sign if weight > 0 else -sign))
                if part is None or len(rows) * len(part) > _MOST_PIECES:
                    return None
                rows = (rows[:, None] + abs(float(weight)) * part).reshape(-1, count + 1)
            return rows
        case Call("abs", (inner,)) if sign > 0:
            keys = [(inner, 1), (inner, -1)]
        case Call(function, arguments) if function == ("max" if sign > 0 else "min"):
            keys = [(argument, sign) for argument in arguments]
        case _:
            return None
    if not all(key in known for key in keys) or sum(len(known[k]) for k in keys) > _MOST_PIECES:
        return None
    return np.concatenate([known[key] for key in keys])


def _explain_start(setting: Setting, pieces: list[Cut]) -> Detail:
    text = pictures.opening(setting)
    if pieces:
        text += f" f is the maximum of {len(pieces)} affine functions, so ∂εf is known exactly."
    else:
        text += " ∂εf will be filled from inside, with the subgradients met along the way."
    return Detail(text, charts=pictures.subdifferential_chart(setting, setting.first))


def _set_chart(
    setting: Setting, cuts: list[Cut], exact: bool, x: Cut, g: Array, epsilon: float
) -> list[Chart]:
    """Its corners are the slopes within ε, and the points at ε towards those beyond."""
    if len(g) > 2:
        return []
    model = Model(setting, cuts)
    errors = model.errors(x, 1.0)
    near = errors <= epsilon
    inner, outer = model.slopes[near][:, None], model.slopes[~near]
    shares = (epsilon - errors[near][:, None]) / (errors[~near] - errors[near][:, None])
    between = (inner + shares[..., None] * (outer - inner)).reshape(-1, len(g))
    corners = np.concatenate([model.slopes[near], between, [g]])
    title = f"∂εf(x) for ε = {show(epsilon, 3)}" + ("" if exact else ", from inside")
    return [pictures.slope_chart(setting, title, corners, g, "g")]


def _explain_optimal(
    setting: Setting,
    cuts: list[Cut],
    count: int,
    exact: bool,
    x: Cut,
    g: Array,
    epsilon: float,
    smaller: float | None,
) -> Detail:
    text = f"The ε-subdifferential at {vector(x.y)} holds 0, up to rounding"
    if setting.is_convex:
        text += f", so f = {show(x.value)} is within ε = {show(epsilon, 3)} of the minimum"
    text += "." if smaller is None else f". ε shrinks to {show(smaller, 3)}."
    return Detail(text, charts=_set_chart(setting, cuts[:count], exact, x, g, epsilon))


def _explain_search(
    setting: Setting,
    cuts: list[Cut],
    count: int,
    exact: bool,
    x: Cut,
    g: Array,
    epsilon: float,
    lowest: Cut,
    moved: bool,
) -> Detail:
    text = (
        f"The shortest ε-subgradient at {vector(x.y)} is g = {vector(g, 3)}. "
        f"Along −g, f falls by {show(x.value - lowest.value, 3)}"
    )
    if moved:
        text += f", to {show(lowest.value)} at {vector(lowest.y)}; ε is {show(epsilon, 3)}."
    else:
        text += (
            f" at most, which is not more than ε = {show(epsilon, 3)}. So the set is incomplete: "
            "x stays, and the subgradients at the lowest point of the line join it."
        )
    marks = pictures.downhill(x.y, g, "−g")
    if moved:
        marks = [Arrow(x.y, lowest.y, role="focus", label="−g")]
    charts = _set_chart(setting, cuts[:count], exact, x, g, epsilon)
    return Detail(text, marks, charts=charts + pictures.section_chart(setting, x, lowest))
