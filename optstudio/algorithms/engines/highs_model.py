"""Hand arrays to HiGHS. Textbook methods may use `solve_lp` for an LP subproblem."""

from typing import Any

import numpy as np

from optstudio.model.claim import Claim
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array

_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "mip_feasibility_tolerance": 1e-9,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-9,
    "qp_regularization_value": 1e-13,  # the default moves the answer by more than the check allows
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e300,
    "infinite_bound": 1e300,
    "infinite_cost": 1e300,
}


def load(data: LinearData, integers: Array | None = None, quadratic: Any = None) -> Any:
    """A Highs object that holds the model."""
    import highspy
    from scipy.sparse import csr_array, tril

    highs: Any = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    model: Any = highspy.HighsModel()
    lp, matrix = model.lp_, csr_array(data.matrix)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.offset_ = data.cost, float(data.offset)
    lp.col_lower_, lp.col_upper_ = data.lower, data.upper
    lp.row_lower_, lp.row_upper_ = data.row_lower, data.row_upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    if integers is not None and integers.any():
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in integers]
    if quadratic is not None:
        # The QP solver can cycle, and has no callback through which to stop it.
        highs.setOptionValue("qp_iteration_limit", 1000 + 10 * sum(matrix.shape))
        triangle, hessian = tril(quadratic).tocsc(), model.hessian_
        hessian.dim_, hessian.format_ = lp.num_col_, highspy.HessianFormat.kTriangular
        hessian.start_, hessian.index_ = triangle.indptr, triangle.indices
        hessian.value_ = triangle.data
    highs.passModel(model)
    return highs


def status_of(highs: Any) -> str:
    """HiGHS's name for the outcome, such as kOptimal."""
    return str(highs.getModelStatus().name)


def claim_of(highs: Any) -> Claim:
    """The optimum after a run, or the bare outcome without evidence."""
    match status_of(highs):
        case "kOptimal":
            solution = highs.getSolution()
            return Claim("optimal", np.array(solution.col_value), np.array(solution.row_dual))
        case "kInfeasible":
            return Claim("infeasible")
        case "kUnbounded":
            return Claim("unbounded")
    cause = highs.modelStatusToString(highs.getModelStatus()).lower()
    return Claim("failed", message=f"HiGHS gave up with the status '{cause}'.")


def solve_lp(data: LinearData) -> Claim:
    """The optimum of an LP, or its bare outcome without evidence. It cannot be interrupted."""
    highs = load(data)
    highs.run()
    if status_of(highs) == "kUnboundedOrInfeasible":
        highs.setOptionValue("presolve", "off")
        highs.run()
    return claim_of(highs)
