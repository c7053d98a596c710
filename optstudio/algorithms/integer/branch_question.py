"""The learner's two choices in branch and bound: the node, and then the variable."""

import math
from functools import partial

from optstudio.algorithms.integer.branch_story import Moment, situation, table_variables
from optstudio.display.question import Option, Pick, Question, Ruling
from optstudio.model.numbers import show

_MOST_OPTIONS = 10
_CLOSED = {
    "empty": "is infeasible",
    "integer": "has an integer optimum",
    "dominated": "cannot beat the incumbent",
    "inherited": "cannot beat the incumbent",
    "fractional": "has been split already",
}


def ask_for_node(now: Moment) -> Question:
    assert now.upcoming is not None
    ids = sorted({now.upcoming.id, *(node.id for node in now.open_nodes(_MOST_OPTIONS))})
    return Question(
        "Click an open node in the tree, to solve it next.",
        "Any open node will do. The one whose parent has the best bound tightens the proof; "
        "a deep one tends to find an integer point sooner.",
        partial(_judge_node, now),
        Pick("tree", now.upcoming.id),
        [Option(f"Node {id}", Pick("tree", id)) for id in ids],
        situation(now),
    )


def _judge_node(now: Moment, pick: Pick) -> Ruling:
    nodes, id = now.tree.nodes, pick.value
    exists = isinstance(id, int) and 0 <= id < len(nodes) and nodes[id].made_at <= now.number
    if pick.kind != "tree" or not isinstance(id, int) or not exists:
        return Ruling("illegal", "Choose one of the tree's open nodes.")
    node = nodes[id]
    if node.fate is not None and node.taken_at <= now.number:
        return Ruling("illegal", f"Node {id} {_CLOSED[node.fate]}, so nothing is left to do there.")
    bound = f", with its parent's bound {now.shown(node.inherited)}" if now.priced else ""
    return Ruling("legal", f"Node {id} is open{bound}.", id)


def ask_for_variable(now: Moment) -> Question:
    names, shown = now.tree.program.variables, table_variables(now)
    assert now.variable is not None
    offered = sorted({now.variable, *shown[: 2 * _MOST_OPTIONS]})
    return Question(
        "Choose the variable to branch on.",
        "It must be an integer variable whose value at this node is not whole.",
        partial(_judge_variable, now),
        Pick("option", now.variable),
        [Option(names[j], Pick("option", j)) for j in offered],
        situation(now),
    )


def _judge_variable(now: Moment, pick: Pick) -> Ruling:
    program, x, j = now.tree.program, now.node.x, pick.value
    assert x is not None
    if pick.kind == "cell" and isinstance(j, tuple):
        j = dict(enumerate(table_variables(now))).get(j[0])
    if pick.kind not in ("cell", "option") or not isinstance(j, int) or not 0 <= j < len(x):
        return Ruling("illegal", "Choose one of the variables.")
    name, floor = program.variables[j], math.floor(x[j])
    if name not in program.integers:
        return Ruling(
            "illegal", f"{name} need not be whole, so a split would lose feasible points."
        )
    if j not in now.tree.relaxation.fractional(x):
        text = f"{name} = {show(x[j])} is whole already, so a split would not remove this point."
        return Ruling("illegal", text)
    return Ruling("legal", f"{name} = {show(x[j])} gives {name} ≤ {floor} or ≥ {floor + 1}.", j)
