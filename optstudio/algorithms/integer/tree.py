"""The search tree. It only grows, and a node records when its events happened.

So one tree serves all steps: each step reads it as it stood at that step's number.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from optstudio.algorithms.integer.relaxation import Relaxation, Restriction, Solution
from optstudio.model.integer_proof import Branch, IntegerProof, Leaf
from optstudio.model.numbers import Array, Number, magnitude
from optstudio.model.program import Program

SEARCHES = ("best-bound", "depth-first", "breadth-first")
# inherited: pruned by its parent's bound, without being solved
Fate: TypeAlias = Literal["empty", "integer", "dominated", "inherited", "fractional"]
NEVER = 1 << 62


@dataclass(slots=True, eq=False)
class Node:
    id: int
    parent: "Node | None"
    restriction: Restriction | None
    depth: int
    made_at: int
    inherited: Number  # its parent's bound
    start: Solution | None  # its parent's solution, until its own is known
    taken_at: int = NEVER
    fate: Fate | None = None
    cost: Number = math.nan
    x: Array | None = None
    children: tuple["Node", ...] = ()
    leaf: Leaf | None = None

    def lineage(self) -> Iterator["Node"]:
        """From itself up to the root."""
        node: Node | None = self
        while node is not None:
            yield node
            node = node.parent


class Tree:
    """All costs are the minimand's, without its constant."""

    def __init__(self, program: Program, relaxation: Relaxation, search: str, step: Fraction):
        self.program = program
        self.relaxation = relaxation
        self.search = search
        self.step = step  # the costs of integer points are its multiples; 0 if nothing is known
        self.nodes: list[Node] = []
        self.incumbent: Node | None = None
        self._queue: list[tuple[Any, int]] = []
        self._bounds: list[tuple[Number, int]] = []
        self._add(None, None, 0, None)

    def _add(
        self, parent: Node | None, rule: Restriction | None, now: int, start: Solution | None
    ) -> Node:
        depth, bound = (parent.depth + 1, parent.cost) if parent else (0, -math.inf)
        node = Node(len(self.nodes), parent, rule, depth, now, bound, start)
        self.nodes.append(node)
        priority = {"best-bound": bound, "depth-first": -now, "breadth-first": depth}[self.search]
        heapq.heappush(self._queue, (priority, node.id))
        heapq.heappush(self._bounds, (bound, node.id))
        return node

    def split(self, node: Node, solution: Solution, variable: int, now: int) -> None:
        assert solution.x is not None
        floor = math.floor(solution.x[variable])
        sides = Restriction(variable, floor, False), Restriction(variable, floor + 1, True)
        node.children = tuple(self._add(node, side, now, solution) for side in sides)

    def _first_open(self, heap: list[tuple[Any, int]]) -> Node | None:
        while heap and self.nodes[heap[0][1]].fate is not None:
            heapq.heappop(heap)
        return self.nodes[heap[0][1]] if heap else None

    def next_open(self) -> Node | None:
        return self._first_open(self._queue)

    @property
    def best_cost(self) -> Number:
        return math.inf if self.incumbent is None else self.incumbent.cost

    def bound(self, unsplit: Number = math.inf) -> Number:
        """No integer point costs less. `unsplit` is the cost of a node about to be split."""
        lowest = self._first_open(self._bounds)
        least = min(unsplit, math.inf if lowest is None else lowest.inherited)
        return min(self.rounded(least), self.best_cost)

    def rounded(self, cost: Number) -> Number:
        """The least that an integer point can cost, where the relaxation costs this much."""
        if not self.step or abs(cost) == math.inf:
            return cost
        if isinstance(cost, Fraction):
            return math.ceil(cost / self.step) * self.step
        step = float(self.step)
        return max(cost, math.ceil((cost - 1e-6 * (abs(cost) + step)) / step) * step)

    def cannot_improve(self, cost: Number) -> bool:
        best, noise = self.best_cost, self.relaxation.noise
        if best == math.inf:
            return False
        if noise:
            size = min(magnitude(best), magnitude(best + self.relaxation.offset))
            best -= min(noise * size, self.step / 4 or math.inf)
        return self.rounded(cost) >= best

    def value(self, cost: Number) -> Number:
        """In the problem's own sense."""
        return self.program.sign * (cost + self.relaxation.offset)

    def proof(self) -> IntegerProof:
        def part(node: Node) -> Branch | Leaf:
            if node.leaf is not None:
                return node.leaf
            below, above = node.children
            assert below.restriction is not None
            return Branch(below.restriction.variable, below.restriction.end, below.id, above.id)

        return IntegerProof([part(node) for node in self.nodes])


def cost_step(program: Program) -> Fraction:
    """The greatest common divisor of the costs, if only integer variables have any; else 0."""
    step = Fraction(0)
    for names, cost in (program.objective_terms or {}).items():
        if names and cost:
            if names[0] not in program.integers or not isinstance(cost, Fraction):
                return Fraction(0)
            step = common_divisor(step, cost)
    return step


def common_divisor(a: Fraction, b: Fraction) -> Fraction:
    top = math.gcd(a.numerator * b.denominator, b.numerator * a.denominator)
    return Fraction(top, a.denominator * b.denominator)
