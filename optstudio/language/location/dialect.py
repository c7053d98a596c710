"""Recognise a location problem, and typeset it."""

import re
from html import escape

from optstudio.language.dialects import DIALECTS, Dialect
from optstudio.language.location.parsing import SETTINGS, parse_location
from optstudio.language.location.statements import KEYWORDS
from optstudio.model.errors import InputError
from optstudio.model.location.distances import LINF, Gauge, Norm, Vertical
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import plural, show

# A keyword followed by an operator is a variable of an algebraic problem.
_STATEMENT = re.compile(
    rf"^[^\S\n]*+(?:{'|'.join(KEYWORDS)})\b(?![^\S\n]*+[-+*/^=<>≤≥\[,:])", re.I | re.M
)


def _recognises(word: str, text: str) -> bool:
    return word in KEYWORDS and _STATEMENT.search(text) is not None


def _term(problem: PlaneLocation, facility: str) -> str:
    distance, site = problem.distance, "<i>A<sub>m</sub></i>"
    power = "<sup>2</sup>" * (distance.degree - 1)
    if isinstance(distance, Vertical):
        return f"<i>d</i><sub>ver</sub>({site}, <i>L</i>){power}"
    if problem.is_line:
        return f"<i>d</i>({site}, <i>L</i>){power}"
    if isinstance(distance, Gauge) and not distance.known_as:
        return f"<i>γ</i>({facility} − {site})"
    index = "∞" if distance == LINF else "1" if isinstance(distance, Gauge) else "2"
    index = show(distance.p) if isinstance(distance, Norm) else index
    return f"‖{facility} − {site}‖<sub>{index}</sub>{power}"


def _typeset(text: str) -> str:
    try:
        problem = parse_location(text, {})
    except InputError:
        return ""
    several = problem.count > 1
    facility = "<i>x<sub>k</sub></i>" if several else "<i>x</i>"
    over = ("max" if problem.is_centre else "Σ") + "<sub><i>m</i></sub>"
    nearest = "min<sub><i>k</i></sub> " * several
    lines = [f"min&nbsp; {over} <i>w<sub>m</sub></i> {nearest}{_term(problem, facility)}"]
    if problem.is_line:
        lines.append("<i>L</i> a line")
    elif len(problem.candidates):
        lines.append(f"{facility} among {plural(len(problem.candidates), 'candidate')}")
    else:
        lines.append(f"{facility} ∈ ℝ<sup>2</sup>" + " \\ int <i>R</i>" * bool(problem.forbidden))
    if several:
        lines.append(f"<i>k</i> = 1, …, {problem.count}")
    lines += [f"<i>m</i> = 1, …, {len(problem.sites)}", escape(problem.five_places)]
    return "".join(f'<p style="margin: 3px">{line}</p>' for line in lines)


DIALECTS.add(
    Dialect(
        name="location",
        recognises=_recognises,
        parse=parse_location,
        typeset=_typeset,
        keywords=(*KEYWORDS, "weight", "gauge", "line"),
        settings=SETTINGS,
    )
)
