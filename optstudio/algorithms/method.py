"""How a method declares itself, and the list of all methods."""

from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any, Literal, TypeAlias, TypeVar, get_args

from optstudio.algorithms.options import Option, Value, Whole
from optstudio.algorithms.step import Run
from optstudio.frozen import frozen
from optstudio.model.errors import InputError
from optstudio.model.numbers import show_list
from optstudio.model.problem import Problem
from optstudio.registry import Registry

Family: TypeAlias = Literal[
    "Linear",
    "Integer",
    "Networks and games",
    "Unconstrained",
    "Constrained",
    "Nonsmooth",
    "Location",
    "Engines",
]
# Gives the reason why a problem does not suit, as a clause that follows the method's name
# ("needs a linear problem"), or None. Each may rely on those before it in the list.
Requirement: TypeAlias = Callable[[Any], str | None]

MAX_ITERATIONS = "max_iterations"


@frozen
class Method:
    id: str
    name: str
    family: Family
    description: str
    formula: str
    rate: str
    options: tuple[Option, ...]
    requires: tuple[Requirement, ...]
    rank: Callable[[Any], float | None] | None
    imports: tuple[str, ...]
    generator: Callable[..., Run]

    def refusal(self, problem: Problem) -> str | None:
        """A sentence on why this method cannot take the problem, or None if it can."""
        for requirement in self.requires:
            if reason := requirement(problem):
                return f"{self.name} {reason}."
        return None

    def settle(self, given: Mapping[str, Any]) -> dict[str, Value]:
        """Every option's value: the given one, checked, or else the default."""
        names = [option.name for option in self.options]
        for name in given:
            if name not in names:
                raise InputError(f"{self.id} has no option '{name}', only {show_list(names, 20)}")
        return {
            o.name: o.read(given[o.name]) if o.name in given else o.default for o in self.options
        }


_METHODS: Registry[Method] = Registry("optstudio.algorithms")
G = TypeVar("G", bound=Callable[..., Run])


def method(
    id: str,
    name: str,
    family: Family,
    *,
    description: str,
    formula: str,
    rate: str,
    requires: tuple[Requirement, ...],
    options: tuple[Option, ...] = (),
    rank: Callable[[Any], float | None] | None = None,
    max_iterations: int = 10_000,
    imports: tuple[str, ...] = (),
) -> Callable[[G], G]:
    """Declare the generator `f(problem, *, option, ...)` as a method.

    `rank` says when `auto` tries it on a problem that it accepts: the lowest first, None never.
    The usual first choice has 10, a fallback engine 50. `imports` are the slow modules that it
    imports late; the driver loads them before it starts the clock.
    """
    limit = Whole(MAX_ITERATIONS, max_iterations, "The run stops after this many iterations.")

    def declare(generator: G) -> G:
        described = (id, name, family, description, formula, rate)
        _METHODS.add(Method(*described, (*options, limit), requires, rank, imports, generator))
        return generator

    return declare


@cache
def all_methods() -> Sequence[Method]:
    return sorted(_METHODS, key=lambda m: (get_args(Family).index(m.family), m.name.lower()))


def find_method(id: str) -> Method:
    known = {method.id: method for method in _METHODS}
    if id not in known:
        close = get_close_matches(id.lower(), known, 1)
        advice = f"did you mean '{close[0]}'?" if close else "'optstudio methods' lists them"
        raise InputError(f"there is no method '{id}': {advice}")
    return known[id]
