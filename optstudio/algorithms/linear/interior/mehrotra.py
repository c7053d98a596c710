"""Mehrotra's predictor-corrector method, from an infeasible start."""

from collections.abc import Iterator
from functools import partial

from optstudio.algorithms.linear.floating.evidence import (
    crossed_bounds,
    hidden_contradiction,
    without_optimum,
)
from optstudio.algorithms.linear.floating.remarks import remark
from optstudio.algorithms.linear.interior import mehrotra_story as story
from optstudio.algorithms.linear.interior.central_path import path_marks
from optstudio.algorithms.linear.interior.form import InteriorForm
from optstudio.algorithms.linear.interior.newton import Newton
from optstudio.algorithms.linear.interior.predictor_corrector import (
    Stride,
    follow,
    solve_quietly,
    strides,
)
from optstudio.algorithms.linear.interior.stopping import ACCEPTABLE, Watch
from optstudio.algorithms.linear.interior.story import closing_step
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import LINEAR_PROGRAM
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.matrices import sparse_data
from optstudio.model.program import Program


@method(
    "mehrotra",
    "Mehrotra's predictor-corrector",
    "Linear",
    description="The interior-point method of practice. It starts anywhere, and closes the "
    "residuals and the duality gap together. A predictor aims straight at the optimum; how far it "
    "gets decides how much the corrector steers back to the central path. Both share one sparse "
    "factorisation.",
    formula="Z Δs + S Δz = σμ − s∘z − Δsᵃ∘Δzᵃ with σ = (μᵃ / μ)³",
    rate="Usually 5 to 60 iterations, whatever the size; superlinear near the end.",
    requires=LINEAR_PROGRAM,
    rank=lambda program: 60,
    max_iterations=500,
    imports=("scipy.linalg", "scipy.sparse.linalg"),
)
def mehrotra(program: Program) -> Run:
    data = sparse_data(program)
    if crossed := crossed_bounds(data):
        yield remark("The bounds of a variable contradict each other, so there is no interior.")
        return crossed
    newton = Newton(InteriorForm(data))
    # A small problem can be solved down to rounding, which leaves a slight flaw no place to hide.
    watch, going = Watch(newton.form, 1e-10 if program.is_large else 1e-13), strides(newton)

    def steps() -> Iterator[Step]:
        return (_step(program, newton.form, watch, s) for s in follow(newton, watch, going))

    yield from steps()
    if not watch.is_done:
        yield remark(story.NO_PROGRESS)
        if claim := without_optimum(data, solve_quietly):
            yield closing_step(program, claim)
            return claim
        yield remark("Neither shows that there is no optimum.")
    if watch.error > ACCEPTABLE:
        watch.be_patient()
        yield from steps()
    if watch.best is None or watch.best.x is None:
        return Claim("failed", message="The iterates stalled: the model is badly conditioned.")
    claim = hidden_contradiction(data, watch.best.x, solve_quietly) or watch.best
    yield closing_step(program, claim, watch.is_on_face, partial(path_marks, program))
    return claim


def _step(program: Program, form: InteriorForm, watch: Watch, stride: Stride) -> Step:
    point, is_start = stride.point, stride.point is stride.before
    return Step(
        form.point(point.x),
        program.sign * form.value(form.cost @ point.x),
        partial(story.explain, story.Moment.of(program, form, watch, stride)),
        {
            "μ": point.mu * form.scaling.unit,
            "infeasibility": watch.primal,
            "dual infeasibility": watch.dual,
        },
        iterations=int(not is_start),
    )
