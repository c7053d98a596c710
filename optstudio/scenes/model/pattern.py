"""The sparsity pattern as marks. The entry of row i and variable j lies at (j, −i)."""

from collections.abc import Collection

import numpy as np

from optstudio.display.marks import Mark, Points, Polygon, Role, Segments, Text
from optstudio.display.viewport import XY, Box, Viewport
from optstudio.model.numbers import Array, show
from optstudio.scenes.model.outline import OBJECTIVE, Outline

_REACH = 6  # pixels
_ROOM_FOR_A_NUMBER = (44, 18)
_ROOM_FOR_A_GRID = 8
_MOST_BANDS = 40  # more than these are drawn as thin lines


def frame(outline: Outline) -> Box:
    width, height = outline.width, len(outline.program.rows) + 1
    return -0.5 - 0.02 * width, 1.02 * width - 0.5, 1.5 - 1.02 * height, 1.5 + 0.02 * height


def marks(
    outline: Outline, viewport: Viewport, chosen: Collection[int], clashing: Collection[int]
) -> list[Mark]:
    """`chosen` and `clashing` are items, whose rows and columns are lit."""
    right, bottom = outline.width - 0.5, 0.5 - len(outline.program.rows)
    found: list[Mark] = [
        Polygon(_corners(-0.5, right, bottom, 1.5), filled=False, role="muted"),
        *_bands(outline, viewport, clashing, "bad"),
        *_bands(outline, viewport, chosen, "good"),
    ]
    xs, ys = outline.columns, -outline.rows
    left, right, bottom, top = viewport.box
    seen = (xs > left - 1) & (xs < right + 1) & (ys > bottom - 1) & (ys < top + 1)
    cell = [1 / size for size in viewport.pixel]
    is_readable = all(room <= size for room, size in zip(_ROOM_FOR_A_NUMBER, cell, strict=True))
    if min(cell) >= _ROOM_FOR_A_GRID:
        found.insert(0, _grid(outline, viewport))
    inside = outline.rows != OBJECTIVE
    kinds: list[tuple[Role, Array]] = [
        ("focus", inside & (outline.entries > 0)),
        ("path", inside & (outline.entries < 0)),
        ("model", inside & np.isnan(outline.entries)),
        ("objective", ~inside),
    ]
    for role, members in kinds:
        at, entries = np.column_stack([xs, ys])[seen & members], outline.entries[seen & members]
        if is_readable:
            found += [
                Text(
                    place,
                    role=role,
                    label="f(x)" if np.isnan(entry) else show(entry, 3).replace("-", "−"),
                )
                for place, entry in zip(at, entries, strict=True)
            ]
        elif len(at):
            size = np.clip(0.8 * min(cell), 2 if seen.sum() < 30_000 else 1, 12)
            found.append(Points(at.astype(float), size, role=role))
    return found


def entry_near(outline: Outline, viewport: Viewport, point: XY) -> int | None:
    """The position of the entry under the pointer, in the outline's arrays."""
    across, up = viewport.pixel
    dx, dy = (outline.columns - point[0]) / across, (outline.rows + point[1]) / up
    near = np.flatnonzero(
        (np.abs(dx) <= max(_REACH, 0.5 / across)) & (np.abs(dy) <= max(_REACH, 0.5 / up))
    )
    return int(near[np.hypot(dx[near], dy[near]).argmin()]) if len(near) else None


def describe_entry(outline: Outline, position: int) -> str:
    variable, entry = outline.names[outline.columns[position]], outline.entries[position]
    row = outline.row_name(outline.rows[position])
    if np.isnan(entry):
        return f"{variable} occurs in {row}, which is not linear."
    return f"{variable} has the coefficient {show(entry)} in {row}."


def item_at(outline: Outline, position: int) -> int:
    """An entry's row, or in the objective its variable."""
    row = int(outline.rows[position])
    return int(outline.columns[position]) if row == OBJECTIVE else outline.width + row


def _corners(left: float, right: float, bottom: float, top: float) -> list[XY]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _grid(outline: Outline, viewport: Viewport) -> Mark:
    """Lines between the cells in view, so that a part without entries is not blank."""
    whole = (-0.5, outline.width - 0.5, 0.5 - len(outline.program.rows), 1.5)
    left, right = np.clip(np.floor(viewport.box[:2]) + np.array([-0.5, 1.5]), *whole[:2])
    bottom, top = np.clip(np.floor(viewport.box[2:]) + np.array([-0.5, 1.5]), *whole[2:])
    lines = [((x, bottom), (x, top)) for x in np.arange(left, right + 1)]
    lines += [((left, y), (right, y)) for y in np.arange(bottom, top + 1)]
    tails, heads = np.array(lines).transpose(1, 0, 2)
    return Segments(tails, heads, role="faint")


def _bands(outline: Outline, viewport: Viewport, items: Collection[int], role: Role) -> list[Mark]:
    width, bottom = outline.width, 0.5 - len(outline.program.rows)
    across, up = (max(0.5, 2.5 * size) for size in viewport.pixel)
    if len(items) > _MOST_BANDS:
        ys = [width - item for item in items if item >= width]
        ends = (np.column_stack([np.full(len(ys), x), ys]) for x in (-0.5, width - 0.5))
        return [Segments(*ends, role=role)] if ys else []
    boxes = [
        (item - across, item + across, bottom, 1.5)
        if item < width
        else (-0.5, width - 0.5, width - item - up, width - item + up)
        for item in items
    ]
    return [Polygon(_corners(*box), outlined=role == "good", role=role) for box in boxes]
