"""Turn HiGHS's callbacks and its log into steps."""

import math
import re
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.engines.bridge import Report
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail
from optstudio.model.numbers import plural, show
from optstudio.model.program import Program

# The simplex callback gives only a count. The log has a line at each refactorisation, such as
# "DuPh2   119   -5.9694677654e+03 Pr: 253(11839.9); Du: 4(0.5)".
_NUMBER = r"-?\d[\d.]*(?:e[-+]?\d+)?"
_LOG_LINE = re.compile(rf"(Du|Pr)Ph([12])\s+(\d+)\s+({_NUMBER}) \w+: (\d+)\(({_NUMBER})\)")
_LOGGING = {"output_flag": True, "log_to_console": False, "log_dev_level": 1}


class Progress:
    """`cost_unit` is what the minimand was divided by."""

    def __init__(self, program: Program, cost_unit: float) -> None:
        self._factor = program.sign * cost_unit
        self._follows_log = program.is_large and program.is_linear and not program.integers
        self.unit = "node" if program.integers else "iteration"
        self.total = 0
        self._reported = 0

    def unreported(self) -> int:
        new, self._reported = max(self.total - self._reported, 0), max(self.total, self._reported)
        return new

    def run(self, solver: Any, report: Report, shown: bool) -> None:
        before = self.total

        def on_lp(event: Any) -> None:
            data = event.data_out
            self.total = before + max(data.simplex_iteration_count, data.ipm_iteration_count, 0)
            due = shown and self.total - self._reported >= max(500, self._reported // 20)
            event.interrupt(not report(self._count_step() if due else None))

        def on_log(event: Any) -> None:
            if line := _LOG_LINE.match(event.message):
                self.total = max(self.total, before + int(line[3]))
                report(self._simplex_step(line))

        def on_mip(event: Any) -> None:
            self.total = before + max(event.data_out.mip_node_count, 0)
            due = shown and self.total - self._reported >= max(1, self._reported // 20)
            event.interrupt(not report(self._mip_step(event.data_out) if due else None))

        def on_incumbent(event: Any) -> None:
            report(self._mip_step(event.data_out, np.array(event.data_out.mip_solution)))

        if self.unit == "node":
            solver.cbMipInterrupt += on_mip
            if shown:
                solver.cbMipImprovingSolution += on_incumbent
        else:
            solver.cbSimplexInterrupt += on_lp
            solver.cbIpmInterrupt += on_lp
        if shown and self._follows_log:
            for name, value in _LOGGING.items():
                solver.setOptionValue(name, value)
            solver.cbLogging += on_log
        solver.run()
        info = solver.getInfo()
        counts = (info.simplex_iteration_count, info.qp_iteration_count, info.ipm_iteration_count)
        done = info.mip_node_count if self.unit == "node" else sum(max(c, 0) for c in counts)
        self.total = max(self.total, before + max(done, 0))

    def _step(
        self, text: str, objective: float | None = None, x: Any = None, **measures: float
    ) -> Step:
        return Step(
            x,
            objective,
            partial(Detail, text),
            {name: value for name, value in measures.items() if math.isfinite(value)},
            iterations=self.unreported(),
            is_best=x is not None,
        )

    def _count_step(self) -> Step:
        return self._step(f"HiGHS has made {plural(self.total, 'iteration')}.")

    def _simplex_step(self, line: re.Match[str]) -> Step:
        kind = "dual" if line[1] == "Du" else "primal"
        text = f"After {plural(self.total, 'iteration')}, HiGHS's {kind} simplex"
        if line[2] == "1":
            # The dual's phase 1 maximises minus its infeasibility.
            left = (
                {"dual infeasibility": -float(line[4])}
                if kind == "dual"
                else {"infeasibility": float(line[6])}
            )
            return self._step(
                f"{text} is in phase 1: it seeks a {kind} feasible basis.", None, None, **left
            )
        objective, violated, total = self._factor * float(line[4]), int(line[5]), float(line[6])
        text += f" has the objective {show(objective)}"
        if violated:
            text += f", with {plural(violated, 'bound')} violated by {show(total, 3)} in all"
        return self._step(text + ".", objective, infeasibility=total)

    def _mip_step(self, data: Any, x: Any = None) -> Step:
        best, bound = self._factor * data.mip_primal_bound, self._factor * data.mip_dual_bound
        found = f"the best value is {show(best)}" if math.isfinite(best) else "no point is known"
        text = f"After {plural(self.total, 'node')}, {found} and the bound is {show(bound)}."
        objective = best if math.isfinite(best) else None
        return self._step(text, objective, x, bound=bound, incumbent=best, gap=abs(best - bound))
