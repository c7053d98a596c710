"""The sentences, marks, tables and trees of branch and bound."""

import math
from dataclasses import replace
from itertools import islice

from optstudio.algorithms.integer.branching import REASONS
from optstudio.algorithms.integer.parts import Inequality, boundary, inequality_text, part_marks
from optstudio.algorithms.integer.tree import NEVER, Node, Tree
from optstudio.display.detail import Cell, Chart, Detail, Table, TreeNode
from optstudio.display.marks import Mark, Point, Role
from optstudio.frozen import frozen
from optstudio.geometry.trees import lay_out
from optstudio.model.numbers import Number, plural, show, show_list, show_point

_MOST_NODES = 255
_MOST_IN_CHART = 15
_MOST_PARTS = 12
_MOST_ROWS = 40
_ORDERS = {
    "best-bound": "no open node has a better bound",
    "depth-first": "it comes from the latest split",
    "breadth-first": "no open node is nearer to the root",
}


@frozen(slots=True)
class Moment:
    tree: Tree
    number: int  # of the step
    node: Node
    incumbent: Node | None
    bound: Number
    rule: str
    priced: bool  # False while only some integer point is sought
    variable: int | None = None  # the rule's choice, if a split comes next
    upcoming: Node | None = None  # the search's choice, if a node comes next

    def next(self, node: Node, number: int, bound: Number, variable: int | None = None) -> "Moment":
        tree, upcoming = self.tree, self.tree.next_open() if variable is None else None
        return Moment(
            tree, number, node, tree.incumbent, bound, self.rule, self.priced, variable, upcoming
        )

    def shown(self, cost: Number) -> str:
        """A fraction also as a decimal, since bounds are there to be compared."""
        value = self.tree.value(cost)
        if "/" not in (exact := show(value, 8)):
            return exact
        return f"{exact} {'≈' if value * 100 % 1 else '='} {show(value, 5, fractions=False)}"

    def open_nodes(self, most: int) -> list[Node]:
        """The newest ones. A step makes at most two nodes."""
        nodes = reversed(self.tree.nodes[: self.number + 1])
        found = (n for n in nodes if n.made_at <= self.number < n.taken_at)
        return list(islice(found, most))[::-1]


def explain_start(now: Moment) -> Detail:
    names = show_list(v for v in now.tree.program.variables if v in now.tree.program.integers)
    text = (
        "Node 0 is the whole problem. Its relaxation drops the demand for whole values of "
        f"{names}, so no integer point can do better than the relaxation's optimum."
        if now.priced
        else "The relaxation is unbounded, so the problem is too if it has any integer point. "
        "The search for one ignores the objective, and goes breadth first."
    )
    return _detail(now, text, [])


def explain_node(now: Moment) -> Detail:
    node, tree = now.node, now.tree
    way = restrictions(now, node)
    rules = "…, " * (len(way) > 6) + ", ".join(inequality_text(tree.program, r) for r in way[-6:])
    name = f"Node {node.id} ({rules})" if rules else "Node 0"
    value = f" with the value {now.shown(node.cost)}" if now.priced else ""
    solved = "" if node.x is None else f"{name}: the relaxation gives {show_point(node.x)}{value}."
    marks: list[Mark] = []
    if node.fate == "empty":
        text = f"{name} is infeasible: even its relaxation has no point. It is pruned."
    elif node.fate == "inherited":
        text = f"{name} is pruned unsolved. Its parent's bound holds here too. {_beaten(now)}"
    elif node.fate == "dominated":
        text = f"{solved} {_beaten(now)} The node is pruned."
    elif node.fate == "integer":
        text = f"{solved} That point is integer, and the best so far: it becomes the incumbent."
    else:
        assert node.x is not None and now.variable is not None
        only = len(tree.relaxation.fractional(node.x)) == 1
        reason = "is the only one that is not whole" if only else REASONS[now.rule]
        chosen = f"{tree.program.variables[now.variable]} = {show(node.x[now.variable])}"
        text = f"{solved} Of the integer variables, {chosen} {reason}."
    if node.restriction is not None:
        newest = _inequality(now, node)
        marks += boundary(tree.program, newest, "focus", inequality_text(tree.program, newest))
    return _detail(now, f"{text} {_outlook(now)}", marks)


