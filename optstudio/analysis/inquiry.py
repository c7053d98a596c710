"""How an analysis declares itself, and the list of all analyses."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from optstudio.display.detail import Detail
from optstudio.frozen import frozen
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.registry import Registry
from optstudio.running.result import Result


@frozen(eq=False)
class Inquiry:
    result: Result | None = None  # of the current run, once it has ended
    selected: str = ""  # the key of the table row that the user chose
    probe: Array | None = None  # where the user has dragged the probe


# Moves a dragged point to where it should rest. The last argument says, for each variable, how
# far is "near": about eight pixels on the picture's two axes, and 0 on the others.
Snap: TypeAlias = Callable[[Any, Array, Array], Array]


@frozen
class Analysis:
    id: str
    title: str
    help: str
    applies: Callable[[Problem], bool]
    run: Callable[[Any, Inquiry], Detail]
    probe: Snap | None
    order: int


_ANALYSES: Registry[Analysis] = Registry("optstudio.analysis")
A = TypeVar("A", bound=Callable[[Any, Inquiry], Detail])


def analysis(
    id: str,
    title: str,
    *,
    help: str,
    applies: Callable[[Problem], bool],
    probe: Snap | None = None,
    order: int = 50,
) -> Callable[[A], A]:
    """Declare `f(problem, inquiry) -> Detail`. With `probe`, the picture gets a point to drag.

    It runs on a worker thread, and again on every change: call `checkpoint()` in long loops.
    """

    def declare(run: A) -> A:
        _ANALYSES.add(Analysis(id, title, help, applies, run, probe, order))
        return run

    return declare


def analyses_for(problem: Problem) -> list[Analysis]:
    found = [item for item in _ANALYSES if item.applies(problem)]
    return sorted(found, key=lambda item: (item.order, item.title))
