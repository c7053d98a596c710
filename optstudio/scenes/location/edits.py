"""Changes to the text of a location problem. None of them leaves a text that cannot be read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from optstudio.language.editing import add_lines, line_around, remove_statement, replace_spans
from optstudio.language.location.parsing import parse_location
from optstudio.language.location.statements import Place, place_at
from optstudio.language.location.writing import place_line, points_text
from optstudio.model.errors import InputError, Span
from optstudio.model.location.distances import FOR_LINES, Vertical
from optstudio.model.location.plane import Places, PlaneLocation
from optstudio.scenes.scene import Change

_MOST_LISTED = 500


class Statements(Mapping[str, Span]):
    """Finds a site's statement when asked. Of very many sites, only the first are listed."""

    def __init__(self, problem: PlaneLocation) -> None:
        self._problem = problem
        self._places = {places.keyword: places for places in (problem.sites, problem.candidates)}

    def __getitem__(self, key: str) -> Span:
        keyword, _, number = key.partition(" ")
        places = self._places.get(keyword)
        if places is not None and number.isdecimal() and 0 < int(number) <= len(places):
            start = int(places.starts[int(number) - 1])
            return Span(start, line_around(self._problem.text, Span(start, start)).end)
        return self._problem.spans[key]

    def __iter__(self) -> Iterator[str]:
        yield from self._problem.spans
        for places in self._places.values():
            yield from map(places.key, range(min(len(places), _MOST_LISTED)))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def refusal(error: InputError) -> Change:
    return Change(message=f"Not changed: {error.message}.")


def checked(text: str, message: str = "") -> Change:
    try:
        parse_location(text, {})
    except InputError as error:
        return refusal(error)
    return Change(text, message=message)


def read_place(problem: PlaneLocation, places: Places, index: int) -> tuple[Place, Span]:
    return place_at(problem.text, int(places.starts[index]))


def change_place(problem: PlaneLocation, places: Places, index: int, **changes: Any) -> Change:
    place, span = read_place(problem, places, index)
    line = place_line(places.keyword, replace(place, **changes))
    text = replace_spans(problem.text, [(span, line)])
    # No other statement depends on a site, so dragging one is spared a second reading.
    return Change(text) if places is problem.sites else checked(text)


def with_places(problem: PlaneLocation, places: Places, new: Iterable[Place]) -> str:
    """The text with more sites or candidates, below the last of their kind."""
    last = read_place(problem, places, len(places) - 1)[1] if len(places) else None
    return add_lines(problem.text, [place_line(places.keyword, place) for place in new], last)


def add_place(problem: PlaneLocation, places: Places, place: Place) -> Change:
    text = with_places(problem, places, [place])
    if places is problem.candidates and not len(places) and problem.count > 1:
        text = add_lines(_with_statement(problem, "locate", "1"), [place_line("candidate", place)])
        return checked(text, "One candidate allows one facility. Add more, then raise the number.")
    return checked(text)


def remove_place(problem: PlaneLocation, places: Places, index: int) -> Change:
    if places is problem.sites and len(places) == 1:
        return Change(message="The last site stays, since a problem needs one.")
    return checked(remove_statement(problem.text, read_place(problem, places, index)[1]))


def change_region(problem: PlaneLocation, key: str, corners: Sequence[Any] | None) -> Change:
    span = problem.spans[key]
    if corners is None:
        return checked(remove_statement(problem.text, span))
    return checked(replace_spans(problem.text, [(span, f"forbid {points_text(corners)}")]))


def _with_statement(problem: PlaneLocation, keyword: str, value: str) -> str:
    text, line = problem.text, f"{keyword} {value}"
    if keyword in problem.spans:
        return replace_spans(text, [(problem.spans[keyword], line)])
    first = int(problem.sites.starts[0])
    start = line_around(text, Span(first, first)).start
    return f"{text[:start]}{line}\n{text[start:]}"


def set_statement(problem: PlaneLocation, keyword: str, value: str) -> Change:
    return checked(_with_statement(problem, keyword, value))


def set_facilities(problem: PlaneLocation, value: str) -> Change:
    """Lines and points have distances of their own, which give way to l2."""
    distance = problem.distance
    suits = distance in FOR_LINES if value == "line" else not isinstance(distance, Vertical)
    if suits:
        return set_statement(problem, "locate", value)
    euclidean = parse_location(_with_statement(problem, "distance", "l2"), {})
    return checked(_with_statement(euclidean, "locate", value), "The distance is l2 now.")
