"""The room's three far walls with their grid, and the numbered axes along its near edges."""

import math

import numpy as np

from optstudio.display.facets import Facets
from optstudio.display.marks import Mark, Segments, Text
from optstudio.display.viewport import round_step
from optstudio.model.numbers import Array, show
from optstudio.scenes.space.base import Look, Space

_TICK_PIXELS = 42
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def even_ticks(low: float, high: float, most: float) -> list[float]:
    step = float(round_step((high - low) / most))
    return [
        k * step for k in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    ]


def wall_marks(space: Space, look: Look) -> tuple[list[Mark], list[Mark]]:
    """What lies behind the body, and the words."""
    room, camera = space.room, look.camera
    far = np.where(camera.eye > 0, -room.half, room.half)
    walls, lines, words = [], [], []
    for axis in range(3):
        others = [k for k in range(3) if k != axis]
        wall = np.tile(far, (4, 1))
        wall[:, others] = _SQUARE * room.half[others]
        walls.append(camera.project(wall))
        ticks = _ticks(space, axis, look)
        for place, _ in ticks:
            corner = _with(far, axis, place)
            lines += [(corner, _with(corner, k, -far[k])) for k in others]
        words += _axis(space, axis, far, ticks, look)
    grid = camera.project(np.array(lines).reshape(-1, 2, 3))
    strips = _strips(grid, look.viewport.pixel[0])
    rims = np.concatenate(walls), np.concatenate([np.roll(wall, 1, axis=0) for wall in walls])
    behind = [
        Facets(walls, np.array([0.06, 0.09, 0.13]), np.ones(3), role="muted"),
        Facets(strips, np.ones(len(strips)), np.ones(len(strips)), 0.25, role="muted"),
        Segments(*rims, role="muted"),
    ]
    return behind, words


def _strips(lines: Array, width: float) -> Array:
    """Lines as slim facets, which can be fainter than any pen."""
    ways = lines[:, 1] - lines[:, 0]
    lengths = np.maximum(np.linalg.norm(ways, axis=1, keepdims=True), 1e-12)
    aside = (ways[:, ::-1] * (1, -1) / lengths * width / 2)[:, None]
    return np.concatenate([lines + aside, lines[:, ::-1] - aside], axis=1)


def _with(point: Array, axis: int, value: float) -> Array:
    changed = point.copy()
    changed[axis] = value
    return changed


def _ticks(space: Space, axis: int, look: Look) -> list[tuple[float, float]]:
    room = space.room
    ticks = space.height_ticks() if axis == 2 else None
    if ticks is None:
        most = min(max(2 * room.half[axis] / look.viewport.pixel[0] / _TICK_PIXELS * 1.5, 3), 12)
        ticks = [(value, value) for value in even_ticks(room.low[axis], room.high[axis], most)]
    return [((at - room.low[axis]) * room.scales[axis] - room.half[axis], v) for at, v in ticks]


def _axis(
    space: Space, axis: int, far: Array, ticks: list[tuple[float, float]], look: Look
) -> list[Mark]:
    camera, pixel = look.camera, look.viewport.pixel[0]
    if axis < 2:
        middle = _with(_with(far, 1 - axis, -far[1 - axis]), axis, 0)
    else:
        sides = (_with(_with(far, k, -far[k]), 2, 0) for k in (0, 1))
        middle = min(sides, key=lambda point: camera.project(point)[0])
    ends = camera.project(np.array([_with(middle, axis, s * far[axis]) for s in (1, -1)]))
    along, centre = ends[1] - ends[0], camera.project(middle)
    if (length := float(np.linalg.norm(along))) < 30 * pixel:
        return []
    out = np.array([along[1], -along[0]]) / length
    out *= pixel if out @ centre > 0 else -pixel
    texts = [show(value, _digits(ticks)).replace("-", "−") for _, value in ticks]
    sideways = 3.5 * abs(out[0]) / pixel
    # A foreshortened axis has room for only every second or third number.
    extent = np.array([7.5 * max(map(len, texts), default=0) + 8, 17]) * pixel
    stride = math.ceil(1 / (np.abs(along) / max(len(ticks), 1) / extent).max())
    marks: list[Mark] = [
        Text(
            camera.project(_with(middle, axis, at)) + out * (11 + sideways * len(text)), label=text
        )
        for (at, _), text in zip(ticks[::stride], texts[::stride], strict=True)
    ]
    name = space.axis_labels[axis]
    distance = 30 + sideways * (2 * max(map(len, texts), default=0) + len(name) - 2)
    return [*marks, Text(centre + out * distance, role="focus", label=name)]


def _digits(ticks: list[tuple[float, float]]) -> int:
    """Enough to tell neighbours apart."""
    values = [value for _, value in ticks]
    distinct = (d for d in range(5, 16) if len({show(v, d) for v in values}) == len(values))
    return next(distinct, 16)
