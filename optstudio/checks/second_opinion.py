"""What can still be proved of a smooth problem once the test for a stationary point is done."""

from optstudio.checks.floor import raised_to_optimal
from optstudio.checks.nonsmooth.judgement import check_nonsmooth
from optstudio.checks.verdict import Verdict
from optstudio.model.claim import Claim
from optstudio.model.norms import with_norms
from optstudio.model.program import Program


def second_opinion(program: Program, claim: Claim, verdict: Verdict) -> Verdict:
    """The point may lie at the kink of a root of squares, or at the end of f's range."""
    if verdict.status in ("failed", "feasible") and (kinked := with_norms(program)):
        other = check_nonsmooth(kinked, claim)
        if other.status in ("optimal", "local", "infeasible", "unbounded"):
            return other
    has_point = claim.outcome in ("optimal", "feasible")
    return raised_to_optimal(program, verdict) if has_point else verdict
