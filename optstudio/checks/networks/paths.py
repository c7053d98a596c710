"""Shortest paths: labels that no arc can lower, a negative cycle, or a target out of reach."""

from fractions import Fraction
from itertools import accumulate

from optstudio.checks.networks.evidence import (
    Rejected,
    exact,
    negative_cycle,
    net_outflows,
    numbers,
    rejecting,
    require,
)
from optstudio.checks.verdict import Verdict, checks
from optstudio.display.network import arc_marks, arc_table, cut_marks
from optstudio.model.claim import Claim
from optstudio.model.networks.decomposition import decompose
from optstudio.model.networks.problems import ShortestPath
from optstudio.model.numbers import show, show_list


@checks(lambda problem: isinstance(problem, ShortestPath))
@rejecting
def check_shortest_path(problem: ShortestPath, claim: Claim) -> Verdict:
    network, (source, target) = problem.network, problem.terminals
    ahead = network.reachable([problem.source])
    if claim.outcome == "infeasible":
        require(problem.target not in ahead, f"{target} can be reached")
        names = [network.nodes[node] for node in sorted(ahead)]
        return Verdict(
            "infeasible",
            f"No path leads from {source} to {target}.",
            certificate={"checked": "cut", "cut": names},
            proof=f"{source} reaches only {show_list(names)}, and no arc leaves that set.",
            marks=cut_marks(network, ahead, "bad"),
        )
    between = ahead & network.reachable([problem.target], backwards=True)
    if claim.outcome != "unbounded":
        return _shortest(problem, claim, between)
    cycle, length = negative_cycle(claim, network)
    require(network.arcs[cycle[0]].tail in between, "no walk to the target meets its cycle")
    return Verdict(
        "unbounded",
        f"No walk from {source} to {target} is the shortest: there is a negative cycle.",
        certificate={"checked": "negative cycle", "arcs": [network.arc_names[a] for a in cycle]},
        proof=f"{network.route_along(cycle)} has length {show(length)}, and a walk from {source} "
        f"to {target} can go around it as often as it likes.",
        marks=arc_marks(network, cycle, "bad"),
    )


def _shortest(problem: ShortestPath, claim: Claim, between: set[int]) -> Verdict:
    network, (source, target) = problem.network, problem.terminals
    flow = numbers(claim.x, len(network.arcs), "a path")
    is_unit_flow = net_outflows(network, flow) == problem.unit_supplies
    require(is_unit_flow and min(flow, default=0) >= 0, f"it is no way from {source} to {target}")
    potentials = claim.evidence.get("potentials", ())
    require(len(potentials) == len(network.nodes), "it comes without labels")
    base = exact(potentials[problem.source])
    labels = {node: base - exact(potentials[node]) for node in sorted(between)}
    for name, (tail, head, cost, _, _) in zip(network.arc_names, network.arcs, strict=True):
        if tail in labels and head in labels and labels[tail] + cost < labels[head]:
            raise Rejected(f"{name} gives a shorter way than its labels say")
    length = sum(arc.cost * amount for arc, amount in zip(network.arcs, flow, strict=True))
    require(length == labels[problem.target], "its path is longer than its labels say")
    path = next((s.arcs for s in decompose(network, flow) if not s.is_cycle), [])
    so_far = dict(zip(path, accumulate(network.arcs[a].cost for a in path), strict=True))
    columns = {"length": lambda a: network.arcs[a].cost, "so far": so_far.__getitem__}
    route = network.route_along(path) if path else source
    return Verdict(
        "optimal",
        f"A shortest path is {route}, of length {show(length)}.",
        claim.x,
        Fraction(length),
        {network.nodes[node]: -label for node, label in labels.items()},
        {"checked": "labels", "arithmetic": "exact", "gap": 0.0},
        f"On the way from {source} to {target}, every arc is at least as long as the rise of the "
        f"labels along it. So every path is at least {show(length)} long.",
        marks=arc_marks(network, path, "good"),
        tables=[arc_table("", network, path, columns)],
    )
