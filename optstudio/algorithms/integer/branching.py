"""Rules for the variable to branch on. Ties go to the first."""

from collections import defaultdict
from collections.abc import Sequence

from optstudio.algorithms.integer.tree import Node
from optstudio.model.numbers import Array

BRANCHINGS = ("most-fractional", "first", "pseudocost")
REASONS = {
    "most-fractional": "is the farthest from a whole number",
    "first": "is the first that is not whole",
    "pseudocost": "promises the most, judged by earlier branches",
}


class Branching:
    """A pseudocost is the mean rise in cost for each unit by which a variable was pushed."""

    def __init__(self, rule: str) -> None:
        self._rule = rule
        # By variable and way, the sum and the count. Variable -1 stands for all together.
        self._rises: dict[tuple[int, bool], list[float]] = defaultdict(lambda: [0.0, 0])

    def choose(self, x: Array, fractional: Sequence[int]) -> int:
        if self._rule == "first":
            return fractional[0]
        if self._rule == "most-fractional":
            return max(fractional, key=lambda j: min(x[j] % 1, -x[j] % 1))
        return max(fractional, key=lambda j: self._promise(j, float(x[j] % 1)))

    def learn(self, node: Node) -> None:
        parent, rule = node.parent, node.restriction
        if parent is None or parent.x is None or rule is None or node.x is None:
            return
        distance = abs(float(parent.x[rule.variable] - rule.end))
        for variable in (rule.variable, -1):
            record = self._rises[variable, rule.is_lower]
            record[0] += float(node.cost - parent.cost) / max(distance, 1e-6)
            record[1] += 1

    def _promise(self, j: int, fraction: float) -> float:
        down, up = fraction * self._mean(j, False), (1 - fraction) * self._mean(j, True)
        return max(down, 1e-6) * max(up, 1e-6)

    def _mean(self, j: int, is_lower: bool) -> float:
        total, count = self._rises.get((j, is_lower)) or self._rises.get((-1, is_lower)) or (1, 1)
        return total / count
