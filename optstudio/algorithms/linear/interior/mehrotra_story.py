"""The sentences, marks and tables of Mehrotra's method."""

from optstudio.algorithms.linear.interior.central_path import path_marks
from optstudio.algorithms.linear.interior.form import InteriorForm
from optstudio.algorithms.linear.interior.predictor_corrector import Stride
from optstudio.algorithms.linear.interior.stopping import Watch
from optstudio.algorithms.linear.interior.story import describe, products_chart, products_table
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Arrow, Point
from optstudio.frozen import frozen
from optstudio.model.numbers import show, show_point
from optstudio.model.program import Program

NO_PROGRESS = (
    "The residuals have stopped falling, or the iterates are running away, as they do when there "
    "is no optimum. The same method now solves two auxiliary problems that always have one: the "
    "least total violation of the rows, and the best direction that no constraint stops."
)
_MET = 1e-11


@frozen(slots=True, eq=False)
class Moment:
    """The numbers of a stride, in the user's units. Only a small problem keeps its vectors."""

    program: Program
    form: InteriorForm
    stride: Stride | None
    is_start: bool
    mus: tuple[float, ...]  # before, predicted, after
    sigma: float
    lengths: tuple[float, float]
    values: tuple[float, float]  # primal and dual, like `lengths` and `residuals`
    residuals: tuple[float, float]

    @staticmethod
    def of(program: Program, form: InteriorForm, watch: Watch, stride: Stride) -> "Moment":
        point, sign = stride.point, program.sign
        return Moment(
            program,
            form,
            None if program.is_large else stride,
            point is stride.before,
            tuple(p.mu * form.scaling.unit for p in (stride.before, stride.predicted, point)),
            stride.sigma,
            (stride.primal_step, stride.dual_step),
            (sign * form.value(form.cost @ point.x), sign * form.value(form.dual_value(point))),
            (watch.primal, watch.dual),
        )


def explain(moment: Moment) -> Detail:
    program, form, stride = moment.program, moment.form, moment.stride
    text = f"{_start(moment) if moment.is_start else _move(moment)} {_feasibility(moment)}"
    if stride is None or not len(form.at):
        rows = [moment.values, moment.residuals, moment.lengths][: 2 if moment.is_start else 3]
        labels = ["objective", "relative residual", "step length"]
        return Detail(text, tables=[Table("", ["primal", "dual"], rows, labels)])
    marks = path_marks(program)
    if not moment.is_start:
        before, predicted, after = (
            form.point(p.x) for p in (stride.before, stride.predicted, stride.point)
        )
        marks += [
            Arrow(before, predicted, role="focus", dashed=True),
            Point(predicted, "ring", 9, role="focus", label="predictor"),
            Arrow(before, after, role="path", bold=True),
        ]
    tables = [products_table(program, form, stride.point)]
    return Detail(
        text, marks, tables, [products_chart(stride.point)] if stride.point.mu > 0 else []
    )


def _start(moment: Moment) -> str:
    where = f" {show_point(moment.form.point(moment.stride.point.x), 4)}" if moment.stride else ""
    return (
        f"{describe(moment.program, moment.form)}The start{where} is a least-squares guess, with "
        f"s and z pushed well above 0. The mean of s·z is μ = {show(moment.mus[2], 3)}."
    )


def _move(moment: Moment) -> str:
    before, predicted, after = (show(mu, 3) for mu in moment.mus)
    primal, dual = (show(length, 3) for length in moment.lengths)
    centring = "little" if moment.sigma < 0.05 else "some" if moment.sigma < 0.4 else "much"
    return (
        f"The predictor aims at s·z = 0, and would take μ from {before} to {predicted}. That "
        f"calls for {centring} centring: σ = ({predicted} / {before})³ = {show(moment.sigma, 2)}. "
        "The corrector aims at σμ, less the predictor's second-order error. Steps of "
        f"{primal} (primal) and {dual} (dual) keep s and z above 0, and give μ = {after}."
    )


def _feasibility(moment: Moment) -> str:
    missed = [
        f"the {name} equations are off by {show(residual, 2)}"
        for name, residual in zip(("primal", "dual"), moment.residuals, strict=True)
        if residual > _MET
    ]
    if missed:
        return f"Relatively, {' and '.join(missed)}."
    low, high = (show(value, 8) for value in sorted(moment.values))
    return f"Point and prices are feasible, so the optimal value lies between {low} and {high}."
