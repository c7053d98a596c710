"""Typed options. The parameter panel, the command line and the manual are built from these."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from optstudio.frozen import frozen
from optstudio.model.errors import InputError
from optstudio.model.numbers import show, show_list

Value: TypeAlias = str | float | int | bool


@frozen
class Choice:
    name: str
    values: tuple[str, ...]  # the first is the default
    help: str
    needs: Mapping[str, tuple[str, ...]] | None = None  # matters only with these other choices

    @property
    def default(self) -> str:
        return self.values[0]

    @property
    def allowed(self) -> str:
        return "one of " + show_list(self.values, most=20)

    def read(self, value: Any) -> str:
        if str(value).lower() not in self.values:
            raise _refusal(self, value)
        return str(value).lower()


@frozen
class Real:
    """A number strictly between `above` and `below`; with `closed`, the ends are allowed."""

    name: str
    default: float
    help: str
    above: float = 0.0
    below: float = math.inf
    closed: bool = False
    needs: Mapping[str, tuple[str, ...]] | None = None

    @property
    def allowed(self) -> str:
        left, right = "[]" if self.closed else "()"
        left, right = (
            "(" if math.isinf(self.above) else left,
            ")" if math.isinf(self.below) else right,
        )
        return f"a number in {left}{show(self.above)}, {show(self.below)}{right}"

    def read(self, value: Any) -> float:
        try:
            number = float(Fraction(value) if "/" in str(value) else value)
        except (TypeError, ValueError, ArithmeticError):
            raise _refusal(self, value) from None
        at_an_end = self.closed and math.isfinite(number) and number in (self.above, self.below)
        if not (self.above < number < self.below or at_an_end):
            raise _refusal(self, value)
        return number


@frozen
class Whole:
    name: str
    default: int
    help: str
    least: int = 0
    most: int = 1_000_000_000
    needs: Mapping[str, tuple[str, ...]] | None = None

    @property
    def allowed(self) -> str:
        return f"a whole number from {self.least:,} to {self.most:,}"

    def read(self, value: Any) -> int:
        try:
            number = float(value)
        except (TypeError, ValueError, ArithmeticError):
            raise _refusal(self, value) from None
        if not (number.is_integer() and self.least <= number <= self.most):
            raise _refusal(self, value)
        return int(number)


@frozen
class Flag:
    name: str
    default: bool
    help: str
    needs: Mapping[str, tuple[str, ...]] | None = None

    @property
    def allowed(self) -> str:
        return "true or false"

    def read(self, value: Any) -> bool:
        word = str(value).lower()
        if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise _refusal(self, value)
        return word in ("true", "yes", "on", "1")


Option: TypeAlias = Choice | Real | Whole | Flag


def _refusal(option: Option, value: Any) -> InputError:
    return InputError(f"{option.name} must be {option.allowed}, not '{value}'")


def matters(option: Option, values: Mapping[str, Value]) -> bool:
    return all(values.get(name) in wanted for name, wanted in (option.needs or {}).items())
