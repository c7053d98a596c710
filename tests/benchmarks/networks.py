"""Network simplex and Ford-Fulkerson beside NetworkX, on DIMACS files of up to 10,000 arcs.

    python -m tests.benchmarks.networks CORPUS

Our time includes the steps and the check. Neither time includes reading the file or building the
graph. Each is the least CPU time of several runs.
"""

import sys
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import networkx as nx

import optstudio

MOST_ARCS = 10_000


def network_simplex_of(problem):
    """NetworkX has no lower bounds, so they are shifted into the demands."""
    graph, offset = nx.MultiDiGraph(), 0
    graph.add_nodes_from((k, {"demand": -b}) for k, b in enumerate(problem.network.supplies))
    for tail, head, cost, capacity, lower in problem.network.arcs:
        room = {} if capacity is None else {"capacity": capacity - lower}
        graph.add_edge(tail, head, weight=cost, **room)
        graph.nodes[tail]["demand"] += lower
        graph.nodes[head]["demand"] -= lower
        offset += cost * lower
    return lambda: nx.network_simplex(graph)[0] + offset


def edmonds_karp_of(problem):
    """It takes no parallel arcs, so they are merged."""
    graph = nx.DiGraph()
    graph.add_nodes_from(range(len(problem.network.nodes)))
    for tail, head, _, capacity, _ in problem.network.arcs:
        before = graph.get_edge_data(tail, head, {"capacity": 0})["capacity"]
        graph.add_edge(tail, head, capacity=before + capacity)
    solve = nx.algorithms.flow.edmonds_karp
    return lambda: solve(graph, problem.source, problem.target).graph["flow_value"]


def least_time(call):
    times = []
    while len(times) < 3 or sum(times) < 0.2:
        began = time.process_time()
        value = call()
        times.append(time.process_time() - began)
    return value, min(times)


def compare(folder, pattern, method, peer_of):
    ratios = []
    for path in sorted(folder.glob(pattern)):
        problem = optstudio.load(path)
        if len(problem.variables) <= MOST_ARCS:
            result, ours = least_time(partial(optstudio.solve, problem, method))
            value, theirs = least_time(peer_of(problem))
            assert (result.status, result.exact) == ("optimal", value), path
            ratios.append(ours / theirs)
            print(f"{path.name:28}{ours * 1000:9.1f} ms{theirs * 1000:9.1f} ms{ratios[-1]:7.2f}")
    print(f"{method} / NetworkX, geometric mean: {geometric_mean(ratios):.2f}\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    dimacs = Path(sys.argv[1]) / "dimacs"
    compare(dimacs, "*.min", "network-simplex", network_simplex_of)
    compare(dimacs, "*.max", "ford-fulkerson", edmonds_karp_of)