def situation(now: Moment) -> Detail:
    """The step as a learner sees it: without the choice that the method would make."""
    if now.variable is None:
        undecided = replace(now, upcoming=None)
        is_split = now.node.taken_at < now.number
        return explain_split(undecided) if is_split else explain_node(undecided)
    assert now.node.x is not None
    text = f"The relaxation of node {now.node.id} gives {show_point(now.node.x)}."
    detail = _detail(now, text, [])
    return replace(detail, tables=[replace(table, highlights={}) for table in detail.tables])


def _beaten(now: Moment) -> str:
    cost, rounded = now.node.cost, now.tree.rounded(now.node.cost)
    assert now.incumbent is not None
    if not now.priced:
        return "One integer point is enough."
    best = now.shown(now.incumbent.cost)
    if cost < now.incumbent.cost and rounded > cost:
        return (
            f"The objective moves in steps of {show(now.tree.step)}, so {now.shown(cost)} rounds "
            f"to {now.shown(rounded)}, which does not beat the incumbent's {best}."
        )
    return f"{now.shown(cost)} does not beat the incumbent's {best}."


def explain_split(now: Moment) -> Detail:
    program, (below, above) = now.tree.program, now.node.children
    sides = [_inequality(now, child) for child in (below, above)]
    first, second = (inequality_text(program, side) for side in sides)
    text = (
        f"Node {now.node.id} is split into node {below.id} with {first} and node {above.id} with "
        f"{second}. The strip between them holds the relaxation's optimum, but no integer point."
    )
    strip = [([-w for w in weights], -limit) for weights, limit in sides]
    marks = part_marks(program, [*restrictions(now, now.node), *strip], "bad")
    marks += [
        *boundary(program, sides[0], "bad", first),
        *boundary(program, sides[1], "bad", second),
    ]
    return _detail(now, f"{text} {_outlook(now)}", marks)


def explain_end(now: Moment) -> Detail:
    nodes, best = now.tree.nodes, now.incumbent
    solved = sum(node.fate != "inherited" for node in nodes)
    text = f"No node is open, after {plural(solved, 'relaxation')}. "
    if best is None or best.x is None:
        text += "Every leaf is infeasible, so there is no integer point."
    elif now.priced:
        text += f"The incumbent {show_point(best.x)} of node {best.id} is optimal, with the "
        text += f"value {now.shown(best.cost)}: no other leaf can beat it."
    else:
        text += f"{show_point(best.x)} is an integer point, so the problem is unbounded."
    return _detail(now, text, [])


def _outlook(now: Moment) -> str:
    text = ""
    if now.priced and now.incumbent is not None and now.bound < now.incumbent.cost:
        ends = sorted(now.tree.value(cost) for cost in (now.bound, now.incumbent.cost))
        text = f"The optimum lies between {show(ends[0])} and {show(ends[1])}. "
    if now.upcoming is not None:
        text += f"The search proposes node {now.upcoming.id}: {_ORDERS[now.tree.search]}."
    return text.strip()


def _inequality(now: Moment, node: Node) -> Inequality:
    rule = node.restriction
    assert rule is not None
    sign, width = 1 if rule.is_lower else -1, len(now.tree.program.variables)
    return [sign * (j == rule.variable) for j in range(width)], sign * rule.end


def restrictions(now: Moment, node: Node) -> list[Inequality]:
    """The branches that lead to a node, without those that a later one tightens."""
    tightest: dict[tuple[int, bool], Node] = {}
    for each in node.lineage():
        if each.restriction is not None:
            tightest.setdefault((each.restriction.variable, each.restriction.is_lower), each)
    return [_inequality(now, each) for each in reversed(tightest.values())]


