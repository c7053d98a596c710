"""Load all that needs no Qt before Qt itself. This module imports none."""

import gc

from optstudio.analysis.inquiry import analyses_for
from optstudio.checks.verdict import load_checks
from optstudio.formats.gallery import first_example
from optstudio.running.auto import applicable
from optstudio.scenes.scene import scene_for


def warm_up() -> None:
    """Once PySide6 is imported, it reads the source of every later module to look for its name."""
    gc.disable()  # the window collects from a timer; until then it would only slow the imports
    problem = first_example().session.setup.document.problem()
    load_checks()
    applicable(problem)
    analyses_for(problem)
    scene_for(problem, {})
