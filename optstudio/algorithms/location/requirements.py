"""What location methods ask of a problem."""

from collections.abc import Callable

from optstudio.algorithms.method import Requirement
from optstudio.model.location.distances import Distance, Gauge
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.problem import Problem


def on_the_plane(problem: Problem) -> str | None:
    return None if isinstance(problem, PlaneLocation) else "needs sites on the plane"


def anywhere(problem: PlaneLocation) -> str | None:
    if problem.is_line:
        return "places points, not a line"
    return "cannot keep to candidates" if len(problem.candidates) else None


def one_facility(problem: PlaneLocation) -> str | None:
    return None if problem.count == 1 else "places one facility only"


def unrestricted(problem: PlaneLocation) -> str | None:
    return "cannot keep out of forbidden regions" if problem.forbidden else None


def median(problem: PlaneLocation) -> str | None:
    return "needs the objective sum" if problem.is_centre else None


def measured_by(names: str, suits: Callable[[Distance], bool]) -> Requirement:
    return lambda problem: None if suits(problem.distance) else f"needs the distance {names}"


ONE_FREE_FACILITY = (on_the_plane, anywhere, one_facility, unrestricted)
polyhedral = measured_by("l1, linf or a gauge", lambda distance: isinstance(distance, Gauge))
