"""The choice that a method faces at a step, so that a learner can make it instead."""

from collections.abc import Callable, Hashable, Sequence
from typing import Literal

from optstudio.display.detail import Detail
from optstudio.display.marks import Coordinates, Mark
from optstudio.frozen import frozen


@frozen(slots=True)
class Pick:
    """What the learner pointed at.

    cell: (row, column) of the situation's first table. tree: a TreeNode's id. path: the keys of the
    nodes clicked in the picture, in order. option: an Option's own value.
    """

    kind: Literal["cell", "tree", "path", "option"]
    value: Hashable


@frozen(eq=False)
class Option:
    """A pick offered as a button and, with `at`, as a point in the picture."""

    label: str
    pick: Pick
    at: Coordinates | None = None


@frozen(eq=False)
class Ruling:
    """`text` says why a pick is legal, or what it would lead to.

    A legal pick carries the `move` to send to the method. `incomplete` is for a path that is
    right so far.
    """

    verdict: Literal["legal", "illegal", "incomplete"]
    text: str
    move: Hashable = None
    marks: Sequence[Mark] = ()


@frozen(eq=False)
class Question:
    prompt: str
    hint: str
    judge: Callable[[Pick], Ruling]
    answer: Pick  # what the method itself would pick
    options: Sequence[Option] = ()
    # Shown in place of the step's own detail, which would give the answer away.
    situation: Detail | None = None
