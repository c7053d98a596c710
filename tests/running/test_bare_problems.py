"""Problems with a part missing, where an empty array waits for every method's story."""

import pytest

from optstudio import parse
from optstudio.running.auto import applicable
from tests.support.runs import run

BARE = {
    "no constraint, linear": "min x + y",
    "no constraint, quadratic": "min (x - 1)^2 + 2 y^2\nstart x = 3, y = 1",
    "no constraint, quartic": "min 4 (y - x^2)^2 + (1 - x)^2\nstart x = -1, y = -0.8",
    "no constraint, kinked": "min abs(x) + 2 abs(y - 1)\nstart x = 1, y = 3",
    "no constraint, integer": "min x + y\ninteger x, y",
    "one variable, linear": "max x\nx <= 3",
    "one variable, curved": "min (x - 1)^2\nstart x = 4",
    "one variable, binary": "max x\nbinary x",
    "bounds only, linear": "min x - y\n0 <= x <= 1\n0 <= y <= 2",
    "bounds only, curved": "min (x - 3)^2 + y^2\n0 <= x <= 1\n1 <= y <= 2",
    "equations only, linear": "min x + y\nx + y = 1",
    "equations only, curved": "min x^2 + y^2\nx + y = 1",
    "no freedom, linear": "min x + y\nx = 1\ny = 2",
    "no freedom, curved": "min x^2 + y^2\nx = 1\ny = 2",
    "no freedom, integer": "min x + y\nx = 1\ny = 2\ninteger x, y",
    "no objective, linear": "min 0\nx + y >= 1\nx, y >= 0",
    "no objective, curved": "min 0\nx^2 + y^2 <= 1\nstart x = 2, y = 2",
    "no way to go": "min x^2 + y^2\nstart x = 0, y = 0",
    "no variable in a row": "min x + y\n0 x <= 1\nx, y >= 0",
    "no feasible point": "min x^2 + y^2\nx >= 1\nx <= 0",
    "one site": "locate 1\nobjective sum\ndistance l2\nsite (1, 2)",
    "one site, l1": "locate 1\nobjective sum\ndistance l1\nsite (1, 2)",
    "one site, centre": "locate 1\nobjective max\ndistance l2\nsite (1, 2)",
}


@pytest.mark.parametrize("text", BARE.values(), ids=BARE)
def test_every_method_that_applies_can_tell_every_step(text):
    problem = parse(text)
    for method in applicable(problem):
        result, steps = run(problem, method.id, max_iterations=12)
        assert result.message and all(step.explain().text for step in steps), method.id
