"""Requirements that several families share. `algebraic` must come first in a list."""

from optstudio.algorithms.method import Requirement
from optstudio.model.numbers import plural
from optstudio.model.problem import Problem
from optstudio.model.program import Program


def algebraic(problem: Problem) -> str | None:
    return None if isinstance(problem, Program) else "needs a problem written as formulas"


def continuous(program: Program) -> str | None:
    return "cannot keep variables integer" if program.integers else None


def linear(program: Program) -> str | None:
    return None if program.is_linear else "needs a linear objective and linear constraints"


def smooth(program: Program) -> str | None:
    return None if program.is_smooth else "needs smooth functions, without abs, min, max or norm"


def unconstrained(program: Program) -> str | None:
    return "cannot keep to constraints" if program.constraints else None


def exactly(count: int) -> Requirement:
    def requirement(program: Program) -> str | None:
        return None if len(program.variables) == count else f"needs {plural(count, 'variable')}"

    return requirement


def at_most(variables: int, rows: int | None = None) -> Requirement:
    def requirement(program: Program) -> str | None:
        if len(program.variables) > variables:
            return f"is meant for at most {plural(variables, 'variable')}"
        if rows is not None and len(program.rows) > rows:
            return f"is meant for at most {plural(rows, 'constraint')}"
        return None

    return requirement


LINEAR_PROGRAM = (algebraic, linear, continuous)
