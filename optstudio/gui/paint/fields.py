"""Level sets and shadings: computed for a viewport, kept, and sharpened in the background."""

import math
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QColor, QImage

from optstudio.display.marks import LevelSets, Shade
from optstudio.display.viewport import Box, Viewport
from optstudio.frozen import frozen
from optstudio.geometry.contours import Grid, choose_levels, level_curves, sample
from optstudio.gui.state.jobs import Job
from optstudio.gui.theme import Theme
from optstudio.model.numbers import Array

FieldMark = LevelSets | Shade

_OPERATIONS_A_FRAME = 1.5e6
_OPERATIONS_AT_MOST = 2e9
_SMALLEST_GRID = 12 * 12


@frozen(eq=False)
class Rendering:
    """The image's pixels are centred on the grid's points."""

    box: Box
    image: QImage | None
    curves: list[Array]
    is_final: bool


def render(mark: FieldMark, viewport: Viewport, theme: Theme, operations: float) -> Rendering:
    finest = viewport.width * viewport.height / (4 if isinstance(mark, Shade) else 9)
    wanted = max(min(finest, _OPERATIONS_AT_MOST / mark.cost), _SMALLEST_GRID)
    # The tracing and colouring of a point cost about as much as thirty operations.
    points = max(min(wanted, operations / (mark.cost + 30)), _SMALLEST_GRID)
    columns = max(2, round(math.sqrt(points * viewport.width / viewport.height)))
    grid = sample(mark.function, viewport.box, columns, max(2, round(points / columns)), mark.cost)
    colour = theme.colour(mark.role) if mark.series is None else theme.series(mark.series)
    if isinstance(mark, Shade):
        pixels = _groups(grid, theme) if mark.groups else _tint(colour, 0.24 * _coverage(grid))
        return Rendering(viewport.box, _image(pixels), [], points >= wanted)
    levels = choose_levels(grid.values, mark.high_is_good) if mark.levels is None else mark.levels
    image = _image(_heights(grid, np.sort(levels), mark, colour, theme)) if mark.shaded else None
    return Rendering(viewport.box, image, level_curves(grid, levels), points >= wanted)


def _tint(colour: QColor, alpha: Array) -> Array:
    return ((alpha * 255).astype(np.uint32) << 24) | np.uint32(colour.rgb() & 0xFFFFFF)


def _coverage(grid: Grid) -> Array:
    """The share of each cell that lies where the field is ≤ 0, which gives a smooth edge."""
    values = np.clip(grid.values, -1e150, 1e150)
    with np.errstate(all="ignore"):
        slope = np.hypot(*np.gradient(values))
        share = np.clip(0.5 - values / slope, 0, 1)
    return np.where(np.isfinite(share), share, values <= 0)


def _groups(grid: Grid, theme: Theme) -> Array:
    colours = np.array([QColor(name).rgb() & 0xFFFFFF | 0x48000000 for name in theme.palette])
    known = grid.values >= 0
    return np.where(known, colours[np.where(known, grid.values, 0).astype(int) % len(colours)], 0)


def _heights(grid: Grid, levels: Array, mark: LevelSets, colour: QColor, theme: Theme) -> Array:
    """Deeper colour towards the optimum, and grey stripes where the function is undefined."""
    undefined = np.isnan(grid.values)
    rank = np.zeros(grid.values.shape)
    if len(levels) > 1:
        rank = np.nan_to_num(np.interp(grid.values, levels, np.linspace(0, 1, len(levels))))
        rank = rank if mark.high_is_good else 1 - rank
    pixels = _tint(colour, 0.26 * rank**1.5)
    if undefined.any():
        stripes = np.add.outer(np.arange(len(grid.ys)), np.arange(len(grid.xs))) % 4 == 0
        pixels = np.where(undefined, _tint(theme.colour("muted"), 0.12 + 0.3 * stripes), pixels)
    return pixels


def _image(pixels: Array) -> QImage:
    rows = np.ascontiguousarray(pixels[::-1], dtype=np.uint32)
    return QImage(rows.tobytes(), rows.shape[1], rows.shape[0], QImage.Format.Format_ARGB32).copy()


class Fields:
    """The renderings of one picture. Without `on_sharper`, as in an export, all are final."""

    def __init__(self, on_sharper: Callable[[], None] | None = None) -> None:
        self._on_sharper = on_sharper
        self._known: dict[Hashable, Rendering] = {}
        self._jobs: dict[Hashable, Job] = {}
        self._used: set[Hashable] = set()

    @property
    def is_sharp(self) -> bool:
        return not self._jobs

    def get(self, mark: FieldMark, viewport: Viewport, theme: Theme) -> Rendering:
        content = mark if mark.identity is None else (type(mark), mark.identity)
        key: Any = (content, viewport, theme)
        self._used.add(key)
        if key not in self._known:
            operations = math.inf if self._on_sharper is None else _OPERATIONS_A_FRAME
            if mark.cost * _SMALLEST_GRID > 4 * operations:
                self._known[key] = Rendering(viewport.box, None, [], is_final=False)
            else:
                self._known[key] = render(mark, viewport, theme, operations)
            if not self._known[key].is_final:
                self._sharpen(key, mark, viewport, theme, 40 * operations)
        return self._known[key]

    def _sharpen(
        self, key: Hashable, mark: FieldMark, viewport: Viewport, theme: Theme, operations: float
    ) -> None:
        def arrived(job: Job) -> None:
            del self._jobs[key]
            self._known[key] = sharper = job.result()
            if not sharper.is_final:
                self._sharpen(key, mark, viewport, theme, 12 * operations)
            if self._on_sharper is not None:
                self._on_sharper()

        # The delay spares a drag the work for pictures that are gone a moment later.
        work = partial(render, mark, viewport, theme, operations)
        self._jobs[key] = Job(work, arrived, delay=0.04)

    def drop_unused(self) -> None:
        """Forget whatever was not asked for since the last call."""
        for key in self._known.keys() - self._used:
            del self._known[key]
            if job := self._jobs.pop(key, None):
                job.cancel()
        self._used = set()
