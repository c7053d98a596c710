"""Small networks and tables, and seeded random ones with their answers by HiGHS."""

import random

import numpy as np
from scipy.optimize import linprog

from optstudio.model.matrices import dense_data
from optstudio.model.networks.programs import as_program

MIN_COST = """network
node s supply 4 at (0, 0)
node a at (3, 2)
node b at (3, -2)
node t demand 4 at (6, 0)
arc s -> a cost 2 capacity 4  # the wide one
arc s -> b cost 2 capacity 2
arc a -> b cost 1 capacity 2
arc a -> t cost 3 capacity 3
arc b -> t cost 1 capacity 5
minimize cost
"""
MAX_FLOW = """network
arc s -> a capacity 3
arc s -> b capacity 2
arc a -> b capacity 1
arc a -> t capacity 2
arc b -> t capacity 3
maximize flow s -> t
"""
TRANSPORT = """transport
supply 20 35
demand 10 25 15
costs
   8  6 10  # from the north
   9 12 13
"""


def _number(chance, low, high):
    value = chance.randint(low, high)
    return chance.choice([value, value, value, f"{value / 10}", f"{value}/3"])


def random_network(seed, goal):
    """With loops, parallel and opposite arcs, edges, lower bounds and nodes on their own."""
    chance = random.Random(f"{goal} {seed}")
    count, least = chance.randint(2, 7), chance.choice([0, 0, -2, -5])
    supplies = [chance.choice([0, 0, chance.randint(-4, 4)]) for _ in range(count)]
    supplies[0] -= sum(supplies) * (chance.random() < 0.95)
    lines = ["network", *(f"node v{k} supply {b}" for k, b in enumerate(supplies))]
    for _ in range(chance.randint(1, 4 * count)):
        tail, head, is_edge = (
            chance.randrange(count),
            chance.randrange(count),
            chance.random() < 0.1,
        )
        line = f"edge v{tail} - v{head}" if is_edge else f"arc v{tail} -> v{head}"
        line += f" cost {_number(chance, least, 9)}"
        if not is_edge and chance.random() < 0.1:
            line += f" lower {chance.choice([1, 0.5, 2])} capacity {chance.randint(2, 6)}"
        elif chance.random() < 0.8:
            line += f" capacity {_number(chance, 0, 9)}"
        lines.append(line)
    return "\n".join([*lines, goal])


def random_table(seed, kind):
    chance = random.Random(f"{kind} {seed}")
    m, n, top = chance.randint(1, 6), chance.randint(1, 6), chance.choice([2, 20])
    lines, closed = [kind], 0 if kind == "game" else chance.choice([0, 0, 0.4])
    if kind == "transport":
        supplies, demands = ([chance.randint(0, 4) * 2.5 for _ in range(k)] for k in (m, n))
        supplies[-1] += max(sum(demands) - sum(supplies), 0) * (chance.random() < 0.9)
        lines += [f"supply {' '.join(map(str, supplies))}", f"demand {' '.join(map(str, demands))}"]
    if kind != "game":
        lines.append(chance.choice(["costs", "costs", "profits"]))
    for _ in range(m):
        cells = ["-" if chance.random() < closed else _number(chance, -top, top) for _ in range(n)]
        lines.append(" ".join(map(str, cells)))
    return "\n".join(lines)


def by_highs(problem):
    """The status and the optimal value of the problem's LP."""
    program = as_program(problem)
    data = dense_data(program)
    matrix = np.vstack([data.matrix, -data.matrix])
    sides = np.concatenate([data.row_upper, -data.row_lower])
    rows = {"A_ub": matrix[np.isfinite(sides)], "b_ub": sides[np.isfinite(sides)]}
    bounds = np.column_stack([data.lower, data.upper])
    answer = linprog(data.cost, **rows, bounds=bounds)
    if answer.status == 0:
        return "optimal", program.sign * answer.fun
    is_feasible = linprog(0 * data.cost, **rows, bounds=bounds).status == 0
    return "unbounded" if is_feasible else "infeasible", None
