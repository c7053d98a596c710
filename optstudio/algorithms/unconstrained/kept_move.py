"""A descent step in little memory, since a slow method makes a hundred thousand of them."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from optstudio.algorithms.unconstrained.descent import Move
from optstudio.algorithms.unconstrained.directions import Proposal
from optstudio.algorithms.unconstrained.objective import Iterate
from optstudio.display.detail import Detail
from optstudio.model.derivatives import Oracle
from optstudio.model.program import Program

_MEASURES = ("gradient norm", "step length")


class KeptMove(Mapping[str, float]):
    """Both a step's measures and its explanation. Values and gradients are worked out again."""

    __slots__ = (
        *("_program", "_explain", "_origin", "_end", "_t", "_distance", "_slope"),
        *("_direction", "_reason", "_first", "_hessian"),
    )

    def __init__(self, program: Program, move: Move, explain: Callable[[Move], Detail]) -> None:
        self._program, self._explain = program, explain
        origin, proposal, self._t, end, self._distance, self._slope = move
        direction, self._reason, self._first, self._hessian = proposal
        self._origin, self._end = origin.x, end.x
        self._direction = direction.tobytes()  # a third of the size of a short array

    def __call__(self) -> Detail:
        f = Oracle(self._program)
        origin, end = (Iterate(x, f.value(x), f.gradient(x)) for x in (self._origin, self._end))
        proposal = Proposal(
            np.frombuffer(self._direction), self._reason, self._first, self._hessian
        )
        return self._explain(Move(origin, proposal, self._t, end, self._distance, self._slope))

    def __getitem__(self, name: str) -> float:
        if name not in _MEASURES:
            raise KeyError(name)
        return self._slope if name == _MEASURES[0] else self._distance

    def __iter__(self) -> Iterator[str]:
        return iter(_MEASURES)

    def __len__(self) -> int:
        return len(_MEASURES)
