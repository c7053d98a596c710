"""Taking hold of sites, candidates and forbidden regions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optstudio.display.marks import Point
from optstudio.display.viewport import XY, Viewport
from optstudio.language.editing import replace_spans
from optstudio.language.location.writing import place_line
from optstudio.model.location.plane import Places, PlaneLocation
from optstudio.model.location.polygons import Corner, edges, is_forbidden
from optstudio.model.location.rational import rational
from optstudio.model.numbers import Array, show, show_point
from optstudio.scenes.location import edits
from optstudio.scenes.location.drawing import site_size
from optstudio.scenes.scene import REACH, Change, Handle


def snapped(point: XY, viewport: Viewport) -> XY:
    x, y = viewport.snap(point)
    return float(x), float(y)


def nearest(points: Any, point: XY, viewport: Viewport) -> tuple[int, float]:
    """The position of the nearest one, and how many pixels away it is."""
    (across, up), (dx, dy) = np.asarray(points, dtype=float).T, viewport.pixel
    squares = ((across - point[0]) / dx) ** 2 + ((up - point[1]) / dy) ** 2
    return int(squares.argmin()), float(np.sqrt(squares.min()))


def edge_near(corners: Sequence[Corner], point: XY, viewport: Viewport) -> int | None:
    tails, heads = np.array(edges(corners), dtype=float).transpose(1, 0, 2)
    ways = heads - tails
    shares = np.clip(((point - tails) * ways).sum(axis=1) / (ways * ways).sum(axis=1), 0, 1)
    edge, pixels = nearest(tails + shares[:, None] * ways, point, viewport)
    return edge if pixels <= REACH / 2 else None


def place_handle(problem: PlaneLocation, point: XY, viewport: Viewport) -> Handle | None:
    found = [
        (*nearest(places.points, point, viewport), places)
        for places in (problem.sites, problem.candidates)
        if len(places)
    ]
    index, pixels, places = min(found, key=lambda each: each[1])
    size = float(site_size(problem, index)) if places is problem.sites else 9
    if pixels > max(REACH, size / 2 + 2):
        return None
    at, (place, span) = places.points[index], edits.read_place(problem, places, index)

    def drag(start: XY, end: XY) -> Change:
        x, y = snapped((at[0] + end[0] - start[0], at[1] + end[1] - start[1]), viewport)
        return edits.change_place(problem, places, index, x=x, y=y)

    def retype(line: str) -> Change:
        return edits.checked(replace_spans(problem.text, [(span, line)]))

    handle = Handle(
        "Drag to move the candidate. Double-click edits it, Delete removes it.",
        (places.key(index),),
        f"{places.name(index)} {show_point(at)}",
        [Point(at, "ring", size + 8, role="focus")],
        drag,
        delete=partial(edits.remove_place, problem, places, index),
        edit=(place_line(places.keyword, place), retype),
    )
    if places is problem.candidates:
        return handle
    return replace(
        handle,
        hint="Drag to move the site. The wheel changes its weight, Delete removes it.",
        tooltip=f"{handle.tooltip}, weight {show(place.weight)}",
        wheel=partial(_turn_weight, problem, places, index),
    )


def _turn_weight(problem: PlaneLocation, sites: Places, index: int, notch: int) -> Change:
    """By 1, and by about a tenth once the weight is large or the weights are fractions of 1."""
    weight, heaviest = float(problem.weights[index]), float(problem.weights.max())
    least = 1.0 if heaviest >= 1 or not heaviest else 10.0 ** np.floor(np.log10(heaviest))
    step = max(least, 10.0 ** np.floor(np.log10(max(weight, least) / 2)))
    weight = max(float(rational(weight) + notch * rational(step)), 0.0)
    change = edits.change_place(problem, sites, index, weight=weight)
    return replace(change, message=change.message or f"{sites.name(index)} weighs {show(weight)}.")


def corner_handle(
    corners: Sequence[Corner],
    index: int,
    shown_at: Array | Corner,
    place_of: Callable[[XY], XY],
    rewrite: Callable[[Sequence[Corner]], Change],
    key: str,
) -> Handle:
    """For a corner of a region or of the unit ball."""
    before, after = corners[:index], corners[index + 1 :]
    return Handle(
        "Drag to move the corner. Delete removes it.",
        (key,),
        show_point(corners[index]),
        [Point(shown_at, "ring", 14, role="focus")],
        lambda start, end: rewrite([*before, place_of(end), *after]),
        delete=lambda: rewrite([*before, *after]),
    )


def region_handle(problem: PlaneLocation, point: XY, viewport: Viewport) -> Handle | None:
    """A corner or an edge of any region comes before the inside of another."""
    regions = [(f"forbid {k}", outline) for k, outline in enumerate(problem.forbidden, 1)][::-1]
    for key, outline in regions:
        index, pixels = nearest(outline, point, viewport)
        if pixels <= REACH:
            rewrite = partial(edits.change_region, problem, key)
            place_of = partial(snapped, viewport=viewport)
            return corner_handle(outline, index, outline[index], place_of, rewrite, key)
    for key, outline in regions:
        if (edge := edge_near(outline, point, viewport)) is not None:
            return _edge_handle(problem, key, outline, edge, viewport)
    inside = ((key, outline) for key, outline in regions if is_forbidden([outline], point))
    return next((_area_handle(problem, *region, viewport) for region in inside), None)


def _edge_handle(
    problem: PlaneLocation, key: str, outline: Sequence[Corner], edge: int, viewport: Viewport
) -> Handle:
    def drag(start: XY, end: XY) -> Change:
        corners = [*outline[: edge + 1], snapped(end, viewport), *outline[edge + 1 :]]
        return edits.change_region(problem, key, corners)

    hint = "Drag the edge to give the region a new corner."
    return replace(_area_handle(problem, key, outline, viewport), hint=hint, drag=drag)


def _area_handle(
    problem: PlaneLocation, key: str, outline: Sequence[Corner], viewport: Viewport
) -> Handle:
    def drag(start: XY, end: XY) -> Change:
        dx, dy = viewport.snap((end[0] - start[0], end[1] - start[1]))
        moved = [(rational(x) + dx, rational(y) + dy) for x, y in outline]
        return edits.change_region(problem, key, moved)

    hint = "Drag to move the forbidden region. Delete removes it."
    return Handle(hint, (key,), drag=drag, delete=partial(edits.change_region, problem, key, None))
