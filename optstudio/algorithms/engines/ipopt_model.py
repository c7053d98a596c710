"""Hand a program to Ipopt."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.derivatives import graphs
from optstudio.model.matrices import quadratic_matrix, sparse_data
from optstudio.model.numbers import Array
from optstudio.model.program import Program

_QUIET = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
    "inputs_check": False,
}
_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # or an ipopt.opt in the working directory would be obeyed
    "max_iter": 2**30,  # the driver counts
    "tol": 1e-11,
    "compl_inf_tol": 1e-10,
    "acceptable_tol": 1e-8,
    "bound_relax_factor": 0.0,  # the default leaves small violations
    "mu_strategy": "adaptive",
    "mu_min": 1e-16,
    "nlp_lower_bound_inf": -1e300,
    "nlp_upper_bound_inf": 1e300,
}


@frozen(eq=False)
class Solution:
    """An iterate or the answer, for the minimand. Duals are signed as in a Claim."""

    x: Array
    value: float
    rows: Array
    duals: Array
    status: str = ""


def solve_nlp(
    program: Program, start: Array, on_iterate: Callable[[Solution], bool] | None = None
) -> Solution:
    """`on_iterate` returns False to stop the run."""
    import casadi

    options: dict[str, Any] = {**_QUIET, "ipopt": dict(_OPTIONS)}
    if not program.constraints:
        # A flat minimum has a tiny gradient from far off. The run ends when x stops moving.
        options["ipopt"] |= {"tol": 1e-30, "acceptable_iter": 12}
    if program.is_quadratic and len(program.variables) > 30:
        problem = _quadratic_problem(program, options)
    else:
        graph = graphs(program)
        problem = {"x": graph.x, "f": casadi.densify(graph.f), "g": casadi.densify(graph.c)}
    if on_iterate is not None:
        options["iteration_callback"] = _callback(program, on_iterate)
    solver = casadi.nlpsol("ipopt", "ipopt", problem, options)
    found = solver(
        x0=start, lbx=program.lower, ubx=program.upper, lbg=program.row_lower, ubg=program.row_upper
    )
    x, value, rows, multipliers = (found[name].full().ravel() for name in ("x", "f", "g", "lam_g"))
    return Solution(x, float(value[0]), rows, -multipliers, solver.stats()["return_status"])


def _quadratic_problem(program: Program, options: dict[str, Any]) -> dict[str, Any]:
    """From the matrices, since differentiating a large QP takes longer than solving it."""
    import casadi

    def constant(matrix: Any) -> Any:
        matrix = matrix.tocsc().sorted_indices()
        pattern = casadi.Sparsity(*matrix.shape, matrix.indptr.tolist(), matrix.indices.tolist())
        return casadi.DM(pattern, matrix.data)

    data = sparse_data(program)
    q, a = constant(quadratic_matrix(program)), constant(data.matrix)
    x, none = casadi.MX.sym("x", len(data.cost)), casadi.MX.sym("p", 0)
    weight, y = casadi.MX.sym("weight"), casadi.MX.sym("y", len(program.rows))
    f = casadi.dot(data.cost + casadi.mtimes(q, x) / 2, x) + data.offset
    g = casadi.densify(casadi.mtimes(a, x) + program.rows_at(np.zeros(len(data.cost))))
    options["jac_g"] = casadi.Function("jac_g", [x, none], [g, casadi.MX(a)])
    options["hess_lag"] = casadi.Function("h", [x, none, weight, y], [weight * casadi.triu(q)])
    return {"x": x, "f": f, "g": g}


def _callback(program: Program, on_iterate: Callable[[Solution], bool]) -> Any:
    import casadi

    names = casadi.nlpsol_out()
    width, count = len(program.variables), len(program.rows)
    sizes = {"x": width, "f": 1, "g": count, "lam_x": width, "lam_g": count}

    class Watcher(casadi.Callback):  # type: ignore[misc]
        def get_n_in(self) -> int:
            return len(names)

        def get_sparsity_in(self, index: int) -> Any:
            name = names[index]
            return casadi.Sparsity.dense(sizes[name]) if name in sizes else casadi.Sparsity(0, 0)

        def eval(self, arguments: list[Any]) -> list[int]:
            x, value, rows, multipliers = (
                arguments[names.index(name)].full().ravel() for name in ("x", "f", "g", "lam_g")
            )
            return [int(not on_iterate(Solution(x, float(value[0]), rows, -multipliers)))]

    watcher = Watcher()
    watcher.construct("watcher", {})
    return watcher
