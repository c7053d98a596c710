"""The point at which iterative methods begin."""

from collections.abc import Iterator

import numpy as np

from optstudio.model.numbers import Array
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


def start_point(program: Program) -> Array:
    """The user's values as given; other variables at 0, moved inside bounds and domains."""
    return _start_point(program).copy()


@per_problem
def _start_point(program: Program) -> Array:
    given = np.array([name in program.start for name in program.variables], dtype=bool)
    values = np.array([program.start.get(name, 0) for name in program.variables], dtype=float)
    first = np.where(given, values, np.clip(0.0, program.lower, program.upper))
    if program.fit is not None and not given.all() and not program.is_quadratic:
        guessed = program.fit.guess(first, np.flatnonzero(~given).tolist())
        first = np.where(given, values, np.clip(guessed, program.lower, program.upper))
    if given.all() or program.is_linear or program.is_quadratic or _is_usable(program, first):
        return first
    for guess in _guesses(program):
        point = np.where(given, values, guess)
        if _is_usable(program, point):
            return point
    return first


def _guesses(program: Program) -> Iterator[Array]:
    lower, upper = program.lower, program.upper
    with np.errstate(invalid="ignore"):
        margin = np.minimum(1.0, (upper - lower) / 2)
    count = len(program.variables)
    for value in (1.0, 0.5, 1 / (count + 1), 2.0, -1.0, 10.0, -10.0, 100.0):
        yield np.clip(np.full(count, value), lower + margin / 100, upper - margin / 100)
        yield np.clip(np.full(count, value), lower + margin, upper - margin)
    random = np.random.default_rng(0)
    width = np.where(np.isfinite(upper - lower), upper - lower, 1.0)
    for attempt in range(400 if count <= 100 else 20):
        point = random.normal(size=count) * 10 ** random.uniform(-2, 4)
        point = np.abs(point) if attempt % 2 else point
        inset = width * random.uniform(0.01, 0.5, size=count)
        yield np.clip(point, lower + inset, upper - inset)


def _is_usable(program: Program, x: Array) -> bool:
    """Defined here and just beside, since sqrt(x) has a value at 0 but no slope."""
    return all(
        np.isfinite(program.objective_at(point)) and np.isfinite(program.rows_at(point)).all()
        for point in (x, x - 1e-9, x + 1e-9)
    )
