import math
from itertools import pairwise

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.linear.bases import slack_basis
from optstudio.algorithms.linear.polynomial.karmarkar_form import karmarkar_form, primal_dual_pair
from optstudio.algorithms.linear.rounding import round_to_vertex
from optstudio.algorithms.linear.standard_form import standard_form
from optstudio.display.marks import Ellipse
from tests.support.linear import PRODUCTION
from tests.support.runs import run


def ellipse_of(step):
    return next(mark for mark in step.explain().marks if isinstance(mark, Ellipse))


def gauge(ellipse, x):
    return np.linalg.norm(np.linalg.solve(ellipse.axes, np.asarray(x, float) - ellipse.centre))


def test_the_centre_of_the_simplex_is_feasible_in_karmarkars_form():
    form = standard_form(optstudio.parse(PRODUCTION))
    problem = karmarkar_form(primal_dual_pair(form, slack_basis(form)), 100.0)
    assert problem.matrix.sum(axis=1) == pytest.approx(0, abs=1e-12)


def test_karmarkars_potential_falls_by_a_constant():
    result, steps = run(PRODUCTION, "karmarkar", alpha=1 / 3)
    drops = [float(s.explain().text.split("falls by ")[1].split()[0]) for s in steps[1:-1]]
    assert min(drops) > 0.2 and result.exact == 490
    assert steps[-2].x == pytest.approx([130, 20], rel=1e-2)
    assert run(PRODUCTION, "karmarkar")[0].iterations < result.iterations / 2


def test_karmarkars_next_iterate_lies_in_the_ball_that_is_drawn():
    _, steps = run(PRODUCTION, "karmarkar", alpha=0.999)
    gauges = [gauge(ellipse_of(a), b.x) for a, b in pairwise(steps[:25])]
    assert 0.3 < max(gauges) <= 1


@pytest.mark.parametrize("cut", ["central", "deep"])
def test_every_ellipsoid_holds_the_optimum_and_shrinks_as_promised(cut):
    result, steps = run(PRODUCTION, "ellipsoid", cut=cut)
    ellipses = [ellipse_of(step) for step in steps[:-1]]
    assert all(e.centre == pytest.approx(s.x) for e, s in zip(ellipses, steps, strict=False))
    assert all(gauge(ellipse, (130, 20)) <= 1 for ellipse in ellipses)
    shares = [np.linalg.det(b.axes) / np.linalg.det(a.axes) for a, b in pairwise(ellipses)]
    central = 4 / 3 / math.sqrt(3)
    assert max(shares) == pytest.approx(central) and result.exact == 490
    assert (min(shares) < 0.99 * central) == (cut == "deep")


def test_rounding_reaches_a_vertex_that_is_no_worse_or_declines():
    form = standard_form(optstudio.parse(PRODUCTION))

    def rounded(x1, x2):
        z = np.array([x1, x2, 170 - x1 - 2 * x2, 150 - x1 - x2, 180 - 3 * x2])
        return round_to_vertex(form, slack_basis(form), z, z)

    assert rounded(125, 19).claim.x.tolist() == [130, 20]
    assert rounded(150, 0) is None  # a vertex, but rounding never walks on from one
