"""Minimum-cost and maximum flows: potentials, cuts and negative cycles."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from optstudio.checks.networks.evidence import (
    Rejected,
    negative_cycle,
    net_outflows,
    node_set,
    numbers,
    rejecting,
    require,
    walk,
)
from optstudio.checks.verdict import Verdict, checks
from optstudio.display.detail import Cell, Table
from optstudio.display.network import LazyRows, arc_marks, arc_table, capacity_cell, cut_marks
from optstudio.model.claim import Claim
from optstudio.model.networks.graph import Exact, Network
from optstudio.model.networks.problems import MaxFlow, MinCostFlow
from optstudio.model.numbers import show, show_list


def _flow_within_bounds(network: Network, claim: Claim) -> list[Exact]:
    flow = numbers(claim.x, len(network.arcs), "a flow")
    for a, (_, _, _, capacity, lower) in enumerate(network.arcs):
        if flow[a] < lower or (capacity is not None and flow[a] > capacity):
            raise Rejected(f"the flow on {network.arc_names[a]} is outside its bounds")
    return flow


def _most_outflow(network: Network, inside: set[int]) -> Exact:
    """The capacities of the arcs that leave the set, less the lower bounds of those that enter."""
    total: Exact = 0
    for tail, head, _, capacity, lower in network.arcs:
        if tail in inside and head not in inside:
            if capacity is None:
                raise Rejected("an arc without a capacity leaves its cut")
            total += capacity
        elif head in inside and tail not in inside:
            total -= lower
    return total


def _listed(network: Network, nodes: set[int]) -> str:
    return "{" + show_list(network.nodes[n] for n in sorted(nodes)).replace(" and ", ", ") + "}"


def _flow_table(network: Network, flow: Sequence[Exact], with_costs: bool) -> Table:
    arcs = network.arcs
    columns: dict[str, Callable[[int], Cell]] = {"flow": flow.__getitem__}
    if any(arc.capacity is not None for arc in arcs):
        columns["capacity"] = lambda a: capacity_cell(arcs[a].capacity)
    if with_costs:
        columns["cost"] = lambda a: arcs[a].cost
    if network.is_drawable:
        return arc_table("", network, range(len(arcs)), columns)
    return arc_table("Arcs in use", network, (a for a, held in enumerate(flow) if held), columns)


def _blocked(network: Network, inside: set[int], supply: Exact) -> Verdict:
    most = _most_outflow(network, inside)
    require(supply > most, "its cut can pass all that it has to")
    names = _listed(network, inside)
    if network.has_lower_bounds:
        proof = (
            f"The set {names} must send out {show(supply)} in all. The capacities that leave it, "
            f"less the lower bounds that enter it, allow at most {show(most)}."
        )
    else:
        proof = (
            f"The set {names} has a net supply of {show(supply)}, but the arcs that leave it "
            f"carry at most {show(most)}."
        )
    return Verdict(
        "infeasible",
        f"No flow is feasible: {show(supply - most)} cannot get out of {names}.",
        certificate={
            "checked": "cut",
            "cut": [network.nodes[node] for node in sorted(inside)],
            "shortfall": Fraction(supply - most),
        },
        proof=proof,
        marks=cut_marks(network, inside, "bad"),
    )


def _endless(network: Network, claim: Claim, arcs: list[int], message: str, proof: str) -> Verdict:
    require(all(network.arcs[a].capacity is None for a in arcs), "a capacity limits its walk")
    return Verdict(
        "unbounded",
        message,
        claim.x,
        certificate={"checked": "ray", "arcs": [network.arc_names[a] for a in arcs]},
        proof=f"The flow is feasible. {proof}",
        marks=arc_marks(network, arcs, "bad"),
    )


def _unbalanced(network: Network) -> Verdict:
    supply = sum(b for b in network.supplies if b > 0)
    demand = -sum(b for b in network.supplies if b < 0)
    return Verdict(
        "infeasible",
        f"No flow is feasible: the supplies total {show(supply)}, and the demands {show(demand)}.",
        certificate={"checked": "totals", "shortfall": abs(Fraction(supply - demand))},
        proof="A network ships every supply and meets every demand in full. To let a difference "
        "stand, add a node that takes it, joined by arcs of cost 0.",
    )


@checks(lambda problem: isinstance(problem, MinCostFlow))
@rejecting
def check_min_cost_flow(problem: MinCostFlow, claim: Claim) -> Verdict:
    network = problem.network
    if claim.outcome == "infeasible":
        if sum(network.supplies):
            return _unbalanced(network)
        inside = node_set(claim, network)
        return _blocked(network, inside, sum(network.supplies[node] for node in inside))
    flow = _flow_within_bounds(network, claim)
    require(net_outflows(network, flow) == list(network.supplies), "a node is out of balance")
    if claim.outcome == "unbounded":
        cycle, gain = negative_cycle(claim, network)
        proof = f"The cycle {network.route_along(cycle)} costs {show(gain)} and has no capacity."
        return _endless(network, claim, cycle, "The cost falls without end.", proof)
    prices = numbers(claim.evidence.get("potentials"), len(network.nodes), "potentials")
    total: Exact = 0
    for a, (tail, head, cost, capacity, lower) in enumerate(network.arcs):
        reduced, amount = cost - prices[tail] + prices[head], flow[a]
        if (reduced > 0 and amount != lower) or (reduced < 0 and amount != capacity):
            raise Rejected(f"the reduced cost of {network.arc_names[a]} does not suit its flow")
        total += cost * amount
    rows = LazyRows(prices, lambda price: [price])
    return Verdict(
        "optimal",
        f"The least cost is {show(total)}.",
        claim.x,
        Fraction(total),
        dict(zip(network.nodes, prices, strict=True)),
        {"checked": "potentials", "arithmetic": "exact", "gap": 0.0},
        "The flow is feasible. With the potentials π, every arc whose reduced cost, "
        "cost − π(tail) + π(head), is positive is at its lower bound, and every arc with a "
        "negative one is full. So no cycle can lower the cost.",
        tables=[
            _flow_table(network, flow, with_costs=True),
            Table("", ["potential"], rows, network.nodes, row_keys=network.nodes),
        ],
    )


@checks(lambda problem: isinstance(problem, MaxFlow))
@rejecting
def check_max_flow(problem: MaxFlow, claim: Claim) -> Verdict:
    network, source, target = problem.network, problem.source, problem.target
    if claim.outcome == "infeasible":
        inside = node_set(claim, network)
        require((source in inside) == (target in inside), "its cut parts source and target")
        return _blocked(network, inside, 0)
    flow = _flow_within_bounds(network, claim)
    balances = net_outflows(network, flow)
    value, balances[source], balances[target] = balances[source], 0, 0
    require(not any(balances), "a node is out of balance")
    if claim.outcome == "unbounded":
        path = walk(claim, network)
        ends = network.arcs[path[0]].tail, network.arcs[path[-1]].head
        require(ends == (source, target), "its path does not join source and target")
        proof = f"No arc of the path {network.route_along(path)} has a capacity."
        return _endless(network, claim, path, "The flow grows without end.", proof)
    inside = node_set(claim, network)
    require(source in inside and target not in inside, "its cut does not part source and target")
    require(_most_outflow(network, inside) == value, "its cut is larger than its flow")
    leaving = [
        name
        for name, arc in zip(network.arc_names, network.arcs, strict=True)
        if arc.tail in inside and arc.head not in inside
    ]
    less = ", less the lower bounds that enter it" * network.has_lower_bounds
    return Verdict(
        "optimal",
        f"The maximum flow is {show(value)}.",
        claim.x,
        Fraction(value),
        dict.fromkeys(leaving, 1),
        {
            "checked": "minimum cut",
            "arithmetic": "exact",
            "cut": [network.nodes[node] for node in sorted(inside)],
            "gap": 0.0,
        },
        f"The flow is feasible, and all of it must leave the set {_listed(network, inside)}. The "
        f"capacities that leave it{less}{',' * bool(less)} total {show(value)} too, so no flow "
        "is larger.",
        marks=cut_marks(network, inside, "model"),
        tables=[_flow_table(network, flow, with_costs=False)],
    )
