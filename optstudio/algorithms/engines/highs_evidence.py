"""Evidence for a problem without an optimum, with HiGHS solving the auxiliary LPs."""

from collections.abc import Callable
from typing import Any

from optstudio.algorithms.engines.highs_model import claim_of, load
from optstudio.algorithms.linear.floating import evidence
from optstudio.model.claim import Claim
from optstudio.model.matrices import LinearData

NO_EVIDENCE = "HiGHS found no optimum, but no proof of infeasibility or unboundedness either."


def without_optimum(data: LinearData, quadratic: Any, run: Callable[[Any], None]) -> Claim:
    """A Farkas vector, or a feasible point with an improving ray. `run` solves a Highs object."""

    def solve(auxiliary: LinearData) -> Claim:
        highs = load(auxiliary)
        run(highs)
        return claim_of(highs)

    return evidence.without_optimum(data, solve, quadratic) or Claim("failed", message=NO_EVIDENCE)
