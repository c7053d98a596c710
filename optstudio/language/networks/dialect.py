"""The dialects of networks and tables, and their typeset previews."""

import re
from html import escape

from optstudio.language.algebra.typeset import aligned
from optstudio.language.dialects import DIALECTS, Dialect
from optstudio.language.networks.network_parser import parse_network
from optstudio.language.networks.scanner import lines
from optstudio.language.networks.table_parser import parse_table
from optstudio.model.networks.problems import MaxFlow, NetworkLocation, ShortestPath
from optstudio.model.networks.tables import Transport

_X, _C = "<i>x<sub>ij</sub></i>", "<i>c<sub>ij</sub></i>"
_BALANCE = f"∑<sub><i>j</i></sub> {_X} − ∑<sub><i>j</i></sub> <i>x<sub>ji</sub></i>"
_BOUNDS = f"<i>l<sub>ij</sub></i> ≤ {_X} ≤ <i>u<sub>ij</sub></i>"


def _is_algebra(text: str) -> bool:
    """Whether the first word is only a variable or a label, as in 'transport: x + y <= 4'."""
    span = next(lines(text)).span
    return re.search(r"[<>]=?(?<!->)|=|[≤≥]", text[span.start : span.end]) is not None


def _is_network(word: str, text: str) -> bool:
    return word in ("network", "node", "arc", "edge") and not _is_algebra(text)


def _is_table(word: str, text: str) -> bool:
    return word in ("transport", "transportation", "assignment", "game") and not _is_algebra(text)


def _typeset_network(text: str) -> str:
    problem = parse_network(text, {})
    if isinstance(problem, NetworkLocation):
        total = "max" if problem.is_centre else "∑"
        cost = f"{total}<sub><i>v</i></sub> <i>w<sub>v</sub></i> <i>d</i>(<i>v</i>, <i>X</i>)"
        return aligned(
            [("min", cost), ("s.t.", f"<i>X</i> ⊆ <i>V</i>, |<i>X</i>| = {problem.count}")]
        )
    rows = [("min", f"∑ {_C} {_X}"), ("s.t.", f"{_BALANCE} = <i>b<sub>i</sub></i>")]
    if isinstance(problem, MaxFlow | ShortestPath):
        source, target = map(escape, problem.terminals)
        amount = "<i>v</i>" if problem.maximize else "1"
        rows[0] = ("max", amount) if problem.maximize else rows[0]
        rows.append(
            (
                "",
                f"<i>b</i><sub>{source}</sub> = {amount}, "
                f"<i>b</i><sub>{target}</sub> = −{amount}, else 0",
            )
        )
    return aligned([*rows, ("", f"{_X} ≥ 0" if isinstance(problem, ShortestPath) else _BOUNDS)])


def _typeset_table(text: str) -> str:
    problem = parse_table(text, {})
    if not isinstance(problem, Transport):
        payoff = "min<sub><i>y</i></sub> <i>x</i><sup>T</sup><i>A y</i>"
        totals = "∑ <i>x<sub>i</sub></i> = 1, ∑ <i>y<sub>j</sub></i> = 1"
        signs = "<i>x</i>, <i>y</i> ≥ 0"
        return aligned([("max<sub><i>x</i></sub>", payoff), ("s.t.", totals), ("", signs)])
    supply, demand = "<i>a<sub>i</sub></i>", "<i>b<sub>j</sub></i>"
    if problem.is_assignment:
        supply = demand = "1"
    spare = problem.has_spare_columns
    across = "≤" if problem.surplus and not spare else "="
    return aligned(
        [
            ("max" if problem.maximize else "min", f"∑ {_C} {_X}"),
            ("s.t.", f"∑<sub><i>j</i></sub> {_X} {across} {supply}"),
            ("", f"∑<sub><i>i</i></sub> {_X} {'≤' if spare else '='} {demand}"),
            ("", f"{_X} ≥ 0"),
        ]
    )


DIALECTS.add(
    Dialect(
        name="network",
        recognises=_is_network,
        parse=parse_network,
        typeset=_typeset_network,
        keywords=(
            *("network", "node", "arc", "edge", "supply", "demand", "weight", "at"),
            *("cost", "length", "capacity", "lower", "locate", "objective"),
            *("minimize", "minimise", "maximize", "maximise", "flow", "shortest path"),
        ),
        settings=("objective",),
    )
)
DIALECTS.add(
    Dialect(
        name="table",
        recognises=_is_table,
        parse=parse_table,
        typeset=_typeset_table,
        keywords=(
            *("transport", "assignment", "game", "supply", "demand"),
            *("costs", "profits", "payoffs", "rows", "columns"),
        ),
    )
)
