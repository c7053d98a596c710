"""Networks, transport tables and games as linear programs."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from optstudio.model.build import combine
from optstudio.model.expressions import Expr, Variable
from optstudio.model.limits import checkpoint
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.problems import FlowProblem, MaxFlow, NetworkLocation, ShortestPath
from optstudio.model.networks.tables import Game, TableProblem, Transport
from optstudio.model.numbers import Number
from optstudio.model.problem import Problem
from optstudio.model.program import Constraint, Program

Terms = Iterable[tuple[Number, str]]


def has_program(problem: Problem) -> bool:
    return isinstance(problem, FlowProblem | TableProblem | NetworkLocation)


def as_program(problem: Problem) -> Program:
    """An LP with the same optimal value; for facilities, an integer LP. Names suit .opt text."""
    match problem:
        case FlowProblem():
            return _flow_program(problem)
        case Transport():
            return _transport_program(problem)
        case Game():
            return player_program(problem)
        case NetworkLocation():
            return _location_program(problem)
    raise TypeError(f"{problem!r} has no linear program")


def _sum(terms: Terms) -> Expr:
    checkpoint()
    return combine((_number(weight), Variable(name)) for weight, name in terms)


def _number(value: Number) -> Number:
    return Fraction(value) if isinstance(value, int) else value


def _row(name: str, terms: Terms, lower: Number, upper: Number) -> Constraint:
    return Constraint(name, _sum(terms), _number(lower), _number(upper))


def _bound(name: str, lower: Exact = 0, upper: Exact | None = None) -> Constraint:
    top = math.inf if upper is None else Fraction(upper)
    label = f"bounds of {name}"
    return Constraint(label, Variable(name), Fraction(lower), top, is_bound=True, implicit=True)


def _identifiers(names: Iterable[str]) -> list[str]:
    """Distinct names of plain letters, digits and underscores, which every LP format takes."""
    found: dict[str, None] = {}
    for name in names:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        candidate, count = (stem := re.sub(r"\W+", "_", plain)), 1
        while candidate in found:
            count += 1
            candidate = f"{stem}_{count}"
        found[candidate] = None
    return list(found)


def _flow_program(problem: FlowProblem) -> Program:
    network = problem.network
    names = _identifiers(f"x_{name.removesuffix(')')}" for name in network.arc_names)
    balances: list[list[tuple[Number, str]]] = [[] for _ in network.nodes]
    for name, arc in zip(names, network.arcs, strict=True):
        balances[arc.tail].append((1, name))
        balances[arc.head].append((-1, name))
    pairs = list(zip(names, network.arcs, strict=True))
    objective: Terms = [(arc.cost, name) for name, arc in pairs]
    supplies: Sequence[Exact] = network.supplies
    if isinstance(problem, ShortestPath):
        supplies, closed = problem.unit_supplies, problem.detached_arcs
        bounds = [_bound(name, 0, 0 if a in closed else None) for a, name in enumerate(names)]
    else:
        bounds = [_bound(name, arc.lower, arc.capacity) for name, arc in pairs]
    if isinstance(problem, MaxFlow):
        names, objective, supplies = ["flow", *names], [(1, "flow")], [0] * len(balances)
        balances[problem.source].append((-1, "flow"))
        balances[problem.target].append((1, "flow"))
    labels = _identifiers(f"node_{node}" for node in network.nodes)
    rows = [
        _row(label, terms, supply, supply)
        for label, terms, supply in zip(labels, balances, supplies, strict=True)
        if terms or supply
    ]
    return Program(
        variables=tuple(names),
        maximize=problem.maximize,
        objective=_sum(objective),
        constraints=(*rows, *bounds),
    )


def _transport_program(problem: Transport) -> Program:
    names, n = problem.variables, problem.shape[1]
    entries = list(zip(names, (entry for row in problem.entries for entry in row), strict=True))
    rows = []
    for i, supply in enumerate(problem.supplies):
        least = supply if problem.has_spare_columns or not problem.surplus else -math.inf
        terms = [(1, name) for name in names[i * n : (i + 1) * n]]
        rows.append(_row(f"supply{i + 1}", terms, least, supply))
    for j, demand in enumerate(problem.demands):
        least = -math.inf if problem.has_spare_columns else demand
        rows.append(_row(f"demand{j + 1}", [(1, name) for name in names[j::n]], least, demand))
    bounds = [_bound(name, 0, 0 if entry is None else None) for name, entry in entries]
    return Program(
        variables=names,
        maximize=problem.maximize,
        objective=_sum((entry or 0, name) for name, entry in entries),
        constraints=(*rows, *bounds),
    )


def player_program(game: Game, *, for_columns: bool = False) -> Program:
    """One player's best guarantee. The two programs are each other's duals."""
    m = game.shape[0]
    names = game.variables[m:] if for_columns else game.variables[:m]
    replies = game.entries if for_columns else list(zip(*game.entries, strict=True))
    sides = (-math.inf, 0) if for_columns else (0, math.inf)
    rows = [
        _row(f"reply{k}", [*zip(payoffs, names, strict=True), (-1, "value")], *sides)
        for k, payoffs in enumerate(replies, 1)
    ]
    total = _row("total", [(1, name) for name in names], 1, 1)
    return Program(
        variables=(*names, "value"),
        maximize=not for_columns,
        objective=Variable("value"),
        constraints=(*rows, total, *map(_bound, names)),
    )


def _location_program(problem: NetworkLocation) -> Program:
    opened = _identifiers(f"open_{node}" for node in problem.network.nodes)
    rows = [_row("facilities", [(1, name) for name in opened], problem.count, problem.count)]
    shares: list[tuple[Number, str]] = []
    for i, costs in enumerate(problem.costs.tolist(), 1):
        ways = {j: f"x[{i},{j + 1}]" for j, cost in enumerate(costs) if cost < math.inf}
        paid = [(costs[j], name) for j, name in ways.items()]
        shares += paid
        rows.append(_row(f"served{i}", [(1, name) for name in ways.values()], 1, 1))
        rows += [
            _row(f"link{i}_{j + 1}", [(1, name), (-1, opened[j])], -math.inf, 0)
            for j, name in ways.items()
        ]
        if problem.is_centre:
            rows.append(_row(f"reach{i}", [*paid, (-1, "radius")], -math.inf, 0))
    others = [name for _, name in shares] + ["radius"] * problem.is_centre
    return Program(
        variables=(*opened, *others),
        objective=Variable("radius") if problem.is_centre else _sum(shares),
        constraints=(*rows, *(_bound(name, 0, 1) for name in opened), *map(_bound, others)),
        integers=frozenset(opened),
    )
