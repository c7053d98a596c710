"""The box that holds some flat marks."""

from collections.abc import Iterable

import numpy as np

from optstudio.display.detail import Chart
from optstudio.display.marks import Mark
from optstudio.display.viewport import Box, box_around, is_usable

_PLACES = ("at", "tail", "head", "tails", "heads", "origin", "points", "corners", "centre")


def extent_of(marks: Iterable[Mark], margin: float = 0.08) -> Box:
    places = [getattr(mark, name) for mark in marks for name in _PLACES if hasattr(mark, name)]
    arrays = [np.asarray(place, dtype=float).reshape(-1, 2) for place in places]
    return box_around(np.concatenate(arrays) if arrays else [], margin)


def chart_box(chart: Chart) -> Box:
    return chart.box if chart.box and is_usable(chart.box) else extent_of(chart.marks)
