"""What a method yields."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import field
from typing import Any, TypeAlias

from optstudio.display.detail import Detail
from optstudio.display.question import Question
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array, Number


@frozen(slots=True, eq=False)
class Step:
    """One state of a run. The first step is the start.

    `explain` and `ask` are called only when someone looks, perhaps much later and on another
    thread. Bind their values with functools.partial, and never change those values afterwards.
    """

    x: Array | None  # in the problem's own variables
    objective: Number | None  # in the problem's own sense
    explain: Callable[[], Detail]
    measures: Mapping[str, float] = field(default_factory=dict)  # for the convergence plot
    iterations: int = 1  # how many this step adds: 0 for the start and for remarks
    evaluations: int | None = None  # of functions and derivatives, so far
    inner: bool = False  # part of the next outer step; shown only on request, never counted
    is_best: bool = True  # the answer to give if the run is cut short here
    ask: Callable[[], Question] | None = None  # the choice that follows this step


# A method yields steps and returns its claim. It yields None to show that it is still working,
# so that it can be stopped. A step with `ask` is answered with a learner's move, or with None.
Run: TypeAlias = Generator[Step | None, Any, Claim]
