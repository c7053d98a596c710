"""The tools that place sites and candidates, and draw forbidden regions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from optstudio.display.marks import Curve, Mark, Point, Polygon, Shape
from optstudio.display.viewport import XY
from optstudio.language.editing import add_lines
from optstudio.language.location.parsing import parse_location
from optstudio.language.location.statements import Place
from optstudio.language.location.writing import place_line, points_text
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import show_point
from optstudio.scenes.location import edits
from optstudio.scenes.location.handles import snapped
from optstudio.scenes.scene import FIRST_TOOLS, Change, Stage, Tool

_Apply = Callable[[Sequence[XY], Stage], Change]


def _tools(site: _Apply, forbid: _Apply, candidate: _Apply) -> list[Tool]:
    return [
        Tool(
            "site", "Site", "Click to place a site.", "click", site, partial(_preview, "dot"), True
        ),
        Tool(
            "forbid",
            "Forbid",
            "Click the corners of a forbidden region, then the first one again.",
            "corners",
            forbid,
            _preview_region,
        ),
        Tool(
            "candidate",
            "Candidate",
            "Click to place a candidate. Facilities are then chosen among the candidates.",
            "click",
            candidate,
            partial(_preview, "square"),
            repeats=True,
        ),
    ]


def drawing_tools(problem: PlaneLocation) -> list[Tool]:
    tools = _tools(*(partial(apply, problem) for apply in (_add_site, _add_region, _add_candidate)))
    return tools[:1] if problem.is_line else tools


def first_text(text: str, site: XY) -> str:
    """A blank text made into a problem with one site."""
    lines = ["locate 1", "objective sum", "distance l2", place_line("site", Place("", *site))]
    return add_lines(text, lines)


@FIRST_TOOLS.add
def _first_tools(text: str) -> list[Tool]:
    def site(points: Sequence[XY], stage: Stage) -> Change:
        return edits.checked(first_text(text, snapped(points[0], stage.viewport)))

    def with_a_site(apply: Callable[..., Change], points: Sequence[XY], stage: Stage) -> Change:
        begun = site([stage.viewport.centre], stage)
        change = apply(parse_location(begun.text, {}), points, stage) if begun.text else begun
        remark = "A problem needs a site, so one was put in the middle. Drag it where it belongs."
        return replace(change, message=remark) if change.text else change

    return _tools(site, partial(with_a_site, _add_region), partial(with_a_site, _add_candidate))


def _add_site(problem: PlaneLocation, points: Sequence[XY], stage: Stage) -> Change:
    return edits.add_place(problem, problem.sites, Place("", *snapped(points[0], stage.viewport)))


def _add_candidate(problem: PlaneLocation, points: Sequence[XY], stage: Stage) -> Change:
    place = Place("", *snapped(points[0], stage.viewport))
    return edits.add_place(problem, problem.candidates, place)


def _add_region(problem: PlaneLocation, points: Sequence[XY], stage: Stage) -> Change:
    corners = [snapped(point, stage.viewport) for point in points]
    return edits.checked(add_lines(problem.text, [f"forbid {points_text(corners)}"]))


def _preview(shape: Shape, points: Sequence[XY], stage: Stage) -> list[Mark]:
    at = snapped(points[-1], stage.viewport)
    return [Point(at, shape, role="focus", label=show_point(at))]


def _preview_region(points: Sequence[XY], stage: Stage) -> list[Mark]:
    corners = [snapped(point, stage.viewport) for point in points]
    outline = (Polygon if len(corners) > 2 else Curve)(corners, role="bad")
    return [outline, *(Point(corner, role="bad", size=7) for corner in corners)]
