"""What every kind of problem has in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar

from optstudio.frozen import frozen
from optstudio.model.errors import Note, Span
from optstudio.model.numbers import Number


@frozen(slots=True)
class Param:
    """A named number of the text. With a range it gets a slider; `span` is its value's text."""

    name: str
    value: Number
    span: Span
    range: tuple[Number, Number] | None = None
    counts: bool = False  # it stands in an index or a range, so its slider takes whole steps


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem(ABC):
    """An immutable problem. A point is an array with one entry for each of `variables`."""

    variables: tuple[str, ...]
    maximize: bool = False
    text: str = ""  # the .opt text that spans refer to; empty for other sources
    notes: tuple[Note, ...] = ()
    params: tuple[Param, ...] = ()
    _derived: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimise."""
        return -1 if self.maximize else 1

    @property
    @abstractmethod
    def summary(self) -> str:
        """The class and size, such as 'LP · 2 variables · 3 constraints'."""

    @property
    @abstractmethod
    def is_large(self) -> bool:
        """Whether solving takes long enough that the window should wait for Run."""

    def __repr__(self) -> str:
        return f"<{self.summary}>"


P = TypeVar("P", bound=Problem)
T = TypeVar("T")


def per_problem(function: Callable[[P], T]) -> Callable[[P], T]:
    """Compute something once for a problem, and keep it as long as the problem lives."""

    @wraps(function)
    def cached(problem: P) -> T:
        if function not in problem._derived:
            problem._derived[function] = function(problem)
        result: T = problem._derived[function]
        return result

    return cached


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts x2 before x10, and x[-1] before x[0]."""
    parts = re.split(r"((?:(?<=[\[,])-)?[0-9]{1,18})", name)
    return list(zip(parts[::2], [*map(int, parts[1::2]), -(10**18)], strict=True))
