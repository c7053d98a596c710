"""The learner's choice of the constraint that leaves the working set."""

from functools import partial

import numpy as np

from optstudio.algorithms.constrained.active_set_story import Moment
from optstudio.display.marks import Direction
from optstudio.display.question import Option, Pick, Question, Ruling
from optstudio.model.numbers import show

_MULTIPLIER_COLUMN = 2


def ask_what_to_drop(moment: Moment, least: int) -> Question:
    held = np.flatnonzero(moment.working).tolist()
    return Question(
        "Which constraint leaves the working set? Click its row.",
        "A multiplier is the rate at which the objective gets worse when x moves off that "
        "constraint into the region. Look for an inequality whose multiplier is negative; the "
        "usual choice is the most negative.",
        partial(_judge, moment),
        Pick("cell", (least, _MULTIPLIER_COLUMN)),
        [Option(moment.labels[i], Pick("cell", (i, _MULTIPLIER_COLUMN))) for i in held],
    )


def _judge(moment: Moment, pick: Pick) -> Ruling:
    assert moment.multipliers is not None
    row = pick.value[0] if pick.kind == "cell" and isinstance(pick.value, tuple) else -1
    if not 0 <= row < len(moment.working):
        return Ruling("illegal", "Pick a row of the table of constraints.")
    name, value = moment.labels[row], float(moment.multipliers[row])
    if moment.region.is_equation[row]:
        return Ruling(
            "illegal",
            f"{name} is an equation. Its multiplier may have either sign, and moving off it would "
            "leave the feasible set.",
        )
    if not moment.working[row]:
        return Ruling("illegal", f"{name} is not in the working set, so it cannot leave it.")
    if value < 0:
        text = f"{name} has λ = {show(value, 4)} < 0, so moving off it improves {moment.goal}."
        return Ruling("legal", text, row)
    if value == 0:
        text = f"{name} has λ = 0: moving off it gains nothing, and the next step would be 0."
        return Ruling("illegal", text)
    return Ruling(
        "illegal",
        f"{name} has λ = {show(value, 4)} > 0: moving off it into the region makes {moment.goal} "
        "worse. The next step would head out of the region, and be blocked by it at once.",
        marks=[Direction(moment.x, moment.leaving_direction(row), role="bad", label="worse")],
    )