def _detail(now: Moment, text: str, own: list[Mark]) -> Detail:
    program, node = now.tree.program, now.node
    marks: list[Mark] = []
    if len(program.variables) <= 3:
        for other in now.open_nodes(_MOST_PARTS) if now.number else ():
            marks += part_marks(program, restrictions(now, other), "model", f"node {other.id}")
        if node.taken_at == now.number:
            marks += part_marks(program, restrictions(now, node), "focus", f"node {node.id}", True)
    marks += own
    if (best := now.incumbent) is not None and best.x is not None:
        label = "incumbent" if now.upcoming or now.variable is not None else ""
        marks.append(Point(best.x, "diamond", 13, role="good", label=label))
    near = _tree_nodes(now, _MOST_IN_CHART)
    drawing = lay_out(near)
    chart = Chart("Tree", drawing.outline(near), box=drawing.box, has_axes=False)
    x = (
        next((each.x for each in node.lineage() if each.x is not None), None)
        if now.number
        else None
    )
    tables = [_table(now)] if now.number and node.x is not None else []
    return Detail(text.strip(), marks, tables, [chart], _tree_nodes(now, _MOST_NODES), x=x)


def table_variables(now: Moment) -> list[int]:
    """Those of a large problem that are fractional; all of a small one."""
    program, x = now.tree.program, now.node.x
    assert x is not None
    if len(program.variables) <= _MOST_ROWS:
        return list(range(len(x)))
    return list(now.tree.relaxation.fractional(x)) or [j for j, value in enumerate(x) if value]


def _table(now: Moment) -> Table:
    program, node = now.tree.program, now.node
    assert node.x is not None
    lower, upper = (list(ends) for ends in program.box)
    for rule in (each.restriction for each in reversed(list(node.lineage())) if each.restriction):
        (lower if rule.is_lower else upper)[rule.variable] = rule.end
    shown, fractional = table_variables(now), set(now.tree.relaxation.fractional(node.x))
    rows: list[list[Cell]] = [[node.x[j], lower[j], upper[j]] for j in shown]
    highlights: dict[tuple[int, int], Role] = {
        (i, 0): "focus" if j == now.variable else "path"
        for i, j in enumerate(shown)
        if j in fractional
    }
    names = [program.variables[j] for j in shown]
    return Table(f"Node {node.id}", ["value", "from", "to"], rows, names, highlights)


def _tree_nodes(now: Moment, most: int) -> list[TreeNode]:
    """The tree as it stood. Of a large one: the way to this node, then the levels at the top."""

    def children(node: Node) -> tuple[Node, ...]:
        return node.children if node.children and node.children[0].made_at <= now.number else ()

    way = list(islice(now.node.lineage(), most // 3 + 1))
    if now.upcoming is not None and way[-1].parent is None and most > _MOST_IN_CHART:
        way[:0] = islice(now.upcoming.lineage(), 1, None if now.upcoming.depth < most else 1)
    top = way[-1]
    kept = {top.id: top} | {child.id: child for node in way for child in children(node)}
    level = [top]
    while level and len(kept) < most:
        level = [child for node in level for child in children(node)]
        for first in range(0, len(level), 2):
            if len(kept) < most:
                kept |= {node.id: node for node in level[first : first + 2]}
    nodes = []
    for _, node in sorted(kept.items()):
        is_cut_short = any(child.id not in kept for child in children(node))
        nodes.append(_tree_node(now, node, node is top, is_cut_short))
    return nodes


def _tree_node(now: Moment, node: Node, is_top: bool, is_cut_short: bool) -> TreeNode:
    role: Role = "model"
    label, note = "", "open"
    if node.taken_at <= now.number:
        is_best = node is now.incumbent
        looks: dict[str | None, tuple[Role, str]] = {
            "empty": ("bad", "infeasible"),
            "integer": ("good", "incumbent" if is_best else "integer"),
            "dominated": ("muted", "pruned by bound"),
            "inherited": ("muted", "pruned unsolved"),
            "fractional": ("plain", "more below" if is_cut_short else ""),
        }
        role, note = looks[node.fate]
        is_valued = now.priced and node.fate != "inherited" and node.cost < math.inf
        label = show(now.tree.value(node.cost), 5, fractions=False) if is_valued else ""
    if node is now.node and now.number:
        role = "focus" if role == "plain" else role
    rule, program = node.restriction, now.tree.program
    edge = ""
    if rule is not None:
        edge = f"{program.variables[rule.variable]} {'≥' if rule.is_lower else '≤'} {rule.end}"
    parent = None if is_top or node.parent is None else node.parent.id
    step = node.made_at if node.taken_at == NEVER else node.taken_at
    return TreeNode(node.id, parent, label, edge, note, role, step)
