"""The checked outcome of a run, and its JSON form."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from optstudio.checks.verdict import Verdict
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem

CONFIRMED = ("optimal", "local", "stationary", "feasible", "infeasible", "unbounded")


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Its public attributes are the keys of `optstudio solve --json`."""

    problem: Problem
    verdict: Verdict
    method: str
    iterations: int
    evaluations: int | None
    seconds: float

    @property
    def status(self) -> str:
        return self.verdict.status

    @property
    def message(self) -> str:
        return self.verdict.message

    @property
    def objective(self) -> float | None:
        value: float | None = plain(self.verdict.objective)
        return value

    @property
    def exact(self) -> Fraction | None:
        value = self.verdict.objective
        return Fraction(value) if isinstance(value, Fraction | int) else None

    @property
    def x(self) -> dict[str, float]:
        return named(self.problem, self.verdict.x)

    @property
    def duals(self) -> dict[str, float]:
        return dict(plain(self.verdict.duals))

    @property
    def certificate(self) -> dict[str, Any]:
        return dict(plain(self.verdict.certificate))

    def to_json(self) -> dict[str, Any]:
        keys = ("method", "status", "message", "objective", "x", "duals")
        record = {
            key: getattr(self, key) for key in (*keys, "iterations", "seconds", "certificate")
        }
        return {**record, "exact": None if self.exact is None else str(self.exact)}

    def __repr__(self) -> str:
        return f"<Result {self.status} by {self.method}: {self.message}>"


def named(problem: Problem, x: Array | None) -> dict[str, float]:
    return {} if x is None else dict(zip(problem.variables, map(_finite, x), strict=True))  # type: ignore[arg-type]


def _finite(value: Any) -> float | None:
    try:
        number = float(value)
    except OverflowError:
        return None
    return number + 0.0 if math.isfinite(number) else None


def plain(value: Any) -> Any:
    """As strict JSON: fractions become floats, and what is not finite becomes None."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Fraction | float):
        return _finite(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    return value
