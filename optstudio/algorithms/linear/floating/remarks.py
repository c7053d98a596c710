"""A step that only says something."""

from functools import partial

from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail


def remark(text: str) -> Step:
    return Step(None, None, partial(Detail, text), iterations=0, is_best=False)
