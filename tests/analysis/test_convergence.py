import numpy as np
import pytest

from optstudio import parse
from optstudio.algorithms.method import find_method
from optstudio.analysis.basins import NOWHERE, Basins, Minima
from optstudio.analysis.convergence import DISTANCE, EXCESS, curves, observed_order, solution
from optstudio.analysis.fit_statistics import fit_statistics
from optstudio.analysis.inquiry import Inquiry
from optstudio.running.auto import Attempt
from optstudio.running.solving import run_to_end
from tests.support.smooth import BANANA

VALLEY = "min x^2 + 9 y^2\nstart x = 9, y = 1"


@pytest.mark.parametrize(
    ("text", "method", "options", "measure", "kind", "rate"),
    [
        (BANANA, "newton", {}, EXCESS, "quadratic", None),
        (BANANA, "trust-region", {}, DISTANCE, "quadratic", None),
        (BANANA, "bfgs", {}, EXCESS, "superlinear", None),
        (VALLEY, "gradient-descent", {"search": "exact"}, EXCESS, "linear", 0.64),
        (VALLEY, "gradient-descent", {"search": "exact"}, DISTANCE, "linear", 0.8),
        (VALLEY, "cg", {}, EXCESS, "finite", None),
        ("min x^4\nstart x = 1", "newton", {}, DISTANCE, "linear", 2 / 3),
        ("min x^4\nstart x = 0.3", "gradient-descent", {}, "gradient norm", "sublinear", None),
        ("min exp(x) - 3 x", "golden-section", {}, "interval", "linear", 0.618),
    ],
)
def test_the_observed_order_is_the_theorys(text, method, options, measure, kind, rate):
    solved = run_to_end(parse(text), method, {**options, "max_iterations": 500})
    (series,) = curves(solved.trace, measure, "evaluations", solution(solved.result, []))
    order = observed_order(series, measure)
    assert order.kind == kind and (rate is None or order.rate == pytest.approx(rate, abs=0.005))


@pytest.mark.parametrize("search", ["armijo", "none"])
def test_basins_of_a_double_well_depend_on_the_method(search):
    newton, minima = find_method("newton"), Minima()
    attempt = Attempt(newton, newton.settle({"search": search}))
    field = Basins(parse("min (x^2 - 1)^2 + y^2"), attempt, (-2, 2, -1, 1), minima)
    labels = field(np.linspace(-2, 2, 33)[None, :], np.array([[0.5]]))[0].astype(int)
    ends = [None if label == NOWHERE else round(minima.points[label][0]) for label in labels]
    assert ends[:10] == [-1] * 10 and ends[-10:] == [1] * 10
    assert ends[14:19:4] == ([None, None] if search == "none" else [-1, 1])


def test_fit_statistics_match_the_formulas_for_a_line():
    program = parse("fit y = a x + b\ndata x y\n0 1\n1 2\n2 2\n3 4")
    detail = fit_statistics(program, Inquiry(run_to_end(program).result))
    reach = 4.302653 * 0.07**0.5
    assert detail.tables[0].rows[0] == pytest.approx(
        [0.9, 0.07**0.5, 0.9 - reach, 0.9 + reach], 1e-5
    )
    assert "R² is 0.852632" in detail.text
