"""The minimum of a function of one variable from its values alone."""

import math
from collections.abc import Callable
from typing import NamedTuple

from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

GOLDEN = (math.sqrt(5) - 1) / 2

_MOST_SECTIONS = 100


class Sample(NamedTuple):
    t: float
    value: float


def defined(value: Callable[[Array], float]) -> Callable[[Array], float]:
    """The function with +∞ outside its domain, so that any comparison turns away from there."""

    def guarded(x: Array) -> float:
        height = value(x)
        return height if height > -math.inf else math.inf

    return guarded


def bracket(
    phi: Callable[[float], float],
    start: Sample,
    step: float,
    low: float,
    high: float,
) -> tuple[Sample, Sample, Sample]:
    """Walk downhill with doubling steps, until φ stops falling or an end of [low, high] is met.

    The samples come in ascending order of t, and the middle one is the lowest.
    """

    def sample(t: float) -> Sample:
        t = min(max(t, low), high)
        return start if t == start.t else Sample(t, phi(t))

    behind, best, ahead = start, start, sample(start.t + step)
    if not ahead.value < best.value:
        behind, ahead, step = ahead, sample(start.t - step), -step
    while ahead.value < best.value:
        checkpoint()
        step *= 2
        behind, best = best, ahead
        ahead = best if best.t in (low, high) else sample(best.t + step)
    return (behind, best, ahead) if step > 0 else (ahead, best, behind)


def lowest_along(
    phi: Callable[[float], float], value: float, step: float, resolution: float, reach: float
) -> Sample:
    """A local minimum of φ near t = 0, where φ is `value`, by parabolas and golden sections."""
    left, best, right = bracket(phi, Sample(0.0, value), step, -reach, reach)
    last_move = move_before = math.inf
    for _ in range(_MOST_SECTIONS):
        below, above = best.t - left.t, right.t - best.t
        rise_left, rise_right = left.value - best.value, right.value - best.value
        near = resolution + 1e-9 * abs(best.t)
        is_flat = max(rise_left, rise_right) <= 4e-16 * abs(best.value)
        if is_flat or max(below, above) <= 2 * near or not below or not above:
            break
        weight = below * rise_right + above * rise_left
        pull = above * above * rise_left - below * below * rise_right
        move = pull / (2 * weight) if weight else math.nan
        wider = above if above > below else -below
        if not abs(move) < move_before / 2:
            move = (1 - GOLDEN) * wider
        elif abs(move) < near:
            move = math.copysign(near, wider)
        move_before, last_move = last_move, abs(move)
        trial = Sample(best.t + move, phi(best.t + move))
        if trial.value < best.value:
            left, best, right = (best, trial, right) if move > 0 else (left, trial, best)
        else:
            left, right = (left, trial) if move > 0 else (trial, right)
    return best
