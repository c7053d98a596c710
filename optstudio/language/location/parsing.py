"""Put the statements of a location problem together."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optstudio.language.dialects import Settings
from optstudio.language.location.scanning import Rows, scan
from optstudio.language.location.statements import Cursor, Place
from optstudio.model.errors import InputError, Note, Span
from optstudio.model.limits import checkpoint
from optstudio.model.location.distances import FOR_LINES, L2, Vertical
from optstudio.model.location.plane import CandidateLocation, Places, PlaneLocation, variable_names
from optstudio.model.location.polygons import Outline
from optstudio.model.numbers import Array, plural

_READERS: dict[str, Callable[[Cursor], Any]] = {
    "locate": Cursor.count,
    "objective": Cursor.is_centre,
    "distance": Cursor.distance,
}
SETTINGS = ("distance", "objective")


def parse_location(text: str, settings: Settings) -> PlaneLocation:
    rows, others = scan(text)
    stated: dict[str, Any] = {"locate": 1, "objective": False, "distance": L2}
    spans: dict[str, Span] = {}
    forbidden: list[Outline] = []
    cursor = Cursor(text)
    for start in others:
        if start < cursor.at:
            continue  # the statement before ran on over this line
        checkpoint()
        cursor.at = cursor.began = start
        keyword = cursor.keyword()
        if keyword in spans:
            raise cursor.error(f"'{keyword}' is given twice: keep one of them", start)
        if keyword in _READERS:
            stated[keyword] = _READERS[keyword](cursor)
            spans[keyword] = Span(start, cursor.at)
        elif keyword == "forbid":
            forbidden.append(cursor.outline())
            spans[f"forbid {len(forbidden)}"] = Span(start, cursor.at)
        else:
            rows.append(_row(start, keyword, cursor.place(keyword)))
        cursor.finish()
    stated.update({name: _setting(name, settings[name]) for name in SETTINGS if name in settings})
    sites, weights, candidates = _places(rows)
    count, is_line, distance = stated["locate"] or 1, not stated["locate"], stated["distance"]
    is_idle = len(sites) and not weights.any()
    problem = (CandidateLocation if len(candidates) else PlaneLocation)(
        variables=variable_names(count, is_line, distance),
        text=text,
        notes=(Note("Every weight is 0, so every answer is optimal."),) if is_idle else (),
        count=count,
        is_line=is_line,
        is_centre=stated["objective"],
        distance=distance,
        sites=sites,
        weights=weights,
        candidates=candidates,
        forbidden=tuple(forbidden),
        spans=spans,
    )
    _validate(problem)
    return problem


def _setting(name: str, value: str) -> Any:
    cursor = Cursor(str(value))
    try:
        read = _READERS[name](cursor)
        cursor.finish()
    except InputError as error:
        raise InputError(f"the setting {name}={value}: {error.message}") from None
    return read


def _row(start: int, keyword: str, place: Place) -> Rows:
    numbers, names = np.array([[place.x, place.y, place.weight]]), np.array([place.name], object)
    return Rows(np.array([start]), np.array([keyword == "site"]), numbers, names)


def _places(rows: list[Rows]) -> tuple[Places, Array, Places]:
    """The sites, their weights and the candidates."""
    starts, is_site, numbers, names = (
        np.concatenate([getattr(each, column) for each in rows])
        for column in ("starts", "is_site", "numbers", "names")
    )
    order = np.argsort(starts, kind="stable")

    def places(keyword: str, chosen: Array) -> Places:
        points = numbers[:, :2].take(chosen, axis=0)
        return Places(keyword, points, names[chosen].tolist(), starts[chosen])

    sites, candidates = order[is_site[order]], order[~is_site[order]]
    return places("site", sites), numbers[:, 2][sites], places("candidate", candidates)


def _validate(problem: PlaneLocation) -> None:
    def refuse(message: str, *keys: str) -> InputError:
        span = next((problem.spans[key] for key in keys if key in problem.spans), None)
        return InputError(message, span) if span else InputError(message, line=1)

    if not len(problem.sites):
        raise refuse("there are no sites: add one, such as 'site (1, 2)'", "locate")
    if not problem.is_line:
        if isinstance(problem.distance, Vertical):
            raise refuse("the vertical distance is for lines only: write 'locate line'", "distance")
    elif problem.distance not in FOR_LINES:
        message = (
            "a line takes the distance vertical or vertical^2, or the perpendicular l2 or l2^2"
        )
        raise refuse(message, "distance", "locate")
    elif problem.forbidden or len(problem.candidates):
        raise refuse("a line takes neither forbidden regions nor candidates", "forbid 1", "locate")
    if isinstance(problem, CandidateLocation) and problem.count > len(problem.allowed):
        where = " outside the forbidden regions" * (len(problem.allowed) < len(problem.candidates))
        wanted = plural(problem.count, "facility", "facilities")
        offered = plural(len(problem.allowed), "candidate") + where
        message = f"{wanted} cannot be chosen from {offered}: add candidates"
        raise refuse(message + ", or locate fewer" * bool(problem.allowed), "locate", "forbid 1")
