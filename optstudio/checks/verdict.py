"""What a check concludes, and the list of all checks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from typing import Any, Literal, TypeAlias, TypeVar

from optstudio.display.detail import Table
from optstudio.display.marks import Mark
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array, Number
from optstudio.model.problem import Problem
from optstudio.registry import Registry

Status: TypeAlias = Literal[
    "optimal", "local", "stationary", "feasible", "infeasible", "unbounded", "limit", "failed"
]


@frozen(eq=False)
class Verdict:
    """The objective and the duals are in the problem's own sense."""

    status: Status
    message: str
    x: Array | None = None
    objective: Number | None = None
    duals: Mapping[str, Number] = field(default_factory=dict)
    certificate: Mapping[str, Any] = field(default_factory=dict)  # "checked", then residuals
    proof: str = ""  # why the verdict holds, for people
    clashing: Sequence[str] = ()  # keys of the marks and statements to show as the cause
    marks: Sequence[Mark] = ()
    tables: Sequence[Table] = ()  # shown in place of the plain list of values and duals
    improvable: bool = False  # a saddle, say: `auto` should try another method


def unconfirmed(claim: Claim, reason: str, objective: Number | None = None) -> Verdict:
    """The verdict on a claim that the check rejects. `reason` is a clause."""
    return Verdict(
        "failed",
        f"The method's answer ({claim.outcome}) did not pass the check: {reason}.",
        claim.x,
        objective,
        certificate={"checked": "rejected", "reason": reason},
    )


Check: TypeAlias = Callable[[Any, Claim], Verdict]
C = TypeVar("C", bound=Check)
_CHECKS: Registry[tuple[Callable[[Problem], bool], Check]] = Registry("optstudio.checks")
_BY_EVIDENCE: Registry[tuple[str, Check]] = Registry("optstudio.checks")


def checks(applies: Callable[[Problem], bool]) -> Callable[[C], C]:
    """Declare the check for a class of problems. No two classes may overlap."""

    def declare(check: C) -> C:
        _CHECKS.add((applies, check))
        return check

    return declare


def checks_evidence(key: str) -> Callable[[C], C]:
    """Declare the check for claims with this key in their evidence, whatever the problem."""

    def declare(check: C) -> C:
        _BY_EVIDENCE.add((key, check))
        return check

    return declare


def load_checks() -> None:
    """Import them ahead of time, so that no run's clock counts it."""
    iter(_CHECKS)


def check(problem: Problem, claim: Claim) -> Verdict:
    """The verdict on a claim that is no `limit`, and `failed` only with a point of breakdown."""
    for key, run in _BY_EVIDENCE:
        if key in claim.evidence:
            return run(problem, claim)
    for applies, run in _CHECKS:
        if applies(problem):
            return run(problem, claim)
    return unconfirmed(claim, "no check covers this class of problem")
