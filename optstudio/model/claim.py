"""What a method hands to the check: the only thing that the two have in common."""

from collections.abc import Mapping
from dataclasses import field
from typing import Any, Literal, TypeAlias

from optstudio.frozen import frozen
from optstudio.model.numbers import Array, Number

# `optimal` also stands for "converged": the check decides between optimal, local and stationary.
# `feasible` is a heuristic's answer, which the check may still prove optimal.
Outcome: TypeAlias = Literal["optimal", "feasible", "infeasible", "unbounded", "limit", "failed"]

# The key of a `failed` claim's evidence for its last point, if the problem may have no optimum.
BREAKDOWN = "breakdown"


@frozen(eq=False)
class Claim:
    """A method's answer, with the evidence for it. Everything refers to the minimand.

    `duals` has one entry a row of a Program: the rate at which the minimum changes with the
    row's right-hand side, so ≥ 0 at a lower side and ≤ 0 at an upper one. For `infeasible` it
    is a Farkas vector with the same signs. The check works out the bounds' multipliers itself.
    """

    outcome: Outcome
    x: Array | None = None
    duals: Array | None = None
    ray: Array | None = None  # for `unbounded`: an improving direction from the feasible x
    bound: Number | None = None  # a lower bound on the minimum
    message: str = ""  # for `limit` and `failed`, the cause; otherwise a remark, if any
    evidence: Mapping[str, Any] = field(default_factory=dict)  # what one kind's check needs
