"""Exercises with small, tidy numbers. The same kind and seed give the same problem everywhere."""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count

from optstudio.frozen import frozen
from optstudio.language.dialects import parse_text
from optstudio.language.writing import write_linear
from optstudio.running.solving import Solved, run_to_end

_NAMES = ("x1", "x2")


class _Dice:
    """Only `random()` is promised to stay the same in every Python version."""

    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed).random

    def __call__(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def several(self, size: int, low: int, high: int) -> list[int]:
        return [self(low, high) for _ in range(size)]


def _form(weights: Sequence[int]) -> str:
    return write_linear(zip(map(Fraction, weights), _NAMES, strict=True))


def _polygon_rows(
    dice: _Dice, normals: Sequence[Sequence[int]], start: Sequence[int], sign: str
) -> list[str]:
    """Lines with these normals that meet in lattice points."""
    (x, y), rows = start, []
    for a, b in normals:
        rows.append(f"  {_form((a, b))} {sign} {a * x + b * y}")
        steps = dice(1, 2)
        x, y = x + steps * b, y - steps * a
    return rows


def _normals(dice: _Dice, choices: Sequence[tuple[int, int]], size: int) -> list[tuple[int, int]]:
    order = sorted(range(len(choices)), key=lambda _: dice(0, 10**6))
    return [choices[k] for k in sorted(order[:size])]


def _primal(dice: _Dice) -> str:
    normals = _normals(dice, [(-1, 1), (0, 1), (1, 3), (1, 2), (1, 1), (2, 1), (3, 1), (1, 0)], 3)
    rows = _polygon_rows(dice, normals, (0, dice(4, 8)), "<=")
    return "\n".join([f"maximize {_form(dice.several(2, 1, 6))}", *rows, "  x1, x2 >= 0"])


def _dual(dice: _Dice) -> str:
    normals = _normals(dice, [(3, 1), (2, 1), (1, 1), (1, 2), (1, 3)], 3)
    rows = _polygon_rows(dice, normals, (0, dice(6, 10)), ">=")
    return "\n".join([f"minimize {_form(dice.several(2, 2, 7))}", *rows, "  x1, x2 >= 0"])


def _integer(dice: _Dice) -> str:
    x, y = dice.several(2, 1, 3)
    normals = [(dice(1, 2), dice(3, 5)), (dice(3, 5), dice(1, 2))]
    rows = [f"  {_form((a, b))} <= {a * x + b * y + dice(1, a + b - 1)}" for a, b in normals]
    objective = f"maximize {_form(dice.several(2, 2, 7))}"
    return "\n".join([objective, *rows, "  x1, x2 >= 0", "integer x1, x2"])


def _flow(dice: _Dice) -> str:
    places = {"s": (0, 1), "a": (2, 2), "b": (2, 0), "c": (4, 2), "d": (4, 0), "t": (6, 1)}
    crossings = [pair[:: 2 * dice(0, 1) - 1] for pair in ("ab", "cd")]
    arcs = ["sa", "sb", "ac", "bd", ("ad", "bc")[dice(0, 1)], *crossings, "ct", "dt"]
    lines = [f"node {name} at {place}" for name, place in places.items()]
    lines += [f"arc {arc[0]} -> {arc[1]} capacity {dice(1, 9)}" for arc in arcs]
    return "\n".join(["network", *lines, "maximize flow s -> t"])


def _transport(dice: _Dice) -> str:
    shipped = [dice.several(4, 0, 3) for _ in range(3)]
    supply = [5 * sum(row) + 20 for row in shipped]
    demand = [5 * sum(column) + 15 for column in zip(*shipped, strict=True)]
    lines = [("supply", supply), ("demand", demand), ("costs", [])]
    lines += [(" ", dice.several(4, 1, 9)) for _ in supply]
    return "\n".join(["transport", *(" ".join([word, *map(str, row)]) for word, row in lines)])


def _quadratic(dice: _Dice) -> str:
    normals = _normals(dice, [(-1, 1), (0, 1), (1, 2), (1, 1), (2, 1), (1, 0)], 2)
    height = dice(2, 5)
    rows = _polygon_rows(dice, normals, (0, height), "<=")
    # Above the first line, so that a constraint blocks the way.
    x = dice(1, 5)
    y = height + x * (normals[0][0] < 0) + dice(1, 3)
    objective = f"minimize (x1 - {x})^2 + (x2 - {y})^2"
    return "\n".join([objective, *rows, "  x1, x2 >= 0", "start x1 = 0, x2 = 0"])


@frozen
class Kind:
    title: str
    method: str
    draft: Callable[[_Dice], str]
    choices: range  # how many choices a good exercise asks for
    options: tuple[tuple[str, str], ...] = ()


KINDS = (
    Kind("Simplex: choose the pivot", "simplex", _primal, range(2, 5)),
    Kind("Dual simplex: choose the pivot", "dual-simplex", _dual, range(2, 5)),
    Kind("Branch and bound: choose node and variable", "branch-and-bound", _integer, range(3, 8)),
    Kind("Maximum flow: choose the path", "ford-fulkerson", _flow, range(3, 6)),
    Kind(
        "Transport: choose the entering cell",
        "modi",
        _transport,
        range(2, 5),
        (("start", "northwest"),),
    ),
    Kind("Active set: choose the constraint to drop", "active-set", _quadratic, range(2, 5)),
)


def exercise(kind: Kind, seed: int) -> str:
    """The text of the first draft that is tidy all the way and takes a fitting number of moves."""
    dice = _Dice(f"{kind.method} {seed}")
    for _ in count():
        text = f"# Exercise {seed}\n{kind.draft(dice)}\n"
        solved = run_to_end(parse_text(text), kind.method, dict(kind.options))
        choices = sum(entry.step.ask is not None for entry in solved.trace.entries)
        if solved.result.status == "optimal" and choices in kind.choices and _is_tidy(solved):
            break
    return text


def _is_tidy(solved: Solved) -> bool:
    points = [entry.step.x for entry in solved.trace.entries if entry.step.x is not None]
    values = {float(value) for point in points for value in point}
    return all(any(abs(k * v - round(k * v)) < 1e-9 for k in (3, 4, 5)) for v in values)
